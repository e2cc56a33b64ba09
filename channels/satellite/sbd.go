package satellite

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/port"
)

// The sizes that a 9602 or 9603 carries. Larger models take up to 1960 and 1890.
const (
	defaultMOSize = 340
	defaultMTSize = 270
)

// sbdProfile has a burst of 20 messages at most: a unit's queue at Iridium holds 50.
func sbdProfile(packet int) link.Profile {
	return link.Profile{Packet: packet, Bitrate: 2400, Lead: 20 * time.Second, Turnaround: 2 * time.Minute, Burst: 18 * time.Second, Tries: 3, Confirmed: true}
}

// ModemOptions sets up the field end of SBD.
type ModemOptions struct {
	Options
	Port port.Opener
	// Peer is the gateway to which Iridium delivers this modem's messages.
	Peer   string
	MOSize int
	// Poll is how often the mailbox is checked in case a ring alert was missed; 0 for never.
	Poll time.Duration
}

// Modem is an Iridium SBD modem. It implements channels.Channel and channels.Narrow.
type Modem struct {
	base
	options ModemOptions
	link    atomic.Pointer[link.Link]
	lost    atomic.Pointer[channels.Error]
}

// NewModem returns a channel that is not open yet.
func NewModem(o ModemOptions) *Modem {
	m := &Modem{options: o, base: base{Options: o.Options, profile: sbdProfile(cmp.Or(o.MOSize, defaultMOSize)), monitor: link.NewMonitor(o.Daily, channels.Messages, channels.Bytes)}}
	m.lost.Store(errNotReady)
	return m
}

var errNotReady = channels.Failure(channels.Unreachable, "準備中です", "it is not ready yet")

// Open implements channels.Channel.
func (m *Modem) Open(host channels.Host) error {
	m.host = host
	return m.monitor.Start(host, func(ctx context.Context) {
		port.Keep(ctx, m.options.Port, m.use, func(why *channels.Error) {
			m.lost.Store(why)
			m.monitor.Suffer(link.Device, channels.Down, why.Phrase())
		})
	})
}

func (m *Modem) use(ctx context.Context, conn *port.Conn) (err error) {
	u := &unit{Modem: m, at: hayes{conn: conn}, jobs: make(chan *job, 1), wake: make(signal, 1)}
	if err := u.at.prepare(ctx, "AT+SBDMTA=1"); err != nil {
		return err
	}
	ctx, end := context.WithCancelCause(ctx)
	var running sync.WaitGroup
	l := link.New(m.Node, m.profile, m.monitor, u.transmit)
	running.Go(func() { l.Run(ctx) })
	m.link.Store(l)
	m.monitor.Recover(link.Device)
	err = u.run(ctx, l)
	m.link.Store(nil)
	end(err)
	running.Wait()
	return err
}

// Addresses implements channels.Channel. Other gateways are reached by way of the peer.
func (m *Modem) Addresses(peer channels.Peer) []channels.Address {
	if peer.ID != m.options.Peer || !peer.Gateway {
		return nil
	}
	return []channels.Address{{To: peer.ID, Framed: true}}
}

// Send implements channels.Channel.
func (m *Modem) Send(ctx context.Context, out channels.Outbound) error {
	if l := m.link.Load(); l != nil {
		return l.Send(ctx, out)
	}
	return m.lost.Load()
}

// takeIn gives the gateway one SBD payload: a packet or, failing that, something that a person typed.
func (b *base) takeIn(ctx context.Context, l *link.Link, typed channels.Inbound) error {
	if ours, err := l.Hear(ctx, typed.Address, typed.Data); ours {
		return err
	}
	typed.Format = channels.Text
	return b.host.Receive(ctx, typed)
}
