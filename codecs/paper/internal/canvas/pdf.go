package canvas

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

const (
	pointsPerMM = 72 / 25.4
	// fontSize is how many glyphs go into one Type 3 font: as many as one
	// block of its map back to Unicode may hold.
	fontSize = 100
)

// The objects that others refer to before they are written.
const (
	catalogObject = iota + 1
	pagesObject
	resourcesObject
)

type pdfWriter struct {
	objects []string
	glyphs  []*glyph
	numbers map[*glyph]int
	packer  *zlib.Writer
}

// PDF writes the pages. Each glyph's outline is stored once, in Type 3 fonts,
// so the file is small, needs no font from its reader and can be searched.
func PDF(pages []*Page) []byte {
	w := pdfWriter{objects: make([]string, resourcesObject), numbers: map[*glyph]int{}, packer: zlib.NewWriter(nil)}
	var kids, fonts strings.Builder
	for _, p := range pages {
		fmt.Fprintf(&kids, "%d 0 R ", w.add("<</Type/Page/Parent %d 0 R/MediaBox[0 0 %.2f %.2f]/Resources %d 0 R/Contents %d 0 R>>",
			pagesObject, Width*pointsPerMM, Height*pointsPerMM, resourcesObject, w.stream(w.content(p))))
	}
	for n, glyphs := range slices.Collect(slices.Chunk(w.glyphs, fontSize)) {
		fmt.Fprintf(&fonts, "/F%d %d 0 R", n, w.font(glyphs))
	}
	w.objects[catalogObject-1] = fmt.Sprintf("<</Type/Catalog/Pages %d 0 R>>", pagesObject)
	w.objects[pagesObject-1] = fmt.Sprintf("<</Type/Pages/Count %d/Kids[%s]>>", len(pages), &kids)
	w.objects[resourcesObject-1] = fmt.Sprintf("<</Font<<%s>>>>", &fonts)

	file := bytes.NewBufferString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	var table strings.Builder
	for i, object := range w.objects {
		fmt.Fprintf(&table, "%010d 00000 n \n", file.Len())
		fmt.Fprintf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(file, "xref\n0 %[1]d\n0000000000 65535 f \n%[2]strailer\n<</Size %[1]d/Root %[3]d 0 R>>\nstartxref\n%[4]d\n%%%%EOF\n",
		len(w.objects)+1, &table, catalogObject, file.Len())
	return file.Bytes()
}

func (w *pdfWriter) add(format string, args ...any) int {
	w.objects = append(w.objects, fmt.Sprintf(format, args...))
	return len(w.objects)
}

func (w *pdfWriter) stream(content []byte) int {
	var packed bytes.Buffer
	w.packer.Reset(&packed)
	_, _ = w.packer.Write(content) // a Buffer takes anything
	_ = w.packer.Close()
	return w.add("<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream", packed.Len(), packed.Bytes())
}

func (w *pdfWriter) content(p *Page) []byte {
	out := fmt.Appendf(nil, "%.6f 0 0 %.6f 0 %.2f cm\n", pointsPerMM, -pointsPerMM, Height*pointsPerMM)
	for _, r := range p.rects {
		out = fmt.Appendf(out, "%.3f %.3f %.3f %.3f re f\n", r.X, r.Y, r.W, r.H)
	}
	for _, r := range p.runs {
		out = fmt.Appendf(out, "BT 1 0 0 -1 %.2f %.2f Tm", r.at.X, r.at.Y)
		current := -1
		for _, g := range r.glyphs {
			n, known := w.numbers[g]
			if !known {
				n = len(w.glyphs)
				w.numbers[g], w.glyphs = n, append(w.glyphs, g)
			}
			if n/fontSize != current {
				current = n / fontSize
				out = fmt.Appendf(out, " /F%d %.2f Tf", current, r.size)
			}
			out = fmt.Appendf(out, "<%02x>Tj", n%fontSize)
		}
		out = append(out, " ET\n"...)
	}
	return out
}

func (w *pdfWriter) font(glyphs []*glyph) int {
	var names, procedures, widths, letters strings.Builder
	for code, g := range glyphs {
		fmt.Fprintf(&names, "/g%d", code)
		fmt.Fprintf(&procedures, "/g%d %d 0 R", code, w.stream(g.procedure()))
		fmt.Fprintf(&widths, "%d ", g.advance)
		fmt.Fprintf(&letters, "<%02x> <", code)
		for _, unit := range utf16.AppendRune(nil, g.letter) {
			fmt.Fprintf(&letters, "%04x", unit)
		}
		letters.WriteString(">\n")
	}
	toUnicode := w.stream(fmt.Appendf(nil, "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"+
		"/CMapName /Letters def /CMapType 2 def\n1 begincodespacerange <00> <ff> endcodespacerange\n"+
		"%d beginbfchar\n%sendbfchar\nendcmap CMapName currentdict /CMap defineresource pop end end", len(glyphs), &letters))
	return w.add("<</Type/Font/Subtype/Type3/FontBBox[-500 -500 1500 1500]/FontMatrix[.001 0 0 .001 0 0]/FirstChar 0/LastChar %d"+
		"/Widths[%s]/Encoding<</Differences[0%s]>>/CharProcs<<%s>>/ToUnicode %d 0 R>>",
		len(glyphs)-1, &widths, &names, &procedures, toUnicode)
}

// procedure draws the glyph with y upwards, as a font must.
func (g *glyph) procedure() []byte {
	box := g.outline.Bounds()
	out := fmt.Appendf(nil, "%d 0 %d %d %d %d d1\n", g.advance, box.Min.X, -box.Max.Y, box.Max.X, -box.Min.Y)
	var pen fixed.Point26_6
	draw := func(operator string, points ...fixed.Point26_6) {
		for _, pen = range points {
			out = fmt.Appendf(out, "%d %d ", pen.X, -pen.Y)
		}
		out = append(out, operator...)
	}
	// PDF has only cubic curves.
	towards := func(end, control fixed.Point26_6) fixed.Point26_6 {
		return fixed.Point26_6{X: (end.X + 2*control.X) / 3, Y: (end.Y + 2*control.Y) / 3}
	}
	for _, s := range g.outline {
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			draw("m\n", s.Args[0])
		case sfnt.SegmentOpLineTo:
			draw("l\n", s.Args[0])
		case sfnt.SegmentOpQuadTo:
			draw("c\n", towards(pen, s.Args[0]), towards(s.Args[1], s.Args[0]), s.Args[1])
		case sfnt.SegmentOpCubeTo:
			draw("c\n", s.Args[:]...)
		}
	}
	if len(g.outline) > 0 {
		out = append(out, 'f')
	}
	return out
}
