//go:build interop

package paper

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/codecs/faximage"
	"denrei/codecs/form"
)

func run(t *testing.T, folder string, input []byte, command ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	var complaints bytes.Buffer
	cmd.Dir, cmd.Stdin, cmd.Stderr = folder, bytes.NewReader(input), &complaints
	// Huge pages halve ImageMagick's time.
	cmd.Env = append(os.Environ(), "MAGICK_THREAD_LIMIT=1", "GLIBC_TUNABLES=glibc.malloc.hugetlb=1")
	out, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v\n%s", command[0], err, &complaints)
	}
	return out
}

func japanese(t *testing.T) *Typeface {
	t.Helper()
	face, err := LoadTypeface("")
	if err != nil || !face.Japanese() {
		t.Fatalf("no Japanese font is installed (%v)", err)
	}
	return face
}

// printOut renders a document's PDF with poppler.
func printOut(t *testing.T, d *Document) (pages []*image.Gray) {
	t.Helper()
	pdf, err := d.PDF()
	if err != nil {
		t.Fatal(err)
	}
	out := bytes.NewBuffer(run(t, "", pdf, "pdftoppm", "-r", fmt.Sprint(testDPI), "-gray", "-"))
	for out.Len() > 0 {
		var w, h int
		if _, err := fmt.Fscanf(out, "P5\n%d %d\n255\n", &w, &h); err != nil {
			t.Fatal(err)
		}
		pages = append(pages, &image.Gray{Pix: out.Next(w * h), Stride: w, Rect: image.Rect(0, 0, w, h)})
	}
	return pages
}

func pgm(page *image.Gray) []byte {
	return append(fmt.Appendf(nil, "P5\n%d %d\n255\n", page.Rect.Dx(), page.Rect.Dy()), page.Pix...)
}

// badLine is ImageMagick's arguments for one page through a poor fax machine.
func badLine(dice *rand.Rand) []string {
	between := func(low, high float64) float64 { return low + (high-low)*dice.Float64() }
	const cx, cy, pixelsPerMM = 827, 1169.5, testDPI / 25.4
	turn := between(-3, 3)
	if dice.IntN(4) == 0 {
		turn += 180
	}
	// One map turns, scales, shifts and reduces to 204x98, which is quicker than two.
	const toX, toY = 204.0 / testDPI, 98.0 / testDPI
	sin, cos := math.Sincos(turn * math.Pi / 180)
	scale := between(0.94, 1.02)
	sx, sy := scale*toX, scale*between(0.99, 1.01)*toY
	x, y := 864+between(-4, 4)*pixelsPerMM*toX, 573+between(-4, 4)*pixelsPerMM*toY
	place := fmt.Sprintf("%f,%f,%f,%f,%f,%f", sx*cos, sy*sin, -sx*sin, sy*cos, x-sx*(cos*cx-sin*cy), y-sy*(sin*cx+cos*cy))

	var dirt strings.Builder
	for range dice.IntN(4000) {
		fmt.Fprintf(&dirt, "point %d,%d ", dice.IntN(1728), dice.IntN(1146))
	}
	block := func(colour string, x, y, w, h int) {
		fmt.Fprintf(&dirt, "fill %s ", colour)
		for row := y; row < y+h; row++ {
			fmt.Fprintf(&dirt, "line %d,%d %d,%d ", x, row, x+w-1, row)
		}
	}
	for range dice.IntN(150) {
		block("black", dice.IntN(1728), dice.IntN(1146), 2+dice.IntN(3), 1+dice.IntN(2))
	}
	for range dice.IntN(4) {
		colour := []string{"black", "black", "white"}[dice.IntN(3)]
		if dice.IntN(2) == 0 {
			block(colour, 0, dice.IntN(1146), 1728, 1+dice.IntN(2))
			continue
		}
		x := dice.IntN(1728)
		for column := range 1 + dice.IntN(4) {
			fmt.Fprintf(&dirt, "fill %s line %d,0 %[2]d,1145 ", colour, x+column)
		}
	}
	for x := 100; x < 1600; x += 24 { // the sending machine's header line
		block("black", x, 4, 3+dice.IntN(14), 2)
		block("black", x, 6, 3, 9)
	}
	return []string{"-virtual-pixel", "white", "-filter", "point", "-interpolate", "bilinear",
		"-define", "distort:viewport=1728x1146+0+0", "-distort", "AffineProjection", place, "+repage",
		"+antialias", "-fill", "black", "-draw", dirt.String(), "-threshold", fmt.Sprintf("%.0f%%", between(48, 62))}
}

// transmit degrades each page with ImageMagick and codes the fax with libtiff.
func transmit(t *testing.T, pages []*image.Gray, dice *rand.Rand, line func(*rand.Rand) []string) []byte {
	t.Helper()
	folder := t.TempDir()
	defer func() { _ = os.RemoveAll(folder) }()
	command := []string{"tiffcp", "-f", "lsb2msb", "-c", []string{"g3:1d", "g3:2d", "g3:2d:fill", "g4"}[dice.IntN(4)]}
	for i, page := range pages {
		name := fmt.Sprintf("%d.tif", i)
		run(t, folder, pgm(page), slices.Concat([]string{"convert", "pgm:-"}, line(dice),
			[]string{"-density", "204x98", "-units", "PixelsPerInch", "-alpha", "off", "-depth", "1", "-compress", "none", name})...)
		command = append(command, name)
	}
	run(t, folder, nil, append(command, "fax.tif")...)
	file, err := os.ReadFile(filepath.Join(folder, "fax.tif"))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// receive reads a fax, and says how long each page took.
func receive(t *testing.T, forms form.Set, file []byte) (readings []Reading, kinds []PageKind, times []time.Duration) {
	t.Helper()
	scan := NewScan(forms)
	if _, err := faximage.Decode(t.Context(), file, func(p faximage.Page) bool {
		if p.Err != nil {
			t.Error(p.Err)
		}
		page, start := p.Square(), time.Now()
		kinds = append(kinds, scan.Add(page))
		times = append(times, time.Since(start))
		return true
	}); err != nil {
		t.Fatal(err)
	}
	return scan.Readings(), kinds, times
}
