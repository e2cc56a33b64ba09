package radio

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"denrei/channels/link"
	"denrei/channels/port"
)

// KISS is a TNC that is given AX.25 UI frames.
type KISS struct {
	// Port is the radio port of a TNC that has several, from 0 to 15.
	Port int
	// TXDelay, up to 2.55 s, is set in the TNC. If zero, the TNC keeps its own, taken to be 300 ms.
	TXDelay time.Duration
}

const (
	fend = "\xc0"

	commandData    = 0
	commandTXDelay = 1
	// Every TNC should take 1024 bytes, and escaping may double them.
	longestKISS = 2 * 1024
)

var (
	kissEscape   = strings.NewReplacer(fend, "\xdb\xdc", "\xdb", "\xdb\xdd")
	kissUnescape = strings.NewReplacer("\xdb\xdc", fend, "\xdb\xdd", "\xdb")
)

func (k KISS) profile(Options) (link.Profile, int) {
	const tail, crcFlagAndStuffing = 100 * time.Millisecond, 2 + 1 + 3
	return link.Profile{
		Bitrate: 1200, Packet: 256, Overhead: ax25Header + crcFlagAndStuffing, Lead: cmp.Or(k.TXDelay, 300*time.Millisecond) + tail,
		// Each TNC waits 0.4 s on average before it takes a clear channel, and the far gateway must write to disk.
		Turnaround: 1500 * time.Millisecond,
	}, longestKISS/2 - ax25Header - 3
}

type tnc struct {
	KISS
	conn    *port.Conn
	monitor *link.Monitor
	self    callSign
	pending []byte
}

func (k KISS) attach(o Options, conn *port.Conn, monitor *link.Monitor) modem {
	self, _ := readCallSign(o.CallSign)
	return &tnc{KISS: k, conn: conn, monitor: monitor, self: self}
}

func (t *tnc) kind(command byte) byte { return byte(t.Port&0x0f)<<4 | command }

// write gives a frame both its delimiters: Direwolf wants a new opening one after each close.
func (t *tnc) write(ctx context.Context, command byte, data []byte) error {
	return t.conn.Write(ctx, []byte(fend+kissEscape.Replace(string(append([]byte{t.kind(command)}, data...)))+fend))
}

// start ends any frame that an earlier run left half written.
func (t *tnc) start(ctx context.Context) error {
	if err := t.conn.Write(ctx, []byte(fend+fend)); err != nil || t.TXDelay == 0 {
		return err
	}
	return t.write(ctx, commandTXDelay, []byte{byte(t.TXDelay / (10 * time.Millisecond) & 0xff)})
}

func (t *tnc) transmit(ctx context.Context, to string, packet []byte) error {
	destination, _ := readCallSign(to)
	return t.write(ctx, commandData, uiFrame(t.self, destination, packet))
}

func (t *tnc) decode(data []byte) (all []heard) {
	parts := bytes.Split(append(t.pending, data...), []byte(fend))
	t.pending = slices.Clone(parts[len(parts)-1])
	if len(t.pending) > 2*longestKISS {
		t.monitor.Junk(len(t.pending))
		t.pending = nil
	}
	for _, escaped := range parts[:len(parts)-1] {
		frame := []byte(kissUnescape.Replace(string(escaped)))
		if len(frame) == 0 {
			continue
		}
		switch from, information, isAX25 := readFrame(frame[1:]); {
		case !isAX25 || frame[0]&0x0f != commandData:
			t.monitor.Junk(len(frame))
		case frame[0] != t.kind(commandData): // another radio's
		case from != t.self || from.base == unnamed: // a digipeater repeats our own
			all = append(all, heard{from.String(), information})
		}
	}
	return all
}
