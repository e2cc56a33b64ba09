// Package vision finds a printed page in a fax or a scan, and parts pen
// strokes from noise. It knows nothing of forms.
package vision

import "image"

// maxPixels bounds the work on one page; A4 at 300 dpi is just within it.
const maxPixels = 9_500_000

// Bitmap is an image in ink (1) and paper (0).
type Bitmap struct {
	W, H int
	Pix  []uint8
}

// NewBitmap returns white paper.
func NewBitmap(w, h int) *Bitmap { return &Bitmap{w, h, make([]uint8, w*h)} }

// Ink reports whether a pixel is dark. There is none outside the image.
func (b *Bitmap) Ink(x, y int) bool {
	return x >= 0 && y >= 0 && x < b.W && y < b.H && b.Pix[y*b.W+x] != 0
}

// Count is the number of dark pixels in r.
func (b *Bitmap) Count(r image.Rectangle) int {
	n := 0
	b.rows(r, func(row []uint8) {
		for _, ink := range row {
			n += int(ink)
		}
	})
	return n
}

// Erase whitens r.
func (b *Bitmap) Erase(r image.Rectangle) { b.rows(r, func(row []uint8) { clear(row) }) }

// Copy takes r from a bitmap of the same size.
func (b *Bitmap) Copy(from *Bitmap, r image.Rectangle) {
	r = r.Intersect(image.Rect(0, 0, b.W, b.H))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		copy(b.Pix[y*b.W+r.Min.X:y*b.W+r.Max.X], from.Pix[y*b.W+r.Min.X:])
	}
}

func (b *Bitmap) rows(r image.Rectangle, visit func([]uint8)) {
	r = r.Intersect(image.Rect(0, 0, b.W, b.H))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		visit(b.Pix[y*b.W+r.Min.X : y*b.W+r.Max.X])
	}
}

// flood erases the blot that holds the pixel at start, stepping up to reach
// pixels at a time, and returns its pixels in the space of scratch.
func (b *Bitmap) flood(start, reach int, scratch []int) (pixels []int, bounds image.Rectangle) {
	pixels = scratch[:0]
	pixels, b.Pix[start] = append(pixels, start), 0
	for next := 0; next < len(pixels); next++ {
		x, y := pixels[next]%b.W, pixels[next]/b.W
		bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
		for v := max(y-reach, 0); v <= min(y+reach, b.H-1); v++ {
			for i := v*b.W + max(x-reach, 0); i <= v*b.W+min(x+reach, b.W-1); i++ {
				if b.Pix[i] != 0 {
					pixels, b.Pix[i] = append(pixels, i), 0
				}
			}
		}
	}
	return pixels, bounds
}

// Picture is one page as it arrived.
type Picture struct {
	gray *image.Gray
	ink  *Bitmap
	sums []int32 // of the ink above and to the left of each pixel
}

// NewPicture takes an image that is not empty.
func NewPicture(img *image.Gray) *Picture {
	gray := shrink(img)
	w, h := gray.Rect.Dx(), gray.Rect.Dy()
	p := &Picture{gray, NewBitmap(w, h), make([]int32, (w+1)*(h+1))}
	limit := threshold(gray)
	for y := range h {
		var inRow int32
		ink, above, sums := p.ink.Pix[y*w:], p.sums[y*(w+1)+1:], p.sums[(y+1)*(w+1)+1:]
		for x, shade := range gray.Pix[y*gray.Stride:][:w] {
			if int(shade) < limit {
				ink[x] = 1
				inRow++
			}
			sums[x] = above[x] + inRow
		}
	}
	return p
}

// shrink averages a large image down to maxPixels.
func shrink(img *image.Gray) *image.Gray {
	w, h, by := img.Rect.Dx(), img.Rect.Dy(), 1
	for max(w/by, 1)*max(h/by, 1) > maxPixels {
		by++
	}
	if by == 1 {
		return img
	}
	byX, byY := min(by, w), min(by, h)
	small := image.NewGray(image.Rect(0, 0, w/byX, h/byY))
	for i := range small.Pix {
		sum, corner := 0, i/small.Stride*byY*img.Stride+i%small.Stride*byX
		for y := range byY {
			for _, shade := range img.Pix[corner+y*img.Stride:][:byX] {
				sum += int(shade)
			}
		}
		small.Pix[i] = uint8(sum / (byX * byY) & 0xff)
	}
	return small
}

// threshold lies near the shade of the paper, so that pencil counts as ink.
func threshold(img *image.Gray) int {
	var histogram [256]int
	total := 0
	for y := 0; y < img.Rect.Dy(); y += 4 {
		for _, shade := range img.Pix[y*img.Stride:][:img.Rect.Dx()] {
			histogram[shade]++
		}
		total += img.Rect.Dx()
	}
	paper := 255
	for seen := histogram[paper]; seen < total/3; seen += histogram[paper] {
		paper--
	}
	return max(paper*3/4, 64)
}

// darkness is the share of ink in a rectangle of pixels.
func (p *Picture) darkness(x0, y0, x1, y1 int) float64 {
	area, w, h := (x1-x0)*(y1-y0), p.ink.W, p.ink.H
	x0, y0, x1, y1 = max(x0, 0), max(y0, 0), min(x1, w), min(y1, h)
	if x0 >= x1 || y0 >= y1 {
		return 0
	}
	return float64(p.sums[y1*(w+1)+x1]-p.sums[y1*(w+1)+x0]-p.sums[y0*(w+1)+x1]+p.sums[y0*(w+1)+x0]) / float64(area)
}
