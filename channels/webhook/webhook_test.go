package webhook

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest"
)

const (
	key   = "a fictional key of some length"
	event = `{"state":"sending"}`
)

// verifies is a receiver's check, written from the specification.
func verifies(key string, header http.Header, body []byte) bool {
	sent, err := strconv.ParseInt(header.Get("webhook-timestamp"), 10, 64)
	if err != nil || time.Since(time.Unix(sent, 0)).Abs() > 5*time.Minute || strings.Contains(header.Get("webhook-id"), ".") {
		return false
	}
	mac := hmac.New(sha256.New, []byte(key))
	_, _ = fmt.Fprintf(mac, "%s.%d.%s", header.Get("webhook-id"), sent, body)
	return slices.ContainsFunc(strings.Fields(header.Get("webhook-signature")), func(signature string) bool {
		version, encoded, _ := strings.Cut(signature, ",")
		given, err := base64.StdEncoding.DecodeString(encoded)
		return version == "v1" && err == nil && hmac.Equal(given, mac.Sum(nil))
	})
}

func verifying(w http.ResponseWriter, r *http.Request) {
	if body, _ := io.ReadAll(r.Body); r.Method != http.MethodPost || !verifies(key, r.Header, body) {
		w.WriteHeader(http.StatusUnauthorized)
	}
}

func serve(t *testing.T, handle http.HandlerFunc) string {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return server.URL
}

func open(t *testing.T, options Options) (*Channel, *channeltest.Host) {
	if options.Key == nil {
		options.Key = []byte(key)
	}
	c, host := New(options), &channeltest.Host{}
	host.Open(t, c)
	return c, host
}

func causeOf(err error) channels.Cause {
	if err == nil {
		return ""
	}
	return channels.Classify(err).Cause
}

// inMemory answers without a socket, so that the clock can be a fake one.
type inMemory http.HandlerFunc

func (handle inMemory) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	handle(w, r)
	return w.Result(), r.Context().Err()
}

func openInMemory(t *testing.T, handle inMemory) (*Channel, *channeltest.Host) {
	c, host := open(t, Options{URL: "https://ops.pref.example/"})
	c.client.Transport = handle
	return c, host
}

// The values are those that the specification's own libraries are tested with.
func TestTheSignatureOfAKnownExample(t *testing.T) {
	key, err := ParseSecret("whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw")
	if got := sign(key, "msg_p5jXN8AQM9LWM0D4loKWxJek", "1614265330", []byte(`{"test": 2432232314}`)); err != nil || got != "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=" {
		t.Fatal(got, err)
	}
}

func TestOnlyTheRightKeyVerifies(t *testing.T) {
	url := serve(t, verifying)
	for signing, state := range map[string]channels.State{key: channels.Up, "another key, just as long": channels.Down} {
		c, host := open(t, Options{URL: url, Key: []byte(signing)})
		before := host.State("sending")
		if err := c.Announce(t.Context(), []byte(event)); before != channels.Unknown || host.State("sending") != state || (err == nil) != (state == channels.Up) {
			t.Errorf("%s: %s, then %s: %v", signing, before, host.State("sending"), err)
		}
	}
}

func TestARetryKeepsItsIDAndANewEventDoesNot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var ids []string
		receiver := inMemory(func(w http.ResponseWriter, r *http.Request) {
			ids = append(ids, r.Header.Get("webhook-id"))
			verifying(w, r)
		})
		c, host := openInMemory(t, receiver)
		restarted := New(c.options)
		restarted.client.Transport = receiver
		host.Open(t, restarted)
		for i, posted := range []string{event, event, event, `{"state":"done"}`, event} {
			if i == 2 {
				c = restarted
			}
			if err := c.Announce(t.Context(), []byte(posted)); err != nil {
				t.Fatal(err)
			}
			time.Sleep(time.Hour) // so that an old timestamp would not verify
		}
		if ids[0] != ids[1] || ids[0] != ids[2] || ids[3] == ids[0] || ids[4] == ids[0] || ids[4] == ids[3] {
			t.Error(ids)
		}
	})
}

func TestWhatEachStatusMeans(t *testing.T) {
	var redirected atomic.Bool
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { redirected.Store(true) })
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		status, _ := strconv.Atoi(r.URL.Path[1:])
		w.Header().Set("Location", elsewhere)
		w.WriteHeader(status)
	})
	for wanted, statuses := range map[string][]int{
		" up": {200, 204}, "unreachable down": {302, 307, 404, 410}, "denied down": {401, 403},
		"deferred degraded": {400, 429, 500, 503}, "rejected degraded": {409, 422}, "too-large degraded": {413},
	} {
		for _, status := range statuses {
			c, host := open(t, Options{URL: fmt.Sprint(url, "/", status)})
			got := fmt.Sprint(causeOf(c.Announce(t.Context(), []byte(event))), " ", host.State("sending"))
			if reason := host.Reason("sending"); got != wanted || status >= 300 && !strings.Contains(reason, strconv.Itoa(status)) {
				t.Errorf("%d: %s (%s)", status, got, reason)
			}
		}
	}
	if redirected.Load() {
		t.Error("a redirect was followed")
	}
}

