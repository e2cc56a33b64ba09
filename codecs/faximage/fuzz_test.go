//go:build !race

package faximage

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/jpeg"
	"image/png"
	"testing"
	"time"
	"unicode/utf8"
)

// decodesOrExplains wants of any file that each page is an image within the limits, or has words for an operator.
func decodesOrExplains(ctx context.Context, t *testing.T, file []byte) {
	_, err := Decode(ctx, file, func(p Page) bool {
		if p.Err != nil {
			refused(t, p.Err, "")
		} else if len(p.Image.Pix) > maxPixels || p.Square().Rect.Empty() {
			t.Errorf("%v at %vx%v", p.Image.Rect, p.XDPI, p.YDPI)
		}
		return true
	})
	if err != nil && !errors.Is(err, context.DeadlineExceeded) {
		refused(t, err, "")
	}
}

func FuzzPicture(f *testing.F) {
	for _, img := range []image.Image{form(64, 48), image.NewNRGBA(image.Rect(0, 0, 9, 9))} {
		var asPNG, asJPEG bytes.Buffer
		if err := errors.Join(png.Encode(&asPNG, img), jpeg.Encode(&asJPEG, img, nil)); err != nil {
			f.Fatal(err)
		}
		f.Add(asPNG.Bytes())
		f.Add(asJPEG.Bytes())
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if Type(file) != typePNG && Type(file) != typeJPEG {
			t.Skip()
		}
		decodesOrExplains(t.Context(), t, file)
	})
}

// fuzzPDF gives each input less time than the fuzzer takes for a hang.
func fuzzPDF(f *testing.F, try func(context.Context, *testing.T, []byte)) {
	const box = "0 0 144 144"
	f.Add(pdfOf(box, nil, "9 9 72 72 re f", ""))
	f.Add(pdfOf(box, []string{"<</Type /Font /Subtype /Type1 /BaseFont /Helvetica>>"}, "BT /X 9 Tf 9 99 Td (beds) Tj 60 0 Td (12) Tj ET 60 95 m 90 102 l S"))
	f.Add(faxPDF(form(64, 48), 1))
	<-engineReady()
	f.Fuzz(func(t *testing.T, file []byte) {
		if Type(file) != typePDF { // skipping these would leave the fuzzer with little else
			file = append([]byte("%PDF-1.4\n"), file...)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 3*time.Second)
		defer cancel()
		if try(ctx, t, file); len(sandboxTurns) > 0 {
			t.Error("it kept its sandbox")
		}
	})
}

func FuzzPDFPages(f *testing.F) { fuzzPDF(f, decodesOrExplains) }

func FuzzPDFText(f *testing.F) {
	fuzzPDF(f, func(ctx context.Context, t *testing.T, file []byte) {
		text, err := Text(ctx, file)
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			refused(t, err, "")
		}
		if !utf8.ValidString(text) || err != nil && text != "" {
			t.Errorf("%q, %v", text, err)
		}
	})
}
