package engine

import (
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/routing"
)

func TestWhatWasLostBeforeAPeerReturnedDoesNotMakeItDown(t *testing.T) {
	h := newHealth(rehearsalClock(func() time.Time { return time.Unix(0, 0) }), newSignal())
	heard := func() { h.ofPeer("broker", "umibe", channels.Up, message.Phrase{}) }
	send := func() { h.tried(routing.Entry{Channel: "broker", To: "umibe", Next: "umibe", Parcel: routing.Copy}) }
	downAfter := func(miss func(channel, peer string)) bool {
		for range missesToDown {
			miss("broker", "umibe")
		}
		return h.way("broker", "umibe").PeerDown
	}
	heard()
	send()
	if heard(); downAfter(h.missed) {
		t.Error("it is down, though all was sent before its return")
	}
	if send(); !downAfter(h.missed) {
		t.Error("it is not down, though it missed what was sent since")
	}
	if heard(); !downAfter(h.missedProbe) {
		t.Error("it is not down, though it missed probes")
	}
}
