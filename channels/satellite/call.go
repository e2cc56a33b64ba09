package satellite

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"sync"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/port"
	"denrei/codecs/sbd"
)

// CallOptions sets up data calls on a satellite phone.
type CallOptions struct {
	Options
	Port port.Opener
	// Init is given to the phone once, such as AT+CBST=71,0,1.
	Init []string
	// AnswerOnly phones never dial; what they have for a peer goes when that calls.
	AnswerOnly bool
	// Bitrate is the channel's, not the number after CONNECT; 2400 by default.
	Bitrate int
	// Linger is how long a call stays up with nothing to send; 10 s by default.
	Linger time.Duration
	// Guard is the silence around +++; 1 s by default.
	Guard time.Duration
}

// Call implements channels.Channel and channels.Narrow.
type Call struct {
	base
	options CallOptions
	wake    signal

	mu      sync.Mutex
	lost    *channels.Error // nil while the phone is ready
	current *conversation
	waiting []*caller
	hasRung map[string]bool // by peer
}

// caller is a send that waits for a call to its peer.
type caller struct {
	channels.Outbound
	// Exactly one of these gets something.
	connected chan *conversation
	failed    chan error
}

// dialable keeps a directory's cell from ending the dial command and starting another.
var dialable = regexp.MustCompile(`^\+?\d{3,24}$`)

// NewCall returns a channel that is not open yet.
func NewCall(o CallOptions) *Call {
	o.Linger, o.Guard = cmp.Or(o.Linger, 10*time.Second), cmp.Or(o.Guard, time.Second)
	profile := link.Profile{Packet: 240, Bitrate: cmp.Or(o.Bitrate, 2400), Overhead: 8, Queue: 2 * time.Second, Burst: 20 * time.Second, Turnaround: 6 * time.Second, Tries: 5}
	return &Call{options: o, wake: make(signal, 1), lost: errNotReady, hasRung: map[string]bool{}, base: base{
		Options: o.Options, profile: profile, monitor: link.NewMonitor(o.Daily, channels.Minutes, channels.Bytes), setUp: time.Minute,
	}}
}

// Open implements channels.Channel.
func (c *Call) Open(host channels.Host) error {
	c.host = host
	return c.monitor.Start(host, func(ctx context.Context) {
		port.Keep(ctx, c.options.Port, func(ctx context.Context, conn *port.Conn) error {
			return (&phone{Call: c, at: hayes{conn: conn}}).run(ctx)
		}, func(why *channels.Error) {
			c.setLost(why)
			c.monitor.Suffer(link.Device, channels.Down, why.Phrase())
		})
		c.setLost(errNotReady)
	})
}

func (c *Call) setLost(why *channels.Error) {
	c.mu.Lock()
	c.lost = why
	c.mu.Unlock()
	if why != nil {
		c.turnAway("", why)
	}
}

// Addresses implements channels.Channel.
func (c *Call) Addresses(peer channels.Peer) []channels.Address {
	c.mu.Lock()
	defer c.mu.Unlock()
	number := slices.IndexFunc(peer.Satellite, func(address string) bool { return dialable.MatchString(address) && !sbd.IsIMEI(address) })
	switch {
	case !peer.Gateway || peer.ID == c.Node:
	case number >= 0 && !c.options.AnswerOnly:
		return []channels.Address{{To: peer.Satellite[number], Framed: true}}
	case c.hasRung[peer.ID]:
		return []channels.Address{{To: notDialled, Framed: true}}
	}
	return nil
}

// notDialled is the address of a peer that is reached only when it calls.
const notDialled = "-"

// Send implements channels.Channel. After a dropped call it dials again, and goes on where it stopped.
func (c *Call) Send(ctx context.Context, out channels.Outbound) (err error) {
	const calls = 4
	for range calls {
		var talk *conversation
		if talk, err = c.connect(ctx, out); err != nil {
			return err
		}
		if err = talk.link.Send(ctx, out); !errors.Is(err, errCallEnded) {
			return err
		}
		out.Resume = true
	}
	return err
}

func (c *Call) connect(ctx context.Context, out channels.Outbound) (*conversation, error) {
	w := &caller{out, make(chan *conversation, 1), make(chan error, 1)}
	if err := cmp.Or(ctx.Err(), c.monitor.Allow(out.Urgent, 0, 0)); err != nil {
		return nil, channels.Classify(err)
	}
	c.mu.Lock()
	switch {
	case c.current != nil && c.current.peer == out.Peer && !c.current.over.Load():
		w.connected <- c.current
	case c.lost != nil:
		w.failed <- c.lost
	case out.Casual || !dialable.MatchString(out.To):
		w.failed <- channels.Failure(channels.Unreachable, "相手からの着信を待っています", "we wait for it to call")
	default:
		c.waiting = append(c.waiting, w)
		c.wake.raise()
	}
	c.mu.Unlock()
	select {
	case talk := <-w.connected:
		return talk, nil
	case err := <-w.failed:
		return nil, err
	case <-ctx.Done():
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.waiting = slices.DeleteFunc(c.waiting, func(other *caller) bool { return other == w })
	return nil, &channels.Error{Cause: channels.Deferred, Err: ctx.Err()}
}

// mostUrgent returns the send to dial for, or nil.
func (c *Call) mostUrgent() *caller {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.waiting) == 0 {
		return nil
	}
	return slices.MinFunc(c.waiting, func(a, b *caller) int { return cmp.Compare(a.Rank, b.Rank) })
}

// turnAway fails the sends that wait for a peer or, with none named, all.
func (c *Call) turnAway(peer string, why error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.waiting = slices.DeleteFunc(c.waiting, func(w *caller) bool {
		if peer == "" || w.Peer == peer {
			w.failed <- why
		}
		return peer == "" || w.Peer == peer
	})
}

// setCurrent gives the call to the sends that wait for its peer. Nil ends it.
func (c *Call) setCurrent(talk *conversation) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current = talk; talk == nil {
		return
	}
	c.hasRung[talk.peer] = true
	c.waiting = slices.DeleteFunc(c.waiting, func(w *caller) bool {
		if w.Peer == talk.peer {
			w.connected <- talk
		}
		return w.Peer == talk.peer
	})
}
