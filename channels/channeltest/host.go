package channeltest

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http/httptest"
	"os"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/link"
)

// Host is a channels.Host that keeps what it is given. The zero value is ready.
type Host struct {
	mu       sync.Mutex
	received []channels.Inbound
	refusal  func(channels.Inbound) error
	refused  int
	evidence map[string]channels.State // by side or peer
	reasons  map[string]string
	memory   map[string]string
	pool     *link.Pool
	// Stranger hosts share no secret with the others.
	Stranger bool
}

// Fragments implements channels.Host. They outlive a channel, as those on disk do.
func (h *Host) Fragments() channels.Fragments {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.pool == nil {
		h.pool = link.NewPool(nil, nil)
	}
	return h.pool
}

// Secrets implements channels.Host.
func (h *Host) Secrets(string) [][]byte { return [][]byte{[]byte(strconv.FormatBool(h.Stranger))} }

// Receive implements channels.Host.
func (h *Host) Receive(_ context.Context, in channels.Inbound) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.refusal != nil {
		if err := h.refusal(in); err != nil {
			h.refused++
			return err
		}
	}
	h.received = append(h.received, in)
	return nil
}

// Report implements channels.Host.
func (h *Host) Report(e channels.Evidence) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.evidence == nil {
		h.evidence, h.reasons = map[string]channels.State{}, map[string]string{}
	}
	h.evidence[string(e.Side)+e.Peer], h.reasons[string(e.Side)+e.Peer] = e.State, e.Why.EN
}

// Alone implements channels.Host, as a gateway of one process.
func (h *Host) Alone(ctx context.Context, _ channels.Side, work func(context.Context)) { work(ctx) }

// Recall implements channels.Host.
func (h *Host) Recall(_ context.Context, key string) (string, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.memory[key], nil
}

// Remember implements channels.Host.
func (h *Host) Remember(_ context.Context, key, value string) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.memory == nil {
		h.memory = map[string]string{}
	}
	h.memory[key] = value
	return nil
}

// Refuse makes Receive fail whenever refusal does. Nil makes it accept all again.
func (h *Host) Refuse(refusal func(channels.Inbound) error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.refusal = refusal
}

func (h *Host) hasRefused() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.refused > 0
}

// Received lists what was accepted, in order.
func (h *Host) Received() []channels.Inbound {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.received)
}

// State is the latest evidence about a side or a peer.
func (h *Host) State(sideOrPeer string) channels.State {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.evidence[sideOrPeer]
}

// Reason is why, in English.
func (h *Host) Reason(sideOrPeer string) string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.reasons[sideOrPeer]
}

// Open opens a channel on this host, and closes it when the test ends. The
// function that it returns closes it sooner.
func (h *Host) Open(t testing.TB, c channels.Channel) (closeNow func()) {
	t.Helper()
	h.mu.Lock()
	h.evidence = nil
	h.mu.Unlock()
	if err := c.Open(h); err != nil {
		t.Fatal(err)
	}
	closeNow = sync.OnceFunc(func() {
		if err := c.Close(); err != nil {
			t.Errorf("Close: %v", err)
		}
	})
	t.Cleanup(closeNow)
	return closeNow
}

// Eventually waits for something that real sockets must bring about. Its
// deadline is there to end a failing test, not to measure speed.
func Eventually(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("this never happened: %s", what)
		}
	}
}

// FreeAddress returns a loopback address that nothing listens on. Its port is
// below those that the system gives to outgoing connections, so that none of
// them takes it while a test has its server stopped.
func FreeAddress(t testing.TB) string {
	t.Helper()
	const lowest, span = 10000, 20000
	for range span {
		address := "127.0.0.1:" + strconv.Itoa(lowest+(os.Getpid()+int(portsGiven.Add(1)))%span)
		// Holding the UDP port of that number reserves it against test binaries that run beside this one.
		reservation, err := (&net.ListenConfig{}).ListenPacket(t.Context(), "udp", address)
		if err != nil {
			continue
		}
		t.Cleanup(func() { _ = reservation.Close() })
		if listener, err := (&net.ListenConfig{}).Listen(t.Context(), "tcp", address); err == nil && listener.Close() == nil {
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

var portsGiven atomic.Int32

// TLS returns a server's set-up for 127.0.0.1, and that of a client that trusts it.
func TLS() (server, client *tls.Config) {
	donor := httptest.NewTLSServer(nil)
	defer donor.Close()
	roots := x509.NewCertPool()
	roots.AddCert(donor.Certificate())
	return &tls.Config{MinVersion: tls.VersionTLS12, Certificates: donor.TLS.Certificates}, &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: roots}
}
