package paper

import (
	"image"
	"math"
	"testing"

	"denrei/codecs/form"
)

// english is the typeface of a machine with no Japanese font.
func english(t testing.TB) *Typeface {
	t.Helper()
	face, err := findTypeface(nil)
	if err != nil {
		t.Fatal(err)
	}
	return face
}

func white(w, h int) *image.Gray {
	page := image.NewGray(image.Rect(0, 0, w, h))
	paint(page, page.Rect, 0xff)
	return page
}

func paint(page *image.Gray, r image.Rectangle, shade uint8) {
	r = r.Intersect(page.Rect)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := page.Pix[page.PixOffset(r.Min.X, y):][:r.Dx()]
		for x := range row {
			row[x] = shade
		}
	}
}

// cover paints a part of a page of testDPI.
func cover(page *image.Gray, r rect, shade uint8) {
	pixel := func(mm float64) int { return int(math.Round(mm * testDPI / 25.4)) }
	paint(page, image.Rect(pixel(r.X), pixel(r.Y), pixel(r.Right()), pixel(r.Bottom())), shade)
}

// faxed is a page of testDPI turned, shrunk by 3% and sent at 204x98, with its
// rows doubled.
func faxed(page *image.Gray, degrees float64) *image.Gray {
	out := white(1728, 2292)
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	w, h := float64(page.Rect.Dx()), float64(page.Rect.Dy())
	for y := 0; y < 2292; y += 2 {
		row := out.Pix[y*1728:][:1728]
		for x := range row {
			u, v := float64(x-864)*testDPI/204/0.97, float64(y-1146)*testDPI/196/0.97
			u, v = w/2+u*cos+v*sin, h/2-u*sin+v*cos
			if u >= 0 && v >= 0 && u < w && v < h && page.Pix[int(v)*page.Stride+int(u)] < 140 {
				row[x] = 0
			}
		}
		copy(out.Pix[(y+1)*1728:], row)
	}
	return out
}

func readAll(t *testing.T, forms form.Set, pages ...*image.Gray) []Reading {
	t.Helper()
	scan := NewScan(forms)
	for i, page := range pages {
		if kind := scan.Add(page); kind != Ours {
			t.Fatalf("page %d is of kind %d", i+1, kind)
		}
	}
	return scan.Readings()
}

func readOne(t *testing.T, forms form.Set, pages ...*image.Gray) Reading {
	t.Helper()
	readings := readAll(t, forms, pages...)
	if len(readings) != 1 {
		t.Fatalf("%d readings", len(readings))
	}
	return readings[0]
}
