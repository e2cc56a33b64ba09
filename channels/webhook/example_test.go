package webhook_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"

	"denrei/channels/channeltest"
	"denrei/channels/webhook"
)

func Example() {
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		event, _ := io.ReadAll(r.Body)
		fmt.Println(string(event), strings.HasPrefix(r.Header.Get("Webhook-Signature"), "v1,"))
	}))
	defer receiver.Close()
	c := webhook.New(webhook.Options{URL: receiver.URL, Key: []byte("a key that the receiver also has")})
	fmt.Println(errors.Join(c.Open(new(channeltest.Host)), c.Announce(context.Background(), []byte(`{"state":"delivered"}`)), c.Close()))
	// Output:
	// {"state":"delivered"} true
	// <nil>
}
