package faximage

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/klippa-app/go-pdfium/requests"

	"denrei/codecs/message"
)

const (
	// A full page of small print has about 5,000 characters.
	maxGlyphs = 20_000
	// Objects, segments and annotations of one page, each a call into the sandbox.
	maxPageItems = 50_000

	// A mark makes the value it stands in unreadable; a note closes the text.
	markDrawn   = "〔図形〕"
	markStruck  = "〔取消線〕"
	noteDrawn   = "※図形（丸印や線）は読み取れません。元のファイルを確認してください。"
	noteScanned = "※画像のページは読み取れません。元のファイルを確認してください。"
)

var errTooMuchText = message.Phrase{JA: "PDF の文字や図形が多すぎて読めません", EN: "the PDF has too much text or too many shapes"}

// Text returns the text of a PDF as if pasted from Excel: from the top down,
// with a tab between cells, and with what was entered in its form fields. It
// is empty for a scan, even one with recognised text behind it, which is a
// guess and lacks what was circled by hand. Words under a drawn shape or struck
// through get a mark in 〔〕, and lines at the end, opening with ※, say what
// could not be read. The error is a message.Phrase or ctx's.
func Text(ctx context.Context, pdf []byte) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	} else if Type(pdf) != typePDF {
		return "", unreadable("PDF")
	}
	p, err := openPDF(ctx, pdf)
	if err != nil {
		return "", err
	}
	defer p.close()
	limited, cancel := context.WithTimeout(ctx, pageTime)
	defer cancel()
	var text string
	err = p.sandbox.run(limited, func() (err error) {
		text, err = p.text()
		return err
	})
	switch {
	case err == nil:
		return text, nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case limited.Err() != nil, errors.Is(err, errTooMuchText):
		return "", errTooMuchText
	}
	return "", unreadable("PDF")
}

func (p *pdfFile) text() (string, error) {
	fields := &formFields{pdfFile: p}
	defer fields.close()
	var lines, notes []string
	drawn, scanned := false, false
	for index := range min(p.total, MaxPages) {
		r := &pageReader{sandbox: p.sandbox, fields: fields, page: requests.Page{ByIndex: &requests.PageByIndex{Document: p.handle, Index: index}}}
		if r.read(); r.err != nil {
			return "", r.err
		}
		if scanned = scanned || r.scanned; !r.scanned {
			lines, notes = append(lines, r.lines()...), append(notes, r.comments...)
			drawn = drawn || r.marked
		}
	}
	if len(lines) == 0 {
		return "", nil
	}
	if drawn {
		notes = append(notes, noteDrawn)
	}
	if scanned {
		notes = append(notes, noteScanned)
	}
	if p.total > MaxPages {
		notes = append(notes, "※"+strconv.Itoa(MaxPages)+" ページより後は読んでいません。")
	}
	if len(notes) > 0 {
		lines = append(append(lines, ""), notes...)
	}
	return strings.Join(lines, "\n") + "\n", nil
}
