package paper

import (
	"image"
	"slices"

	"denrei/codecs/paper/internal/vision"
)

// How far print may spread or lie from its place, in millimetres.
const (
	ruleSlack = 0.75
	boxSlack  = 0.55
	wordSlack = 0.4
	maxSlip   = 10 // in pixels
)

// leastWriting is the ink of a short hyphen, in square millimetres.
const leastWriting = 0.5

// handwriting is what was added to a printed page. Print is told from ink by
// its place alone, since the font that printed it is unknown.
type handwriting struct {
	page  *vision.Bitmap // as it arrived, upright
	clean *vision.Bitmap // without streaks
	added *vision.Bitmap // nor print, nor speckle
	slips map[rect]point // how far each entry lies from its place
}

func newHandwriting(view *vision.View, entries []entry) *handwriting {
	h := &handwriting{slips: map[rect]point{}}
	h.page, h.clean = view.Upright()
	h.added = vision.NewBitmap(h.page.W, h.page.H)
	for _, e := range entries {
		h.slips[e.area] = h.slip(e)
		h.added.Copy(h.clean, vision.Pixels(h.placed(e).area.Grow(-ruleSlack, -ruleSlack)))
	}
	// Before the print goes, or the ends of strokes that cross it would pass for specks.
	h.added.Despeckle(vision.Scale)
	for _, e := range entries {
		e = h.placed(e)
		for _, hint := range e.hints {
			h.added.Erase(vision.Pixels(hint.area.Grow(ruleSlack, ruleSlack)))
		}
		for _, o := range e.options {
			h.added.Erase(vision.Pixels(o.word.Grow(wordSlack, wordSlack)))
			for _, edge := range o.box.Edges(2 * boxSlack) {
				h.added.Erase(vision.Pixels(edge))
			}
		}
	}
	return h
}

// slip finds the shift that lays an entry's rules and boxes on the most ink.
func (h *handwriting) slip(e entry) point {
	outlines := []rect{e.area}
	for _, o := range e.options {
		outlines = append(outlines, o.box)
	}
	best := func(step image.Point, firstEdge int) float64 {
		shift, most := 0, 0.0
		for n := -maxSlip; n <= maxSlip; n++ {
			score := -0.04 * float64(max(n, -n))
			for _, outline := range outlines {
				edges := outline.Edges(0.5)
				// The weaker of two opposite sides counts, since a streak can pass for one.
				a := h.share(vision.Pixels(edges[firstEdge]).Add(step.Mul(n)))
				b := h.share(vision.Pixels(edges[firstEdge+1]).Add(step.Mul(n)))
				score += min(a, b) + (a+b)/4
			}
			if score > most {
				shift, most = n, score
			}
		}
		return float64(shift) / vision.Scale
	}
	return point{X: best(image.Pt(1, 0), 2), Y: best(image.Pt(0, 1), 0)}
}

func (h *handwriting) share(r image.Rectangle) float64 {
	return float64(h.page.Count(r)) / float64(max(r.Dx()*r.Dy(), 1))
}

// placed is an entry where it was found.
func (h *handwriting) placed(e entry) entry {
	by := h.slips[e.area]
	e = entry{e.area.Move(by), slices.Clone(e.hints), slices.Clone(e.options)}
	for i := range e.hints {
		e.hints[i].area = e.hints[i].area.Move(by)
	}
	for i := range e.options {
		o := &e.options[i]
		o.box, o.word = o.box.Move(by), o.word.Move(by)
	}
	return e
}

// area is the added ink in r, in square millimetres.
func (h *handwriting) area(r rect) float64 {
	return float64(h.added.Count(vision.Pixels(r))) / (vision.Scale * vision.Scale)
}

// written reports whether anything is written in any of the entries.
func (h *handwriting) written(entries ...entry) bool {
	return slices.ContainsFunc(entries, func(e entry) bool {
		// Along the rules lie the ends of the neighbours' strokes.
		return h.area(h.placed(e).area.Grow(-1.2, -1.5)) >= leastWriting
	})
}
