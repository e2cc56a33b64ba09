//go:build interop

package faximage

import (
	"bytes"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A workshop is a folder in which outside tools run.
type workshop struct {
	*testing.T
	dir string
}

func newWorkshop(t *testing.T) workshop { return workshop{t, t.TempDir()} }

func (w workshop) path(name string) string { return filepath.Join(w.dir, name) }

func (w workshop) write(name string, data []byte) {
	w.Helper()
	if err := os.WriteFile(w.path(name), data, 0o600); err != nil {
		w.Fatal(err)
	}
}

// run fails on a warning too: libtiff only warns of a bad row.
func (w workshop) run(format string, args ...any) string {
	w.Helper()
	words := strings.Fields(fmt.Sprintf(format, args...))
	var warnings bytes.Buffer
	command := exec.CommandContext(w.Context(), words[0], words[1:]...)
	command.Dir, command.Stderr = w.dir, &warnings
	out, err := command.Output()
	if err != nil || warnings.Len() > 0 {
		w.Fatalf("%v: %v: %s", words, err, &warnings)
	}
	return string(out)
}

// byLibtiff has libtiff decode to plain RGBA, so that none of this package's decoders has a say.
func (w workshop) byLibtiff(name string) (pages []*image.Gray) {
	w.Helper()
	w.run("tiff2rgba -c none %s same-order.tif", name)
	w.run("tiffcp -f msb2lsb same-order.tif rgba.tif")
	file := read(w, w.path("rgba.tif"))
	for _, d := range openTIFF(file).pages {
		var pix []byte
		for b, i := d.blocks(), 0; i < b.count(); i++ {
			for rgba := b.in(file, i); len(rgba) > 0; rgba = rgba[4:] {
				pix = append(pix, rgba[1])
			}
		}
		pages = append(pages, gray(d.number(tagWidth, 0), pix...))
	}
	return pages
}

func (w workshop) agree(name string, count int) []Page {
	w.Helper()
	pages, want := sound(w, read(w, w.path(name)), count), w.byLibtiff(name)
	for i, page := range pages {
		same(w, page.Image, want[i])
	}
	return pages
}

func pbm(img *image.Gray) []byte {
	file := fmt.Appendf(nil, "P4\n%d %d\n", img.Rect.Dx(), img.Rect.Dy())
	for y := range img.Rect.Dy() {
		row := make([]byte, (img.Rect.Dx()+7)/8)
		for x, shade := range rowOf(img, y) {
			row[x/8] |= ^shade & 0x80 >> (x % 8)
		}
		file = append(file, row...)
	}
	return file
}

func TestInteropEveryCodingAndLayout(t *testing.T) {
	sources := []*image.Gray{seeded(1, 1728, 300), seeded(2, 2432, 150), seeded(3, 1001, 77), seeded(4, 5600, 120)}
	for _, coding := range []string{"g3:1d", "g3:1d:fill", "g3:2d", "g3:2d:fill", "g4", "none", "packbits", "lzw", "zip"} {
		t.Run(coding, func(t *testing.T) {
			w := newWorkshop(t)
			for i, source := range sources {
				w.write("page.pbm", pbm(source))
				w.run("ppm2tiff -c none -R 200 page.pbm %d.tif", i)
			}
			w.run("tiffset -s 262 1 1.tif") // one page has black for zero
			for _, fillOrder := range []string{"msb2lsb", "lsb2msb"} {
				for _, byteOrder := range []string{"-L", "-B"} {
					for _, rows := range []int{1, 37, 100000} {
						w.run("tiffcp -c %s -f %s %s -r %d 0.tif 1.tif 2.tif 3.tif all.tif", coding, fillOrder, byteOrder, rows)
						same(t, w.agree("all.tif", len(sources))[3].Image, sources[3])
					}
				}
			}
		})
	}
}

func TestInteropLibtiffReadsWhatIsWritten(t *testing.T) {
	w := newWorkshop(t)
	sources := []*image.Gray{seeded(5, 1654, 2339), form(2480, 3508), gray(1, black)}
	w.write("out.tif", EncodeTIFF(sources))
	w.agree("out.tif", len(sources))
	for i, page := range w.byLibtiff("out.tif") {
		same(t, page, faxSheet(sources[i]))
	}
	info := w.run("tiffinfo out.tif")
	for _, want := range []string{"Image Width: 1728 Image Length: 2292", "204, 196 pixels/inch", "CCITT Group 3", "lsb-to-msb", "min-is-white", "Page Number: 2-3", "multi-page document"} {
		if !strings.Contains(info, want) {
			t.Errorf("no %q in %s", want, info)
		}
	}
}

func TestInteropScannersTIFFs(t *testing.T) {
	w := newWorkshop(t)
	source := seeded(6, 500, 300)
	soft := resize(source, image.Pt(333, 200))
	w.write("bilevel.pnm", pbm(source))
	w.write("grey.pnm", append([]byte("P5\n333 200\n255\n"), soft.Pix...))
	colour := []byte("P6\n333 200\n255\n")
	for _, shade := range soft.Pix {
		colour = append(colour, shade, shade, shade)
	}
	w.write("colour.pnm", colour)
	for kind, recodings := range map[string][]string{
		"bilevel": {"g4 -t", "lzw -t"},
		"grey":    {"none -f lsb2msb", "lzw:2", "zip -B", "packbits", "lzw -t", "jpeg -r 16"},
		"colour":  {"none", "lzw:2", "zip -t", "jpeg -r 16", "jpeg:r -r 16"},
	} {
		w.run("ppm2tiff -c none %s.pnm plain.tif", kind)
		for _, recoding := range recodings {
			t.Run(kind+" "+recoding, func(t *testing.T) {
				w := workshop{t, w.dir}
				w.run("tiffcp -c %s plain.tif plain.tif scan.tif", recoding)
				if strings.HasPrefix(recoding, "jpeg") { // decoders round differently
					alike(t, sound(t, read(t, w.path("scan.tif")), 2)[1].Image, w.byLibtiff("scan.tif")[1], 0.5)
				} else {
					w.agree("scan.tif", 2)
				}
			})
		}
	}
	w.run("ppm2tiff -c none colour.pnm plain.tif")
	w.run("tiffcp -p separate plain.tif scan.tif")
	_, err := DecodePage(t.Context(), read(t, w.path("scan.tif")), 0)
	refused(t, err, "PlanarConfiguration")
}

func TestInteropGhostscriptFaxes(t *testing.T) {
	w := newWorkshop(t)
	w.write("in.pdf", faxPDF(seeded(7, 1728, 1146), 2))
	for _, device := range []string{"tiffg3", "tiffg32d", "tiffg4", "tiffcrle"} {
		w.run("gs -q -sDEVICE=%s -r204x98 -o fax.tif in.pdf", device)
		if page := w.agree("fax.tif", 2)[1]; page.XDPI != 204 || page.YDPI != 98 {
			t.Errorf("%s: %vx%v dpi", device, page.XDPI, page.YDPI)
		}
	}
}

func TestInteropPDFFromLibtiff(t *testing.T) {
	w := newWorkshop(t)
	sources := []*image.Gray{form(827, 1170), turned(form(1170, 827))}
	w.write("fax.tif", EncodeTIFF(sources))
	w.run("tiff2pdf -o fax.pdf fax.tif")
	for i, page := range sound(t, read(t, w.path("fax.pdf")), 2) {
		alike(t, page.Image, faxSheet(sources[i]), 2)
	}
}
