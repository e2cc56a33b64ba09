package engine

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

const (
	// Evidence that a peer is up is stale after this long.
	upFor = time.Hour
	// This many receipts missed in a row make a peer down rather than degraded.
	missesToDown = 3
	maxChanges   = 1000 // waiting for the chronology
)

// timepiece is the gateway's clock, or a drill's.
type timepiece interface {
	now() time.Time
	toWall(time.Time) time.Time
}

// health is the evidence about each channel, and about each peer on each channel.
// Its times are the gateway's own clock's.
type health struct {
	clock     timepiece
	wayOpened signal
	changed   signal
	openings  openings

	mu       sync.Mutex
	channels map[string]*channelHealth
	peers    map[peerKey]*peerHealth
	unsaved  map[peerKey]bool
	changes  []store.Health // new states, for the chronology
}

type channelHealth struct {
	store.Health
	// The evidence of this process, and the best of the others that share the database.
	sides, others       map[channels.Side]store.Health
	searched, recovered time.Time
}

type peerKey struct{ channel, peer string }

type peerHealth struct {
	store.Health
	misses int
	saved  time.Time
	tried  time.Time
	// untried is true while nothing has been sent to it since it was last heard.
	untried bool
}

func newHealth(c timepiece, wayOpened signal) *health {
	return &health{clock: c, wayOpened: wayOpened, changed: newSignal(), channels: map[string]*channelHealth{}, peers: map[peerKey]*peerHealth{}, unsaved: map[peerKey]bool{}}
}

func loadHealth(ctx context.Context, s *store.Store, c *clock, wayOpened signal) (*health, error) {
	h := newHealth(c, wayOpened)
	stored, err := s.PeerHealth(ctx)
	for _, p := range stored {
		h.peers[peerKey{p.Channel, p.Peer}] = &peerHealth{Health: p}
	}
	return h, err
}

func (h *health) channel(name string) *channelHealth {
	if h.channels[name] == nil {
		h.channels[name] = &channelHealth{
			Health: store.Health{Channel: name, State: channels.Unknown, Since: h.clock.now(), Why: message.Phrase{JA: "まだ分かりません", EN: "no evidence yet"}},
			sides:  map[channels.Side]store.Health{},
		}
	}
	return h.channels[name]
}

func (h *health) ofSide(name string, side channels.Side, state channels.State, why message.Phrase) {
	h.mu.Lock()
	defer h.mu.Unlock()
	c := h.channel(name)
	h.reweigh(c, func() { c.sides[side] = store.Health{State: state, Why: why} })
}

// reweigh changes the evidence of a channel's sides, and draws what follows.
func (h *health) reweigh(c *channelHealth, change func()) {
	was := c.side(channels.Sending).State
	change()
	if c.reopens(was, h.clock.now()) {
		h.opened("")
	}
	state, why := c.overall()
	h.set(&c.Health, state, why)
}

// overall is the worst side's state, except that a channel with one side down
// and another up is degraded.
func (c *channelHealth) overall() (channels.State, message.Phrase) {
	order := []channels.State{channels.Down, channels.Degraded, channels.Up, channels.Unknown}
	var sides []store.Health
	for _, side := range []channels.Side{channels.Sending, channels.Listening, channels.Collecting} {
		if evidence := c.side(side); evidence.State != "" {
			sides = append(sides, evidence)
		}
	}
	if len(sides) == 0 { // between two holders of a lease, the last evidence stands
		return c.State, c.Why
	}
	worst := slices.MinFunc(sides, func(a, b store.Health) int {
		return cmp.Compare(slices.Index(order, a.State), slices.Index(order, b.State))
	})
	if worst.State == channels.Down && slices.ContainsFunc(sides, func(s store.Health) bool { return s.State == channels.Up }) {
		return channels.Degraded, worst.Why
	}
	return worst.State, worst.Why
}

func (h *health) set(record *store.Health, state channels.State, why message.Phrase) (changed bool) {
	changed = record.State != state
	record.State, record.Why, record.Seen = state, why, h.clock.now()
	if changed {
		record.Since = record.Seen
		if len(h.changes) < maxChanges {
			h.changes = append(h.changes, *record)
		}
		h.changed.raise()
	}
	return changed
}

