package link

import (
	"context"
	"time"

	"denrei/channels"
)

// Stepped is a Link for a simulation: it starts no goroutine, reads only the
// clock that it is given, and has no limits. It is not safe for concurrent use.
type Stepped struct{ station station }

// Bench is what the Stepped links of one gateway share.
type Bench struct {
	self string
	pool *Pool
}

// NewBench returns the bench of the gateway whose id is self.
func NewBench(self string, now func() time.Time) *Bench {
	b := &Bench{self, NewPool(nil, nil)}
	b.pool.now = now
	return b
}

// Link returns a link that gives each frame that arrives to receive.
func (b *Bench) Link(profile Profile, seed uint64, receive func(frame []byte)) *Stepped {
	return &Stepped{newStation(b.self, profile, benchKeeper{b.pool, receive}, b.pool.now, seed)}
}

// Send begins a transfer, and calls done with what Link.Send would return. Calling stop ends it with that error.
func (l *Stepped) Send(out channels.Outbound, done func(error)) (stop func(error)) {
	t := l.station.add(out, done)
	return func(why error) { l.station.end(t, why) }
}

// Next returns the packet to transmit now, or else when to ask again, which is zero if nothing is pending.
func (l *Stepped) Next() (packet []byte, wake time.Time) {
	p, wake := l.station.next()
	if p == nil {
		return nil, wake
	}
	l.station.transmitted(p, nil)
	return p.data, wake
}

// Hear takes in a packet.
func (l *Stepped) Hear(packet []byte) {
	_, _ = l.station.hear(context.Background(), "", packet) // only a disk could fail
}

// Close ends every transfer with an error.
func (l *Stepped) Close(why error) { l.station.endAll(why) }

type benchKeeper struct {
	pool    *Pool
	deliver func([]byte)
}

func (benchKeeper) Allow(bool, int, time.Duration) error { return nil }
func (benchKeeper) unanswered()                          {}
func (k benchKeeper) fragments() channels.Fragments      { return k.pool }

func (k benchKeeper) receive(_ context.Context, frame []byte) error {
	k.deliver(frame)
	return nil
}
