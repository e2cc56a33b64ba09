package paper

import (
	"image"
	"math"

	"denrei/codecs/message"
	"denrei/codecs/paper/internal/vision"
)

// In millimetres and square millimetres.
const (
	leastTick   = 0.7  // the ink of a tick inside its box
	leastStroke = 1.2  // its least height and width
	leastTrace  = 0.33 // more than a speck, in a box or at the edge of a word
	leastStray  = 0.5  // other ink that a person should see
	leastNote   = 3.0  // the same, beside a plain mark
	reach       = 4.4  // how far above and below its middle an option extends
)

// ticks returns the options that are surely marked, and whether anything else
// in the entry might be a mark.
func (h *handwriting) ticks(e entry) (chosen []message.Value, doubt bool) {
	e = h.placed(e)
	body := vision.Pixels(e.area.Grow(-1.2, reach-tickHeight/2))
	var marked image.Rectangle
	anyPlain := false
	for _, o := range e.options {
		inside := o.box.Grow(-boxSlack, -boxSlack)
		plain := h.circled(o) || h.struck(inside) && !h.straddles(o.box, 5.2)
		switch {
		case !h.outlined(o.box):
			doubt = true
		case plain || h.hugged(o.box) && !h.straddles(o.box, 4.4):
			if !h.penned(o.surroundings()) || h.streaked(o) {
				doubt = true
			} else {
				chosen, marked = append(chosen, o.value), vision.Pixels(o.surroundings().Grow(6, 3))
				anyPlain = anyPlain || plain
			}
		case max(h.area(inside), h.area(o.word.Grow(1.5, 1.5))) >= leastTrace || h.area(o.surroundings()) >= leastStray || h.blotted(o.word):
			doubt = true
		}
	}
	if chosen != nil && h.spotted(e) {
		doubt = true
	}
	// Ink elsewhere is a note such as 不明, a mark far off, or dirt.
	elsewhere := float64(h.added.Count(body)-h.added.Count(body.Intersect(marked))) / (vision.Scale * vision.Scale)
	return chosen, doubt || elsewhere >= leastNote || !anyPlain && elsewhere >= leastStray
}

func (o option) surroundings() rect {
	return rect{X: o.box.X, Y: o.box.Centre().Y, W: o.word.Right() - o.box.X}.Grow(2, reach)
}

// outlined reports whether the box itself arrived. If not, nor would a mark.
func (h *handwriting) outlined(box rect) bool {
	edges := box.Edges(2 * boxSlack)
	rows := 0
	for y := box.Y; y < box.Bottom(); y += 0.25 {
		if h.inked(rect{X: edges[2].X, Y: y, W: edges[2].W, H: 0.25}) || h.inked(rect{X: edges[3].X, Y: y, W: edges[3].W, H: 0.25}) {
			rows++
		}
	}
	columns := 0
	for x := box.X; x < box.Right(); x += 0.25 {
		if h.inked(rect{X: x, Y: edges[0].Y, W: 0.25, H: edges[0].H}) || h.inked(rect{X: x, Y: edges[1].Y, W: 0.25, H: edges[1].H}) {
			columns++
		}
	}
	return float64(min(rows, columns))*0.25 >= 0.7*boxSide
}

func (h *handwriting) inked(r rect) bool { return h.page.Count(vision.Pixels(r)) > 0 }

// blotted reports whether a word is darker than any print.
func (h *handwriting) blotted(word rect) bool { return h.share(vision.Pixels(word)) > 0.8 }

// struck reports whether the inside of a box holds a tick, a cross or a fill.
func (h *handwriting) struck(inside rect) bool {
	b := h.added.Blot(vision.Pixels(inside))
	if b.Area < leastTick || min(b.Wide, b.High) < leastStroke || max(b.Wide, b.High) < 2 {
		return false
	}
	// A stroke is long for its ink, and a fill is large. A splash is neither.
	splash := max(b.Wide, b.High) < 2.7 && b.Area > 0.6*b.Wide*b.High
	return !splash && !b.Bar() && !h.passing(b)
}

// hugged reports whether a long stroke meets a box in two places, as a wide
// tick or a tight ring does, most of which the box's own line hides.
func (h *handwriting) hugged(box rect) bool {
	places := 0
	edges := box.Grow(1, 1).Edges(1)
	for _, place := range []rect{
		box.Grow(-boxSlack, -boxSlack), edges[0], edges[1], edges[2].Grow(0, -1), edges[3].Grow(0, -1),
	} {
		if h.area(place) >= 0.1 {
			places++
		}
	}
	b := h.added.Blot(vision.Pixels(box.Grow(2, 2)))
	return places >= 2 && h.penned(box.Grow(2, 2)) && b.Area >= 1.5 && min(b.Wide, b.High) >= 2.4 && b.Length >= 5.5 && !b.Bar() && !h.passing(b)
}

// circled reports whether a stroke goes round the box, the word or both.
func (h *handwriting) circled(o option) bool {
	both := rect{X: o.box.X, Y: o.box.Y, W: o.word.Right() - o.box.X, H: boxSide}
	if h.enclosed(o.box, 2.5, 13) || h.enclosed(o.box, 4.5, 18) || h.enclosed(o.word, 4.5, 16) || h.enclosed(both, 4.5, 18) {
		return true
	}
	// People often ring only a part of a long word.
	for x := o.word.X; x+2*wordSize < o.word.Right(); x += wordSize {
		if h.enclosed(rect{X: x, Y: o.word.Y, W: 2 * wordSize, H: wordSize}, 4.5, 18) {
			return true
		}
	}
	return false
}

// enclosed looks outwards from the middle of r for ink. Print hides parts of
// any ring, so most directions will do, if they include both above and below.
func (h *handwriting) enclosed(r rect, within float64, least int) bool {
	const rays, steps = 32, 64
	centre, wide, high := r.Centre(), r.W/2+within, min(r.H/2+within, tickHeight/2-ruleSlack)
	var quarters [4]int
	for ray := range rays {
		sin, cos := math.Sincos((float64(ray) + 0.5) * 2 * math.Pi / rays)
		for step := steps / 4; step <= steps; step++ {
			along := float64(step) / steps / max(math.Abs(sin), math.Abs(cos))
			at := rect{X: centre.X + along*cos*wide, Y: centre.Y + along*sin*high}
			if h.added.Count(vision.Pixels(at.Grow(0.125, 0.125))) > 0 {
				quarters[ray*4/rays]++
				break
			}
		}
	}
	below, above := quarters[0]+quarters[1], quarters[2]+quarters[3]
	return above+below >= least && min(above, below, quarters[0]+quarters[3], quarters[1]+quarters[2]) >= least/4
}
