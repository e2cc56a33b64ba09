package satellite

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"unicode/utf8"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/codecs/message"
	"denrei/codecs/sbd"
)

// GroundOptions sets up the headquarters end of SBD.
type GroundOptions struct {
	Options
	// UnitOf gives the body that has an IMEI, or nothing.
	UnitOf func(imei string) string
	MTSize int
}

// ground is what DirectIP and SBD by mail share.
type ground struct {
	base
	unitOf func(imei string) string
	link   *link.Link
	// queue hands Iridium one message for a unit.
	queue link.Transmit
}

const (
	letterParts = 4
	partLabel   = len("(1/4) ")
)

func (g *ground) prepare(o GroundOptions, queue link.Transmit) {
	size := cmp.Or(o.MTSize, defaultMTSize)
	g.base = base{
		Options: o.Options, profile: sbdProfile(size), monitor: link.NewMonitor(o.Daily, channels.Messages, channels.Bytes),
		letterBytes: letterParts * (size - partLabel - utf8.UTFMax),
	}
	if g.unitOf, g.queue = o.UnitOf, queue; o.UnitOf == nil {
		g.unitOf = func(string) string { return "" }
	}
	g.link = link.New(o.Node, g.profile, g.monitor, g.transmit)
}

func (g *ground) transmit(ctx context.Context, imei string, payload []byte) error {
	if !sbd.IsIMEI(imei) {
		return channels.Failure(channels.Rejected, "IMEI ではありません", "not an IMEI")
	}
	err := g.queue(ctx, imei, payload)
	if err == nil || channels.Classify(err).Cause == channels.Interrupted {
		g.monitor.Spend(link.Use{Messages: 1, Bytes: int64(len(payload))})
	}
	return err
}

// arrive returns nil once what a unit sent is on disk.
func (g *ground) arrive(ctx context.Context, o sbd.Originated) error {
	if len(o.Payload) > 0 {
		if err := g.takeIn(ctx, g.link, channels.Inbound{Data: o.Payload, Address: o.IMEI, Serial: o.Serial(), Truncated: o.Failed}); err != nil {
			return err
		}
	}
	g.monitor.Spend(link.Use{Messages: 1, Bytes: int64(len(o.Payload))})
	g.monitor.Proven(message.Phrase{JA: "衛星端末から受信がありました", EN: "a unit's message has come"})
	if body := g.unitOf(o.IMEI); body != "" && !o.Failed {
		g.host.Report(channels.Evidence{Peer: body, State: channels.Up, Why: message.Phrase{JA: "衛星端末から通信がありました", EN: "its unit has had a session"}})
	}
	return nil
}

// Addresses implements channels.Channel. The first IMEI of a body that runs a
// gateway is the gateway's modem; people read the others.
func (g *ground) Addresses(peer channels.Peer) (addresses []channels.Address) {
	for _, imei := range peer.Satellite {
		if sbd.IsIMEI(imei) {
			addresses = append(addresses, channels.Address{To: imei, Framed: peer.Gateway && len(addresses) == 0})
		}
	}
	return addresses
}

// Send implements channels.Channel. Nil means only that Iridium has queued it.
func (g *ground) Send(ctx context.Context, out channels.Outbound) error {
	if out.Frame != nil {
		return g.link.Send(ctx, out)
	}
	if err := g.monitor.Allow(out.Urgent, len(out.Letter.Text), 0); err != nil {
		return err
	}
	for _, part := range split(out.Letter.Text, g.profile.Packet) {
		if err := g.transmit(ctx, out.To, part); err != nil {
			return err
		}
	}
	return nil
}

// split cuts a text between characters into numbered messages.
func split(text string, size int) (parts [][]byte) {
	if len(text) <= size {
		return [][]byte{[]byte(text)}
	}
	for text != "" {
		end := min(len(text), size-partLabel)
		for end < len(text) && !utf8.RuneStart(text[end]) {
			end--
		}
		parts, text = append(parts, []byte(text[:end])), text[end:]
	}
	for i, part := range parts {
		parts[i] = slices.Concat(fmt.Appendf(nil, "(%d/%d) ", i+1, len(parts)), part)
	}
	return parts
}
