package engine

import (
	"maps"
	"slices"

	"denrei/channels"
	"denrei/gateway/internal/store"
)

// better is the more hopeful of two processes' evidence about one side. Either may be none.
func better(a, b store.Health) store.Health {
	order := []channels.State{channels.Down, channels.Unknown, channels.Degraded, channels.Up}
	if slices.Index(order, b.State) > slices.Index(order, a.State) {
		return b
	}
	return a
}

func (c *channelHealth) side(side channels.Side) store.Health {
	return better(c.sides[side], c.others[side])
}

func (h *health) ownSides(name string) map[channels.Side]sideReport {
	h.mu.Lock()
	defer h.mu.Unlock()
	sides := map[channels.Side]sideReport{}
	for side, evidence := range h.channel(name).sides {
		sides[side] = sideReport{evidence.State, evidence.Why.JA, evidence.Why.EN}
	}
	return sides
}

func (h *health) ofOthers(name string, sides map[channels.Side]store.Health) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if c := h.channel(name); !maps.Equal(c.others, sides) {
		h.reweigh(c, func() { c.others = sides })
	}
}

// forget drops the evidence of sides that this process no longer runs.
func (h *health) forget(name string, sides ...channels.Side) {
	h.mu.Lock()
	defer h.mu.Unlock()
	c := h.channel(name)
	h.reweigh(c, func() {
		for _, side := range sides {
			delete(c.sides, side)
		}
	})
}

// leavesToOthers reports whether a channel is down for this process but not for another.
func (h *health) leavesToOthers(name string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	c := h.channel(name)
	return c.sides[channels.Sending].State == channels.Down && c.side(channels.Sending).State != channels.Down
}

// adopt takes stored evidence of peers that is later than our own.
func (h *health) adopt(stored []store.Health) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, evidence := range stored {
		p := h.peer(peerKey{evidence.Channel, evidence.Peer})
		if !evidence.Seen.After(p.Seen) {
			continue
		}
		// A message may have stalled here on the older evidence, after its finder had retried the others.
		if p.State == channels.Down && evidence.State != channels.Down {
			h.opened("")
		}
		if p.Health, p.saved = evidence, evidence.Seen; evidence.State == channels.Up {
			p.misses = 0
		}
	}
}
