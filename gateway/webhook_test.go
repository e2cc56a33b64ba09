package gateway_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/gateway/internal/view"
)

func TestAWebhookIsToldOfEventsAcrossAnOutageAndARestart(t *testing.T) {
	const key, patient = "a fictional key of some length", "テストタロウ"
	type post struct {
		*http.Request
		body   string
		status int
	}
	var status atomic.Int32
	posts := make(chan post, 100)
	receiver := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p := post{r.Clone(t.Context()), string(must(io.ReadAll(r.Body))), int(status.Load())}
		if strings.Contains(p.body, "unwanted") {
			p.status = http.StatusUnprocessableEntity
		}
		w.WriteHeader(p.status)
		posts <- p
	}))
	receiver.TLS, _ = channeltest.TLS()
	receiver.StartTLS()
	defer receiver.Close()

	d := newDaemon(t, "hq", "", fmt.Sprintf(`channels: {ops: {type: webhook, url: "%s/in?token=hidden", secret: "whsec_%s", tls: {ca: cert.pem}}}`,
		receiver.URL, base64.StdEncoding.EncodeToString([]byte(key)))).start()
	if warnings, err := d.Check(); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0].EN, "no channel") {
		t.Error(warnings, err)
	}
	doc := d.description()
	route := &routers.Route{Spec: doc, PathItem: doc.Webhooks["event"], Method: http.MethodPost, Operation: doc.Webhooks["event"].Post}
	next := func(status int) post {
		t.Helper()
		for {
			select {
			case <-time.After(90 * time.Second):
				t.Fatalf("no post was answered with %d", status)
			case p := <-posts:
				mac := hmac.New(sha256.New, []byte(key))
				_, _ = fmt.Fprintf(mac, "%s.%s.%s", p.Header.Get("webhook-id"), p.Header.Get("webhook-timestamp"), p.body)
				if p.Header.Get("webhook-signature") != "v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil)) || p.RequestURI != "/in?token=hidden" || strings.Contains(p.body, patient) {
					t.Fatal(p.RequestURI, p.Header, p.body)
				}
				p.Body = io.NopCloser(bytes.NewBufferString(p.body))
				check(t, openapi3filter.ValidateRequest(t.Context(), validation(route, p.Request)))
				if p.status == status {
					return p
				}
			}
		}
	}
	becomes := func(state channels.State, reason string) {
		t.Helper()
		channeltest.Eventually(t, "the webhook is "+string(state), func() bool {
			c := call[view.Status](d, http.MethodGet, "/status", "").Channels[0]
			return c.State == state && strings.Contains(c.ReasonEN, reason)
		})
	}

	status.Store(http.StatusServiceUnavailable)
	m := d.post(`{"from": "minato", "subject": "` + patient + `", "text": "様式5\ntag,氏名,症状\n101,` + patient + `,赤"}`)
	first := next(http.StatusServiceUnavailable)
	becomes(channels.Degraded, "HTTP 503")
	d.stop()
	status.Store(http.StatusNoContent)
	d.start()
	again := next(http.StatusNoContent)
	if again.Header.Get("webhook-id") != first.Header.Get("webhook-id") || !strings.Contains(again.body, m.ID.String()) || !strings.Contains(again.body, `"tag":"101"`) {
		t.Errorf("%v %s\nthen %v %s", first.Header, first.body, again.Header, again.body)
	}

	refused, later := d.post(`{"text": "一", "key": "unwanted"}`), d.post(`{"text": "二"}`)
	if p := next(http.StatusNoContent); !strings.Contains(p.body, later.ID.String()) || p.Header.Get("webhook-id") == first.Header.Get("webhook-id") {
		t.Error(p.Header, p.body)
	}
	becomes(channels.Up, "took")
	if _, story := d.fetch(d.client, http.MethodGet, "/api/v1/messages/"+refused.ID.String()+"/chronology", ""); !strings.Contains(story, "HTTP 422") || strings.Contains(story, "hidden") {
		t.Error(story)
	}
}

func TestAPeerIsNotToldOfAWebhook(t *testing.T) {
	broker := channeltest.FreeAddress(t)
	hq := newDaemon(t, "hq", "", fmt.Sprintf(`channels: {ops: {type: webhook, url: "http://%s", secret: a-fictional-secret}, broker: {type: mqtt, broker: {listen: %q, users: {chuo: secret}}}}`,
		channeltest.FreeAddress(t), broker))
	peer := newDaemon(t, "chuo", "", fmt.Sprintf(`channels: {broker: {type: mqtt, url: "tcp://%s", username: chuo, password: secret}}`, broker))
	exchangeKeys(hq, peer)
	hq.start()
	peer.start()
	var ping view.Ping
	channeltest.Eventually(t, "headquarters answers", func() bool {
		ping = call[view.Ping](peer, http.MethodPost, "/channels/broker/ping", `{"peer": "hq", "seconds": 1}`)
		return ping.Reached
	})
	if told := ping.Gateway.Channels; len(told) != 1 || told[0].Name != "broker" {
		t.Error(told)
	}
	// The webhook is first in the settings and down, and the ladder passes it by.
	m := hq.post(`{"text": "指示", "to": "chuo"}`)
	channeltest.Eventually(t, "the order arrives", func() bool { return len(peer.inbox()) == 1 && peer.inbox()[0].ID == m.ID })
}
