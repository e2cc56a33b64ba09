package paper

import (
	"image"
	"testing"

	"denrei/codecs/internal/fixture"
)

func TestOtherPages(t *testing.T) {
	t.Parallel()
	front := dirty(white(1728, 2292), 3000)
	paint(front, image.Rect(900, 0, 903, 2292), 0)
	for x := 100; x < 1600; x += 24 {
		paint(front, image.Rect(x, 10, x+12, 34), 0)
	}
	note := white(1654, 2339)
	newHand(note, 1).ring(point{X: 100, Y: 100}, 3, 3)
	squares := white(1728, 2292)
	for i := range 16 * 22 {
		paint(squares, image.Rect(0, 0, 48, 48).Add(image.Pt(20+i%16*106, 20+i/16*104)), 0)
	}
	stamped := blankPages(t, &fixture.Forms(t)[0], "minato")[0]
	paint(stamped, image.Rect(1200, 250, 1500, 500), 0)

	for name, c := range map[string]struct {
		page *image.Gray
		want PageKind
	}{
		"nil":          {nil, Empty},
		"no pixels":    {&image.Gray{}, Empty},
		"one pixel":    {white(1, 1), Empty},
		"a thread":     {white(1, 70000), Empty},
		"a cover":      {front, Empty},
		"a short note": {note, Other},
		"black":        {image.NewGray(image.Rect(0, 0, 1728, 2292)), Other},
		"static":       {&image.Gray{Pix: noise(900 * 900), Stride: 900, Rect: image.Rect(0, 0, 900, 900)}, Other},
		"squares":      {squares, Other},
		"label lost":   {stamped, Other},
		"cut short":    {&image.Gray{Pix: make([]byte, 9), Stride: 9, Rect: image.Rect(0, 0, 9, 9)}, Other},
	} {
		scan := NewScan(nil)
		if got := scan.Add(c.page); got != c.want || scan.Readings() != nil {
			t.Errorf("%s is of kind %d", name, got)
		}
	}
}

func TestOtherResolutions(t *testing.T) {
	t.Parallel()
	d := filled(t, english(t), Sheet{Payload: []byte("scanned")})
	for _, dpi := range []float64{100, 400} {
		if r := readOne(t, nil, d.Images(dpi)...); string(r.Payload) != "scanned" {
			t.Errorf("at %v dpi: %+v", dpi, r)
		}
	}
}

func FuzzLabel(f *testing.F) {
	f.Add("kochi/1", "みなと", []byte{magic, blankKind, 1, 1, 0, 0, 0, 0, 200})
	f.Fuzz(func(t *testing.T, form, facility string, body []byte) {
		decodeLabel(sealed(body))
		want := label{sheet: sheetID{blank: true, form: form[:min(len(form), 255)], facility: string([]rune(facility))}, page: 1, pages: 1}
		if got, ok := decodeLabel(want.encode()); !ok || got != want {
			t.Errorf("%+v came back as %+v", want, got)
		}
	})
}
