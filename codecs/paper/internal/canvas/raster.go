package canvas

import (
	"image"
	"math"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/vector"
)

// Image draws the page in shades of grey.
func (p *Page) Image(dpi float64) *image.Gray {
	scale := dpi / 25.4
	img := image.NewGray(image.Rect(0, 0, int(math.Round(Width*scale)), int(math.Round(Height*scale))))
	for i := range img.Pix {
		img.Pix[i] = 0xff
	}
	for _, r := range p.rects {
		x0, y0, x1, y1 := r.X*scale, r.Y*scale, r.Right()*scale, r.Bottom()*scale
		for y := math.Floor(y0); y < y1; y++ {
			for x := math.Floor(x0); x < x1; x++ {
				darken(img, int(x), int(y), uint8(0.5+0xff*(min(x+1, x1)-max(x, x0))*(min(y+1, y1)-max(y, y0))))
			}
		}
	}
	var pen vector.Rasterizer
	for _, r := range p.runs {
		at, unit := Point{r.at.X * scale, r.at.Y * scale}, r.size*scale/em
		for _, g := range r.glyphs {
			g.draw(img, &pen, at, unit)
			at.X += float64(g.advance) * unit
		}
	}
	return img
}

// darken adds ink, so that rectangles that abut leave no seam.
func darken(img *image.Gray, x, y int, ink uint8) {
	if image.Pt(x, y).In(img.Rect) {
		pixel := &img.Pix[y*img.Stride+x]
		*pixel -= min(*pixel, ink)
	}
}

func (g *glyph) draw(img *image.Gray, pen *vector.Rasterizer, at Point, unit float64) {
	if len(g.outline) == 0 {
		return
	}
	bounds := g.outline.Bounds()
	left, top := math.Floor(at.X+float64(bounds.Min.X)*unit), math.Floor(at.Y+float64(bounds.Min.Y)*unit)
	w, h := int(float64(bounds.Max.X-bounds.Min.X)*unit)+2, int(float64(bounds.Max.Y-bounds.Min.Y)*unit)+2
	pen.Reset(w, h)
	for i, s := range g.outline {
		var x, y [3]float32
		for n, arg := range s.Args {
			x[n], y[n] = float32(at.X+float64(arg.X)*unit-left), float32(at.Y+float64(arg.Y)*unit-top)
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			if i > 0 {
				pen.ClosePath()
			}
			pen.MoveTo(x[0], y[0])
		case sfnt.SegmentOpLineTo:
			pen.LineTo(x[0], y[0])
		case sfnt.SegmentOpQuadTo:
			pen.QuadTo(x[0], y[0], x[1], y[1])
		case sfnt.SegmentOpCubeTo:
			pen.CubeTo(x[0], y[0], x[1], y[1], x[2], y[2])
		}
	}
	pen.ClosePath()
	mask := image.NewAlpha(image.Rect(0, 0, w, h))
	pen.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	for i, ink := range mask.Pix {
		darken(img, int(left)+i%w, int(top)+i/w, ink)
	}
}
