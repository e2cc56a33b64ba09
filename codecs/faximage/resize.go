package faximage

import "image"

// A share is how much of one target pixel a source pixel covers.
type share struct{ source, target, weight int }

// shares lays two rows of pixels over each other. The weights of each target add up to from.
func shares(from, to int) []share {
	all := make([]share, 0, from+to)
	for at, source, target := 0, 0, 0; source < from; {
		sourceEnd, targetEnd := (source+1)*to, (target+1)*from
		end := min(sourceEnd, targetEnd)
		all = append(all, share{source, target, end - at})
		if at = end; end == sourceEnd {
			source++
		}
		if end == targetEnd {
			target++
		}
	}
	return all
}

// resize averages by area, so thin strokes fade rather than vanish, and
// doubling repeats pixels exactly.
func resize(src *image.Gray, size image.Point) *image.Gray {
	from := src.Rect.Size()
	if from == size {
		return src
	}
	dst := image.NewGray(image.Rectangle{Max: size})
	across, down := shares(from.X, size.X), shares(from.Y, size.Y)
	columns, sums := make([]int, from.X), make([]int64, size.X)
	area := int64(from.X) * int64(from.Y)
	for i, row := range down {
		for x, shade := range src.Pix[row.source*src.Stride:][:from.X] {
			columns[x] += int(shade) * row.weight
		}
		if i+1 < len(down) && down[i+1].target == row.target {
			continue
		}
		for _, s := range across {
			sums[s.target] += int64(columns[s.source]) * int64(s.weight)
		}
		out := dst.Pix[row.target*size.X:]
		for x, sum := range sums {
			out[x] = byte((sum + area/2) / area & 0xff)
		}
		clear(columns)
		clear(sums)
	}
	return dst
}
