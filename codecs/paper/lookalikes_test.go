package paper

import (
	"slices"
	"testing"

	"denrei/codecs/internal/fixture"
)

func TestLookalikesAreFlagged(t *testing.T) {
	t.Parallel()
	forms := fixture.Forms(t)
	const field = "water_supplied"
	box := itemOf(t, &forms[0], 0, field).entries[0].options[1].box.Centre()
	at := func(dx, dy float64) point { return point{X: box.X + dx, Y: box.Y + dy} }
	for name, spoil := range map[string]func(*hand){
		"twin slanting streaks": func(h *hand) {
			h.stroke(at(-3, -60), at(1, 60))
			h.stroke(at(-1, -60), at(3, 60))
		},
		"crossing short streaks": func(h *hand) {
			h.stroke(at(0, -4), at(0, 4))
			h.stroke(at(-5, 0), at(3, 0))
		},
		"a ring between the rows":  func(h *hand) { h.ring(at(0, 6.5), 5.5, 5.5) },
		"the tail of a tick below": func(h *hand) { h.stroke(at(-6, 11), at(-4, 14), at(0.5, -1.5)) },
		"blots": func(h *hand) {
			h.nib = 1.5
			for _, p := range []point{at(-2.3, 2.6), at(1, -0.8), at(-0.5, -3.6), at(-4.5, 0)} {
				h.dot(p)
			}
		},
		"a tick with a note": func(h *hand) {
			h.shape(box, 5, -0.45, -0.05, -0.12, 0.35, 0.55, -0.55)
			h.ring(at(35, 0), 2, 3)
		},
	} {
		h := newHand(blankPages(t, &forms[0], "minato")[0], 1)
		spoil(h)
		if r := readOne(t, forms, faxed(h.page, 0)); r.Fields[field] != nil || !slices.Contains(problemFields(r), field) {
			t.Errorf("%s: fields %v, problems %v", name, r.Fields, problemFields(r))
		}
	}
}
