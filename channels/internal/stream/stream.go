// Package stream marks packets off in a stream of bytes that may be damaged:
// a zero, the packet and its CRC-32 with their zeros stuffed away (COBS), a zero.
package stream

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
)

const (
	crcSize    = 4
	longestRun = 254
)

// Overhead is the most that Encode adds to a packet of that size.
func Overhead(size int) int { return 3 + crcSize + (size+crcSize)/longestRun }

// Encode frames a packet.
func Encode(packet []byte) []byte {
	out := []byte{0}
	for run := range bytes.SplitSeq(binary.BigEndian.AppendUint32(slices.Clone(packet), crc32.ChecksumIEEE(packet)), []byte{0}) {
		for ; len(run) >= longestRun; run = run[longestRun:] {
			out = append(append(out, longestRun+1), run[:longestRun]...)
		}
		out = append(append(out, byte((len(run)+1)&0xff)), run...)
	}
	return append(out, 0)
}

// Decoder finds the packets in a stream. Its zero value needs only Largest.
type Decoder struct {
	Largest int
	pending []byte
}

// Feed returns the packets that data completes, and what stood between them and was none.
func (d *Decoder) Feed(data []byte) (packets, junk [][]byte) {
	for {
		before, after, ended := bytes.Cut(data, []byte{0})
		d.pending, data = append(d.pending, before...), after
		if !ended {
			break
		}
		if packet, ok := decode(d.pending); ok && len(packet) <= d.Largest {
			packets = append(packets, packet)
		} else if len(d.pending) > 0 {
			junk = append(junk, d.pending)
		}
		d.pending = nil
	}
	// Its end is kept, since a modem's own words may be starting there.
	const kept = 32
	if cut := len(d.pending) - kept; cut > d.Largest+Overhead(d.Largest) {
		junk, d.pending = append(junk, d.pending[:cut]), slices.Clone(d.pending[cut:])
	}
	return packets, junk
}

// Pending is what has come since the last zero.
func (d *Decoder) Pending() []byte { return d.pending }

func decode(stuffed []byte) (packet []byte, ok bool) {
	for len(stuffed) > 0 {
		run := int(stuffed[0])
		if run > len(stuffed) {
			return nil, false
		}
		if packet, stuffed = append(packet, stuffed[1:run]...), stuffed[run:]; run <= longestRun && len(stuffed) > 0 {
			packet = append(packet, 0)
		}
	}
	end := len(packet) - crcSize
	if end < 1 {
		return nil, false
	}
	return packet[:end], crc32.ChecksumIEEE(packet[:end]) == binary.BigEndian.Uint32(packet[end:])
}
