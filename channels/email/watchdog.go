package email

import (
	"net"
	"sync"
	"time"
)

// watchedConn closes a connection on which nothing moves for too long. A
// large mail on a slow link may take as long as it needs, so long as it moves.
type watchedConn struct {
	net.Conn
	limit time.Duration

	mu     sync.Mutex
	timer  *time.Timer
	paused bool
}

func watch(conn net.Conn, limit time.Duration) *watchedConn {
	return &watchedConn{Conn: conn, limit: limit, timer: time.AfterFunc(limit, func() { _ = conn.Close() })}
}

// pause stops the watch while silence is expected, or starts it again.
func (c *watchedConn) pause(paused bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.paused = paused; paused {
		c.timer.Stop()
	} else {
		c.timer.Reset(c.limit)
	}
}

func (c *watchedConn) moved() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.paused {
		c.timer.Reset(c.limit)
	}
}

func (c *watchedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if n > 0 {
		c.moved()
	}
	return n, err
}

func (c *watchedConn) Write(p []byte) (int, error) {
	n, err := c.Conn.Write(p)
	if n > 0 {
		c.moved()
	}
	return n, err
}

func (c *watchedConn) Close() error {
	c.pause(true)
	return c.Conn.Close()
}

// The libraries' fixed deadlines would cut off a slow transfer that is still moving.

func (c *watchedConn) SetDeadline(time.Time) error      { return nil }
func (c *watchedConn) SetReadDeadline(time.Time) error  { return nil }
func (c *watchedConn) SetWriteDeadline(time.Time) error { return nil }
