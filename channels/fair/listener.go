package fair

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// A waiting connection costs only a descriptor.
	mostWaiting = 128
	// A connection dawdles once it is this old, if it has moved fewer bytes a second than this.
	grace       = 2 * time.Second
	slowestRate = 1 << 10
	glance      = 100 * time.Millisecond
)

// Source names the machine behind a host:port. One subscriber has a whole IPv6 /64.
func Source(address string) string {
	parsed, err := netip.ParseAddrPort(address)
	if err != nil {
		return address
	}
	host := parsed.Addr().Unmap().WithZone("")
	if network, err := host.Prefix(64); err == nil {
		return network.String()
	}
	return host.String()
}

// Listener serves at most so many connections at once. While a slot is free
// anyone may have it. When none is, a newcomer takes that of the slowest
// connection of the source that holds the most: at once if that source holds
// more than its share, and otherwise when that connection dawdles.
func Listener(inner net.Listener, slots int) net.Listener {
	l := &listener{Listener: inner, slots: slots, held: map[string][]*conn{}, changed: make(chan struct{}, 1), ended: make(chan struct{})}
	go l.pump()
	return l
}

type listener struct {
	net.Listener
	slots   int
	changed chan struct{}
	ended   chan struct{}

	mu      sync.Mutex
	held    map[string][]*conn // by source
	inUse   int
	waiting []*conn // oldest first
}

// pump empties the system's queue, in which one source's connections would stand before another's.
func (l *listener) pump() {
	for {
		socket, err := l.Listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			l.end()
			return
		case err != nil: // out of descriptors
			time.Sleep(glance)
		default:
			l.enqueue(&conn{Conn: socket, listener: l, source: Source(socket.RemoteAddr().String())})
		}
	}
}

func (l *listener) end() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range l.waiting {
		_ = c.Conn.Close() // nothing was said on it
	}
	l.waiting = nil
	close(l.ended)
}

func (l *listener) enqueue(c *conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	defer l.wake()
	if l.waiting = append(l.waiting, c); len(l.waiting) <= mostWaiting+l.slots-l.inUse {
		return
	}
	counts, most := map[string]int{}, ""
	for _, w := range l.waiting {
		if counts[w.source]++; counts[w.source] > counts[most] {
			most = w.source
		}
	}
	oldest := slices.IndexFunc(l.waiting, func(w *conn) bool { return w.source == most })
	_ = l.waiting[oldest].Conn.Close() // nothing was said on it
	l.waiting = slices.Delete(l.waiting, oldest, oldest+1)
}

func (l *listener) wake() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}

func (l *listener) Accept() (net.Conn, error) {
	for {
		admitted, crowded := l.admit()
		if admitted != nil {
			return admitted, nil
		}
		var again <-chan time.Time
		if crowded {
			again = time.After(glance)
		}
		select {
		case <-l.ended:
			return nil, net.ErrClosed
		case <-l.changed:
		case <-again:
		}
	}
}

// admit gives a slot to the waiting connection whose source holds the fewest, if there is one to give.
func (l *listener) admit() (admitted *conn, crowded bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.waiting) == 0 {
		return nil, false
	}
	next := slices.MinFunc(l.waiting, func(a, b *conn) int { return len(l.held[a.source]) - len(l.held[b.source]) })
	if l.inUse >= l.slots {
		slowest := l.slowestOfTheGreediest()
		if overShare := len(l.held[slowest.source]) > len(l.held[next.source])+1; !overShare && !slowest.dawdles() {
			return nil, true
		}
		l.vacate(slowest)
		_ = slowest.Conn.Close() // its server learns of it at the next read or write
	}
	l.waiting = slices.DeleteFunc(l.waiting, func(w *conn) bool { return w == next })
	next.since, l.held[next.source], l.inUse = time.Now(), append(l.held[next.source], next), l.inUse+1
	return next, false
}

func (l *listener) slowestOfTheGreediest() (slowest *conn) {
	most, now := 0, time.Now()
	for _, conns := range l.held {
		most = max(most, len(conns))
	}
	for _, conns := range l.held {
		if len(conns) < most {
			continue
		}
		for _, c := range conns {
			if slowest == nil || c.pace(now) < slowest.pace(now) {
				slowest = c
			}
		}
	}
	return slowest
}

func (l *listener) vacate(c *conn) {
	i := slices.Index(l.held[c.source], c)
	if i < 0 {
		return
	}
	if l.held[c.source], l.inUse = slices.Delete(l.held[c.source], i, i+1), l.inUse-1; len(l.held[c.source]) == 0 {
		delete(l.held, c.source)
	}
	l.wake()
}

type conn struct {
	net.Conn
	listener *listener
	source   string
	since    time.Time
	moved    atomic.Int64
}

// pace is in bytes a second, with a head start that keeps a new connection from dawdling within grace.
func (c *conn) pace(now time.Time) float64 {
	return (float64(c.moved.Load()) + slowestRate*grace.Seconds()) / max(now.Sub(c.since), time.Millisecond).Seconds()
}

func (c *conn) dawdles() bool { return c.pace(time.Now()) < slowestRate }

func (c *conn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	c.moved.Add(int64(n))
	return n, err
}

func (c *conn) Write(p []byte) (int, error) {
	n, err := c.Conn.Write(p)
	c.moved.Add(int64(n))
	return n, err
}

// CloseWrite lets an HTTP server's refusal arrive before the reset that unread input causes.
func (c *conn) CloseWrite() error {
	if half, can := c.Conn.(interface{ CloseWrite() error }); can {
		return half.CloseWrite()
	}
	return nil
}

func (c *conn) Close() error {
	c.listener.mu.Lock()
	c.listener.vacate(c)
	c.listener.mu.Unlock()
	return c.Conn.Close()
}
