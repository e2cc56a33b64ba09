package vision

import (
	"image"
	"math"

	"denrei/codecs/paper/internal/canvas"
)

// Blot is the shape of the ink in a part of an upright page, in millimetres.
type Blot struct {
	Area            float64
	Wide, High      float64 // of the columns and the rows that hold ink
	Centre          canvas.Point
	Axis            float64 // the angle of its length
	Length, Breadth float64 // of a bar with the same spread
}

// Blot measures the ink in r.
func (b *Bitmap) Blot(r image.Rectangle) Blot {
	var n, sumX, sumY, xx, xy, yy float64
	columns, rows := map[int]bool{}, map[int]bool{}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			if b.Ink(x, y) {
				u, v := (float64(x)+0.5)/Scale, (float64(y)+0.5)/Scale
				n, sumX, sumY, xx, xy, yy = n+1, sumX+u, sumY+v, xx+u*u, xy+u*v, yy+v*v
				columns[x], rows[y] = true, true
			}
		}
	}
	if n == 0 {
		return Blot{}
	}
	c := canvas.Point{X: sumX / n, Y: sumY / n}
	xx, xy, yy = xx/n-c.X*c.X, xy/n-c.X*c.Y, yy/n-c.Y*c.Y
	mean, apart := (xx+yy)/2, math.Hypot((xx-yy)/2, xy)
	return Blot{
		Area: n / (Scale * Scale), Wide: float64(len(columns)) / Scale, High: float64(len(rows)) / Scale,
		Centre: c, Axis: math.Atan2(2*xy, xx-yy) / 2,
		Length: math.Sqrt(12 * max(mean+apart, 0)), Breadth: math.Sqrt(12 * max(mean-apart, 0)),
	}
}

// Bar reports whether the blot is a solid bar along or across the page, as a
// short streak is.
func (b Blot) Bar() bool {
	return math.Abs(math.Sin(2*b.Axis)) < 0.25 && b.Length > 1.5*b.Breadth && b.Area > 0.75*b.Length*b.Breadth
}

// Spots finds the separate round spots in r of an upright page that are
// larger than speckle and smaller than any mark.
func (b *Bitmap) Spots(r image.Rectangle) (spots []image.Rectangle) {
	part := NewBitmap(r.Dx(), r.Dy())
	for i := range part.Pix {
		if b.Ink(r.Min.X+i%part.W, r.Min.Y+i/part.W) {
			part.Pix[i] = 1
		}
	}
	for i := range part.Pix {
		if part.Pix[i] == 0 {
			continue
		}
		pixels, bounds := part.flood(i, 1, nil)
		if side := max(bounds.Dx(), bounds.Dy()); side <= 2*Scale && len(pixels) >= max(Scale*Scale*3/8, side*side/2) {
			spots = append(spots, bounds.Add(r.Min))
		}
	}
	return spots
}
