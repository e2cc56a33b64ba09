package fair

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestASenderWaitsBehindOneThingOfAnothersFlood(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turns, served := NewTurns(1), make(chan string, 101)
		for _, sender := range append(slices.Repeat([]string{"flood"}, 100), "other") {
			go func() {
				done, _ := turns.Take(t.Context(), sender, 5)
				served <- sender
				time.Sleep(time.Second)
				done()
				done()
			}()
			synctest.Wait()
		}
		impatient, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		for _, sender := range []string{"late", "flood"} {
			if _, err := turns.Take(impatient, sender, 1); err == nil {
				t.Errorf("%s was given room that is taken", sender)
			}
		}
		time.Sleep(time.Hour)
		synctest.Wait()
		if len(served) != 101 || <-served != "flood" || <-served != "other" || len(turns.lines) != 0 {
			t.Errorf("%d were served out of order, and %d lines are left", len(served), len(turns.lines))
		}
	})
}

func TestSources(t *testing.T) {
	for address, want := range map[string]string{"192.0.2.1:25": "192.0.2.1", "[::ffff:192.0.2.1]:9": "192.0.2.1", "[2001:db8::7%eth0]:25": "2001:db8::/64", "pipe": "pipe"} {
		if got := Source(address); got != want {
			t.Errorf("%s is %s, want %s", address, got, want)
		}
	}
}

// door is a listener without a socket.
type door struct {
	net.Listener
	callers chan net.Conn
}

func (d door) Accept() (net.Conn, error) {
	if c, open := <-d.callers; open {
		return c, nil
	}
	return nil, net.ErrClosed
}

type caller struct {
	net.Conn
	from   string
	served atomic.Pointer[conn]
	closed atomic.Bool
}

func (c *caller) RemoteAddr() net.Addr {
	return net.TCPAddrFromAddrPort(netip.MustParseAddrPort(c.from + ":1"))
}
func (c *caller) Read(p []byte) (int, error) { return len(p), nil }
func (c *caller) Close() error               { c.closed.Store(true); return nil }
func (c *caller) isServed() bool             { return c.served.Load() != nil && !c.closed.Load() }

func serve(t *testing.T, slots int) (call func(from string) *caller) {
	d := door{callers: make(chan net.Conn)}
	t.Cleanup(func() { close(d.callers) })
	go func() {
		for l := Listener(d, slots); ; {
			c, err := l.Accept()
			if err != nil {
				return
			}
			c.(*conn).Conn.(*caller).served.Store(c.(*conn))
		}
	}()
	return func(from string) *caller {
		c := &caller{from: from}
		d.callers <- c
		synctest.Wait()
		return c
	}
}

func TestAFloodOfConnectionsKeepsNoOtherSourceOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		call := serve(t, 8)
		early, served, open := call("192.0.2.2"), 0, 0
		var flood []*caller
		for range 1000 {
			flood = append(flood, call("192.0.2.1"))
		}
		late := call("192.0.2.3")
		for _, c := range flood {
			if c.isServed() {
				served++
			}
			if !c.closed.Load() {
				open++
			}
		}
		if served != 6 || open > served+mostWaiting || !late.isServed() {
			t.Errorf("the flood has %d slots and %d sockets; the latecomer is served: %v", served, open, late.isServed())
		}
		if time.Sleep(time.Minute); !early.isServed() || !late.isServed() {
			t.Error("an idle connection of another source lost its slot to the flood")
		}
	})
}

func TestWithinOneSourceOnlyADawdlerLosesItsSlot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		call := serve(t, 2)
		busy, idle, third := call("192.0.2.1"), call("192.0.2.1"), call("192.0.2.1")
		_, _ = busy.served.Load().Read(make([]byte, 1<<20))
		if time.Sleep(grace / 2); third.isServed() {
			t.Error("a new connection was cut off")
		}
		if time.Sleep(grace); !third.isServed() || idle.isServed() || !busy.isServed() {
			t.Error("the idle connection did not make way")
		}
		fourth := call("192.0.2.1")
		_ = busy.served.Load().Close()
		if synctest.Wait(); !fourth.isServed() || !third.isServed() {
			t.Error("a freed slot was not given on")
		}
	})
}
