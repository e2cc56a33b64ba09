package radio

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"time"

	"denrei/channels/internal/stream"
	"denrei/channels/link"
	"denrei/channels/port"
)

// Raw is a transparent modem, such as an E220, which marks no packet's end.
type Raw struct {
	// Header goes before each packet and not on the air: an E220 in fixed mode takes its address and channel so.
	Header []byte
}

// loRaProfile is for a module that sends each packet by itself. By default its
// rate is the E220's slowest, so that airtime is never underestimated.
func loRaProfile(o Options, packet int) link.Profile {
	// LoRa's preamble, header and CRC, with the module's own header, take about as long as this many bytes.
	const overhead = 36
	onTheCable := time.Duration(cmp.Or(o.Packet, packet)) * 10 * time.Second / time.Duration(cmp.Or(o.Baud, 9600))
	return link.Profile{Bitrate: 1758, Packet: packet, Overhead: overhead, Pause: onTheCable, Turnaround: time.Second + 4*onTheCable}
}

func (Raw) profile(o Options) (link.Profile, int) {
	const subPacket, most = 200, 1024
	p := loRaProfile(o, subPacket)
	p.Overhead += stream.Overhead(subPacket)
	return p, most
}

// identification is sent in plain letters before each packet on an amateur band.
func identification(o Options) []byte {
	if !o.Amateur {
		return nil
	}
	return []byte("DE " + o.CallSign)
}

type transparent struct {
	conn    *port.Conn
	monitor *link.Monitor
	prefix  []byte
	decoder stream.Decoder
}

func (r Raw) attach(o Options, conn *port.Conn, monitor *link.Monitor) modem {
	_, most := r.profile(o)
	return &transparent{conn, monitor, slices.Concat(r.Header, identification(o)), stream.Decoder{Largest: most}}
}

// start writes nothing, since every byte would go on the air.
func (*transparent) start(context.Context) error { return nil }

func (t *transparent) transmit(ctx context.Context, _ string, packet []byte) error {
	return t.conn.Write(ctx, slices.Concat(t.prefix, stream.Encode(packet)))
}

func (t *transparent) decode(data []byte) (all []heard) {
	packets, junk := t.decoder.Feed(data)
	for _, stray := range junk {
		const longestIdentification = 16
		// One byte is the signal strength that an E220 may append.
		if len(stray) > 1 && (len(stray) > longestIdentification || !bytes.Contains(stray, []byte("DE "))) {
			t.monitor.Junk(len(stray))
		}
	}
	for _, packet := range packets {
		all = append(all, heard{packet: packet})
	}
	return all
}
