package paper

import "denrei/codecs/message"

const (
	nameWidth     = 70.0
	halfNameWidth = 56.0
	groupHeight   = 6.5
	sectionGap    = 2.0
)

// flow prints ruled rows down the pages of a filled sheet.
type flow struct {
	face      *Typeface
	dense     bool // short items go two abreast
	pages     []pen
	y, bottom float64
	vacant    rect // the right half of the last row, if it is free
}

func (f *flow) page() pen { return f.pages[len(f.pages)-1] }

func (f *flow) turn() {
	f.pages = append(f.pages, f.face.newPage())
	f.y, f.bottom, f.vacant = bodyTop, bodyBottom, rect{}
}

// need turns the page unless that height is left.
func (f *flow) need(height float64) {
	if f.y+height > f.bottom {
		f.turn()
	}
}

func (f *flow) row(height float64) rect {
	f.need(height)
	f.y, f.vacant = f.y+height, rect{}
	return rect{X: left, Y: f.y - height, W: width, H: height}
}

// gap ends a table.
func (f *flow) gap() {
	if f.y > bodyTop {
		f.y, f.vacant = f.y+sectionGap, rect{}
	}
}

func (f *flow) heading(name message.Phrase) {
	f.gap()
	f.need(groupHeight + 12) // never last on a page
	r := f.row(groupHeight)
	f.page().cell(r, style{size: textSize, bold: true}, name)
}

// spread calls draw with as many of the lines as each page has room for.
func (f *flow) spread(lines []string, size, least float64, draw func(r rect, lines []string)) {
	step := size * leading
	for len(lines) > 0 {
		f.need(max(least, step*float64(min(len(lines), 3))+2))
		n := min(len(lines), max(int((f.bottom-f.y-2)/step), 1))
		draw(f.row(max(least, step*float64(n)+2)), lines[:n])
		lines = lines[n:]
	}
}

// notice prints sentences in a heavy frame.
func (f *flow) notice(sentences []string, st style) {
	var lines []string
	for _, s := range sentences {
		lines = append(lines, f.face.wrap(s, st.size, width)...)
	}
	f.spread(lines, st.size, 0, func(r rect, lines []string) {
		f.page().Frame(r, heavyWidth)
		f.page().lines(r, st, lines)
	})
}

// item prints a name and its value. A value that calls for help is bold, in a
// heavy frame and behind a triangle, all of which survive a fax.
func (f *flow) item(name message.Phrase, value string, trouble bool) {
	const height = 8.0
	st := style{size: valueSize, bold: trouble}
	if trouble {
		value = troubleSign + value
	}
	draw := func(r rect, nameWidth float64, lines []string) {
		head, body := r.Cut(nameWidth)
		p := f.page()
		p.cell(head, style{size: textSize}, name)
		p.Frame(body, ruleWidth)
		if trouble {
			p.Frame(body.Grow(-0.3, -0.3), heavyWidth)
		}
		p.lines(body, st, lines)
	}
	if f.dense {
		main, beside := f.face.words(name)
		fitted := max(f.face.font.Width(main, textSize), f.face.font.Width(beside, englishSize)) + 2*padding
		for _, w := range []float64{halfNameWidth, 26} {
			if lines := f.face.wrap(value, st.size, width/2-w); len(lines) == 1 && fitted < w*1.2 {
				r := f.vacant
				if f.vacant = (rect{}); r.W == 0 {
					r, f.vacant = f.row(height).Cut(width / 2)
					f.page().Frame(f.vacant, ruleWidth)
				}
				draw(r, w, lines)
				return
			}
		}
	}
	f.spread(f.face.wrap(value+" ", st.size, width-nameWidth), st.size, height, func(r rect, lines []string) { draw(r, nameWidth, lines) })
}

// text prints running text under a heading.
func (f *flow) text(name message.Phrase, s string) {
	f.heading(name)
	f.spread(f.face.wrap(s, textSize, width), textSize, 0, func(r rect, lines []string) {
		f.page().Frame(r, ruleWidth)
		f.page().lines(r, style{size: textSize}, lines)
	})
}
