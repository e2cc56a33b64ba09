package paper

import (
	"math"
	"slices"

	"denrei/codecs/paper/internal/vision"
)

// passing reports whether a blot is part of a line on its way elsewhere: a
// wide streak, a fold, or a stroke that cancels a whole section.
func (h *handwriting) passing(b vision.Blot) bool {
	for _, angle := range []float64{b.Axis, b.Axis - 0.07, b.Axis + 0.07, b.Axis - 0.14, b.Axis + 0.14, 0, math.Pi / 2} {
		if math.Sin(angle) < 0 {
			angle += math.Pi
		}
		// A tick's tail goes up, so a line that goes down is the tail of the tick below.
		if h.runsOn(b.Centre, angle) && (math.Sin(angle) > 0.7 || h.runsOn(b.Centre, angle+math.Pi)) {
			return true
		}
	}
	return false
}

// runsOn reports whether a line leaves a box and goes further than a tick does.
func (h *handwriting) runsOn(from point, angle float64) bool {
	gaps := 0
	for d := 3.0; d < 8; d += 0.25 {
		at := rect{X: from.X + d*math.Cos(angle), Y: from.Y + d*math.Sin(angle)}
		if h.clean.Count(vision.Pixels(at.Grow(0.3, 0.3))) == 0 {
			gaps++
		}
	}
	return gaps <= 2
}

// straddles reports whether ink leaves a box's row in two places, as a ring
// does that was drawn between the rows or round the next one.
func (h *handwriting) straddles(box rect, beyond float64) bool {
	c := box.Centre()
	for _, y := range []float64{c.Y - tickHeight/2, c.Y + beyond} {
		if h.added.Blot(vision.Pixels(rect{X: c.X - 10, Y: y, W: 20, H: tickHeight/2 - beyond})).Length > 5 {
			return true
		}
	}
	return false
}

// penned reports whether r holds a slanting stroke. Every tick, cross, ring and
// fill does; blots are too short for one, and streaks too straight.
func (h *handwriting) penned(r rect) bool {
	// inked counts the dark pixels on a line that reaches so far each way.
	inked := func(b *vision.Bitmap, x, y int, degrees float64, reach int) (n int) {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		for d := -reach; d <= reach; d++ {
			if b.Ink(x+int(math.Round(float64(d)*cos)), y+int(math.Round(float64(d)*sin))) {
				n++
			}
		}
		return n
	}
	slants := func(x, y int, degrees float64) bool {
		if inked(h.clean, x, y, degrees, 9) < 17 {
			return false
		}
		// A blot that touches print is as long as this, but it is not as thin.
		added := inked(h.added, x, y, degrees, 12)
		return added >= 23 || added >= 13 && inked(h.clean, x, y, degrees+90, 8) <= 9
	}
	pixels := vision.Pixels(r)
	for y := pixels.Min.Y; y < pixels.Max.Y; y++ {
		for x := pixels.Min.X; x < pixels.Max.X; x++ {
			for degrees := 25.0; degrees <= 65 && h.added.Ink(x, y); degrees += 10 {
				if slants(x, y, degrees) || slants(x, y, -degrees) {
					return true
				}
			}
		}
	}
	return false
}

// spotted reports whether an entry is so dirty that spots could have run
// together into the shape of a mark.
func (h *handwriting) spotted(e entry) bool {
	spots := h.clean.Spots(vision.Pixels(e.area.Grow(-ruleSlack, -ruleSlack)))
	for _, o := range e.options { // letters have dots too
		spots = slices.DeleteFunc(spots, vision.Pixels(o.word).Overlaps)
	}
	return len(spots) >= 3
}

// streaked reports whether a line that is too broken or too slanted to have
// been removed crosses an option. Two of them can look like a mark.
func (h *handwriting) streaked(o option) bool {
	crosses := func(at point, angle float64) bool {
		sin, cos := math.Sincos(angle)
		for _, side := range []float64{-1, 1} {
			inked := 0
			for step := 4 * vision.Scale; step < 12*vision.Scale; step++ {
				if step == 15*vision.Scale/2 && inked < 10 {
					return false // only the print of the next cell is left
				}
				d := side * float64(step)
				if h.clean.Ink(int(at.X*vision.Scale+d*cos), int(at.Y*vision.Scale+d*sin)) {
					inked++
				}
			}
			if inked < 4*vision.Scale {
				return false
			}
		}
		return true
	}
	c := o.box.Centre()
	for angle := -0.06; angle < 0.07; angle += 0.015 {
		for y := c.Y - 5.5; y < c.Y+5.5; y += 1.0 / vision.Scale {
			if crosses(point{X: c.X, Y: y}, angle) {
				return true
			}
		}
		for x := o.box.X - 3.5; x < o.word.Right()+4; x += 1.0 / vision.Scale {
			if crosses(point{X: x, Y: c.Y}, angle+math.Pi/2) {
				return true
			}
		}
	}
	return false
}
