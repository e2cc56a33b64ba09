// Package client is the commands' side of the HTTP API.
package client

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway"
)

// ErrNotRunning means that no daemon answers.
var ErrNotRunning = message.Phrase{JA: "ゲートウェイが動いていません。denrei serve で起動してください", EN: "the gateway is not running; start it with denrei serve"}

// Client talks to one daemon.
type Client struct {
	URL   string
	token string // empty when http adds its own
	http  *http.Client
}

// Local reaches the daemon that runs on a gateway's settings.
func Local(g *gateway.Gateway) (*Client, error) {
	url, client, err := g.Local()
	return &Client{URL: url, http: client}, err
}

// Remote reaches a daemon by its URL.
func Remote(url, token string) *Client {
	return &Client{URL: strings.TrimRight(url, "/"), token: token, http: &http.Client{Timeout: time.Minute}}
}

// Patient returns the same client, allowing a request so much longer.
func (c *Client) Patient(longer time.Duration) *Client {
	patient := *c.http
	patient.Timeout += longer
	return &Client{URL: c.URL, token: c.token, http: &patient}
}

// Get fetches a route under /api/v1.
func (c *Client) Get(ctx context.Context, route string) (json.RawMessage, error) {
	reply, _, err := c.do(ctx, http.MethodGet, route, nil)
	return reply, err
}

// Request is the body of a POST.
type Request interface{ isRequest() }

// Post sends a request to a route under /api/v1.
func (c *Client) Post(ctx context.Context, route string, request Request) (json.RawMessage, error) {
	reply, _, err := c.Download(ctx, route, request)
	return reply, err
}

// Download is Post for a route that answers with a file.
func (c *Client) Download(ctx context.Context, route string, request Request) ([]byte, http.Header, error) {
	body, err := json.Marshal(request)
	if err != nil {
		return nil, nil, err
	}
	return c.do(ctx, http.MethodPost, route, body)
}

// Upload is Post for a route that takes a file.
func (c *Client) Upload(ctx context.Context, route string, file []byte) (json.RawMessage, error) {
	reply, _, err := c.do(ctx, http.MethodPost, route, file)
	return reply, err
}

func (c *Client) do(ctx context.Context, method, route string, body []byte) ([]byte, http.Header, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.URL+"/api/v1"+route, bytes.NewReader(body))
	if err != nil {
		return nil, nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := c.http.Do(request)
	if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "dial" {
		return nil, nil, fmt.Errorf("%w (%s)", ErrNotRunning, c.URL)
	} else if err != nil {
		return nil, nil, err
	}
	defer func() { _ = response.Body.Close() }()
	const maxReply = 1 << 30
	reply, err := io.ReadAll(io.LimitReader(response.Body, maxReply))
	if err != nil || response.StatusCode < http.StatusMultipleChoices {
		return reply, response.Header, err
	}
	var refusal struct {
		Error string `json:"error"`
	}
	if json.Unmarshal(reply, &refusal) != nil || refusal.Error == "" {
		return nil, nil, fmt.Errorf("%s: %s", c.URL, response.Status)
	}
	return nil, nil, errors.New(refusal.Error)
}
