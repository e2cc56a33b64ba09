package faximage

import (
	"encoding/binary"
	"math/bits"
)

// A bitReader reads the high bit of each byte first, and zeros past the end.
type bitReader struct {
	data []byte
	at   int // in bits
}

// peek returns the next n bits, up to 24.
func (r *bitReader) peek(n int) int {
	var word uint32
	if i := r.at >> 3; i+4 <= len(r.data) {
		word = binary.BigEndian.Uint32(r.data[i:])
	} else if i < len(r.data) {
		var last [4]byte
		copy(last[:], r.data[i:])
		word = binary.BigEndian.Uint32(last[:])
	}
	return int(word << (r.at & 7) >> (32 - n))
}

func (r *bitReader) left() int { return len(r.data)*8 - r.at }

// atEOL is also true at the end of the data, which ends a row as well.
func (r *bitReader) atEOL() bool { return r.peek(eolZeros) == 0 }

// passEOL moves past the next EOL, and reports whether there was one.
func (r *bitReader) passEOL() bool {
	for window := r.peek(eolZeros); window != 0; window = r.peek(eolZeros) {
		r.at += eolZeros - bits.TrailingZeros(uint(window))
	}
	for ; r.left() > 0; r.at += 16 {
		if window := r.peek(16); window != 0 {
			r.at += 16 - bits.Len(uint(window)) + 1
			return true
		}
	}
	return false
}

// A bitWriter fills each byte from its low bit, which is FillOrder 2.
type bitWriter struct {
	data []byte
	at   int
}

func (w *bitWriter) write(c code) {
	for i := c.length - 1; i >= 0; i-- {
		if w.at&7 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.at>>3] |= byte(c.bits>>i&1) << (w.at & 7)
		w.at++
	}
}

// reverseBits converts between the two fill orders.
func reverseBits(dst, src []byte) {
	for i, b := range src {
		dst[i] = bits.Reverse8(b)
	}
}
