package link

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
)

// A packet's first byte. docs/link.md gives the layouts. 0x80 to 0x87 open a
// bare frame, for media that confirm and retry by themselves.
const (
	firstHeld     = 0x01
	firstHeldSome = 0x02 // there are more spans than fit
	firstStored   = 0x03
	firstRider    = 0x40 // 01 and the transfer's top 6 bits
	firstWhole    = 0x90 // 1001, final, serial
	firstFragment = 0xa0 // 1010, poll, last, urgent, final

	wholeOverhead    = 1
	riderOverhead    = 2
	fragmentOverhead = 10 // and the offset's varint
	riderShift       = 18 // a rider names a transfer by its top 14 bits

	serials = 8
	rounds  = 32
)

func transferOf(frame []byte) uint32 {
	sum := sha256.Sum256(frame)
	return binary.BigEndian.Uint32(sum[:])
}

// offer is a packet that carries a frame, or a piece of one.
type offer struct {
	channels.Fragment
	to            wire.Name
	whole, bare   bool
	poll          bool // the sender now listens for a report
	urgent, final bool
	// serial tells one attempt at a frame from the next, and round one poll from the next.
	serial, round byte
}

// report is the receiver's answer to a poll.
type report struct {
	transfer uint32
	stored   bool
	// rider is a receipt that shares the packet. Only the transfer's top bits are then known.
	rider []byte
	round byte
	held  spans
	some  bool // nothing is said of what lies beyond held
}

func bit(set bool, value byte) byte {
	if set {
		return value
	}
	return 0
}

func (o offer) bytes() []byte {
	switch {
	case o.bare:
		return o.Data
	case o.whole:
		return append([]byte{firstWhole | bit(o.final, 8) | o.serial}, o.Data...)
	}
	packet := []byte{firstFragment | bit(o.poll, 8) | bit(o.Last, 4) | bit(o.urgent, 2) | bit(o.final, 1), o.serial*rounds + o.round}
	packet = binary.BigEndian.AppendUint32(append(packet, o.to[:]...), o.Transfer)
	return append(appendInt(packet, o.Offset), o.Data...)
}

func readOffer(packet []byte) (o offer, ok bool) {
	if len(packet) == 0 {
		return o, false
	}
	first := packet[0]
	if first&0xf0 == firstFragment && len(packet) > fragmentOverhead {
		o = offer{to: wire.Name(packet[2:]), poll: first&8 != 0, urgent: first&2 != 0, final: first&1 != 0, serial: packet[1] / rounds, round: packet[1] % rounds}
		o.Transfer = binary.BigEndian.Uint32(packet[6:])
		o.Offset, o.Data, ok = cutInt(packet[fragmentOverhead:])
		o.Last = first&4 != 0 && len(o.Data) > 0
		return o, ok
	}
	if first&0xf0 == firstWhole {
		o.Data, o.poll, o.final, o.serial = packet[1:], true, first&8 != 0, first%serials
	} else {
		o.Data, o.bare = packet, true
	}
	header, err := wire.ReadHeader(o.Data)
	o.Transfer, o.to, o.whole, o.urgent = transferOf(o.Data), header.To, true, header.Priority == message.S
	return o, err == nil
}

// bytes writes the report within most bytes, leaving out the last spans if need be.
func (r report) bytes(most int) []byte {
	if r.rider != nil {
		return slices.Concat([]byte{firstRider | byte(r.transfer>>(riderShift+8)&0x3f), byte(r.transfer >> riderShift & 0xff)}, r.rider)
	}
	if r.stored {
		return binary.BigEndian.AppendUint32([]byte{firstStored}, r.transfer)
	}
	packet, end := append(binary.BigEndian.AppendUint32([]byte{firstHeld}, r.transfer), r.round), 0
	for _, span := range r.held {
		longer := appendInt(appendInt(packet, span.From-end), span.To-span.From)
		if len(longer) > most {
			packet[0] = firstHeldSome
			break
		}
		packet, end = longer, span.To
	}
	return packet
}

func readReport(packet []byte) (r report, ok bool) {
	const shortest = 5
	if len(packet) < shortest {
		return r, false
	}
	first := packet[0]
	if first&0xc0 == firstRider {
		_, err := wire.ReadHeader(packet[riderOverhead:])
		return report{transfer: uint32(binary.BigEndian.Uint16(packet)) << riderShift, stored: true, rider: packet[riderOverhead:]}, err == nil
	}
	r = report{transfer: binary.BigEndian.Uint32(packet[1:]), stored: first == firstStored, some: first == firstHeldSome}
	if r.stored || len(packet) == shortest || first != firstHeld && !r.some {
		return r, r.stored && len(packet) == shortest
	}
	r.round = packet[shortest]
	for rest := packet[shortest+1:]; len(rest) > 0; {
		gap, afterGap, okGap := cutInt(rest)
		length, afterLength, okLength := cutInt(afterGap)
		from := r.held.end() + gap
		if !okGap || !okLength || length == 0 || from+length > wire.MaxFrame || len(r.held) >= maxReport {
			return r, false
		}
		r.held, rest = r.held.with(channels.Span{From: from, To: from + length}), afterLength
	}
	return r, r.round < rounds
}

func appendInt(to []byte, n int) []byte { return binary.AppendUvarint(to, uint64(max(n, 0))) }

func cutInt(data []byte) (n int, rest []byte, ok bool) {
	value, size := binary.Uvarint(data)
	if size <= 0 || value > wire.MaxFrame {
		return 0, nil, false
	}
	return int(value), data[size:], true
}

// IsPacket reports whether data has the shape of a packet, which plain text may
// also have by chance. If the packet is a whole frame, that is returned too.
func IsPacket(data []byte) (frame []byte, ok bool) {
	if r, isReport := readReport(data); isReport {
		return r.rider, true
	}
	o, isOffer := readOffer(data)
	if isOffer && o.whole {
		frame = o.Data
	}
	return frame, isOffer
}
