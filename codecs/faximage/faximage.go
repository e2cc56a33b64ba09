// Package faximage reads the pages of a fax as it arrives by mail, in TIFF,
// PDF, PNG or JPEG, and writes pages as TIFF-F.
package faximage

import (
	"bytes"
	"context"
	"image"
	"time"
)

// MaxPages is how many pages of one file are decoded. A page may have 40
// million pixels, which holds A3 at 400 dpi and A4 at 600 dpi.
const MaxPages = 50

const (
	maxPixels = 40_000_000
	maxSide   = 32768

	// Only decoding counts against these, not the time a caller takes over a page.
	pageTime = 30 * time.Second
	fileTime = 3 * time.Minute

	black = 0
	white = 255

	typeTIFF = "image/tiff"
	typePDF  = "application/pdf"
	typePNG  = "image/png"
	typeJPEG = "image/jpeg"
)

// Type returns "image/tiff", "application/pdf", "image/png", "image/jpeg" or "", by content.
func Type(file []byte) string {
	switch {
	case bytes.HasPrefix(file, []byte("II*\x00")), bytes.HasPrefix(file, []byte("MM\x00*")):
		return typeTIFF
	case bytes.HasPrefix(file, []byte("\x89PNG\r\n\x1a\n")):
		return typePNG
	case bytes.HasPrefix(file, []byte("\xff\xd8\xff")):
		return typeJPEG
	case bytes.HasPrefix(bytes.TrimLeft(file[:min(len(file), 1024)], "\ufeff\x00 \t\r\n"), []byte("%PDF-")):
		return typePDF
	}
	return ""
}

// Page is one page of a file.
type Page struct {
	// Image is as stored: 0 black, 255 white. It is nil if Err is set.
	Image *image.Gray
	// XDPI and YDPI are inferred from the size when the file gives none, or nonsense.
	XDPI, YDPI float64
	// DamagedRows counts the rows that could not be decoded or are missing.
	DamagedRows int
	// Station is the ImageDescription, where fax servers put the remote id.
	Station string
	// Err is a message.Phrase: why this one page cannot be decoded.
	Err error
}

// A document is an opened file of any of the types.
type document interface {
	// count gives an error if more pages should have followed those counted.
	count() (int, error)
	page(ctx context.Context, index int) Page
	close()
}

func open(ctx context.Context, file []byte) (document, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	switch Type(file) {
	case typeTIFF:
		return openTIFF(file), nil
	case typePDF:
		return openPDF(ctx, file)
	case typePNG:
		return openPNG(file)
	case typeJPEG:
		return openJPEG(file)
	}
	return nil, errUnknownType
}

// pageWithin tells a page that is too slow, which is that page's fault, from
// a caller who has given up.
func pageWithin(ctx context.Context, limit time.Duration, doc document, index int) (Page, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	page := Page{Err: errTooSlow}
	if limited.Err() == nil {
		page = doc.page(limited, index)
	}
	if page.Err != nil && limited.Err() != nil {
		page.Err = errTooSlow
	}
	return page, ctx.Err()
}

// Decode calls each for the first MaxPages pages in order, also for those with
// Err, until each returns false. total is how many pages the file has, even
// past MaxPages or an early stop. err, a message.Phrase or ctx's error, is set
// if the file is not readable at all, is password-protected, or its chain of
// pages breaks off; pages before that have been given. PDF pages are rendered
// at 200 dpi. Decode is safe for concurrent use.
func Decode(ctx context.Context, file []byte, each func(Page) bool) (total int, err error) {
	doc, err := open(ctx, file)
	if err != nil {
		return 0, err
	}
	defer doc.close()
	total, broken := doc.count()
	left := fileTime
	for index := range min(total, MaxPages) {
		start := time.Now()
		page, err := pageWithin(ctx, min(pageTime, left), doc, index)
		if err != nil {
			return total, err
		}
		left -= time.Since(start)
		if !each(page) {
			break
		}
	}
	return total, broken
}

// DecodePage returns one page, from 0, without decoding the others. If the
// page has Err, that is the error too.
func DecodePage(ctx context.Context, file []byte, index int) (Page, error) {
	doc, err := open(ctx, file)
	if err != nil {
		return Page{}, err
	}
	defer doc.close()
	total, broken := doc.count()
	switch {
	case index >= total && broken != nil:
		return Page{}, broken
	case index < 0 || index >= total:
		return Page{}, noSuchPage(index)
	case index >= MaxPages:
		return Page{}, errPastMaxPages
	}
	page, err := pageWithin(ctx, pageTime, doc, index)
	if err != nil {
		return Page{}, err
	}
	return page, page.Err
}

func checkSize(width, height int) error {
	switch {
	case width < 1 || height < 1:
		return errNoSize
	case width > maxSide || height > maxSide || width*height > maxPixels:
		return tooLarge(width, height)
	}
	return nil
}
