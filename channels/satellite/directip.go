package satellite

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"

	"denrei/channels"
	"denrei/channels/internal/retry"
	"denrei/channels/link"
	"denrei/codecs/message"
	"denrei/codecs/sbd"
)

// A DirectIP connection carries one message of 2 kB at most.
const directIPWait = 20 * time.Second

// DirectIPOptions sets up SBD by DirectIP. Either direction may be left out.
type DirectIPOptions struct {
	GroundOptions
	// Listen is where Iridium delivers, and Allow whence it may.
	Listen string
	Allow  []netip.Prefix
	// Gateway is Iridium's host:port for messages to units.
	Gateway string
}

// DirectIP implements channels.Channel and channels.Narrow.
type DirectIP struct {
	ground
	options DirectIPOptions
	lastID  atomic.Uint32
	fell    signal
}

// NewDirectIP returns a channel that is not open yet.
func NewDirectIP(o DirectIPOptions) *DirectIP {
	d := &DirectIP{options: o, fell: make(signal, 1)}
	d.prepare(o.GroundOptions, d.queueMessage)
	return d
}

// Open implements channels.Channel.
func (d *DirectIP) Open(host channels.Host) error {
	d.host = host
	loops := []func(context.Context){d.link.Run, d.watchGateway}
	if d.options.Listen == "" {
		return d.monitor.Start(host, loops...)
	}
	return d.startListening(d.options.Listen, d.serve, loops...)
}

// Addresses implements channels.Channel.
func (d *DirectIP) Addresses(peer channels.Peer) []channels.Address {
	if d.options.Gateway == "" {
		return nil
	}
	return d.ground.Addresses(peer)
}

func (d *DirectIP) serve(ctx context.Context, conn net.Conn) {
	from, _ := netip.ParseAddrPort(conn.RemoteAddr().String()) // an invalid address is in no prefix
	if address := from.Addr().Unmap().WithZone(""); !slices.ContainsFunc(d.options.Allow, func(p netip.Prefix) bool { return p.Contains(address) }) {
		// Shown only until a message comes from an allowed one, so that a wrong list is found and a scanner is not an alarm.
		d.monitor.Hint(message.Phrasef("allow にない %s からの接続を断りました", "refused a connection from %s, which is not under allow", address.String()))
		return
	}
	if conn.SetDeadline(time.Now().Add(directIPWait)) != nil {
		return
	}
	raw, err := sbd.Receive(conn)
	if err != nil {
		return
	}
	o, err := sbd.ReadOriginated(raw)
	if err != nil {
		d.monitor.Junk(len(raw))
	} else {
		err = d.arrive(ctx, o)
	}
	if conn.SetDeadline(time.Now().Add(directIPWait)) == nil {
		_, _ = conn.Write(sbd.Confirmation(err == nil)) // without it, Iridium delivers again
	}
}

func (d *DirectIP) dial(ctx context.Context) (net.Conn, error) {
	return (&net.Dialer{Timeout: directIPWait}).DialContext(ctx, "tcp", d.options.Gateway)
}

func (d *DirectIP) queueMessage(ctx context.Context, imei string, payload []byte) error {
	if d.options.Gateway == "" {
		return channels.Failure(channels.Rejected, "gateway が設定されていません", "no gateway is set")
	}
	conn, err := d.dial(ctx)
	if err != nil {
		failure := channels.Classify(err)
		if ctx.Err() == nil {
			d.monitor.Suffer(link.Device, channels.Down, failure.Phrase())
			d.fell.raise()
		}
		return failure
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	id := d.lastID.Add(1)
	errDeadline := conn.SetDeadline(time.Now().Add(directIPWait))
	_, errWrite := conn.Write(sbd.Terminated(id, imei, payload))
	raw, err := sbd.Receive(conn)
	var status int
	if err = errors.Join(errDeadline, errWrite, err); err == nil {
		status, err = sbd.ReadQueued(raw, id)
	}
	if err != nil {
		failure := &channels.Error{Cause: channels.Interrupted, Err: err}
		d.monitor.Suffer(link.Device, channels.Degraded, failure.Phrase())
		return failure
	}
	v, refusal := judge(queueVerdicts, status)
	if v.needsOperator {
		d.monitor.Suffer(link.Device, channels.Degraded, refusal.Phrase())
		return refusal
	}
	d.monitor.Recover(link.Device)
	d.monitor.Proven(message.Phrase{JA: "Iridium の地上局が応答しています", EN: "Iridium's gateway answers"})
	if status < 0 {
		return refusal
	}
	return nil
}

// watchGateway knocks at a gateway that was down, since the ladder sends nothing that could show it is back.
func (d *DirectIP) watchGateway(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-d.fell:
		}
		if retry.Until(ctx, func() bool {
			conn, err := d.dial(ctx)
			return err == nil && conn.Close() == nil
		}) {
			d.monitor.Recover(link.Device)
		}
	}
}
