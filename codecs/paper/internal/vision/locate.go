package vision

import (
	"cmp"
	"math"
	"slices"

	"denrei/codecs/paper/internal/canvas"
)

const (
	faxScale   = 8.0 // pixels to the millimetre
	maxSquares = 30
	maxViews   = 4
	minMatches = 4
)

// Locate returns the likeliest ways in which a page lies in the picture, given
// the centres and the side of the solid squares printed on it. Any four will
// do if three of them make a right angle.
func (p *Picture) Locate(marks []canvas.Point, side float64) []*View {
	// A4 fills the width, unless the machine padded it out to B4 or A3.
	scale := float64(min(p.ink.W, p.ink.H)) / canvas.Width
	if scale < 2 {
		return nil
	}
	views := p.match(marks, p.squares(side*scale), scale)
	if len(views) == 0 && scale > 1.15*faxScale {
		views = p.match(marks, p.squares(side*faxScale), faxScale)
	}
	return views
}

// squares finds solid squares of about that side, the most isolated first.
func (p *Picture) squares(side float64) []canvas.Point {
	const step, solid = 2, 0.72 // not quite solid, for the sake of white streaks
	half := int(side * 0.26)
	cores := NewBitmap(p.ink.W/step, p.ink.H/step)
	for y := range cores.H {
		for x := range cores.W {
			if p.darkness(x*step-half, y*step-half, x*step+half, y*step+half) >= solid {
				cores.Pix[y*cores.W+x] = 1
			}
		}
	}
	type square struct {
		centre  canvas.Point
		clutter float64
	}
	var found []square
	var scratch []int
	for i := range cores.Pix {
		if cores.Pix[i] == 0 {
			continue
		}
		pixels, bounds := cores.flood(i, 1, scratch)
		scratch = pixels
		rim := 4 * float64(half) * (solid - 0.5)
		w, h := float64(bounds.Dx()*step)+rim, float64(bounds.Dy()*step)+rim
		if min(w, h) < 0.6*side || max(w, h) > 1.35*side || min(w, h) < 0.8*max(w, h) {
			continue
		}
		var c canvas.Point
		for _, at := range pixels {
			c.X += float64(at%cores.W*step) / float64(len(pixels))
			c.Y += float64(at/cores.W*step) / float64(len(pixels))
		}
		if c.X < w/2+1 || c.Y < h/2+1 || c.X+w/2+1 > float64(p.ink.W) || c.Y+h/2+1 > float64(p.ink.H) {
			continue // cut by the edge, so its centre is not the true one
		}
		// Alone in a window of twice its side, a square darkens a quarter of it.
		if around := p.darkness(int(c.X-w), int(c.Y-h), int(c.X+w), int(c.Y+h)); around < 0.42 {
			found = append(found, square{c, around})
		}
	}
	slices.SortStableFunc(found, func(a, b square) int { return cmp.Compare(a.clutter, b.clutter) })
	var centres []canvas.Point
	for _, s := range found[:min(len(found), maxSquares)] {
		centres = append(centres, s.centre)
	}
	return centres
}

// corner is three points with a right angle at the first, taken clockwise.
type corner struct {
	points [3]canvas.Point
	a, b   float64 // the lengths of its arms
}

func corners(points []canvas.Point, slack float64) []corner {
	var all []corner
	for _, o := range points {
		for _, a := range points {
			for _, b := range points {
				ax, ay, bx, by := a.X-o.X, a.Y-o.Y, b.X-o.X, b.Y-o.Y
				c := corner{[3]canvas.Point{o, a, b}, math.Hypot(ax, ay), math.Hypot(bx, by)}
				if ax*by > ay*bx && math.Abs(ax*bx+ay*by) <= slack*c.a*c.b {
					all = append(all, c)
				}
			}
		}
	}
	return all
}

func (p *Picture) match(marks, squares []canvas.Point, scale float64) []*View {
	var matches [][]pair
	seen := corners(squares, 0.06)
	for _, printed := range corners(marks, 0) {
		for _, c := range seen {
			a, b := c.a/printed.a/scale, c.b/printed.b/scale
			if min(a, b) < 0.6 || max(a, b) > 1.3 || max(a, b) > 1.16*min(a, b) {
				continue
			}
			guess := fit([]pair{{printed.points[0], c.points[0]}, {printed.points[1], c.points[1]}, {printed.points[2], c.points[2]}})
			pairs := guess.pairs(marks, squares, 2.5*scale)
			if len(pairs) >= minMatches && !slices.ContainsFunc(matches, func(m []pair) bool { return slices.Equal(m, pairs) }) {
				matches = append(matches, pairs)
				slices.SortStableFunc(matches, func(a, b []pair) int { return len(b) - len(a) })
				matches = matches[:min(len(matches), maxViews)]
			}
		}
	}
	var views []*View
	for _, pairs := range matches {
		views = append(views, newView(p, pairs))
	}
	return views
}

// pair is a mark's place on the page and in the picture.
type pair struct{ page, seen canvas.Point }

// affine maps millimetres on the page to pixels.
type affine struct{ origin, across, down canvas.Point }

func (t affine) at(p canvas.Point) canvas.Point {
	return canvas.Point{X: t.origin.X + p.X*t.across.X + p.Y*t.down.X, Y: t.origin.Y + p.X*t.across.Y + p.Y*t.down.Y}
}

func (t affine) pairs(marks, squares []canvas.Point, within float64) []pair {
	var pairs []pair
	for _, mark := range marks {
		want := t.at(mark)
		if i := slices.IndexFunc(squares, func(s canvas.Point) bool {
			return math.Abs(s.X-want.X) < within && math.Abs(s.Y-want.Y) < within
		}); i >= 0 {
			pairs = append(pairs, pair{mark, squares[i]})
		}
	}
	return pairs
}

// fit is the least-squares map for pairs that are not all in a line.
func fit(pairs []pair) affine {
	var page, seen, alongX, alongY canvas.Point
	n := float64(len(pairs))
	for _, p := range pairs {
		page = canvas.Point{X: page.X + p.page.X/n, Y: page.Y + p.page.Y/n}
		seen = canvas.Point{X: seen.X + p.seen.X/n, Y: seen.Y + p.seen.Y/n}
	}
	var xx, xy, yy float64
	for _, p := range pairs {
		x, y, u, v := p.page.X-page.X, p.page.Y-page.Y, p.seen.X-seen.X, p.seen.Y-seen.Y
		xx, xy, yy = xx+x*x, xy+x*y, yy+y*y
		alongX = canvas.Point{X: alongX.X + x*u, Y: alongX.Y + x*v}
		alongY = canvas.Point{X: alongY.X + y*u, Y: alongY.Y + y*v}
	}
	det := xx*yy - xy*xy
	t := affine{
		across: canvas.Point{X: (alongX.X*yy - alongY.X*xy) / det, Y: (alongX.Y*yy - alongY.Y*xy) / det},
		down:   canvas.Point{X: (alongY.X*xx - alongX.X*xy) / det, Y: (alongY.Y*xx - alongX.Y*xy) / det},
	}
	centre := t.at(page)
	t.origin = canvas.Point{X: seen.X - centre.X, Y: seen.Y - centre.Y}
	return t
}
