// Package webhook posts a gateway's events to another system, signed as the
// Standard Webhooks specification says. It carries no messages.
package webhook

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"io"
	"net/http"
	"strconv"
	"sync"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
)

// Options sets up a channel. A zero value takes its default.
type Options struct {
	// URL may hold a login or a token, so no error or evidence repeats it.
	URL string
	// Key signs each post. See ParseSecret.
	Key []byte
	TLS *tls.Config
	// Timeout bounds one post. The default is 15 seconds.
	Timeout time.Duration
}

// Channel implements channels.Channel and channels.Announcer.
type Channel struct {
	options Options
	client  *http.Client
	host    channels.Host

	mu       sync.Mutex // one post at a time
	latest   identity
	receiver receiver
}

// Only an answer's status and Retry-After are used. The rest is read to keep the connection.
const maxAnswer = 16 << 10

// New returns a channel that is not open yet.
func New(options Options) *Channel {
	options.Timeout = cmp.Or(options.Timeout, 15*time.Second)
	return &Channel{options: options, client: &http.Client{
		Timeout: options.Timeout,
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, TLSClientConfig: options.TLS, TLSHandshakeTimeout: options.Timeout,
			MaxResponseHeaderBytes: maxAnswer, DisableCompression: true, IdleConnTimeout: 30 * time.Second,
		},
		// A redirect would take the event to a place that the operator never named.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Open implements channels.Channel. Only an event that is taken shows the receiver to be up, so nothing is probed.
func (c *Channel) Open(host channels.Host) error {
	c.host = host
	c.report(channels.Unknown, message.Phrase{JA: "まだイベントを送っていません", EN: "no event has been posted yet"})
	return nil
}

// Close implements channels.Channel.
func (c *Channel) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.client.CloseIdleConnections()
	return nil
}

// Addresses implements channels.Channel. No body is reached by a webhook.
func (c *Channel) Addresses(channels.Peer) []channels.Address { return nil }

// Send implements channels.Channel.
func (c *Channel) Send(context.Context, channels.Outbound) error {
	return channels.Failure(channels.Rejected, "Webhook はイベントだけを運びます", "a webhook carries only events")
}

// Announces implements channels.Announcer.
func (c *Channel) Announces() bool { return true }

// Announce implements channels.Announcer. The same event twice in a row is a retry, and keeps its id.
func (c *Channel) Announce(ctx context.Context, event []byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if time.Now().Before(c.receiver.notBefore) {
		return channels.Failure(channels.Deferred, "相手が指定した時刻を待っています", "waiting for its Retry-After")
	}
	id, err := c.identify(ctx, event)
	if err != nil {
		return &channels.Error{Cause: channels.Deferred, Err: err}
	}
	failure := c.post(ctx, id, event)
	switch {
	case failure == nil:
		c.report(channels.Up, message.Phrase{JA: "イベントが受け取られました", EN: "it took the last event"})
		return nil
	case ctx.Err() != nil: // we are stopping, which says nothing of the receiver
	case failure.Cause == channels.Deferred || failure.Cause.ForGood():
		c.report(channels.Degraded, failure.Phrase())
	default:
		c.report(channels.Down, failure.Phrase())
	}
	return failure
}

func (c *Channel) post(ctx context.Context, id string, event []byte) *channels.Error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.options.URL, bytes.NewReader(event))
	if err != nil {
		return channels.Failure(channels.Unreachable, "url を読めません", "the url is malformed")
	}
	timestamp := strconv.FormatInt(time.Now().Unix(), 10)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "denrei")
	request.Header.Set("Webhook-Id", id)
	request.Header.Set("Webhook-Timestamp", timestamp)
	request.Header.Set("Webhook-Signature", sign(c.options.Key, id, timestamp, event))
	answer, err := c.client.Do(request)
	if err != nil {
		return unanswered(err)
	}
	defer func() { _ = answer.Body.Close() }()
	_, _ = io.CopyN(io.Discard, answer.Body, maxAnswer) // the status stands, whatever becomes of the rest
	return c.receiver.judge(id, answer, time.Now())
}

func (c *Channel) report(state channels.State, why message.Phrase) {
	c.host.Report(channels.Evidence{Side: channels.Sending, State: state, Why: why})
}
