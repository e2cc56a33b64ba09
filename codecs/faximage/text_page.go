package faximage

import (
	"cmp"
	"math"
	"unicode"
	"unicode/utf16"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"
)

// matrix is a PDF transformation (ISO 32000-1, 8.3.4).
type matrix structs.FPDF_FS_MATRIX

func (m matrix) apply(x, y float32) (float32, float32) {
	return m.A*x + m.C*y + m.E, m.B*x + m.D*y + m.F
}

func (m matrix) then(n matrix) matrix {
	e, f := n.apply(m.E, m.F)
	return matrix{A: m.A*n.A + m.B*n.C, B: m.A*n.B + m.B*n.D, C: m.C*n.A + m.D*n.C, D: m.C*n.B + m.D*n.D, E: e, F: f}
}

func (m matrix) span(x0, y0, x1, y1 float32) box {
	x0, y0 = m.apply(x0, y0)
	x1, y1 = m.apply(x1, y1)
	return box{left: min(x0, x1), right: max(x0, x1), top: min(y0, y1), bottom: max(y0, y1)}
}

func (m matrix) rect(r structs.FPDF_FS_RECTF) box { return m.span(r.Left, r.Top, r.Right, r.Bottom) }

// pageReader gathers one page's characters and lines from the sandbox.
type pageReader struct {
	*sandbox
	sheetOfText
	fields   *formFields
	page     requests.Page
	upright  matrix // turns the page so that text runs to the right and y grows downward
	area     float32
	scanned  bool
	comments []string
	items    int
	err      error
}

// ask makes a call unless one has failed, so that the error is checked once a page.
func ask[Request, Response any](r *pageReader, call func(*Request) (*Response, error), request Request) (response Response) {
	if r.err == nil {
		answer, err := call(&request)
		if r.err = err; err == nil {
			return *answer
		}
	}
	return response
}

func (r *pageReader) another() bool {
	if r.items++; r.items > maxPageItems {
		r.err = cmp.Or[error](r.err, errTooMuchText)
	}
	return r.err == nil
}

func (r *pageReader) read() {
	size := ask(r, r.GetPageSize, requests.GetPageSize{Page: r.page})
	r.area, r.upright = float32(size.Width*size.Height), matrix{A: 1, D: -1}
	r.readGlyphs()
	for i := range ask(r, r.FPDFPage_CountObjects, requests.FPDFPage_CountObjects{Page: r.page}).Count {
		if !r.another() {
			return
		}
		r.readObject(ask(r, r.FPDFPage_GetObject, requests.FPDFPage_GetObject{Page: r.page, Index: i}).PageObject, r.upright, 0)
	}
	r.readAnnotations()
}

func (r *pageReader) readGlyphs() {
	text := ask(r, r.FPDFText_LoadPage, requests.FPDFText_LoadPage{Page: r.page}).TextPage
	defer ask(r, r.FPDFText_ClosePage, requests.FPDFText_ClosePage{TextPage: text})
	count := ask(r, r.FPDFText_CountChars, requests.FPDFText_CountChars{TextPage: text}).Count
	if count > maxGlyphs {
		r.err = errTooMuchText
	} else if count > 0 {
		r.findUpright(text, count)
	}
	code := func(i int) rune {
		return rune(ask(r, r.FPDFText_GetUnicode, requests.FPDFText_GetUnicode{TextPage: text, Index: i}).Unicode) //nolint:gosec // a code point
	}
	for i := 0; i < count && r.err == nil; i++ {
		char := code(i)
		if utf16.IsSurrogate(char) && i+1 < count {
			i++
			char = utf16.DecodeRune(char, code(i))
		}
		switch {
		case unicode.IsSpace(char): // gaps are measured instead
			continue
		case char == 2: // PDFium's hyphen at the end of a line
			char = '-'
		case unicode.IsControl(char):
			char = unicode.ReplacementChar
		}
		at := ask(r, r.FPDFText_GetLooseCharBox, requests.FPDFText_GetLooseCharBox{TextPage: text, Index: i}).Rect
		r.glyphs = append(r.glyphs, glyph{box: r.upright.rect(at), text: string(char)})
	}
}

