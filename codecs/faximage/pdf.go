package faximage

import (
	"bytes"
	"context"
	"errors"
	"image"

	"github.com/klippa-app/go-pdfium/enums"
	pdferrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
)

const (
	pointsPerInch = 72
	maxRendered   = 16_000_000 // pixels: A2
)

type pdfFile struct {
	file    []byte
	total   int
	sandbox *sandbox // nil after a failure, until the next page needs one
	handle  references.FPDF_DOCUMENT
}

func openPDF(ctx context.Context, file []byte) (*pdfFile, error) {
	if err := awaitTurn(ctx); err != nil {
		return nil, err
	}
	limited, cancel := context.WithTimeout(ctx, pageTime)
	defer cancel()
	p := &pdfFile{file: file}
	err := p.load(limited)
	if err == nil && p.total > 0 {
		return p, nil
	}
	p.close()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, errTooSlow
	case errors.Is(err, pdferrors.ErrPassword), errors.Is(err, pdferrors.ErrSecurity):
		return nil, errPassword
	}
	return nil, unreadable("PDF")
}

func (p *pdfFile) load(ctx context.Context) (err error) {
	if p.sandbox, err = newSandbox(ctx); err != nil {
		return err
	}
	return p.sandbox.run(ctx, func() error {
		opened, err := p.sandbox.OpenDocument(&requests.OpenDocument{File: &p.file})
		if err != nil {
			return err
		}
		counted, err := p.sandbox.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: opened.Document})
		if err != nil {
			return err
		}
		p.handle, p.total = opened.Document, counted.PageCount
		return nil
	})
}

func (p *pdfFile) count() (int, error) { return p.total, nil }

func (p *pdfFile) discard() {
	if p.sandbox != nil {
		p.sandbox.kill()
		p.sandbox = nil
	}
}

func (p *pdfFile) close() {
	p.discard()
	endTurn()
}

func (p *pdfFile) page(ctx context.Context, index int) Page {
	var img *image.Gray
	var err error
	if p.sandbox == nil {
		err = p.load(ctx)
	}
	if err == nil {
		err = p.sandbox.run(ctx, func() (err error) {
			img, err = p.render(index)
			return err
		})
	}
	if errors.Is(err, errNotDrawn) {
		return Page{Err: err}
	}
	if err != nil {
		p.discard() // a trap leaves PDFium's memory in any state
		return Page{Err: undecodable("PDF", err)}
	}
	return Page{Image: img, XDPI: workingDPI, YDPI: workingDPI}
}

func (p *pdfFile) render(index int) (*image.Gray, error) {
	page := requests.Page{ByIndex: &requests.PageByIndex{Document: p.handle, Index: index}}
	points, err := p.sandbox.GetPageSize(&requests.GetPageSize{Page: page})
	if err != nil {
		return nil, err
	}
	size := renderSize(points.Width, points.Height)
	rendered, err := p.sandbox.RenderPageInPixels(&requests.RenderPageInPixels{
		Page: page, Width: size.X, Height: size.Y,
		ImageFormat: requests.RenderImageFormatGrayscale,
		RenderFlags: enums.FPDF_RENDER_FLAG_ANNOT, // what was written on the page with a viewer
	})
	if err != nil {
		return nil, err
	}
	defer rendered.Cleanup()
	img := toGray(rendered.Result.RenderedImage) // a copy, out of the sandbox's memory
	if bytes.Count(img.Pix, []byte{white}) == len(img.Pix) {
		return img, p.checkBlank(page)
	}
	return img, nil
}

// checkBlank tells a blank sheet from one that only came out so: PDFium leaves
// out what it cannot draw, and says nothing.
func (p *pdfFile) checkBlank(page requests.Page) error {
	objects, err := p.sandbox.FPDFPage_CountObjects(&requests.FPDFPage_CountObjects{Page: page})
	if err != nil {
		return err
	}
	for i := range objects.Count {
		object, err := p.sandbox.FPDFPage_GetObject(&requests.FPDFPage_GetObject{Page: page, Index: i})
		if err != nil {
			return err
		}
		kind, err := p.sandbox.FPDFPageObj_GetType(&requests.FPDFPageObj_GetType{PageObject: object.PageObject})
		if err != nil {
			return err
		}
		if kind.Type == enums.FPDF_PAGEOBJ_TEXT || kind.Type == enums.FPDF_PAGEOBJ_IMAGE && !p.decodes(object.PageObject) {
			return errNotDrawn
		}
	}
	return nil
}

func (p *pdfFile) decodes(picture references.FPDF_PAGEOBJECT) bool {
	decoded, err := p.sandbox.FPDFImageObj_GetBitmap(&requests.FPDFImageObj_GetBitmap{ImageObject: picture})
	if err == nil {
		_, err = p.sandbox.FPDFBitmap_Destroy(&requests.FPDFBitmap_Destroy{Bitmap: decoded.Bitmap})
	}
	return err == nil
}

// renderSize shrinks a page that is over the cap to A3. Converters make such
// pages by taking each pixel of a scan for a point.
func renderSize(widthPoints, heightPoints float64) image.Point {
	width, height := widthPoints*workingDPI/pointsPerInch, heightPoints*workingDPI/pointsPerInch
	if long := max(width, height); long >= maxSide || (width+1)*(height+1) > maxRendered {
		shrink := a3LongInches * workingDPI / long
		width, height = width*shrink, height*shrink
	}
	return image.Pt(rounded(width), rounded(height))
}
