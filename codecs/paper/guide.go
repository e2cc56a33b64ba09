package paper

import (
	"fmt"

	"denrei/codecs/message"
)

// Guide is instructions for people. It has no marks and no code, since it is never read back.
type Guide struct {
	Title    message.Phrase
	For      string // whose it is
	Footer   string
	Sections []Section
}

// Section is a heading, and under it rows, a sample and notes.
type Section struct {
	Heading message.Phrase
	Rows    []GuideRow
	Sample  string // printed line for line, in a heavy frame
	Notes   []message.Phrase
}

// GuideRow is a name and what goes with it. An empty value leaves room for a pen.
type GuideRow struct{ Name, Value message.Phrase }

const (
	guideTop       = 30.0
	guideNameWidth = 56.0
)

// Guide lays out instructions.
func (t *Typeface) Guide(g Guide) *Document {
	f := &flow{face: t}
	f.turnGuide()
	for _, section := range g.Sections {
		// A section that a page can hold is not split.
		alone := &flow{face: t}
		alone.turnGuide()
		if alone.guideSection(section); f.y > guideTop && (len(alone.pages) > 1 || f.y+alone.y-guideTop > f.bottom) {
			f.turnGuide()
		}
		f.guideSection(section)
	}
	document := &Document{}
	for i, p := range f.pages {
		title, owner := rect{X: left - padding, Y: 15, W: width + 2*padding, H: 11}.Cut(82)
		p.phrase(title, style{size: titleSize, bold: true}, g.Title)
		p.paragraph(owner, style{size: titleSize, bold: true}, g.For)
		p.Fill(rect{X: left, Y: 26.5, W: width, H: heavyWidth})
		p.paragraph(rect{X: left - padding, Y: bodyBottom + 2, W: 150, H: 8}, style{size: smallSize}, g.Footer)
		p.line(rect{X: 170, Y: bodyBottom + 2, W: 20, H: 8}, style{size: valueSize, centre: true}, fmt.Sprintf("%d / %d", i+1, len(f.pages)))
		document.pages = append(document.pages, p.Page)
	}
	return document
}

// guideRow is row on pages that have no sheet's heading.
func (f *flow) guideRow(height float64) rect {
	if f.y+height > f.bottom {
		f.turnGuide()
	}
	return f.row(height)
}

func (f *flow) turnGuide() {
	f.turn()
	f.y = guideTop
}

func (f *flow) guideSection(s Section) {
	const headingHeight = 9.0
	f.y += sectionGap
	heading := f.guideRow(headingHeight)
	f.page().phrase(heading.Grow(padding, 0), style{size: valueSize + 0.4, bold: true}, s.Heading)
	for _, row := range s.Rows {
		f.guideItem(row)
	}
	if s.Sample != "" {
		f.y += sectionGap
		lines := f.face.wrap(s.Sample, valueSize, width)
		r := f.guideRow(float64(len(lines))*valueSize*leading + 4)
		f.page().Frame(r, heavyWidth)
		f.page().lines(r, style{size: valueSize}, lines)
	}
	for _, note := range s.Notes {
		words := f.face.block(note, width)
		r := f.guideRow(words.height())
		f.page().block(r, words)
	}
}

func (f *flow) guideItem(row GuideRow) {
	const least = 8.0
	name, value := f.face.block(row.Name, guideNameWidth), f.face.block(row.Value, width-guideNameWidth)
	head, body := f.guideRow(max(least, name.height(), value.height())).Cut(guideNameWidth)
	p := f.page()
	p.Frame(head, ruleWidth)
	p.Frame(body, ruleWidth)
	p.block(head, name)
	p.block(body, value)
}

// block is a phrase wrapped to a width, with small English under it.
type block struct{ main, under []string }

func (t *Typeface) block(p message.Phrase, width float64) block {
	main, under := t.words(p)
	return block{t.wrap(main, textSize, width), t.wrap(under, englishSize, width)}
}

func (b block) height() float64 {
	return (float64(len(b.main))*textSize+float64(len(b.under))*englishSize)*leading + 2
}

func (p pen) block(r rect, b block) {
	r.Y, r.H = r.Centre().Y-b.height()/2+1, float64(len(b.main))*textSize*leading
	p.lines(r, style{size: textSize}, b.main)
	r.Y, r.H = r.Bottom(), float64(len(b.under))*englishSize*leading
	p.lines(r, style{size: englishSize}, b.under)
}
