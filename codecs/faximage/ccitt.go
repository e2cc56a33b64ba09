package faximage

// changes lists the columns at which a row changes colour, starting from
// white. It rises strictly and stays below the width.
type changes []int

// add cancels a change against one at the same column, as a run of 0 asks.
func (c changes) add(column, width int) changes {
	switch last := len(c) - 1; {
	case column >= width:
		return c
	case last >= 0 && c[last] == column:
		return c[:last]
	}
	return append(c, column)
}

// A rowDecoder reads the rows of one strip in the codings of T.4 and T.6.
type rowDecoder struct {
	bitReader
	width      int
	row, above changes
}

// run reads one run, and fails if it is longer than room.
func (d *rowDecoder) run(colour, room int) (int, bool) {
	for total := 0; ; {
		c := books[colour].byPrefix[d.peek(longestCode)]
		d.at += int(c.length)
		total += int(c.run)
		if c.length == 0 || total > room {
			return 0, false
		}
		if c.run < makeUpStep {
			return total, true
		}
	}
}

func (d *rowDecoder) oneDimensional() bool {
	d.row = d.row[:0]
	for column, colour := 0, 0; column < d.width; colour ^= 1 {
		run, ok := d.run(colour, d.width-column)
		if !ok {
			return false
		}
		column += run
		d.row = d.row.add(column, d.width)
	}
	return d.left() >= 0
}

type mode int

const (
	invalid mode = iota // also T.4's optional uncompressed mode
	vertical
	horizontal
	pass
)

// mode reads a code of T.4's table 4. shift is that of a vertical mode.
func (d *rowDecoder) mode() (m mode, shift int) {
	next := d.peek(7)
	length := 0
	switch {
	case next>>6 == 1:
		m, length = vertical, 1
	case next>>5 == 1:
		m, length, shift = vertical, 3, 1
	case next>>4 == 1:
		m, length = horizontal, 3
	case next>>3 == 1:
		m, length = pass, 4
	case next>>2 == 1:
		m, length, shift = vertical, 6, 2
	case next>>1 == 1:
		m, length, shift = vertical, 7, 3
	}
	d.at += length
	if next>>(7-length)&1 == 0 { // the last bit tells left from right
		shift = -shift
	}
	return m, shift
}

func (d *rowDecoder) changeAbove(i int) int {
	if i < len(d.above) {
		return d.above[i]
	}
	return d.width
}

// twoDimensional reads a row coded against the one above. a0, a1 and b1 are T.4's names.
func (d *rowDecoder) twoDimensional() bool {
	d.row = d.row[:0]
	passed := 0 // how many changes above are not to the right of a0
	for a0 := -1; a0 < d.width; {
		for passed < len(d.above) && d.above[passed] <= a0 {
			passed++
		}
		colour := len(d.row) & 1
		b1 := passed + (passed^colour)&1
		switch m, shift := d.mode(); m {
		case vertical:
			a1 := d.changeAbove(b1) + shift
			if a1 < max(a0, 0) || a1 > d.width {
				return false
			}
			a0, d.row = a1, d.row.add(a1, d.width)
		case horizontal:
			a0 = max(a0, 0)
			for i := range 2 {
				run, ok := d.run(colour^i, d.width-a0)
				if !ok {
					return false
				}
				a0 += run
				d.row = d.row.add(a0, d.width)
			}
		case pass:
			a0 = d.changeAbove(b1 + 1)
		case invalid:
			return false
		}
	}
	return d.left() >= 0
}

// keep paints the row just read, and makes it the row above.
func (d *rowDecoder) keep(s strip, y int) {
	s.paint(y, d.row)
	d.row, d.above = d.above, d.row
}

// decodeMMR returns how many rows were good, as the other strip decoders do.
// T.6 has no EOLs, so the first damage loses the rest of the strip.
func decodeMMR(data []byte, s strip) int {
	d := rowDecoder{bitReader: bitReader{data: data}, width: s.width}
	for y := range s.rows {
		if !d.twoDimensional() {
			return y
		}
		d.keep(s, y)
	}
	return s.rows
}

// decodeBareMH reads MH without EOLs. Compression 2 starts each row on a byte.
func decodeBareMH(data []byte, s strip, aligned bool) int {
	d := rowDecoder{bitReader: bitReader{data: data}, width: s.width}
	for y := range s.rows {
		if !d.oneDimensional() {
			return y
		}
		d.keep(s, y)
		if aligned {
			d.at = (d.at + 7) &^ 7
		}
	}
	return s.rows
}

// maxRepeats is how many damaged rows in a run repeat the last good one, as on
// a fax machine. More would draw strokes that nobody wrote, so they stay blank.
const maxRepeats = 4

// decodeG3 reads MH, or MR if mixed. Fill bits need no option: they only lengthen an EOL.
func decodeG3(data []byte, s strip, mixed bool) (good int) {
	d := rowDecoder{bitReader: bitReader{data: data}, width: s.width}
	y, lost := 0, 0
	if !mixed && !d.atEOL() {
		// Some writers leave out the first EOL, and some all of them.
		if d.oneDimensional() && d.atEOL() {
			d.keep(s, 0)
			y, good = 1, 1
		} else if bare := decodeBareMH(data, s, false); bare == s.rows || !d.passEOL() {
			return bare
		} else {
			s.blank(bare)
			d.at = 0
		}
	}
	for y < s.rows && d.passEOL() {
		standalone := true
		if mixed {
			standalone = d.peek(1) == 1
			d.at++
		}
		if d.atEOL() {
			continue // EOLs in a row start or end a page
		}
		start := d.at
		var ok bool
		if standalone {
			ok = d.oneDimensional()
		} else if lost == 0 {
			ok = d.twoDimensional()
		}
		// Whatever follows a strip's last row is padding.
		if ok && (d.atEOL() || y == s.rows-1) {
			d.keep(s, y)
			good, lost = good+1, 0
		} else {
			d.at = start // a misread code may have eaten into the EOL
			if lost++; lost <= maxRepeats {
				s.paint(y, d.above)
			}
		}
		y++
	}
	return good
}
