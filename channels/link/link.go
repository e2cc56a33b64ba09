// Package link gets frames across any narrow medium: in fragments, repeating
// only what was lost, the most urgent first, and within the medium's limits.
// docs/link.md specifies the packets.
package link

import (
	"context"
	"hash/fnv"
	"strconv"
	"sync"
	"time"

	"denrei/channels"
)

// Transmit hands one packet to the medium. Its error is a *channels.Error.
type Transmit func(ctx context.Context, address string, packet []byte) error

// Link is one gateway's end of one medium, for as long as that stays connected.
type Link struct {
	transmit Transmit
	wake     chan struct{}

	mu      sync.Mutex
	station station
	ended   error
}

// New returns the link of the gateway whose id is self. It sends nothing until it is Run.
func New(self string, profile Profile, monitor *Monitor, transmit Transmit) *Link {
	// Stations that start together must not draw the same back-offs.
	seed := fnv.New64a()
	_, _ = seed.Write([]byte(self + strconv.FormatInt(time.Now().UnixNano(), 10))) // a hash takes every write
	return &Link{transmit: transmit, wake: make(chan struct{}, 1), station: newStation(self, profile, monitor, time.Now, seed.Sum64())}
}

// Run transmits until ctx ends. Sends then fail with the context's cause.
func (l *Link) Run(ctx context.Context) {
	for ctx.Err() == nil {
		l.mu.Lock()
		p, wake := l.station.next()
		l.mu.Unlock()
		if p != nil {
			err := l.transmit(ctx, p.to, p.data)
			l.mu.Lock()
			l.station.transmitted(p, err)
			l.mu.Unlock()
			continue
		}
		var due <-chan time.Time
		if !wake.IsZero() {
			due = time.After(time.Until(wake))
		}
		select {
		case <-ctx.Done():
		case <-l.wake:
		case <-due:
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ended = channels.Classify(context.Cause(ctx))
	l.station.endAll(l.ended)
}

// Send returns nil once the far gateway, or a Confirmed medium, has stored the frame.
func (l *Link) Send(ctx context.Context, out channels.Outbound) error {
	result := make(chan error, 1)
	t, err := l.add(ctx, out, func(err error) { result <- err })
	if err != nil {
		return err
	}
	l.rouse()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
	}
	l.mu.Lock()
	l.station.end(t, &channels.Error{Cause: channels.Interrupted, Err: context.Cause(ctx)})
	l.mu.Unlock()
	l.rouse()
	return <-result
}

func (l *Link) add(ctx context.Context, out channels.Outbound, done func(error)) (*transfer, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case ctx.Err() != nil:
		return nil, &channels.Error{Cause: channels.Deferred, Err: ctx.Err()}
	case l.ended != nil:
		return nil, l.ended
	case len(out.Frame) == 0:
		return nil, channels.Failure(channels.Rejected, "この回線はゲートウェイ間の通信だけを運びます", "this link carries only frames")
	case len(out.Frame) > l.station.largest():
		return nil, channels.Failure(channels.TooLarge, "上限は %s バイトです", "the limit is %s bytes", strconv.Itoa(l.station.largest()))
	}
	return l.station.add(out, done), nil
}

// Hear takes in a packet from the medium's address from, and tells whether it
// was one for this gateway. It returns once what the packet brought is on disk.
func (l *Link) Hear(ctx context.Context, from string, packet []byte) (ours bool, err error) {
	defer l.rouse()
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.station.hear(ctx, from, packet)
}

// Idle returns for how long nothing has been on its way in either direction,
// and for how long nothing of priority S has.
func (l *Link) Idle() (all, urgent time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, t := range l.station.transfers {
		l.station.active(t.Urgent)
	}
	return time.Since(l.station.lastActive), time.Since(l.station.lastUrgent)
}

func (l *Link) rouse() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}
