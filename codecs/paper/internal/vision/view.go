package vision

import (
	"image"
	"math"

	"denrei/codecs/paper/internal/canvas"
)

// Scale is the pixels to the millimetre of everything that a View makes upright.
const Scale = 8

// Pixels is where a rectangle of the page lies in an upright bitmap.
func Pixels(r canvas.Rect) image.Rectangle {
	round := func(mm float64) int { return int(math.Round(mm * Scale)) }
	return image.Rectangle{Min: image.Pt(round(r.X), round(r.Y)), Max: image.Pt(round(r.Right()), round(r.Bottom()))}
}

// View is a picture seen in the millimetres of the printed page.
type View struct {
	picture *Picture
	affine  affine
	slips   []pair // how far each mark lies from where affine puts it
	scale   float64
}

func newView(p *Picture, pairs []pair) *View {
	v := &View{picture: p, affine: fit(pairs)}
	v.scale = math.Sqrt(v.affine.across.X*v.affine.down.Y - v.affine.across.Y*v.affine.down.X)
	for _, p := range pairs {
		want := v.affine.at(p.page)
		v.slips = append(v.slips, pair{p.page, canvas.Point{X: p.seen.X - want.X, Y: p.seen.Y - want.Y}})
	}
	return v
}

// at follows the nearer marks, since paper does not feed evenly.
func (v *View) at(p canvas.Point) canvas.Point {
	var x, y, total float64
	for _, slip := range v.slips {
		dx, dy := p.X-slip.page.X, p.Y-slip.page.Y
		distance := dx*dx/4 + dy*dy + 900 // what slips is a whole row
		weight := 1 / (distance * distance)
		x, y, total = x+weight*slip.seen.X, y+weight*slip.seen.Y, total+weight
	}
	q := v.affine.at(p)
	return canvas.Point{X: q.X + x/total, Y: q.Y + y/total}
}

// Darkness is the share of ink in a small square.
func (v *View) Darkness(square canvas.Rect) float64 {
	c, half := v.at(square.Centre()), max(square.W*v.scale/2, 0.5)
	return v.picture.darkness(int(c.X-half+0.5), int(c.Y-half+0.5), int(c.X+half+0.5), int(c.Y+half+0.5))
}

// Crop copies a part of the page, upright and as it arrived.
func (v *View) Crop(r canvas.Rect) *image.Gray {
	area, from := Pixels(r), v.picture.gray
	crop := image.NewGray(image.Rectangle{Max: area.Size()})
	v.sample(area, crop.Pix, from.Pix, from.Stride, 0xff)
	return crop
}

// Upright returns the whole page, and the same without its streaks.
func (v *View) Upright() (page, clean *Bitmap) {
	area := Pixels(canvas.Rect{W: canvas.Width, H: canvas.Height})
	page, clean = NewBitmap(area.Dx(), area.Dy()), NewBitmap(area.Dx(), area.Dy())
	ink := v.picture.ink
	v.sample(area, page.Pix, ink.Pix, ink.W, 0)
	v.sample(area, clean.Pix, ink.withoutStreaks(v.scale).Pix, ink.W, 0)
	return page, clean
}

func (v *View) sample(area image.Rectangle, to, from []uint8, stride int, outside uint8) {
	const span = 64 // the map is as good as straight over so many pixels
	w, h := float64(v.picture.ink.W), float64(v.picture.ink.H)
	at := func(x, y int) canvas.Point {
		return v.at(canvas.Point{X: (float64(x) + 0.5) / Scale, Y: (float64(y) + 0.5) / Scale})
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		next := at(area.Min.X, y)
		for x := area.Min.X; x < area.Max.X; x += span {
			p := next
			next = at(x+span, y)
			dx, dy, n := (next.X-p.X)/span, (next.Y-p.Y)/span, min(span, area.Max.X-x)
			for i := range n {
				to[i] = outside
				if p.X >= 0 && p.Y >= 0 && p.X < w && p.Y < h {
					to[i] = from[int(p.Y)*stride+int(p.X)]
				}
				p.X, p.Y = p.X+dx, p.Y+dy
			}
			to = to[n:]
		}
	}
}
