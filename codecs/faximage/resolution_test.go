package faximage

import (
	"image"
	"math"
	"testing"
)

func TestResolution(t *testing.T) {
	for _, c := range []struct {
		width, height, x, y, unit int
		xdpi, ydpi                float64
	}{
		{1728, 1146, 204, 98, inches, 204, 98},
		{1728, 400, 204, 196, inches, 204, 196},
		{1728, 2292, 80, 77, centimetres, 203, 196},
		{1728, 1146, 0, 0, inches, 204, 98},
		{1728, 1146, 96, 96, inches, 204, 98},
		{2048, 2800, 72, 72, inches, 204, 196},
		{2432, 6470, 204, 1 << 30, inches, 204, 391},
		{2480, 3508, 1, 1, 1, 300, 300},
		{40, 40, 0, 0, inches, 200, 200},
	} {
		file := onePage(c.width, c.height, group4, []byte{0xff}, fields{tagXResolution: c.x, tagYResolution: c.y, tagResolutionUnit: c.unit})
		page, err := DecodePage(t.Context(), file, 0)
		if err != nil || math.Round(page.XDPI) != c.xdpi || math.Round(page.YDPI) != c.ydpi {
			t.Errorf("%+v: %vx%v, %v", c, page.XDPI, page.YDPI, err)
		}
	}
	if x, y := resolution(image.Pt(2048, 1536), 72, 72, false); x != y {
		t.Errorf("a photograph is %vx%v dpi", x, y)
	}
}

func TestSquare(t *testing.T) {
	img := drawn("#.#.", "#...")
	for _, c := range []struct {
		x, y float64
		want *image.Gray
	}{
		{204, 196, img},
		{0, 0, img},
		{204, 98, drawn("#.#.", "#.#.", "#...", "#...")},
		{204, 391, gray(4, 0, 255, 128, 255)},
		{408, 391, gray(2, 128, 191)},
		{267, 400, gray(3, 64, 191, 223)},
	} {
		same(t, Page{Image: img, XDPI: c.x, YDPI: c.y}.Square(), c.want)
	}
	part, _ := img.SubImage(image.Rect(1, 0, 3, 2)).(*image.Gray)
	same(t, Page{Image: part, XDPI: 200, YDPI: 100}.Square(), drawn(".#", ".#", "..", ".."))
	if (Page{}).Square() != nil {
		t.Error("a page with no image has a square one")
	}
}
