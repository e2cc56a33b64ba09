//go:build !race

// Compiling PDFium takes ten times as long under the race detector.

package faximage

import (
	"context"
	"errors"
	"image"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/klippa-app/go-pdfium/requests"
)

// slowPDF's first page fills the sheet a million times, in little memory.
func slowPDF() []byte {
	fills := stream("/Subtype /Form /BBox ["+a4Box+"]", strings.Repeat("0 0 m 595 9 l 590 841 l 3 830 l f\n", 1000))
	return pdfOf(a4Box, []string{fills}, strings.Repeat("/X Do\n", 1000), inchBlock)
}

func hasInchBlock(t *testing.T, p Page) {
	t.Helper()
	if p.Err != nil || p.Image.Rect.Size() != image.Pt(1654, 2339) || p.XDPI != 200 || p.YDPI != 200 {
		t.Errorf("not A4 at 200 dpi: %v", p.Err)
	} else if p.Image.GrayAt(300, 2039).Y != black || p.Image.GrayAt(410, 2039).Y != white {
		t.Error("the block is not where it was drawn")
	}
}

func TestPDFPages(t *testing.T) {
	file := pdfOf(a4Box, nil, "", inchBlock)
	pages := sound(t, file, 2)
	same(t, pages[0].Image, blankPage(image.Pt(1654, 2339)))
	hasInchBlock(t, pages[1])
	var group sync.WaitGroup
	for range 2 * maxSandboxes {
		group.Go(func() {
			page, err := DecodePage(t.Context(), file, 1)
			page.Err = err
			hasInchBlock(t, page)
		})
	}
	group.Wait()
}

func TestPDFOfAFax(t *testing.T) {
	want := form(1728, 1146)
	alike(t, sound(t, faxPDF(want, 1), 1)[0].Image, want, 2)
}

func TestPDFPageThatCannotBeDrawnIsNotPassedOffAsBlank(t *testing.T) {
	damaged := stream("/Subtype /Image /Width 99 /Height 99 /BitsPerComponent 8 /ColorSpace /DeviceGray /Filter /DCTDecode", "junk")
	font := "<</Type /Font /Subtype /Type0 /BaseFont /MS-Gothic /Encoding /UniJIS-UCS2-H /DescendantFonts [<</Type /Font " +
		"/Subtype /CIDFontType2 /BaseFont /MS-Gothic /CIDSystemInfo <</Registry (Adobe) /Ordering (Japan1) /Supplement 2>>>>]>>"
	for _, file := range [][]byte{
		pdfOf(a4Box, []string{damaged}, "500 0 0 800 0 0 cm /X Do"),
		pdfOf(a4Box, []string{font}, "BT /X 40 Tf 72 400 Td <75c59662> Tj ET"),
	} {
		_, err := DecodePage(t.Context(), file, 0)
		refused(t, err, "cannot be drawn")
	}
	same(t, sound(t, faxPDF(blankPage(image.Pt(1728, 100)), 1), 1)[0].Image, blankPage(image.Pt(1654, 2339)))
}

func TestHugePDFPageIsShrunk(t *testing.T) {
	if size := sound(t, pdfOf("0 0 14400 7200", nil, inchBlock), 1)[0].Image.Rect.Size(); size != image.Pt(3307, 1654) {
		t.Errorf("size %v", size)
	}
}

func TestUnreadablePDFs(t *testing.T) {
	for words, file := range map[string][]byte{"damaged": []byte("%PDF-1.4\nnothing"), "password": read(t, "testdata/password.pdf")} {
		for range maxSandboxes + 1 { // a refusal must give its turn back
			_, _, err := collect(t, file)
			refused(t, err, words)
		}
	}
}

func TestSlowPDFPageIsInterruptedAndTheNextIsRead(t *testing.T) {
	doc, err := open(t.Context(), slowPDF())
	if err != nil {
		t.Fatal(err)
	}
	defer doc.close()
	page, err := pageWithin(t.Context(), 200*time.Millisecond, doc, 0)
	if err != nil {
		t.Fatal(err)
	}
	refused(t, page.Err, "too long")
	hasInchBlock(t, doc.page(t.Context(), 1))
}

func TestCallersDeadlineInterruptsPDF(t *testing.T) {
	<-engineReady()
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := DecodePage(ctx, slowPDF(), 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestSandboxHasNoFilesAndBoundedMemory(t *testing.T) {
	<-engineReady()
	s, err := newSandbox(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer s.kill()
	path := "testdata/password.pdf"
	if _, err := s.OpenDocument(&requests.OpenDocument{FilePath: &path}); err == nil || strings.Contains(err.Error(), "password") {
		t.Errorf("the file was reached: %v", err)
	}
	page := requests.Page{ByIndex: &requests.PageByIndex{}}
	file := pdfOf(a4Box, nil, "")
	opened, err := s.OpenDocument(&requests.OpenDocument{File: &file})
	if err != nil {
		t.Fatal(err)
	}
	page.ByIndex.Document = opened.Document
	if _, err := s.RenderPageInDPI(&requests.RenderPageInDPI{Page: page, DPI: 900}); err == nil {
		t.Error("310 MB were allocated")
	}
}

func BenchmarkPDFPage(b *testing.B) {
	file := faxPDF(seeded(1, 1728, 2292), 1)
	<-engineReady()
	for b.Loop() {
		sound(b, file, 1)
	}
}