func (h *health) peer(key peerKey) *peerHealth {
	if h.peers[key] == nil {
		h.peers[key] = &peerHealth{Health: store.Health{Channel: key.channel, Peer: key.peer, State: channels.Unknown}}
	}
	return h.peers[key]
}

func (h *health) ofPeer(channel, peer string, state channels.State, why message.Phrase) {
	h.mu.Lock()
	defer h.mu.Unlock()
	p := h.peer(peerKey{channel, peer})
	if state == channels.Up {
		if p.misses, p.untried = 0, true; p.State == channels.Down || p.State == channels.Degraded {
			h.opened(peer)
		}
	}
	h.setPeer(p, state, why)
}

// hearsay weighs what a peer says of its own channel. It can make the peer
// down there, and take that back; only our own evidence makes it up.
func (h *health) hearsay(channel, peer string, down bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	said := message.Phrase{JA: "相手が、この種類の回線は不通だと知らせてきました", EN: "it reports that its own channels of this type are down"}
	if down {
		h.setPeer(h.peer(peerKey{channel, peer}), channels.Down, said)
	} else if p := h.peers[peerKey{channel, peer}]; p != nil && p.Why == said {
		h.setPeer(p, channels.Unknown, message.Phrase{JA: "相手が、復旧したと知らせてきました", EN: "it reports that its channel is back"})
		h.opened(peer)
	}
}

func (h *health) state(channel string) channels.State {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.channel(channel).State
}

// missed does not make a peer down by what was sent before it was last heard,
// such as all that a restarted broker dropped until the peer had reconnected.
func (h *health) missed(channel, peer string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.countMiss(h.peer(peerKey{channel, peer}))
}

func (h *health) missedProbe(channel, peer string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	p := h.peer(peerKey{channel, peer})
	p.untried = false
	h.countMiss(p)
}

func (h *health) countMiss(p *peerHealth) {
	state := channels.Degraded
	if p.misses++; p.misses >= missesToDown && !p.untried || p.State == channels.Down {
		state = channels.Down
	}
	h.setPeer(p, state, message.Phrase{JA: "受領の確認が返ってきません", EN: "its receipts do not come"})
}

func (h *health) setPeer(p *peerHealth, state channels.State, why message.Phrase) {
	if h.set(&p.Health, state, why) || p.Seen.Sub(p.saved) > time.Minute {
		p.saved, h.unsaved[peerKey{p.Channel, p.Peer}] = p.Seen, true
		h.changed.raise()
	}
}

func (h *health) cannotSend(channel string) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.channel(channel).side(channels.Sending).State == channels.Down
}

func (h *health) peerState(channel, peer string) channels.State {
	h.mu.Lock()
	defer h.mu.Unlock()
	if p := h.peers[peerKey{channel, peer}]; p != nil {
		return h.current(p.Health).State
	}
	return channels.Unknown
}

// current ages the evidence: a peer that was up is unknown once it has long
// been silent, or while we cannot use the channel at all.
func (h *health) current(p store.Health) store.Health {
	switch c := h.channel(p.Channel); {
	case p.State != channels.Up:
	case c.State == channels.Down:
		p.State, p.Since, p.Why = channels.Unknown, c.Since, message.Phrase{JA: "回線が不通のため分かりません", EN: "the channel itself is down"}
	case h.clock.now().Sub(p.Seen) > upFor:
		p.State, p.Since, p.Why = channels.Unknown, p.Seen.Add(upFor), message.Phrase{JA: "1時間以上、受信がありません", EN: "nothing heard for over an hour"}
	}
	return p
}

func (h *health) show(record store.Health) view.Health {
	return view.Health{State: record.State, Since: view.Time(h.clock.toWall(record.Since)), Reason: record.Why.JA, ReasonEN: record.Why.EN}
}

func (h *health) snapshot(channel string) (view.Health, []view.Peer) {
	h.mu.Lock()
	defer h.mu.Unlock()
	peers := []view.Peer{}
	for key, p := range h.peers {
		if key.channel == channel {
			peers = append(peers, view.Peer{Body: key.peer, Health: h.show(h.current(p.Health))})
		}
	}
	slices.SortFunc(peers, func(a, b view.Peer) int { return cmp.Compare(a.Body, b.Body) })
	return h.show(h.channel(channel).Health), peers
}
