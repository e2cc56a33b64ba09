package wire

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding/japanese"
)

// Everything inside a frame is a list of items. An item starts with the varint
// number<<2|shape, so a reader can skip one that it does not know, and a
// two-way field costs one byte.
type shape uint64

const (
	shapeFalse shape = iota
	shapeTrue
	shapeNumber
	shapeBytes
)

const maxItems = 1 << 16

type item struct {
	number uint32
	shape  shape
	value  uint64
	data   []byte
}

// items builds a list.
type items []byte

func (w *items) key(number uint32, s shape) {
	*w = binary.AppendUvarint(*w, uint64(number)<<2|uint64(s))
}

func (w *items) flag(number uint32, value bool) {
	if value {
		w.key(number, shapeTrue)
	} else {
		w.key(number, shapeFalse)
	}
}

func (w *items) number(number uint32, value uint64) {
	w.key(number, shapeNumber)
	*w = binary.AppendUvarint(*w, value)
}

func (w *items) bytes(number uint32, data []byte) {
	w.key(number, shapeBytes)
	*w = append(binary.AppendUvarint(*w, uint64(len(data))), data...)
}

// The methods below leave out a value that is the reader's default.

func (w *items) mark(number uint32, set bool) {
	if set {
		w.flag(number, true)
	}
}

func (w *items) count(number uint32, value int) {
	if value > 0 {
		w.number(number, uint64(value))
	}
}

func (w *items) text(number uint32, s string) {
	if s != "" {
		w.bytes(number, packText(s))
	}
}

func (w *items) names(number uint32, names []Name, usual ...Name) {
	if slices.Equal(names, usual) {
		return
	}
	var joined []byte
	for _, name := range names {
		joined = append(joined, name[:]...)
	}
	w.bytes(number, joined)
}

func (w *items) name(number uint32, name, usual Name) { w.names(number, []Name{name}, usual) }

// list is items that have been read. Its getters give the default for a
// missing item, and remember the first fault.
type list struct {
	items []item
	state *listState
}

// listState is shared by a list and those nested in it, so that the limits
// hold for a frame as a whole.
type listState struct {
	err         error
	items, text int
}

func readList(data []byte) list { return (&listState{}).read(data) }

func (s *listState) read(data []byte) list {
	l := list{state: s}
	for len(data) > 0 && s.err == nil {
		key, rest, ok := cutVarint(data)
		it := item{number: uint32(key >> 2 & math.MaxUint32), shape: shape(key & 3)}
		if ok && it.shape >= shapeNumber {
			it.value, rest, ok = cutVarint(rest)
		}
		if ok && it.shape == shapeBytes {
			if ok = it.value <= uint64(len(rest)); ok {
				it.data, rest = rest[:it.value], rest[it.value:]
			}
		}
		if s.items++; !ok || key>>2 > math.MaxUint32 || s.items > maxItems {
			s.err = ErrMalformed
		}
		l.items, data = append(l.items, it), rest
	}
	return l
}

func cutVarint(data []byte) (value uint64, rest []byte, ok bool) {
	value, n := binary.Uvarint(data)
	return value, data[max(n, 0):], n > 0
}

func (l list) find(number uint32) (item, bool) {
	if i := slices.IndexFunc(l.items, func(it item) bool { return it.number == number }); i >= 0 {
		return l.items[i], true
	}
	return item{}, false
}

func (l list) flag(number uint32) bool {
	it, _ := l.find(number)
	return it.shape == shapeTrue
}

func (l list) count(number uint32) int {
	it, _ := l.find(number)
	if it.value > math.MaxInt32 {
		l.state.err = ErrMalformed
		return 0
	}
	return int(it.value)
}

func (l list) bytes(number uint32) []byte {
	it, _ := l.find(number)
	return it.data
}

func (l list) text(number uint32) string { return l.state.unpackText(l.bytes(number)) }

func (l list) names(number uint32, usual ...Name) []Name {
	it, found := l.find(number)
	if !found {
		return usual
	}
	const maxNames = 1024
	if len(it.data)%len(Name{}) != 0 || len(it.data) > maxNames*len(Name{}) {
		l.state.err = ErrMalformed
		return nil
	}
	var names []Name
	for chunk := range slices.Chunk(it.data, len(Name{})) {
		names = append(names, Name(chunk))
	}
	return names
}

func (l list) name(number uint32, usual Name) Name {
	names := l.names(number, usual)
	if len(names) != 1 {
		l.state.err = ErrMalformed
		return usual
	}
	return names[0]
}

// each returns the nested lists that are repeated under one number.
func (l list) each(number uint32) []list {
	var nested []list
	for _, it := range l.items {
		if it.number == number {
			nested = append(nested, l.state.read(it.data))
		}
	}
	return nested
}

// Text is UTF-8 unless it starts with one of these, which UTF-8 never does.
const (
	textShiftJIS = 0x80
	textDeflated = 0x81

	maxText = 4 << 20 // all of a frame's text, unpacked
)

// packText picks the shortest spelling that gives back exactly the same text.
func packText(s string) []byte {
	best := []byte(strings.ToValidUTF8(s, "\ufffd"))
	if encoded, err := japanese.ShiftJIS.NewEncoder().String(s); err == nil && len(encoded)+1 < len(best) {
		if back, err := japanese.ShiftJIS.NewDecoder().String(encoded); err == nil && back == s {
			best = append([]byte{textShiftJIS}, encoded...)
		}
	}
	const worthDeflating = 64
	if len(best) < worthDeflating {
		return best
	}
	deflated := bytes.NewBuffer([]byte{textDeflated})
	w, _ := flate.NewWriter(deflated, flate.BestCompression) // the level is valid, and a buffer takes every write
	_, _ = w.Write(best)
	_ = w.Close()
	if deflated.Len() < len(best) {
		return deflated.Bytes()
	}
	return best
}

func (s *listState) unpackText(data []byte) string {
	var err error
	if len(data) > 0 && data[0] == textDeflated && s.err == nil {
		data, err = io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data[1:])), maxText+1))
	}
	if s.text += len(data); err != nil || s.text > maxText {
		s.err = ErrMalformed
		return ""
	}
	if len(data) > 0 && data[0] == textShiftJIS {
		data, _ = japanese.ShiftJIS.NewDecoder().Bytes(data[1:]) // bad bytes become U+FFFD
	}
	return strings.ToValidUTF8(string(data), "\ufffd")
}