// findUpright goes by the way most of a few characters run, as on a sheet printed sideways.
func (r *pageReader) findUpright(text references.FPDF_TEXTPAGE, count int) {
	const samples = 15
	var across, up float64
	for n := range samples {
		m := ask(r, r.FPDFText_GetMatrix, requests.FPDFText_GetMatrix{TextPage: text, Index: n * count / samples}).Matrix
		if length := math.Hypot(float64(m.A), float64(m.B)); length > 0 {
			across, up = across+float64(m.A)/length, up+float64(m.B)/length
		}
	}
	switch {
	case up > math.Abs(across):
		r.upright = matrix{B: 1, C: 1}
	case -up > math.Abs(across):
		r.upright = matrix{B: -1, C: -1}
	case across < 0:
		r.upright = matrix{A: -1, D: 1}
	}
}

func (r *pageReader) readObject(object references.FPDF_PAGEOBJECT, outer matrix, depth int) {
	const deepest = 16
	own := func() matrix {
		return matrix(ask(r, r.FPDFPageObj_GetMatrix, requests.FPDFPageObj_GetMatrix{PageObject: object}).Matrix).then(outer)
	}
	switch ask(r, r.FPDFPageObj_GetType, requests.FPDFPageObj_GetType{PageObject: object}).Type {
	case enums.FPDF_PAGEOBJ_TEXT:
		mode := ask(r, r.FPDFTextObj_GetTextRenderMode, requests.FPDFTextObj_GetTextRenderMode{PageObject: object}).TextRenderMode
		r.scanned = r.scanned || mode == enums.FPDF_TEXTRENDERMODE_INVISIBLE
	case enums.FPDF_PAGEOBJ_IMAGE:
		picture := own().span(0, 0, 1, 1)
		r.scanned = r.scanned || picture.width()*picture.height() > r.area*0.7
		r.addShape(picture)
	case enums.FPDF_PAGEOBJ_PATH:
		r.readPath(object, own())
	case enums.FPDF_PAGEOBJ_FORM:
		inner := own()
		for i := range ask(r, r.FPDFFormObj_CountObjects, requests.FPDFFormObj_CountObjects{PageObject: object}).Count {
			if depth == deepest || !r.another() {
				return
			}
			r.readObject(ask(r, r.FPDFFormObj_GetObject, requests.FPDFFormObj_GetObject{PageObject: object, Index: uint64(i)}).PageObject, inner, depth+1)
		}
	}
}

// readPath sorts each piece of a path into ruled lines and other shapes.
func (r *pageReader) readPath(path references.FPDF_PAGEOBJECT, m matrix) {
	stroked := ask(r, r.FPDFPath_GetDrawMode, requests.FPDFPath_GetDrawMode{PageObject: path}).Stroke
	var edges []box
	var lastX, lastY float32
	curved := false
	for i := range ask(r, r.FPDFPath_CountSegments, requests.FPDFPath_CountSegments{PageObject: path}).Count {
		if !r.another() {
			return
		}
		segment := ask(r, r.FPDFPath_GetPathSegment, requests.FPDFPath_GetPathSegment{PageObject: path, Index: i}).PathSegment
		point := ask(r, r.FPDFPathSegment_GetPoint, requests.FPDFPathSegment_GetPoint{PathSegment: segment})
		if kind := ask(r, r.FPDFPathSegment_GetType, requests.FPDFPathSegment_GetType{PathSegment: segment}).Type; kind == enums.FPDF_SEGMENT_MOVETO {
			r.addFigure(edges, stroked, curved)
			edges, curved = nil, false
		} else {
			edges, curved = append(edges, m.span(lastX, lastY, point.X, point.Y)), curved || kind == enums.FPDF_SEGMENT_BEZIERTO
		}
		lastX, lastY = point.X, point.Y
	}
	r.addFigure(edges, stroked, curved)
}
