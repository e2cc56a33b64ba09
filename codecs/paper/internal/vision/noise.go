package vision

import (
	"image"
	"slices"

	"denrei/codecs/paper/internal/canvas"
)

// In millimetres.
const (
	streakLength = 25  // no hand keeps to one row of pixels for so long
	streakWidth  = 1.1 // anything wider could hide a mark, so it stays and raises doubt
	speckExtent  = 1.3
	speckArea    = 0.3
	headerBand   = 12 // where a fax machine prints its line
)

// withoutStreaks removes thin lines that follow the rows or the columns of
// the image, as dirt on the glass and errors on the line make them.
func (b *Bitmap) withoutStreaks(scale float64) *Bitmap {
	const inRow, inColumn, gap = 1, 2, 2
	long, wide := int(streakLength*scale), int(streakWidth*scale)
	streaks := make([]uint8, len(b.Pix))
	type run struct{ first, last int }
	end := func(r run, origin, step int, kind uint8) {
		if r.last-r.first >= long {
			for n := r.first; n <= r.last; n++ {
				streaks[origin+n*step] |= kind
			}
		}
	}
	extend := func(r *run, n, origin, step int, kind uint8) {
		if n-r.last > gap+1 {
			end(*r, origin, step, kind)
			r.first = n
		}
		r.last = n
	}
	columns := make([]run, b.W)
	for y := range b.H {
		var row run
		for x, ink := range b.Pix[y*b.W:][:b.W] {
			if ink != 0 {
				extend(&row, x, y*b.W, 1, inRow)
				extend(&columns[x], y, x, b.W, inColumn)
			}
		}
		end(row, y*b.W, 1, inRow)
	}
	for x, column := range columns {
		end(column, x, b.W, inColumn)
	}

	// bare is true of a thin streak unless a stroke crosses it here.
	bare := func(i, step int, kind uint8) bool {
		before, after := i, i
		for n := 0; n <= wide && before >= 0 && streaks[before]&kind != 0; n++ {
			before -= step
		}
		for n := 0; n <= wide && after < len(streaks) && streaks[after]&kind != 0; n++ {
			after += step
		}
		stroke := func(i int) bool { return i >= 0 && i < len(streaks) && b.Pix[i] != 0 && streaks[i] == 0 }
		return streaks[i]&kind != 0 && (after-before)/step-1 <= wide && (!stroke(before) || !stroke(after))
	}
	clean := &Bitmap{b.W, b.H, slices.Clone(b.Pix)}
	for i, kind := range streaks {
		if kind != 0 && (bare(i, b.W, inRow) || bare(i, 1, inColumn)) {
			clean.Pix[i] = 0
		}
	}
	return clean
}

// Despeckle removes blots too small to be a pen's. Pieces that nearly touch
// count as one, since a fax breaks a thin stroke up.
func (b *Bitmap) Despeckle(scale float64) {
	kept := make([]uint8, len(b.Pix))
	var scratch []int
	for i := range b.Pix {
		if b.Pix[i] == 0 {
			continue
		}
		pixels, bounds := b.flood(i, 3, scratch)
		scratch = pixels
		if float64(max(bounds.Dx(), bounds.Dy())) >= speckExtent*scale && float64(len(pixels)) >= speckArea*scale*scale {
			for _, at := range pixels {
				kept[at] = 1
			}
		}
	}
	b.Pix = kept
}

// Empty reports whether the page holds nothing but noise and a fax header.
func (p *Picture) Empty() bool {
	w, h := p.ink.W, p.ink.H
	if p.darkness(0, 0, w, h) > 0.05 {
		return false
	}
	scale := min(max(float64(min(w, h))/canvas.Width, 1), 1.5*faxScale)
	rest := p.ink.withoutStreaks(scale)
	rest.Despeckle(scale)
	band := int(headerBand * scale)
	body := image.Rectangle{Min: image.Pt(0, band), Max: image.Pt(w, h-band)}
	if w > h && h > 1200 { // turned on its side, and not just a short page
		body.Min.X, body.Max.X = band, w-band
	}
	return float64(rest.Count(body)) < 3*scale*scale
}
