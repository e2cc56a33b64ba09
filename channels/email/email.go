// Package email is the mail channel: an SMTP listener, an IMAP collector and
// a relay to send through. Each of the three is optional.
package email

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"denrei/channels"
	"denrei/codecs/mail"
)

// Options sets up a channel. A zero duration or size takes its default.
type Options struct {
	// Address is the gateway's own, in canonical form. Aliases are also accepted.
	Address string
	Aliases []string
	// MaxSize bounds a mail, in bytes. The default is 25 MiB.
	MaxSize int64
	// ISO2022JP lists who cannot read UTF-8: canonical addresses, and domains with their @.
	ISO2022JP []string

	Listener *Listener
	Relay    *Server
	Mailbox  *Mailbox
	// Probe is how often an idle relay is checked: 1 minute by default, never if negative.
	Probe time.Duration
	// Timeout is how long a server may stay silent. The default is 1 minute.
	Timeout time.Duration
}

// Listener is the SMTP server's set-up.
type Listener struct {
	Address string
	// TLS serves STARTTLS. If nil, a self-signed certificate is made, which is
	// what mail servers expect of one another.
	TLS *tls.Config
	// Users may log in, by name and password. RequireAuth refuses all others.
	Users       map[string]string
	RequireAuth bool
	// Spool is a folder of the listener's own, where large mails wait while
	// they arrive. By default they use the system's temporary one.
	Spool string
}

// Security is how a connection is protected.
type Security int

// The kinds of protection. StartTLS never falls back to plain text.
const (
	StartTLS Security = iota
	ImplicitTLS
	Plain
)

// Server is a relay or a mailbox's host.
type Server struct {
	Address  string // host:port
	Security Security
	TLS      *tls.Config
	Username string
	Password string
	OAuth    *OAuth // instead of the password
}

// Mailbox is where mail is collected.
type Mailbox struct {
	Server
	Folder string // INBOX by default
	// Poll is how often it is checked even while IDLE says nothing. The default is 1 minute.
	Poll time.Duration
}

// Channel implements channels.Channel.
type Channel struct {
	options  Options
	host     channels.Host
	listener io.Closer
	relay    *login
	pool     relayPool
	stop     context.CancelFunc
	running  sync.WaitGroup

	relayDown atomic.Bool
	relayFell chan struct{}
}

// New returns a channel that is not open yet.
func New(options Options) *Channel {
	if options.MaxSize == 0 {
		options.MaxSize = 25 << 20
	}
	if options.Timeout == 0 {
		options.Timeout = time.Minute
	}
	if options.Probe == 0 {
		options.Probe = time.Minute
	}
	return &Channel{options: options, stop: func() {}, relayFell: make(chan struct{}, 1)}
}

// Open implements channels.Channel.
func (c *Channel) Open(host channels.Host) error {
	c.host = host
	if c.options.Listener != nil {
		l, err := c.listen()
		if err != nil {
			return err
		}
		c.listener = l
	}
	ctx, stop := context.WithCancel(context.Background())
	c.stop = stop
	if c.options.Relay != nil {
		c.relay = &login{Server: *c.options.Relay, host: host}
		c.running.Go(func() { c.watchRelay(ctx) })
	}
	if c.options.Mailbox != nil {
		c.running.Go(func() { host.Alone(ctx, channels.Collecting, newCollector(c).run) })
	}
	return nil
}

// Close implements channels.Channel.
func (c *Channel) Close() error {
	c.stop()
	var err error
	if c.listener != nil {
		err = c.listener.Close()
	}
	c.running.Wait()
	c.pool.drain()
	return err
}

// Addresses implements channels.Channel. The first address of a body that
// runs a gateway is the gateway's; people read the others.
func (c *Channel) Addresses(peer channels.Peer) []channels.Address {
	if c.options.Relay == nil {
		return nil
	}
	var addresses []channels.Address
	for i, address := range peer.Email {
		if !c.owns(address) {
			addresses = append(addresses, channels.Address{To: address, Framed: peer.Gateway && i == 0})
		}
	}
	return addresses
}

func (c *Channel) owns(address string) bool {
	return address == c.options.Address || slices.Contains(c.options.Aliases, address)
}

// deliver gives a mail to the host, as a frame if another gateway sent it.
func (c *Channel) deliver(ctx context.Context, in channels.Inbound) error {
	in.Format = channels.Mail
	if frame := mail.FrameIn(in.Data); frame != nil && !in.Truncated {
		in = channels.Inbound{Format: channels.Frame, Data: frame}
	}
	return c.host.Receive(ctx, in)
}

// dial connects to a server. The connection closes when ctx ends, which is
// the one deadline that the SMTP and IMAP libraries cannot override.
func (c *Channel) dial(ctx context.Context, server Server) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: c.options.Timeout}).DialContext(ctx, "tcp", server.Address)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	return conn, nil
}

func (s Server) tlsConfig() *tls.Config {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if s.TLS != nil {
		config = s.TLS.Clone()
	}
	if config.ServerName == "" {
		config.ServerName, _, _ = net.SplitHostPort(s.Address)
	}
	return config
}
