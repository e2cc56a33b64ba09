// Package radio is the channel of packet radios and 920 MHz modules, and of a
// person at a plain terminal.
package radio

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"denrei/channels"
	"denrei/channels/internal/stream"
	"denrei/channels/link"
	"denrei/channels/port"
	"denrei/codecs/message"
	"denrei/codecs/wire"
)

// Options sets up a channel. A zero rate or size takes its framing's default.
type Options struct {
	Node     string // the gateway's directory id
	Port     port.Opener
	Framing  Framing
	CallSign string
	// Peers lists who is on this frequency. By default it is every body with a call sign.
	Peers []string
	// Stations is how many gateways share it, and Place which of them this one is, from 0.
	Stations, Place int
	// Bitrate is the rate on the air, and Baud that of the cable.
	Bitrate, Baud int
	Packet        int
	Duty          Duty

	// See channels.Traits.
	Amateur, FreeText, Attachments bool
	Probe                          time.Duration
}

// Duty limits transmission. A zero field is no limit.
type Duty struct {
	PerHour, Pause, Longest time.Duration
}

// ARIB returns limits that fit either class of ARIB STD-T108, as implementers quote it.
func ARIB() Duty {
	return Duty{PerHour: 360 * time.Second, Pause: 50 * time.Millisecond, Longest: 4 * time.Second}
}

// Framing is KISS, Raw, ES920 or Text.
type Framing interface {
	// profile gives the modem's own defaults and bounds; Packet is the default and most the limit.
	profile(Options) (p link.Profile, most int)
}

// packetFraming is a Framing that carries the link layer.
type packetFraming interface {
	attach(Options, *port.Conn, *link.Monitor) modem
}

// modem speaks one framing on an open port.
type modem interface {
	start(context.Context) error
	transmit(ctx context.Context, to string, packet []byte) error
	// decode is given all that the port says, and nothing after a silence.
	decode(data []byte) []heard
}

type heard struct {
	from   string
	packet []byte
}

// session is what the channel does with an open port.
type session interface {
	Send(context.Context, channels.Outbound) error
}

// Channel implements channels.Channel and channels.Narrow.
type Channel struct {
	options Options
	profile link.Profile
	monitor *link.Monitor
	host    channels.Host
	// session is nil while the port is closed; lost then says why.
	session atomic.Pointer[session]
	lost    atomic.Pointer[channels.Error]
}

// New returns a channel that is not open yet, or says which option cannot work.
func New(o Options) (*Channel, error) {
	p, most := o.Framing.profile(o)
	if o.Packet > most {
		return nil, message.Phrasef("packet は %s バイトまでです", "packet is at most %s bytes", strconv.Itoa(most))
	}
	p.Bitrate, p.Packet, p.Shared, p.Stations, p.Tries = cmp.Or(o.Bitrate, p.Bitrate), cmp.Or(o.Packet, p.Packet), true, max(o.Stations, 2), 10
	if p.Place = o.Place; o.Amateur {
		if err := checkAmateur(o, &p); err != nil {
			return nil, err
		}
	}
	if _, framed := o.Framing.(Raw); framed {
		p.Packet -= stream.Overhead(p.Packet)
	}
	for o.Duty.Longest > 0 && p.OnAir(p.Packet) > o.Duty.Longest && p.Packet > 0 {
		p.Packet--
	}
	if smallest := 24; p.Packet < smallest {
		return nil, message.Phrase{JA: "1回に送れる量が少なすぎます。packet・bitrate・duty.longest を見直してください", EN: "a packet would hold too little; check packet, bitrate and duty.longest"}
	}
	// Priority S waits for one burst at worst, and must arrive within 15 s at 1200 bit/s.
	p.Burst, p.Pause = 6*time.Second, p.Pause+o.Duty.Pause
	if _, queues := o.Framing.(KISS); queues && o.Duty == (Duty{}) {
		p.Queue = p.OnAir(p.Packet)
	}
	c := &Channel{options: o, profile: p, monitor: link.NewMonitor(link.Use{Airtime: o.Duty.PerHour}, channels.Airtime, channels.Bytes)}
	c.lost.Store(channels.Failure(channels.Unreachable, "ポートをまだ開いていません", "the port is not open yet"))
	return c, nil
}

func checkAmateur(o Options, p *link.Profile) error {
	if _, valid := readCallSign(o.CallSign); !valid {
		return message.Phrase{JA: "amateur には自局のコールサインが必要です（名簿の radio 列か callsign）", EN: "amateur needs this station's call sign, in the directory's radio column or under callsign"}
	}
	switch o.Framing.(type) {
	case ES920:
		return message.Phrase{JA: "920 MHz 帯はアマチュア無線ではありません", EN: "920 MHz is not an amateur band"}
	case Raw:
		p.Packet, p.Overhead = p.Packet-len(identification(o)), p.Overhead+len(identification(o))
	}
	return nil
}

