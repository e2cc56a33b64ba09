package paper

import (
	"image"
	"math"
	"math/rand/v2"
)

const testDPI = 200

// hand marks a page of testDPI as people do.
type hand struct {
	page  *image.Gray
	dice  *rand.Rand
	nib   float64 // the pen's width in millimetres
	shade uint8
}

func newHand(page *image.Gray, seed uint64) *hand {
	return &hand{page: page, dice: rand.New(rand.NewPCG(seed, 0)), nib: 0.5}
}

func (h *hand) between(low, high float64) float64 { return low + (high-low)*h.dice.Float64() }

func (h *hand) near(p point, by float64) point {
	return point{X: p.X + h.between(-by, by), Y: p.Y + h.between(-by, by)}
}

func (h *hand) dot(p point) {
	const scale = testDPI / 25.4
	cx, cy, radius := p.X*scale, p.Y*scale, h.nib/2*scale
	for y := int(cy - radius - 1); y <= int(cy+radius+1); y++ {
		for x := int(cx - radius - 1); x <= int(cx+radius+1); x++ {
			cover := min(max(radius+0.5-math.Hypot(float64(x)+0.5-cx, float64(y)+0.5-cy), 0), 1)
			if image.Pt(x, y).In(h.page.Rect) {
				pixel := &h.page.Pix[h.page.PixOffset(x, y)]
				*pixel = min(*pixel, uint8(255-cover*float64(255-h.shade)))
			}
		}
	}
}

func (h *hand) stroke(points ...point) {
	for i, to := range points[1:] {
		from := points[i]
		steps := math.Ceil(math.Hypot(to.X-from.X, to.Y-from.Y)/0.06) + 1
		for n := 0.0; n <= steps; n++ {
			h.dot(point{X: from.X + (to.X-from.X)*n/steps, Y: from.Y + (to.Y-from.Y)*n/steps})
		}
	}
}

// shape draws points given in units of size about a centre, a little turned.
func (h *hand) shape(c point, size float64, xy ...float64) {
	sin, cos := math.Sincos(h.between(-0.2, 0.2))
	var points []point
	for ; len(xy) > 0; xy = xy[2:] {
		points = append(points, h.near(point{X: c.X + size*(xy[0]*cos-xy[1]*sin), Y: c.Y + size*(xy[0]*sin+xy[1]*cos)}, 0.06*size))
	}
	h.stroke(points...)
}

// ring wobbles, and may stop short or overlap itself.
func (h *hand) ring(c point, wide, high float64) {
	start, sweep, phase, wobble := h.between(0, 2*math.Pi), h.between(0.9, 1.1)*2*math.Pi, h.between(0, 6), h.between(0, 0.07)
	var points []point
	for a := 0.0; a <= sweep; a += 0.1 {
		r := 1 + wobble*math.Sin(2.3*a+phase)
		points = append(points, point{X: c.X + r*wide*math.Cos(start+a), Y: c.Y + r*high*math.Sin(start+a)})
	}
	h.stroke(points...)
}

var manners = []string{"tick", "cross", "fill", "circled box", "circled word", "circled both"}

func (h *hand) mark(o option, manner string) {
	c := h.near(o.box.Centre(), 1)
	switch manner {
	case "tick":
		h.shape(c, h.between(3.5, 8), -0.45, -0.05, -0.12, 0.35, 0.55, -0.55)
	case "cross":
		size := h.between(3, 7)
		h.shape(c, size, -0.5, -0.5, 0.5, 0.5)
		h.shape(c, size, 0.5, -0.5, -0.5, 0.5)
	case "fill":
		var zigzag []float64
		for y, side := -0.5, 0.5; y <= 0.5; y, side = y+0.07, -side {
			zigzag = append(zigzag, side, y)
		}
		h.shape(h.near(o.box.Centre(), 0.6), h.between(3.2, 5.5), zigzag...)
	case "circled box":
		radius := h.between(3.2, 5.2)
		h.ring(c, radius*h.between(0.9, 1.15), radius)
	case "circled word":
		h.ring(h.near(o.word.Centre(), 0.8), o.word.W/2+h.between(0.8, 3), h.between(2.8, 5))
	case "circled both":
		both := rect{X: o.box.X, Y: o.box.Y, W: o.word.Right() - o.box.X, H: o.box.H}
		h.ring(h.near(both.Centre(), 0.8), both.W/2+h.between(1, 3), h.between(3.6, 5.2))
	}
}

// write puts a 1, a 7 or a 0 at the start of an entry.
func (h *hand) write(e entry) {
	c := h.near(point{X: e.area.X + 8, Y: e.area.Centre().Y}, 1)
	if len(e.hints) > 0 && e.hints[0].area.X < c.X {
		c.X += 15
	}
	switch size := h.between(3.5, 6.5); h.dice.IntN(3) {
	case 0:
		h.shape(c, size, 0.05, -0.5, -0.05, 0.5)
	case 1:
		h.shape(c, size, -0.3, -0.5, 0.3, -0.5, -0.1, 0.5)
	default:
		h.ring(c, size/3, size/2)
	}
}
