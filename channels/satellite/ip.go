package satellite

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/port"
	"denrei/codecs/message"
	"denrei/codecs/wire"
)

const (
	// A keep-alive that draws nothing within this long means that the connection is gone.
	aliveWithin = time.Minute
	// The listening side, which cannot reconnect, asks only after this long.
	listenerKeepAlive = 15 * time.Minute
	tcpOverhead       = 52 // IPv4 and TCP headers with timestamps
)

var errSilentConnection = channels.Failure(channels.Unreachable, "接続が応答しなくなりました", "the connection has gone silent")

// IPOptions sets up a link between gateways over an IP terminal. The one behind
// the terminal connects, the other listens, and the connection carries both directions.
type IPOptions struct {
	Options
	// Connect opens a connection to the gateway of Peer.
	Connect port.Opener
	Peer    string
	Listen  string
	// Bitrate is the least that the link is expected to give; 64 kbit/s by default.
	Bitrate int
	// KeepAlive must be shorter than the NAT's memory. The default is 2 minutes.
	KeepAlive time.Duration
}

// IP implements channels.Channel and channels.Narrow.
type IP struct {
	base
	options IPOptions

	mu sync.Mutex
	// peers has an entry, nil while it is away, for each gateway that has connected.
	peers map[string]*conversation
}

// Dial returns the opener of a TCP connection without TCP's own keep-alives, which would be paid for.
func Dial(address string) port.Opener {
	return func(ctx context.Context) (io.ReadWriteCloser, error) {
		return (&net.Dialer{Timeout: handshakeWait, KeepAlive: -1}).DialContext(ctx, "tcp", address)
	}
}

// NewIP returns a channel that is not open yet.
func NewIP(o IPOptions) *IP {
	const burst = 8 * time.Second
	profile := link.Profile{Packet: 4096, Largest: wire.MaxFrame, Bitrate: cmp.Or(o.Bitrate, 64_000), Overhead: tcpOverhead, Queue: burst, Burst: burst, Turnaround: 20 * time.Second, Tries: 4}
	return &IP{options: o, peers: map[string]*conversation{}, base: base{Options: o.Options, profile: profile, monitor: link.NewMonitor(o.Daily, channels.Bytes)}}
}

// Open implements channels.Channel.
func (c *IP) Open(host channels.Host) error {
	if c.host = host; c.options.Connect == nil {
		return c.startListening(c.options.Listen, c.serve)
	}
	return c.monitor.Start(host, func(ctx context.Context) {
		port.Keep(ctx, c.options.Connect, c.call, func(why *channels.Error) {
			c.monitor.Suffer(link.Device, channels.Down, why.Phrase())
			if errors.Is(why, errWrongKey) { // each try is paid for, and only an operator can mend this
				select {
				case <-ctx.Done():
				case <-time.After(2 * time.Minute):
				}
			}
		})
	})
}

func (c *IP) call(ctx context.Context, conn *port.Conn) error {
	talk := c.converse(conn)
	talk.overhead = tcpOverhead
	if err := talk.introduce(ctx, c.options.Peer); err != nil {
		return err
	}
	return c.carry(ctx, talk, cmp.Or(c.options.KeepAlive, 2*time.Minute))
}

func (c *IP) serve(ctx context.Context, socket net.Conn) {
	talk := c.converse(port.Attach(socket))
	talk.overhead = tcpOverhead
	defer talk.conn.Close()
	if talk.admit(ctx) == nil {
		_ = c.carry(ctx, talk, listenerKeepAlive) // it has been reported as the peer's state
	}
}

func (c *IP) carry(ctx context.Context, talk *conversation, keepAlive time.Duration) error {
	var asked time.Time
	err := talk.run(ctx, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if stale := c.peers[talk.peer]; stale != nil { // its NAT forgot that one before we noticed
			stale.conn.Close()
		}
		c.peers[talk.peer] = talk
		c.monitor.Proven(message.Phrase{JA: "相手のゲートウェイと通じています", EN: "another gateway answers"})
		c.monitor.Recover(link.Device)
	}, func() error {
		quiet := time.Since(talk.heardAt)
		// Frames that draw no answer are a reason to ask sooner.
		idle, _ := talk.link.Idle()
		switch waiting := asked.After(talk.heardAt); {
		case waiting && time.Since(asked) >= aliveWithin:
			return errSilentConnection
		case !waiting && (quiet >= keepAlive || quiet >= c.profile.Turnaround && idle < time.Second):
			asked = time.Now()
			return talk.write(ctx, []byte{firstKeepAlive})
		}
		return nil
	})
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.peers[talk.peer] == talk {
		if c.peers[talk.peer] = nil; ctx.Err() == nil {
			c.host.Report(channels.Evidence{Peer: talk.peer, State: channels.Down, Why: channels.Classify(err).Phrase()})
		}
	}
	return err
}

// Addresses implements channels.Channel.
func (c *IP) Addresses(peer channels.Peer) []channels.Address {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, hasConnected := c.peers[peer.ID]; !peer.Gateway || !hasConnected && peer.ID != c.options.Peer {
		return nil
	}
	return []channels.Address{{To: peer.ID, Framed: true}}
}

// Send implements channels.Channel.
func (c *IP) Send(ctx context.Context, out channels.Outbound) error {
	c.mu.Lock()
	talk := c.peers[out.Peer]
	c.mu.Unlock()
	if talk == nil {
		return channels.Failure(channels.Unreachable, "いまは接続されていません", "it is not connected now")
	}
	return talk.link.Send(ctx, out)
}
