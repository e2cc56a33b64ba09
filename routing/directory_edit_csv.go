package routing

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"unicode/utf8"
)

// textLayout is how an encoding lays out ASCII, which is all that changing a key
// needs. Decoding and encoding again would not give every character its bytes back.
type textLayout struct {
	width     int // bytes of an ASCII character
	bigEndian bool
	shiftJIS  bool // where the second byte of a kanji may look like ASCII
}

// The first also serves EUC-JP and ISO-2022-JP.
var textLayouts = []textLayout{{width: 1}, {width: 1, shiftJIS: true}, {width: 2}, {width: 2, bigEndian: true}, {width: 4}, {width: 4, bigEndian: true}}

func (t textLayout) encode(ascii string) (encoded []byte) {
	for i := range len(ascii) {
		unit := make([]byte, t.width)
		if unit[0] = ascii[i]; t.bigEndian {
			slices.Reverse(unit)
		}
		encoded = append(encoded, unit...)
	}
	return encoded
}

// next reads one character, or one run of ISO-2022-JP's kanji. Only ASCII, line ends and the byte-order mark come out right.
func (t textLayout) next(raw []byte) (r rune, size int) {
	switch first := raw[0]; {
	case t.width > 1:
		unit := slices.Clone(raw[:min(t.width, len(raw))])
		if !t.bigEndian {
			slices.Reverse(unit)
		}
		for _, b := range unit {
			r = r<<8 | rune(b)
		}
		return r, len(unit)
	case t.shiftJIS && first >= utf8.RuneSelf:
		if first < 0xa0 || first >= 0xe0 {
			return utf8.RuneError, min(2, len(raw))
		}
		return utf8.RuneError, 1
	case first == 0x1b:
		for size = 3; size < len(raw) && string(raw[size-3:size]) != "\x1b(B" && string(raw[size-3:size]) != "\x1b(J"; {
			size++
		}
		return utf8.RuneError, min(size, len(raw))
	}
	return utf8.DecodeRune(raw)
}

// outline is the file with one byte for each character, and \n for each line end. offsets gives each one's place in the file, and then the end.
func (t textLayout) outline(raw []byte) (outline []byte, offsets []int) {
	returns, at := 0, 0
	for size := 0; at < len(raw); at += size {
		var r rune
		switch r, size = t.next(raw[at:]); {
		case r == '\ufeff' && at == 0:
		case r == 0 || r == 0x1a: // padding, and DOS's end-of-file mark
			return outline, append(offsets, at)
		case r == '\n' && returns > 1:
			outline, offsets = outline[:len(outline)-1], offsets[:len(offsets)-1]
		case r == '\n' && returns == 1:
		case r == '\r' || r == '\u2028' || r == '\u0085':
			outline, offsets = append(outline, '\n'), append(offsets, at)
		case r > 0 && r < utf8.RuneSelf:
			outline, offsets = append(outline, byte(r)), append(offsets, at)
		default:
			outline, offsets = append(outline, '?'), append(offsets, at)
		}
		if returns++; r != '\r' {
			returns = 0
		}
	}
	return outline, append(offsets, at)
}

// withCell returns nil if the file has no such row when read in this layout.
func (t textLayout) withCell(raw []byte, delimiter rune, c cellChange) []byte {
	outline, offsets := t.outline(raw)
	lineStarts := []int{0, 0} // lines count from 1
	for line := range bytes.Lines(outline) {
		lineStarts = append(lineStarts, lineStarts[len(lineStarts)-1]+len(line))
	}
	reader := newCSVReader(string(outline), delimiter)
	startOf := func(column int) int {
		line, at := reader.FieldPos(column)
		return lineStarts[line] + at - 1
	}
	cells := readToLine(reader, c.line)
	if cells == nil {
		return nil
	}
	to := len(bytes.TrimRight(outline[:reader.InputOffset()], "\n"))
	if c.column+1 < len(cells) {
		to = bytes.LastIndex(outline[:min(startOf(c.column+1), to)], []byte(string(delimiter)))
	}
	from := to
	if c.column < len(cells) {
		from = min(startOf(c.column), to)
	}
	if strings.ContainsRune(c.text, delimiter) || from < to && outline[from] == '"' {
		c.text = `"` + c.text + `"`
	}
	gap := strings.Repeat(string(delimiter), max(c.column+1-len(cells), 0))
	return slices.Concat(raw[:offsets[from]], t.encode(gap+c.text), raw[offsets[to]:])
}

func readToLine(reader *csv.Reader, wanted int) []string {
	for {
		cells, err := reader.Read()
		if err != nil {
			return nil
		}
		if line, _ := reader.FieldPos(0); line == wanted {
			return cells
		}
	}
}
