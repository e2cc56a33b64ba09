// Package sheet writes tables and blank forms for Japanese Excel, and turns
// the workbooks and documents that people attach into text.
package sheet

import (
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"denrei/codecs/message"
)

// Table is one sheet to be written.
type Table struct {
	Name   string
	Header []string
	Rows   [][]Cell
}

// Cell is a Text, a Number or a Time. A nil Cell is empty.
type Cell interface{ shown() string }

// Text stays text, whatever it looks like.
type Text string

// Number is a whole number.
type Number int64

// Time is shown in Japan time. The zero time is an empty cell.
type Time time.Time

const (
	// Excel holds 32,767 UTF-16 units in a cell. The rest is room for an apostrophe and the cut mark.
	maxCellUnits = 32_750
	cutMark      = "…（以下省略）"
)

func (t Text) shown() string {
	var b strings.Builder
	units := 0
	for _, r := range strings.ReplaceAll(string(t), "\r\n", "\n") {
		switch {
		case r == '\r':
			r = '\n'
		case r == '\n' || r == '\t':
		case unicode.IsControl(r) || r == 0xfffe || r == 0xffff: // XML cannot hold them
			r = unicode.ReplacementChar
		}
		if units += utf16.RuneLen(r); units > maxCellUnits {
			return b.String() + cutMark
		}
		b.WriteRune(r)
	}
	return b.String()
}

func (n Number) shown() string { return strconv.FormatInt(int64(n), 10) }

// exact reports whether the number fits in the 15 digits that Excel keeps.
func (n Number) exact() bool { return n > -1e15 && n < 1e15 }

func (t Time) shown() string {
	if time.Time(t).IsZero() {
		return ""
	}
	return time.Time(t).In(message.Japan).Format("2006/01/02 15:04:05")
}

func (t Table) headerCells() []Cell {
	cells := make([]Cell, len(t.Header))
	for i, name := range t.Header {
		cells[i] = Text(name)
	}
	return cells
}
