package paper

import (
	"cmp"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

const boxWidth = 0.4 // of the line

// Blank is a form to be printed beforehand for one facility.
type Blank struct {
	Form                    *form.Form
	Facility                string // the directory id: up to 64 letters
	FacilityName, To, FaxTo string
}

// Blank lays out a sheet to be filled in by pen.
func (t *Typeface) Blank(b Blank) (*Document, error) {
	if b.Form == nil || len(b.Form.ID) > 0xff {
		return nil, message.Phrase{JA: "様式がないか、その ID が長すぎます", EN: "there is no form, or its id is too long"}
	}
	l := newLayout(b.Form)
	h := heading{
		title: b.Form.Title,
		rows: [4]headingRow{
			{name: toName, value: b.To},
			{name: message.Phrase{JA: "宛先FAX", EN: "Fax to"}, value: b.FaxTo, bold: true},
			{name: fromName, value: cmp.Or(b.FacilityName, b.Facility)},
			{name: message.Phrase{JA: "機関ID", EN: "Facility"}, value: b.Facility},
		},
		footer: t.both(message.Phrase{JA: "上記の発信元専用。■とQRコードは汚さないこと。", EN: "For this sender only. Keep the squares and code clean."}),
	}
	id := sheetID{blank: true, hash: l.hash(), form: b.Form.ID, facility: b.Facility}
	document := &Document{}
	for i, items := range l.pages {
		p := t.newPage()
		for _, it := range items {
			if it.area.Bottom() > bodyBottom {
				return nil, message.Phrasef("項目 %s は1ページに収まりません", "field %s does not fit on a page", it.field)
			}
			p.item(it)
		}
		if err := p.stationery(h, label{sheet: id, page: i + 1, pages: len(l.pages)}); err != nil {
			return nil, err
		}
		document.pages = append(document.pages, p.Page)
	}
	return document, nil
}

func (p pen) item(it item) {
	for _, c := range it.captions {
		p.cell(c.area, c.style, c.words)
	}
	for _, e := range it.entries {
		p.Frame(e.area, ruleWidth)
		for _, h := range e.hints {
			if word, _ := p.face.words(h.words); p.face.font.Has(word) {
				p.line(h.area, h.style, word)
			}
		}
		for _, o := range e.options {
			p.Frame(o.box, boxWidth)
			word, _ := p.face.words(o.words)
			size := wordSize
			if strings.ContainsAny(word, "gjpqyQ,;_|()[]{}") { // below the word's place they would pass for ink
				size = smallSize
			}
			p.line(o.word, style{size: size, centre: true}, word)
		}
	}
}
