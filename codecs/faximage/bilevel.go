package faximage

// A strip is the rows of a page that one run of data fills.
type strip struct {
	pix         []byte // white to begin with
	width, rows int
	zero        byte // the shade of a 0 bit, and of what T.4 calls white
}

func fill(pix []byte, shade byte) {
	if shade == black || len(pix) == 0 {
		clear(pix)
		return
	}
	pix[0] = shade
	for done := 1; done < len(pix); done *= 2 {
		copy(pix[done:], pix[:done])
	}
}

func (s strip) blank(rows int) { fill(s.pix[:rows*s.width], white) }

// paint draws the black runs of a row that is still white.
func (s strip) paint(y int, c changes) {
	row, from, shade := s.pix[y*s.width:][:s.width], 0, s.zero
	for _, to := range c {
		if shade == black {
			clear(row[from:to])
		}
		from, shade = to, ^shade
	}
	if shade == black {
		clear(row[from:])
	}
}

func (s strip) bytesPerRow() int { return (s.width + 7) / 8 }

func decodeRaw(data []byte, s strip) int {
	rows := min(s.rows, len(data)/s.bytesPerRow())
	for y := range rows {
		packed, row := data[y*s.bytesPerRow():], s.pix[y*s.width:][:s.width]
		for x := range row {
			row[x] = s.zero ^ -(packed[x>>3] >> (7 - x&7) & 1)
		}
	}
	return rows
}

func decodePackBits(data []byte, s strip) int {
	const noOperation = 128
	var raw []byte
	for len(data) > 1 && len(raw) < s.rows*s.bytesPerRow() {
		header := int(data[0])
		data = data[1:]
		switch {
		case header < noOperation:
			n := min(header+1, len(data))
			raw, data = append(raw, data[:n]...), data[n:]
		case header > noOperation:
			for range 257 - header {
				raw = append(raw, data[0])
			}
			data = data[1:]
		}
	}
	return decodeRaw(raw, s)
}
