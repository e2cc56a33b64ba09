package engine

import (
	"slices"
	"sync"
	"time"

	"denrei/channels"
	"denrei/routing"
)

// openings is what has come back since the stalled cases were last woken.
type openings struct {
	mu    sync.Mutex
	all   bool
	peers []string
}

// opened wakes what waits for a peer or, if none is named, all that waits.
func (h *health) opened(peer string) {
	o := &h.openings
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.all = o.all || peer == ""; !o.all && !slices.Contains(o.peers, peer) {
		o.peers = append(o.peers, peer)
	}
	h.wayOpened.raise()
}

// reopens reports whether a change of the sending side is worth retrying all that waits.
// A quiet radio is degraded by each call to a silent peer, and up with the next
// packet: were each to count, the retries would degrade it again.
func (c *channelHealth) reopens(was channels.State, now time.Time) bool {
	const flicker = 30 * time.Minute
	switch state := c.side(channels.Sending).State; was {
	case channels.Down:
		return state != channels.Down
	case channels.Degraded:
		if state != channels.Up || now.Sub(c.recovered) < flicker {
			return false
		}
		c.recovered = now
		return true
	default:
		return state == channels.Up && was != channels.Up
	}
}

func (o *openings) take(afresh bool) routing.WayOpened {
	o.mu.Lock()
	defer o.mu.Unlock()
	event := routing.WayOpened{Afresh: afresh}
	if !o.all && !afresh {
		event.Peers = o.peers
	}
	o.all, o.peers = false, nil
	return event
}

// tried notes an attempt on a peer, so that all that waits for one that is down takes turns.
func (h *health) tried(attempt routing.Entry) {
	h.mu.Lock()
	defer h.mu.Unlock()
	p := h.peers[peerKey{attempt.Channel, attempt.Next}]
	if p == nil || attempt.Parcel == routing.Receipt { // it draws no answer, so it finds out nothing
		return
	}
	if p.tried, p.untried = h.clock.now(), false; p.State == channels.Down && attempt.Next != attempt.To {
		h.channel(attempt.Channel).searched = p.tried
	}
}

// way is what health knows of the way to a peer.
func (h *health) way(channel, peer string) routing.Way {
	h.mu.Lock()
	defer h.mu.Unlock()
	c := h.channel(channel)
	way := routing.Way{Channel: channel, ChannelDown: c.side(channels.Sending).State == channels.Down}
	switch p := h.peers[peerKey{channel, peer}]; {
	case p == nil:
	case p.State == channels.Down:
		way.PeerDown, way.LastTried, way.LastSearched = true, p.tried, c.searched
	case p.State == channels.Up:
		way.PeerUp = h.current(p.Health).State == channels.Up
	}
	return way
}
