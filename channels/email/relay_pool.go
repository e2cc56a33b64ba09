package email

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/emersion/go-smtp"
)

const (
	// A connection waits this long for another mail. TLS and a login cost a
	// satellite link some ten round trips, which a burst then pays only once.
	lingering = 2 * time.Second
	// Providers limit the mails of one connection, often to 100.
	mailsPerConnection = 100
	// The outcome is known by then, so QUIT must not delay anything.
	farewell = time.Second
)

// relayConn is a connection to the relay that has logged in.
type relayConn struct {
	*smtp.Client
	hangUp context.CancelFunc
	mails  int
	expiry *time.Timer
}

func (r *relayConn) close() {
	_ = r.Close() // nothing is under way
	r.hangUp()
}

func (r *relayConn) quit() {
	defer time.AfterFunc(farewell, r.hangUp).Stop()
	_ = r.Quit() // a courtesy
	r.close()
}

// relayPool holds the connections that have just carried a mail.
type relayPool struct {
	mu   sync.Mutex
	idle []*relayConn
}

// take returns the one that was used last, so that spare ones expire, or nil.
func (p *relayPool) take() *relayConn {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	conn := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	conn.expiry.Stop()
	return conn
}

func (p *relayPool) put(conn *relayConn) {
	if conn.mails++; conn.mails >= mailsPerConnection {
		conn.quit()
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, conn)
	conn.expiry = time.AfterFunc(lingering, func() {
		if p.remove(conn) {
			conn.quit()
		}
	})
}

func (p *relayPool) remove(conn *relayConn) (wasIdle bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.Index(p.idle, conn)
	if i >= 0 {
		p.idle = slices.Delete(p.idle, i, i+1)
	}
	return i >= 0
}

func (p *relayPool) drain() {
	var quitting sync.WaitGroup
	for conn := p.take(); conn != nil; conn = p.take() {
		quitting.Go(conn.quit)
	}
	quitting.Wait()
}