func TestADoubtfulStatusBecomesARefusalInTime(t *testing.T) {
	for status, wanted := range map[int]time.Duration{400: 10 * time.Minute, 500: time.Hour, 503: 24 * time.Hour} {
		synctest.Test(t, func(t *testing.T) {
			c, _ := openInMemory(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
			for _, posted := range []string{event, "{}"} { // each has its own time
				started := time.Now()
				for time.Since(started) < 24*time.Hour && !causeOf(c.Announce(t.Context(), []byte(posted))).ForGood() {
					time.Sleep(time.Minute)
				}
				if time.Since(started) != wanted {
					t.Errorf("%d: tried for %v", status, time.Since(started))
				}
			}
		})
	}
}

func TestRetryAfterIsKeptWithinReason(t *testing.T) {
	for written, wanted := range map[string]time.Duration{"90": 90 * time.Second, "99999999999999999999": 10 * time.Minute, "-5": time.Second, "soon": time.Second} {
		synctest.Test(t, func(t *testing.T) {
			started := time.Now()
			c, _ := openInMemory(t, func(w http.ResponseWriter, _ *http.Request) {
				if time.Since(started) == 0 {
					w.Header().Set("Retry-After", written)
					w.WriteHeader(http.StatusTooManyRequests)
				}
			})
			for c.Announce(t.Context(), []byte(event)) != nil {
				time.Sleep(time.Second)
			}
			if time.Since(started) != wanted {
				t.Errorf("%s: waited %v", written, time.Since(started))
			}
		})
	}
}

func TestAnEndlessAnswerIsNotReadToItsEnd(t *testing.T) {
	c, _ := open(t, Options{Timeout: time.Hour, URL: serve(t, func(w http.ResponseWriter, _ *http.Request) {
		for range 1 << 10 {
			if _, err := w.Write(make([]byte, 1<<20)); err != nil {
				return
			}
		}
		t.Error("a gibibyte was read")
	})})
	if err := c.Announce(t.Context(), []byte(event)); err != nil {
		t.Fatal(err)
	}
}

func TestNoFailureRepeatsTheURL(t *testing.T) {
	secure := httptest.NewUnstartedServer(http.HandlerFunc(verifying))
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	defer secure.Close()
	silent := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.ReadAll(r.Body)
		<-r.Context().Done()
	})
	echoing := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			_, _ = io.WriteString(conn, r.RequestURI+"\r\n\r\n")
			_ = conn.Close()
		}
	})
	for url, wanted := range map[string]string{
		"http://" + channeltest.FreeAddress(t): "cannot connect",
		"http://127.0.0.1:port":                "malformed",
		secure.URL:                             "no trusted TLS",
		silent:                                 "no answer came in time",
		echoing:                                "no readable HTTP answer",
		strings.Replace(serve(t, verifying), "http", "https", 1):                                                         "no trusted TLS",
		serve(t, func(w http.ResponseWriter, r *http.Request) { http.Error(w, r.RequestURI, http.StatusGone) }):          "HTTP 410",
		serve(t, func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("X", strings.Repeat("x", 2*maxAnswer)) }): "no readable HTTP answer",
	} {
		options := Options{URL: strings.Replace(url, "://", "://hidden:hidden@", 1) + "/hidden?token=hidden"}
		if url == silent {
			options.Timeout = 50 * time.Millisecond
		}
		c, host := open(t, options)
		err := c.Announce(t.Context(), []byte(event))
		if said := fmt.Sprint(err, host.Reason("sending")); err == nil || host.State("sending") != channels.Down || !strings.Contains(said, wanted) || strings.Contains(said, "hidden") {
			t.Errorf("%s: %s", url, said)
		}
	}
}

func TestStoppingIsNoEvidence(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	c, host := openInMemory(t, func(http.ResponseWriter, *http.Request) { stop() })
	if err := c.Announce(ctx, []byte(event)); err == nil || host.State("sending") != channels.Unknown {
		t.Error(err, host.State("sending"))
	}
}

func TestItCarriesNoMessage(t *testing.T) {
	c, _ := open(t, Options{})
	if addresses := c.Addresses(channels.Peer{ID: "umibe", Gateway: true}); len(addresses) > 0 || !causeOf(c.Send(t.Context(), channels.Outbound{})).ForGood() {
		t.Error(addresses)
	}
}
