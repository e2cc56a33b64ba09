package paper

import (
	"crypto/sha256"
	"fmt"
	"math"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// The fields of a blank sheet that no form defines.
const (
	timeField   = "reported_at"
	urgentField = "priority"
	drillField  = "drill"
)

// role is what becomes of the ink in an item.
type role int

const (
	printed role = iota // it takes none
	ticked
	written
	urgentTick
	drillTick
)

// item is one question, one row of a table or one heading.
type item struct {
	role     role
	field    string
	name     message.Phrase // as it is shown away from the sheet
	area     rect
	captions []caption // ruled cells of print
	entries  []entry
}

type caption struct {
	area  rect
	words message.Phrase
	style style
}

// entry is a ruled cell for the pen.
type entry struct {
	area    rect
	hints   []caption // print inside it, such as a unit
	options []option
}

// option is a box and the word beside it.
type option struct {
	value     message.Value
	words     message.Phrase
	box, word rect
}

// layout is where everything lies on a blank sheet. It follows from the form
// alone, never from a font, so that a sheet printed elsewhere years ago can
// still be read.
type layout struct {
	pages  [][]item
	y      float64
	vacant rect // the right half of the last row, if it is free
}

// newLayout gives text the most room that costs no further page.
func newLayout(f *form.Form) *layout {
	tightest := arrange(f, writingHeight)
	for _, height := range []float64{20, 16, 14, 12} {
		if l := arrange(f, height); len(l.pages) == len(tightest.pages) {
			return l
		}
	}
	return tightest
}

// hash changes with anything that would change what a mark means: places, ids
// and the Japanese wording, but not English or other names for a field.
func (l *layout) hash() [4]byte {
	h := sha256.New()
	place := func(words string, areas ...rect) {
		_, _ = fmt.Fprintf(h, "%q", words)
		for _, r := range areas {
			for _, mm := range []float64{r.X, r.Y, r.W, r.H} {
				// The odd term keeps round numbers off the edge, where processors differ.
				_, _ = fmt.Fprintf(h, " %d", int(math.Floor(mm*10+0.5137)))
			}
		}
	}
	for _, page := range l.pages {
		place("page")
		for _, it := range page {
			if it.role != printed {
				place(fmt.Sprintf("%d %s %s", it.role, it.field, it.name.JA), it.area)
			}
			for _, e := range it.entries {
				place("entry", e.area)
				for _, hint := range e.hints {
					place(hint.words.JA, hint.area)
				}
				for _, o := range e.options {
					place(fmt.Sprintf("%v %s", o.value, o.words.JA), o.box, o.word)
				}
			}
		}
	}
	return [4]byte(h.Sum(nil))
}

func (l *layout) add(it item) { l.pages[len(l.pages)-1] = append(l.pages[len(l.pages)-1], it) }

// need turns the page unless that height is left, and reports whether it did.
func (l *layout) need(height float64) bool {
	if l.y+height <= bodyBottom || l.y == bodyTop {
		return false
	}
	l.pages, l.y, l.vacant = append(l.pages, nil), bodyTop, rect{}
	return true
}

func (l *layout) row(height float64) rect {
	l.need(height)
	l.y, l.vacant = l.y+height, rect{}
	return rect{X: left, Y: l.y - height, W: width, H: height}
}

func (l *layout) gap() {
	if l.y > bodyTop {
		l.y, l.vacant = l.y+sectionGap, rect{}
	}
}

func (l *layout) heading(words message.Phrase) {
	r := l.row(groupHeight)
	l.add(item{area: r, captions: []caption{{r, words, style{size: textSize, bold: true}}}})
}
