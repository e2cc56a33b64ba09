package email

import (
	"crypto/tls"
	"io"
	"net"
	"sync/atomic"

	"github.com/emersion/go-smtp"
)

// go-smtp has one limit for the lines of mails and of commands, and holds a
// command in memory. So a client may send only this much before it has drawn a
// reply or some of its mail has been taken. That is above what TLS and BDAT buffer.
const ration = 96 << 10

// clientListener adapts each connection for go-smtp.
type clientListener struct{ net.Listener }

func (l clientListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &rationedConn{Conn: &doubledCRConn{Conn: conn}}, nil
}

type rationedConn struct {
	net.Conn
	spent atomic.Int64
}

func rationOf(c *smtp.Conn) *rationedConn {
	conn := c.Conn()
	if secure, isTLS := conn.(*tls.Conn); isTLS {
		conn = secure.NetConn()
	}
	return conn.(*rationedConn) // clientListener made it
}

func (c *rationedConn) Read(p []byte) (int, error) {
	if c.spent.Load() > ration {
		_ = c.Close() // or the reply would renew the ration, and the rest be taken for commands
		return 0, net.ErrClosed
	}
	n, err := c.Conn.Read(p)
	c.spent.Add(int64(n))
	return n, err
}

func (c *rationedConn) Write(p []byte) (int, error) {
	c.spent.Store(0)
	return c.Conn.Write(p)
}

// letDrain allows go-smtp to read past a refused mail, since most clients hear no reply until they have sent it all.
func (c *rationedConn) letDrain() {
	const most = 128 << 20
	c.spent.Store(-most)
}

// taking renews a connection's ration as its mail is read.
type taking struct {
	mail io.Reader
	conn *rationedConn
}

func (t taking) Read(p []byte) (int, error) {
	n, err := t.mail.Read(p)
	if n > 0 {
		t.conn.spent.Store(0)
	}
	return n, err
}
