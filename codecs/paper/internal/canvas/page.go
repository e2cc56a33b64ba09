// Package canvas holds A4 pages as lists of black rectangles and glyphs, and
// turns them into a PDF or into pixels. Lengths are millimetres from the top
// left corner.
package canvas

// The size of A4.
const (
	Width  = 210.0
	Height = 297.0
)

// Point is a place on a page or in an image.
type Point struct{ X, Y float64 }

// Rect is an upright rectangle.
type Rect struct{ X, Y, W, H float64 }

// Right is the x of the right edge.
func (r Rect) Right() float64 { return r.X + r.W }

// Bottom is the y of the lower edge.
func (r Rect) Bottom() float64 { return r.Y + r.H }

// Centre is the middle.
func (r Rect) Centre() Point { return Point{r.X + r.W/2, r.Y + r.H/2} }

// Grow moves each edge outwards, or inwards for a negative length.
func (r Rect) Grow(dx, dy float64) Rect { return Rect{r.X - dx, r.Y - dy, r.W + 2*dx, r.H + 2*dy} }

// Move shifts the rectangle.
func (r Rect) Move(by Point) Rect { return Rect{r.X + by.X, r.Y + by.Y, r.W, r.H} }

// Cut parts the rectangle at a distance from its left edge.
func (r Rect) Cut(w float64) (left, right Rect) {
	return Rect{r.X, r.Y, w, r.H}, Rect{r.X + w, r.Y, r.W - w, r.H}
}

// Edges are the four sides as lines of that thickness.
func (r Rect) Edges(thickness float64) [4]Rect {
	out := r.Grow(thickness/2, thickness/2)
	return [4]Rect{
		{out.X, out.Y, out.W, thickness}, {out.X, out.Bottom() - thickness, out.W, thickness},
		{out.X, out.Y, thickness, out.H}, {out.Right() - thickness, out.Y, thickness, out.H},
	}
}

// Page is what is printed on one side.
type Page struct {
	rects []Rect
	runs  []run
}

// run is a line of glyphs from the left end of its baseline.
type run struct {
	at     Point
	size   float64
	glyphs []*glyph
}

// Fill blackens a rectangle.
func (p *Page) Fill(r Rect) { p.rects = append(p.rects, r) }

// Frame draws a rectangle's outline.
func (p *Page) Frame(r Rect, thickness float64) {
	for _, edge := range r.Edges(thickness) {
		p.Fill(edge)
	}
}

// Text writes one line from the left end of its baseline; size is the em.
func (p *Page) Text(f *Font, at Point, size float64, s string) {
	if s != "" {
		p.runs = append(p.runs, run{at, size, f.shape(s)})
	}
}