// Open implements channels.Channel.
func (c *Channel) Open(host channels.Host) error {
	c.host = host
	tried := make(chan struct{})
	settle := sync.OnceFunc(func() { close(tried) })
	err := c.monitor.Start(host, func(ctx context.Context) {
		port.Keep(ctx, c.options.Port, func(ctx context.Context, conn *port.Conn) error { return c.use(ctx, conn, settle) }, func(why *channels.Error) {
			c.lost.Store(why)
			c.monitor.Suffer(link.Device, channels.Down, why.Phrase())
			settle()
		})
	})
	if err == nil {
		// What was queued before a restart should not fail for want of a moment.
		select {
		case <-tried:
		case <-time.After(time.Second):
		}
	}
	return err
}

func (c *Channel) use(ctx context.Context, conn *port.Conn, ready func()) error {
	ctx, end := context.WithCancelCause(ctx)
	var running sync.WaitGroup
	begin := func(s session, transmit func(context.Context)) {
		running.Go(func() { transmit(ctx) })
		c.session.Store(&s)
		c.monitor.Recover(link.Device)
		ready()
	}
	var err error
	if framing, carriesPackets := c.options.Framing.(packetFraming); carriesPackets {
		err = c.carry(ctx, conn, framing.attach(c.options, conn, c.monitor), begin)
	} else {
		t := newTerminal(c, conn)
		begin(t, t.speak)
		err = t.listen(ctx)
	}
	c.session.Store(nil)
	end(err)
	running.Wait()
	return err
}

func (c *Channel) carry(ctx context.Context, conn *port.Conn, m modem, begin func(session, func(context.Context))) error {
	if err := m.start(ctx); err != nil {
		return err
	}
	l := link.New(c.options.Node, c.profile, c.monitor, func(ctx context.Context, to string, packet []byte) error {
		c.monitor.Spend(link.Use{Bytes: int64(len(packet)), Airtime: c.profile.OnAir(len(packet))})
		return m.transmit(ctx, to, packet)
	})
	begin(l, l.Run)
	const lull = time.Second // longer than any gap inside what a modem says in one breath
	for wait := lull; ; {
		data, err := conn.Read(ctx, wait)
		if wait = lull; errors.Is(err, port.ErrSilent) {
			wait = time.Hour
		} else if err != nil {
			return err
		}
		for _, h := range m.decode(data) {
			if _, isPacket := link.IsPacket(h.packet); isPacket || h.from != "" {
				c.monitor.Proven(message.Phrase{JA: "電波を受信しています", EN: "we hear other stations"})
			} else {
				c.monitor.Junk(len(h.packet))
			}
			_, _ = l.Hear(ctx, h.from, h.packet) // what was not stored was not confirmed, and comes again
		}
	}
}

// Close implements channels.Channel.
func (c *Channel) Close() error { return c.monitor.Close() }

// Addresses implements channels.Channel.
func (c *Channel) Addresses(peer channels.Peer) []channels.Address {
	_, framed := c.options.Framing.(packetFraming)
	listed := slices.Contains(c.options.Peers, peer.ID) || len(c.options.Peers) == 0 && len(peer.Radio) > 0
	if !listed || framed && !peer.Gateway || peer.ID == c.options.Node {
		return nil
	}
	return []channels.Address{{To: cmp.Or(append(slices.Clone(peer.Radio), peer.ID)...), Framed: framed}}
}

// Send implements channels.Channel.
func (c *Channel) Send(ctx context.Context, out channels.Outbound) error {
	if header, _ := wire.ReadHeader(out.Frame); c.options.Amateur && out.Frame != nil && !header.Clear {
		return channels.Failure(channels.Rejected, "アマチュア無線では暗号文を送れません", "an amateur link carries nothing encrypted")
	}
	if s := c.session.Load(); s != nil {
		return (*s).Send(ctx, out)
	}
	return c.lost.Load()
}

// Airtime implements channels.Narrow.
func (c *Channel) Airtime(bytes int) time.Duration { return c.profile.Airtime(bytes) }

// Usage implements channels.Narrow.
func (c *Channel) Usage() []channels.Usage { return c.monitor.Usage() }

// Traits implements channels.Narrow.
func (c *Channel) Traits() channels.Traits {
	o := c.options
	return channels.Traits{Abreast: 1, Attachments: o.Attachments, Amateur: o.Amateur, FreeText: o.FreeText, Probe: o.Probe, LetterBytes: letterBytes}
}
