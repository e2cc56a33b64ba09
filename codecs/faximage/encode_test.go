package faximage

import (
	"image"
	"testing"
)

func TestEncodeTIFF(t *testing.T) {
	want := form(827, 1170)
	landscape := turned(turned(turned(want)))
	file := EncodeTIFF([]*image.Gray{want, form(1654, 2339), landscape})
	for i, page := range sound(t, file, 3) {
		if size := page.Image.Rect.Size(); size.X != 1728 || size.Y < 2292 || size.Y > 2293 || page.XDPI != 204 || page.YDPI != 196 {
			t.Errorf("page %d is %v at %vx%v", i, size, page.XDPI, page.YDPI)
		}
		paper, _ := page.Image.SubImage(image.Rect(20, 0, 1707, 2292)).(*image.Gray)
		alike(t, paper, want, 2)
		d := openTIFF(file).pages[i]
		if number := d.field(tagPageNumber); number.at(0, -1) != i || number.at(1, -1) != 3 || d.offset&1 != 0 {
			t.Errorf("page %d has number %v, at %d", i, number.data, d.offset)
		}
		alone, err := DecodePage(t.Context(), file, i)
		if err != nil {
			t.Fatal(err)
		}
		same(t, alone.Image, page.Image)
	}
	if EncodeTIFF(nil) != nil {
		t.Error("a file with no pages")
	}
}

func BenchmarkTIFFPage(b *testing.B) {
	file := EncodeTIFF([]*image.Gray{seeded(1, 1654, 2339)})
	for b.Loop() {
		sound(b, file, 1)
	}
}

func BenchmarkSquareStandardPage(b *testing.B) {
	page := Page{Image: seeded(1, 1728, 1146), XDPI: 204, YDPI: 98}
	for b.Loop() {
		page.Square()
	}
}

func BenchmarkEncodePage(b *testing.B) {
	pages := []*image.Gray{seeded(1, 1654, 2339)}
	for b.Loop() {
		EncodeTIFF(pages)
	}
}
