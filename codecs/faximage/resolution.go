package faximage

import (
	"image"
	"math"
)

const (
	workingDPI = 200

	faxXDPI      = 204
	standardYDPI = 98
	fineYDPI     = 196
	superYDPI    = 391

	a4Inches     = 210 / 25.4 // across
	a3LongInches = 420 / 25.4
)

// resolution returns what a file states if paper could be that size, and
// otherwise a guess. A photograph that happens to be as wide as a fax is not
// faxLike, and keeps its square pixels.
func resolution(size image.Point, x, y float64, faxLike bool) (xdpi, ydpi float64) {
	width, height := float64(size.X), float64(size.Y)
	if plausible(width, height, x, y) {
		return x, y
	}
	// A sheet is about 1.4 times as long as it is wide, which tells the modes apart.
	switch tall := height / width; {
	case !faxLike:
	case size.X == 1728 || size.X == 2048 || size.X == 2432:
		if tall < 0.95 {
			return faxXDPI, standardYDPI
		}
		if tall > 2.2 {
			return faxXDPI, superYDPI
		}
		return faxXDPI, fineYDPI
	case size.X == 2592 || size.X == 3072 || size.X == 3648:
		return 300, 300
	case size.X == 3456 || size.X == 4096 || size.X == 4864:
		return 2 * faxXDPI, superYDPI
	}
	if dpi := min(width, height) / a4Inches; dpi >= lowestDPI {
		return dpi, dpi
	}
	return workingDPI, workingDPI // too small to be a whole sheet
}

const lowestDPI, highestDPI = 70, 1300

// plausible is false for the 72 or 96 dpi that programs write when they do not know.
func plausible(width, height, x, y float64) bool {
	const longSide, shortSide, flattest = 17.5, 12.5, 4.5 // a little over A3 and ledger; 408x98
	return min(x, y) >= lowestDPI && max(x, y) <= highestDPI && max(x/y, y/x) <= flattest &&
		width/x <= longSide && min(width/x, height/y) <= shortSide
}

// Square returns the page with square pixels at about 200 dpi. That is Image
// itself if it is near enough, as at 204x196, and nil if there is no Image.
func (p Page) Square() *image.Gray {
	if p.Image == nil || p.Image.Rect.Empty() {
		return p.Image
	}
	size, x, y := p.Image.Rect.Size(), p.XDPI, p.YDPI
	if known := x > 0 && y > 0; !known {
		x, y = resolution(size, x, y, true)
	}
	across := scaleTo(workingDPI, x)
	width, height := float64(size.X)*across, float64(size.Y)*scaleTo(x*across, y)
	shrink := min(1, math.Sqrt(maxPixels/(width*height)), maxSide/max(width, height))
	return resize(p.Image, image.Pt(rounded(width*shrink), rounded(height*shrink)))
}

// scaleTo prefers a whole ratio that comes near, since it keeps edges sharp.
func scaleTo(target, dpi float64) float64 {
	for _, scale := range []float64{1, 2, 0.5} {
		if math.Abs(dpi*scale/target-1) <= 0.05 {
			return scale
		}
	}
	return target / dpi
}

func rounded(length float64) int { return max(1, int(math.Round(length))) }
