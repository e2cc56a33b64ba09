package email

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/emersion/go-sasl"
	"golang.org/x/oauth2"

	"denrei/channels"
	"denrei/codecs/message"
)

const tokenTimeout = 30 * time.Second

// OAuth is what XOAUTH2 needs to keep itself in access tokens.
type OAuth struct {
	TokenURL     string
	ClientID     string
	ClientSecret string
	RefreshToken string
}

// login holds a server's credentials, and its access token while that lasts.
type login struct {
	Server
	host channels.Host

	mu    sync.Mutex
	token *oauth2.Token
}

// mechanism picks how to log in, from what the server offers.
func (l *login) mechanism(ctx context.Context, offers func(string) bool) (sasl.Client, error) {
	switch {
	case l.OAuth != nil:
		token, err := l.accessToken(ctx)
		return xoauth2{l.Username, token}, err
	case !offers(sasl.Plain) && offers(sasl.Login):
		return sasl.NewLoginClient(l.Username, l.Password), nil
	}
	return sasl.NewPlainClient("", l.Username, l.Password), nil
}

func (l *login) accessToken(ctx context.Context) (string, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.token.Valid() {
		return l.token.AccessToken, nil
	}
	// Some providers replace the refresh token at each use. The newest is kept
	// under a key made from the configured one, so a new setting starts afresh.
	key := "refresh-token/" + message.DeriveID([]byte(l.OAuth.RefreshToken)).String()
	refresh, err := l.host.Recall(ctx, key)
	if err != nil {
		return "", err
	}
	if refresh == "" {
		refresh = l.OAuth.RefreshToken
	}
	config := oauth2.Config{ClientID: l.OAuth.ClientID, ClientSecret: l.OAuth.ClientSecret, Endpoint: oauth2.Endpoint{TokenURL: l.OAuth.TokenURL}}
	ctx = context.WithValue(ctx, oauth2.HTTPClient, &http.Client{Timeout: tokenTimeout})
	token, err := config.TokenSource(ctx, &oauth2.Token{RefreshToken: refresh}).Token()
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// The response body stays out of the error: it may echo a secret.
		return "", &channels.Error{Cause: channels.Denied, Err: fmt.Errorf("token endpoint: %s %s", refusal.Response.Status, refusal.ErrorCode)}
	} else if err != nil {
		return "", err
	}
	l.token = token
	if token.RefreshToken != refresh {
		err = l.host.Remember(ctx, key, token.RefreshToken)
	}
	return token.AccessToken, err
}

// refused forgets the access token, which may have been revoked before its time.
func (l *login) refused(err error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.token = nil
	return &channels.Error{Cause: channels.Denied, Err: err}
}

// xoauth2 is the mechanism of Gmail and Microsoft 365, which go-sasl lacks.
type xoauth2 struct{ user, token string }

func (x xoauth2) Start() (string, []byte, error) {
	return "XOAUTH2", []byte("user=" + x.user + "\x01auth=Bearer " + x.token + "\x01\x01"), nil
}

// Next answers the server's error report with an empty line, after which the server refuses.
func (xoauth2) Next([]byte) ([]byte, error) { return []byte{}, nil }
