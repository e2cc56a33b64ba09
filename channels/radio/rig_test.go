package radio_test

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/channels/radio"
	"denrei/codecs/wire"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var umibe = channels.Peer{ID: "umibe", Gateway: true, Radio: []string{"N0UMI"}}

// vhf is a frequency as TNCs use it by default.
var vhf = media.AirOptions{Bitrate: 1200, Slot: 100 * time.Millisecond}

type display struct {
	mu    sync.Mutex
	shown bytes.Buffer
}

func (d *display) Write(p []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.shown.Write(p)
}

func (d *display) String() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.shown.String()
}

// station is a real radio channel on a simulated modem.
type station struct {
	*channeltest.Host
	*radio.Channel
	*media.Radio
	t       *testing.T
	options radio.Options
	stop    func()
}

func open(t *testing.T, modem *media.Radio, o radio.Options) *station {
	if o.Port = modem.Open; o.Framing == nil {
		o.Framing = radio.KISS{}
	}
	s := &station{Host: &channeltest.Host{}, Radio: modem, t: t, options: o, stop: func() {}}
	s.restart()
	return s
}

func (s *station) restart() {
	s.stop()
	s.Channel = must(radio.New(s.options))
	s.stop = s.Host.Open(s.t, s.Channel)
}

// frame looks like a sealed one: a true header, and then so many bytes of noise.
func frame(from, to string, size int, seed uint64) []byte {
	sender, receiver := wire.NameOf(from), wire.NameOf(to)
	body := make([]byte, size-9)
	var key [32]byte
	copy(key[:], from+string(rune(seed)))
	must(io.ReadFull(rand.NewChaCha8(key), body))
	return slices.Concat([]byte{0x81}, sender[:], receiver[:], body)
}

func (s *station) send(to string, frame []byte, rank int) error {
	return s.sendUntil(s.t.Context(), channels.Outbound{Peer: to, Frame: frame, Rank: rank, Urgent: rank == 1, Final: rank == 0})
}

func (s *station) sendUntil(ctx context.Context, out channels.Outbound) error {
	out.To = "N0" + strings.ToUpper(out.Peer[:min(3, len(out.Peer))])
	return s.Send(ctx, out)
}

// insist sends as the ladder does: again after a pause, until it works.
func (s *station) insist(to string, frame []byte, rank int) {
	out := channels.Outbound{Peer: to, Frame: frame, Rank: rank, Urgent: rank == 1, Final: rank == 0}
	for ; s.sendUntil(s.t.Context(), out) != nil && s.t.Context().Err() == nil; out.Resume = true {
		time.Sleep(10 * time.Second)
	}
}

func (s *station) copies(frame []byte) int {
	return len(slices.DeleteFunc(s.Received(), func(in channels.Inbound) bool { return !bytes.Equal(in.Data, frame) }))
}

func (s *station) is(state channels.State, reason string) {
	s.t.Helper()
	synctest.Wait()
	if s.State("sending") != state || !strings.Contains(s.Reason("sending"), reason) {
		s.t.Fatalf("it is %s (%s), want %s (%s)", s.State("sending"), s.Reason("sending"), state, reason)
	}
}

// simulate runs a test on a fake clock, with an air of its own.
func simulate(t *testing.T, o media.AirOptions, test func(*testing.T, *media.Air)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		// Links seed their back-off from the time.
		time.Sleep(time.Duration(o.Seed) * time.Hour)
		test(t, media.NewAir(t.Context(), o))
	})
}

func bytesFrom(air *media.Air, s *station) (total int) {
	for _, p := range air.Log() {
		if p.From == s.Radio {
			total += len(p.Data)
		}
	}
	return total
}

func wantCause(t *testing.T, err error, cause channels.Cause) {
	t.Helper()
	if err == nil || channels.Classify(err).Cause != cause {
		t.Fatalf("got %v, want %s", err, cause)
	}
}
