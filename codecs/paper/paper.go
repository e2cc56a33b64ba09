// Package paper prints forms for fax and reads them back. A filled sheet
// carries its content in QR codes; a blank sheet is ticked by pen, and what
// cannot be read from it for certain is handed to a person as a picture.
package paper

import (
	"image"

	"denrei/codecs/message"
	"denrei/codecs/paper/internal/canvas"
)

type (
	rect  = canvas.Rect
	point = canvas.Point
)

// Document is a run of A4 pages.
type Document struct{ pages []*canvas.Page }

// Join returns the pages of all the documents, in order.
func Join(documents ...*Document) *Document {
	joined := &Document{}
	for _, d := range documents {
		if d != nil {
			joined.pages = append(joined.pages, d.pages...)
		}
	}
	return joined
}

// PDF returns the document as a file that needs no installed font.
func (d *Document) PDF() ([]byte, error) {
	if len(d.pages) == 0 {
		return nil, message.Phrase{JA: "印刷するページがありません", EN: "there are no pages to print"}
	}
	return canvas.PDF(d.pages), nil
}

// Images draws the same pages as PDF does.
func (d *Document) Images(dpi float64) []*image.Gray {
	images := make([]*image.Gray, len(d.pages))
	for i, page := range d.pages {
		images[i] = page.Image(dpi)
	}
	return images
}
