package satellite

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"denrei/channels"
	"denrei/channels/internal/stream"
	"denrei/channels/link"
	"denrei/channels/port"
	"denrei/codecs/message"
)

// The first bytes of a conversation's own packets; the link layer uses none of them.
const (
	firstHello = 0x10 + iota
	firstWelcome
	firstProof
	firstRefusal
	firstKeepAlive
	firstAlive
)

var (
	noCarrier    = []byte("\r\nNO CARRIER\r\n")
	errCallEnded = channels.Failure(channels.Unreachable, "通話が切れました", "the call ended")
)

// conversation is two gateways on one stream of bytes: a TCP connection, or a data call.
type conversation struct {
	*base
	conn *port.Conn
	// isCall says that the modem may break in with NO CARRIER.
	isCall bool
	// overhead is what the network adds to each packet, and bills.
	overhead int

	peer  string
	link  *link.Link
	over  atomic.Bool // set before its sends fail
	proof []byte      // ours, in case the answering side asks again

	decoder  stream.Decoder
	packets  [][]byte
	received int
	heardAt  time.Time
	dropSeen time.Time
}

func (b *base) converse(conn *port.Conn) *conversation {
	const largestPacket = 8 << 10
	return &conversation{base: b, conn: conn, decoder: stream.Decoder{Largest: largestPacket}, heardAt: time.Now()}
}

func (c *conversation) write(ctx context.Context, packet []byte) error {
	framed := stream.Encode(packet)
	c.spend(len(framed))
	return c.conn.Write(ctx, framed)
}

// spend counts nothing for a stranger, who could otherwise use up the day's limit.
func (c *conversation) spend(bytes int) {
	if c.peer != "" {
		c.monitor.Spend(link.Use{Bytes: int64(bytes + c.overhead)})
	}
}

// read returns the next packet, or nil after a moment without one.
func (c *conversation) read(ctx context.Context) ([]byte, error) {
	if len(c.packets) == 0 {
		data, err := c.conn.Read(ctx, time.Second)
		if err != nil && !errors.Is(err, port.ErrSilent) {
			return nil, err
		}
		if err := c.feed(data); err != nil || len(c.packets) == 0 {
			return nil, err
		}
	}
	packet := c.packets[0]
	c.packets, c.heardAt = c.packets[1:], time.Now()
	return packet, nil
}

func (c *conversation) feed(data []byte) error {
	packets, junk := c.decoder.Feed(data)
	c.packets, c.received = append(c.packets, packets...), c.received+len(data)
	if len(data) > 0 {
		c.spend(len(data))
	}
	if !c.isCall {
		return nil
	}
	// The words may also stand inside a packet, but then its end follows within a second.
	const settled = 2 * time.Second
	switch {
	case slices.ContainsFunc(junk, func(stray []byte) bool { return bytes.Contains(stray, noCarrier) }):
		return errCallEnded
	case len(packets) > 0 || !bytes.Contains(c.decoder.Pending(), noCarrier):
		c.dropSeen = time.Time{}
	case c.dropSeen.IsZero():
		c.dropSeen = time.Now()
	case time.Since(c.dropSeen) >= settled:
		return errCallEnded
	}
	return nil
}

// run carries frames both ways. It calls begin once sends are possible, and
// ends when the stream fails or check, which it calls each second, does.
func (c *conversation) run(ctx context.Context, begin func(), check func() error) (err error) {
	talking, end := context.WithCancelCause(ctx)
	var running sync.WaitGroup
	defer func() {
		c.over.Store(true)
		if end(err); !c.isCall {
			c.conn.Close()
		}
		running.Wait()
	}()
	// A write that is cut short closes the port, and a call has yet to be hung up on it.
	writing := context.WithoutCancel(ctx)
	c.link = link.New(c.Node, c.profile, c.monitor, func(_ context.Context, _ string, packet []byte) error { return c.write(writing, packet) })
	running.Go(func() { c.link.Run(talking) })
	begin()
	c.host.Report(channels.Evidence{Peer: c.peer, State: channels.Up, Why: message.Phrase{JA: "衛星回線でつながりました", EN: "it has connected by satellite"}})
	for checked := time.Now(); err == nil; {
		var packet []byte
		if packet, err = c.read(ctx); packet != nil {
			err = c.take(ctx, packet)
		}
		if err == nil && time.Since(checked) >= time.Second {
			checked, err = time.Now(), check()
		}
	}
	return err
}

func (c *conversation) take(ctx context.Context, packet []byte) error {
	c.monitor.Proven(message.Phrase{JA: "相手のゲートウェイと通じています", EN: "another gateway answers"})
	switch packet[0] {
	case firstKeepAlive:
		return c.write(ctx, []byte{firstAlive})
	case firstWelcome:
		if c.proof != nil {
			return c.write(ctx, c.proof)
		}
	default:
		_, _ = c.link.Hear(ctx, c.peer, packet) // what was not stored was not confirmed, and comes again
	}
	return nil
}
