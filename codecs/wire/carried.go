package wire

import (
	"bytes"
	"encoding/binary"
	"slices"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// Carried is what travels on paper or in a runner's hand: a message in the
// open, sealed frames, or neither, on a sheet that only tells a person something.
type Carried struct {
	// Open has stand-in ids, as from Name.String, once it has been read. Nothing authenticates it.
	Open   *message.Message
	Frames [][]byte
}

const (
	carriedNothing = iota + 1
	carriedOpen
	carriedFrames

	// The line's end and the Ctrl-Z show a file that was copied as text.
	runnerMagic = "DENREI RUNNER\r\n\x1a"
	// MaxCarried is how many frames one file may hold.
	MaxCarried = 10_000
)

// Bytes writes it for a sheet's QR codes.
func (c Carried) Bytes(forms form.Set) []byte {
	if m := c.Open; m != nil {
		var w items
		w.name(itemFrom, NameOf(m.From), NameOf(""))
		var to []Name
		for _, id := range m.To {
			to = append(to, NameOf(id))
		}
		w.names(itemTo, to)
		return slices.Concat([]byte{carriedOpen, byte(max(m.Priority.Rank(), 0) & 3)}, m.ID[:], binary.AppendUvarint(nil, uint64(len(w))), w, Pack(m, forms))
	}
	if len(c.Frames) == 0 {
		return []byte{carriedNothing}
	}
	out := binary.AppendUvarint([]byte{carriedFrames}, uint64(len(c.Frames)))
	for _, frame := range c.Frames {
		out = append(binary.AppendUvarint(out, uint64(len(frame))), frame...)
	}
	return out
}

// File writes it for a USB stick.
func (c Carried) File() []byte { return append([]byte(runnerMagic), c.Bytes(nil)...) }

// CutRunnerFile returns the bytes that ReadCarried takes, if this is a runner's file.
func CutRunnerFile(file []byte) (carried []byte, found bool) {
	return bytes.CutPrefix(file, []byte(runnerMagic))
}

// ReadCarried reads what Bytes wrote. If that was cut short, it returns the frames that are whole along with ErrMalformed.
func ReadCarried(data []byte, forms form.Set) (c Carried, err error) {
	switch {
	case len(data) == 0:
		return c, ErrMalformed
	case data[0] == carriedNothing:
		return c, nil
	case data[0] == carriedOpen:
		c.Open, err = readOpen(data[1:], forms)
		return c, err
	case data[0] != carriedFrames:
		return c, ErrNewer
	}
	count, rest, ok := cutVarint(data[1:])
	for ok = ok && count <= MaxCarried; ok && count > 0; count-- {
		var size uint64
		if size, rest, ok = cutVarint(rest); ok && size <= uint64(len(rest)) {
			c.Frames, rest = append(c.Frames, rest[:size]), rest[size:]
		} else {
			ok = false
		}
	}
	if !ok {
		return c, ErrMalformed
	}
	return c, nil
}

func readOpen(data []byte, forms form.Set) (*message.Message, error) {
	const head = 1 + len(message.ID{})
	size, rest, ok := cutVarint(data[min(head, len(data)):])
	if !ok || size > uint64(len(rest)) {
		return nil, ErrMalformed
	}
	m, err := Unpack(rest[size:], forms)
	if err != nil {
		return nil, err
	}
	l := readList(rest[:size])
	m.Priority, m.ID = message.Priorities()[data[0]&3], message.ID(data[1:])
	if from := l.name(itemFrom, NameOf("")); from != NameOf("") {
		m.From = from.String()
	}
	for _, name := range l.names(itemTo) {
		m.To = append(m.To, name.String())
	}
	return m, l.state.err
}
