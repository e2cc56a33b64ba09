package radio

import (
	"bytes"
	"context"
	"encoding/base64"
	"regexp"
	"sync/atomic"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/port"
	"denrei/codecs/message"
)

// ES920 is an EASEL ES920LR that has been put into its operation mode.
type ES920 struct {
	// ASCII is the module's line format, in which packets go as base64. Otherwise it is its binary format.
	ASCII bool
	// Skip is the length of the header that the module was set to put before received data.
	Skip int
}

const (
	es920Payload = 50
	es920Line    = 48 // characters; CR LF takes the rest
	// The reply comes after carrier sense and a packet of up to 4 s.
	es920Patience = 10 * time.Second
)

var es920Reply = regexp.MustCompile(`^(?:OK|NG \d{3})$`)

func (e ES920) profile(o Options) (link.Profile, int) {
	most := es920Payload
	if e.ASCII {
		most = base64.RawStdEncoding.DecodedLen(es920Line)
	}
	p := loRaProfile(o, most)
	p.Overhead += es920Payload - most
	return p, most
}

type es920 struct {
	ES920
	conn        *port.Conn
	monitor     *link.Monitor
	replies     chan string
	refusals    int
	configuring atomic.Bool
	pending     []byte
	recent      []byte
}

func (e ES920) attach(_ Options, conn *port.Conn, monitor *link.Monitor) modem {
	return &es920{ES920: e, conn: conn, monitor: monitor, replies: make(chan string, 1)}
}

func (*es920) start(context.Context) error { return nil }

func (e *es920) transmit(ctx context.Context, _ string, packet []byte) error {
	written := append([]byte{byte(len(packet) & 0xff)}, packet...)
	if e.ASCII {
		written = append(base64.RawStdEncoding.AppendEncode(nil, packet), "\r\n"...)
	}
	select {
	case <-e.replies: // one that came too late
	default:
	}
	if err := e.conn.Write(ctx, written); err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		return channels.Classify(context.Cause(ctx))
	case reply := <-e.replies:
		e.replied(reply)
		return nil // a refused packet is as good as lost, and the link layer repeats it
	case <-time.After(es920Patience):
	}
	why := message.Phrase{JA: "モジュールが応答しません。電源・baud・format を確認してください", EN: "the module does not answer; check its power, baud and format"}
	if !e.configuring.Load() {
		// Not down: only another send can show that it is back.
		e.monitor.Suffer(link.Device, channels.Degraded, why)
	}
	return &channels.Error{Cause: channels.Unreachable, Err: why}
}

func (e *es920) replied(reply string) {
	const tolerated = 2 // a busy frequency is no fault
	e.configuring.Store(false)
	if e.refusals++; reply == "OK" {
		e.refusals = 0
	}
	if e.refusals > tolerated {
		e.monitor.Suffer(link.Device, channels.Degraded, message.Phrasef("モジュールが送信を断り続けています（%s）", "the module keeps refusing to transmit (%s)", reply))
	} else {
		e.monitor.Recover(link.Device)
	}
}

func (e *es920) decode(data []byte) (all []heard) {
	const prompt = "Select Mode"
	if e.recent = append(e.recent[max(len(e.recent)-len(prompt)+1, 0):], data...); bytes.Contains(e.recent, []byte(prompt)) {
		e.configuring.Store(true)
		e.monitor.Suffer(link.Device, channels.Degraded, message.Phrase{
			JA: "モジュールが設定モードです。オペレーションモードで起動するよう設定してください", EN: "the module is in configuration mode; set it to start in operation mode",
		})
	}
	if e.pending = append(e.pending, data...); len(data) == 0 && len(e.pending) > 0 {
		e.monitor.Junk(len(e.pending)) // a lost byte must not shift every later length
		e.pending = nil
	}
	for item, found := e.cut(); found; item, found = e.cut() {
		if es920Reply.Match(item) {
			select {
			case e.replies <- string(item):
			default:
			}
			continue
		}
		packet, err := item[min(e.Skip, len(item)):], error(nil)
		if e.ASCII {
			packet, err = base64.RawStdEncoding.AppendDecode(nil, packet)
		}
		if err != nil || len(packet) == 0 {
			e.monitor.Junk(len(item))
		} else {
			all = append(all, heard{packet: packet})
		}
	}
	return all
}

// cut takes the next reply or packet from what is pending.
func (e *es920) cut() (item []byte, found bool) {
	longest := es920Payload + e.Skip
	if e.ASCII {
		item, rest, found := bytes.Cut(e.pending, []byte("\r\n"))
		if found || len(item) > 2*longest {
			e.pending = rest
		}
		return item, found || len(item) > 2*longest
	}
	skipped := 0
	for ; len(e.pending) > 0 && (e.pending[0] == 0 || int(e.pending[0]) > longest); skipped++ {
		e.pending = e.pending[1:]
	}
	if skipped > 0 {
		e.monitor.Junk(skipped)
	}
	if len(e.pending) == 0 || len(e.pending) <= int(e.pending[0]) {
		return nil, false
	}
	end := 1 + int(e.pending[0])
	item, e.pending = e.pending[1:end], e.pending[end:]
	return item, true
}
