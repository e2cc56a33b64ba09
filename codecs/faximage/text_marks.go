package faximage

import "slices"

// Lengths are in points.
const (
	ruleWidth    = 3  // a filled rectangle up to this thick is a ruled line
	largestShape = 60 // anything taller is a frame, not a circle round an answer
	largestBox   = 14 // a square up to this is a box to tick
	maxFigures   = 4000
)

// box has y growing downward.
type box struct{ left, top, right, bottom float32 }

func (b box) width() float32   { return b.right - b.left }
func (b box) height() float32  { return b.bottom - b.top }
func (b box) centreX() float32 { return (b.left + b.right) / 2 }
func (b box) centreY() float32 { return (b.top + b.bottom) / 2 }

func (b box) union(c box) box {
	return box{min(b.left, c.left), min(b.top, c.top), max(b.right, c.right), max(b.bottom, c.bottom)}
}

func (b box) holdsCentreOf(c box) bool {
	return b.left <= c.centreX() && c.centreX() <= b.right && b.top <= c.centreY() && c.centreY() <= b.bottom
}

// glyph is a character, or the whole value of a form field.
type glyph struct {
	box
	text, mark string
}

// sheetOfText is what stands on a page.
type sheetOfText struct {
	glyphs       []glyph
	across, down []box // ruled lines
	shapes       []box
	squares      []box
	marked       bool
}

func (r *pageReader) addFigure(edges []box, stroked, curved bool) {
	if len(edges) == 0 {
		return
	}
	whole := edges[0]
	for _, edge := range edges {
		whole = whole.union(edge)
	}
	switch slanted := slices.ContainsFunc(edges, func(e box) bool { return e.width() > 1 && e.height() > 1 }); {
	case min(whole.width(), whole.height()) <= ruleWidth:
		r.addRule(whole)
	case curved || slanted:
		r.addShape(whole)
	case max(whole.width(), whole.height()) <= largestBox:
		r.squares = append(r.squares, whole)
	case stroked: // a rectangle that is only filled is a cell's tint
		for _, edge := range edges {
			r.addRule(edge)
		}
	}
	if len(r.across)+len(r.down)+len(r.shapes)+len(r.squares) > maxFigures {
		r.err = errTooMuchText
	}
}

func (s *sheetOfText) addRule(line box) {
	if line.width() > ruleWidth {
		s.across = append(s.across, line)
	} else if line.height() > ruleWidth {
		s.down = append(s.down, line)
	}
}

func (s *sheetOfText) addShape(shape box) {
	if shape.height() <= largestShape {
		s.shapes = append(s.shapes, shape)
	}
}

// addEntry places a field's value as one line, however tall the field is.
func (s *sheetOfText) addEntry(field box, value string) {
	const lineHeight = 12
	if value == "☑" || value == "☐" { // it lies on the printed box
		s.glyphs = slices.DeleteFunc(s.glyphs, func(g glyph) bool {
			return (g.text == "□" || g.text == "☐" || g.text == "○") && field.holdsCentreOf(g.box)
		})
		s.squares = slices.DeleteFunc(s.squares, field.holdsCentreOf)
		s.shapes = slices.DeleteFunc(s.shapes, func(b box) bool { return b.width() <= largestBox && field.holdsCentreOf(b) })
	}
	if middle := field.centreY(); value != "" {
		s.glyphs = append(s.glyphs, glyph{box: box{field.left, middle - lineHeight/2, field.right, middle + lineHeight/2}, text: value})
	}
}

func (s *sheetOfText) coversText(b box) bool {
	return slices.ContainsFunc(s.glyphs, func(g glyph) bool { return b.holdsCentreOf(g.box) })
}

// markGlyphs marks what is struck through or lies under a shape. A shape that
// covers no text, such as a tick beside an answer, becomes a mark in its line.
func (s *sheetOfText) markGlyphs() {
	for i := range s.glyphs {
		g := &s.glyphs[i]
		middle := box{g.left, g.top + g.height()*0.3, g.right, g.bottom - g.height()*0.3}
		if slices.ContainsFunc(s.across, func(line box) bool {
			return line.left < g.centreX() && g.centreX() < line.right && middle.top < line.centreY() && line.centreY() < middle.bottom
		}) {
			g.mark, s.marked = markStruck, true
		}
	}
	s.across = slices.DeleteFunc(s.across, func(line box) bool { // those lines part no rows
		return s.marked && slices.ContainsFunc(s.glyphs, func(g glyph) bool {
			return g.mark != "" && box{line.left, line.top - g.height()*0.2, line.right, line.bottom + g.height()*0.2}.holdsCentreOf(g.box)
		})
	})
	var loose []glyph
	for _, shape := range slices.Concat(s.shapes, s.squares) {
		covers := false
		for i := range s.glyphs {
			if shape.holdsCentreOf(s.glyphs[i].box) {
				s.glyphs[i].mark, covers = markDrawn, true
			}
		}
		if !covers && shape.height() <= 2*largestBox && shape.width() <= 2*largestShape {
			loose, covers = append(loose, glyph{box: shape, mark: markDrawn}), true
		}
		s.marked = s.marked || covers
	}
	if len(s.glyphs) > 0 {
		s.glyphs = append(s.glyphs, loose...)
	}
}
