package faximage

import (
	"bytes"
	"cmp"
	"errors"
	"image"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"denrei/codecs/message"
)

// seeded draws what exercises every 2-D mode: rows that drift from the one
// above, fresh noise, and long runs of both colours.
func seeded(seed uint64, width, height int) *image.Gray {
	dice := rand.New(rand.NewPCG(seed, 1))
	img := blankPage(image.Pt(width, height))
	var edges []int
	for y := range height {
		if dice.IntN(8) == 0 {
			edges = edges[:0]
			longest := []int{4, 70, 70, 400, 400, width, 2 * width}[dice.IntN(7)]
			for x := dice.IntN(2) * dice.IntN(longest); x < width; x += 1 + dice.IntN(longest) {
				edges = append(edges, x)
			}
		}
		for i := range edges {
			if dice.IntN(4) == 0 {
				edges[i] = min(max(edges[i]+dice.IntN(9)-4, 0), width)
			}
		}
		slices.Sort(edges)
		strip{pix: img.Pix, width: width, zero: white}.paint(y, edges)
	}
	return img
}

// form is a page of boxes, at any resolution.
func form(width, height int) *image.Gray {
	img := blankPage(image.Pt(width, height))
	for y := range height {
		for x := range width {
			if x*20/width%4 == 1 && y*30/height%3 == 1 && x*2 < width+y {
				img.Pix[y*width+x] = black
			}
		}
	}
	return img
}

func gray(width int, pix ...byte) *image.Gray {
	return &image.Gray{Pix: pix, Stride: width, Rect: image.Rect(0, 0, width, len(pix)/width)}
}

// drawn reads rows of '#' for black and '.' for white.
func drawn(rows ...string) *image.Gray {
	return gray(len(rows[0]), []byte(strings.NewReplacer("#", "\x00", ".", "\xff").Replace(strings.Join(rows, "")))...)
}

// packed reads a string of 0 and 1, in which E is an EOL.
func packed(digits string) []byte {
	var w bitWriter
	for _, digit := range strings.NewReplacer(" ", "", "E", "000000000001").Replace(digits) {
		w.write(code{bits: int(digit - '0'), length: 1})
	}
	reverseBits(w.data, w.data)
	return w.data
}

type fields map[tag]int

// onePage builds a TIFF of one strip, with its directory last.
func onePage(width, height int, c compression, data []byte, more fields) []byte {
	all := fields{tagWidth: width, tagHeight: height, tagCompression: int(c), tagStripOffsets: headerSize, tagStripByteCounts: len(data)}
	for t, value := range more {
		all[t] = value
	}
	var entries []entry
	for t, value := range all {
		entries = append(entries, entry{t, longField, 1, value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.tag, b.tag) })
	return appendDirectory(append(appendLong([]byte("II*\x00"), headerSize+len(data)), data...), entries, 0)
}

// chain builds a TIFF of blank 8x1 pages, and ends it with the link given.
func chain(pages, lastLink int, subfileType func(page int) int) []byte {
	const size = 2 + 5*entrySize + 4
	file := []byte("II*\x00\x0a\x00\x00\x00\x00\x00")
	for i := range pages {
		next := len(file) + size
		if i == pages-1 {
			next = lastLink
		}
		file = appendDirectory(file, []entry{
			{tagSubfileType, longField, 1, subfileType(i)}, {tagWidth, longField, 1, 8}, {tagHeight, longField, 1, 1},
			{tagStripOffsets, longField, 1, headerSize}, {tagStripByteCounts, longField, 1, 1},
		}, next)
	}
	return file
}

func noThumbnails(int) int { return 0 }

func read(t testing.TB, path string) []byte {
	t.Helper()
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func collect(t testing.TB, file []byte) (pages []Page, total int, err error) {
	total, err = Decode(t.Context(), file, func(p Page) bool {
		pages = append(pages, p)
		return true
	})
	return pages, total, err
}

// sound returns the pages of a file that must have so many, and no fault.
func sound(t testing.TB, file []byte, want int) []Page {
	t.Helper()
	pages, total, err := collect(t, file)
	if err != nil || total != want || len(pages) != want {
		t.Fatalf("%d pages of %d, %v; want %d", len(pages), total, err, want)
	}
	for i, p := range pages {
		if p.Err != nil || p.DamagedRows != 0 {
			t.Fatalf("page %d: %v, %d damaged rows", i, p.Err, p.DamagedRows)
		}
	}
	return pages
}

func same(t testing.TB, got, want *image.Gray) {
	t.Helper()
	if got == nil || got.Rect != want.Rect {
		t.Fatalf("no image of size %v", want.Rect)
	}
	for y := range want.Rect.Dy() {
		if !bytes.Equal(rowOf(got, y), rowOf(want, y)) {
			t.Fatalf("row %d differs", y)
		}
	}
}

func rowOf(img *image.Gray, y int) []byte { return img.Pix[y*img.Stride:][:img.Rect.Dx()] }

// alike allows a mean difference in shade, once got has want's size.
func alike(t testing.TB, got, want *image.Gray, tolerance float64) {
	t.Helper()
	sum := 0
	for i, shade := range resize(got, want.Rect.Size()).Pix {
		sum += int(max(shade, want.Pix[i]) - min(shade, want.Pix[i]))
	}
	if mean := float64(sum) / float64(len(want.Pix)); mean > tolerance {
		t.Fatalf("shades differ by %.2f on average", mean)
	}
}

func refused(t testing.TB, err error, words string) {
	t.Helper()
	var phrase message.Phrase
	if !errors.As(err, &phrase) || phrase.JA == "" || !strings.Contains(phrase.EN, words) {
		t.Fatalf("got %v, want a phrase with %q", err, words)
	}
}
