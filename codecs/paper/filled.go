package paper

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/paper/internal/qr"
)

// Sheet is a message to be printed.
type Sheet struct {
	Message   *message.Message
	Form      *form.Form       // nil for free text
	OmitText  bool             // the fields say all that the text does
	From, To  string           // names, as printed
	Title     string           // overrides the form's title if set
	Lead      []message.Phrase // printed prominently under the header
	Footer    string
	Payload   []byte // may be empty
	Reference string // such as 7K3M-9QXD-2B4F; adds the reply boxes
	ReplyTo   string // the fax number to send it back to; may be empty
}

// maxReference keeps the label in its smallest version.
const maxReference = 40

// Filled lays out a sheet that a person can read and that carries its payload
// in QR codes.
func (t *Typeface) Filled(s Sheet) (*Document, error) {
	switch {
	case len(s.Payload) > MaxPayload:
		return nil, message.Phrasef("%s バイトは用紙に載りません（%s バイトまで）", "%s bytes do not fit on a sheet (at most %s)",
			strconv.Itoa(len(s.Payload)), strconv.Itoa(MaxPayload))
	case len(s.Reference) > maxReference:
		return nil, message.Phrase{JA: "整理番号が長すぎます", EN: "the reference is too long"}
	}
	s.Message = cmp.Or(s.Message, &message.Message{})
	parts, version := split(s.Payload)
	// One item a row is the clearest, but each page is a minute of a scarce line.
	f, grids := t.compose(&s, false, len(parts), version)
	if dense, denseGrids := t.compose(&s, true, len(parts), version); len(dense.pages) < len(f.pages) {
		f, grids = dense, denseGrids
	}

	h := t.filledHeading(&s)
	if s.Form != nil && slices.ContainsFunc(s.Form.Show(s.Message.Fields), func(l form.Line) bool { return l.Trouble }) {
		h.legend = message.Phrase{JA: troubleSign + "は支援が必要な項目", EN: "calls for help"}
	}
	hash := message.DeriveID(s.Payload, s.Message.ID[:], fmt.Append(nil, h))
	id := sheetID{hash: [4]byte(hash[:]), parts: len(parts), reference: s.Reference, request: s.Form != nil && s.Form.Kind == form.Request}
	if s.Reference != "" {
		f.pages[0].reply(id, s.ReplyTo)
	}
	document := &Document{}
	for i, p := range f.pages {
		grid := grids[i]
		for n := range grid.count {
			if err := qr.Draw(p.Page, grid.square(n), version, parts[n]); err != nil {
				return nil, err
			}
		}
		parts = parts[grid.count:]
		if err := p.stationery(h, label{sheet: id, page: i + 1, pages: len(f.pages), codes: grid}); err != nil {
			return nil, err
		}
		document.pages = append(document.pages, p.Page)
	}
	return document, nil
}

// compose prints the words and leaves room for the codes, whose places it
// returns by page.
func (t *Typeface) compose(s *Sheet, dense bool, codes, version int) (*flow, map[int]codeGrid) {
	f := &flow{face: t, dense: dense}
	f.turn()
	if s.Reference != "" {
		f.bottom = replyTop - 1
	}
	f.message(s)

	grids := map[int]codeGrid{}
	for codes > 0 {
		grid := codeGrid{version: version, top: int(math.Ceil(f.y + 4))}
		for grid.count < min(codes, maxCodesOnPage) && grid.square(grid.count).Bottom()+3 <= f.bottom {
			grid.count++
		}
		if grid.count > 0 {
			grids[len(f.pages)-1] = grid
		}
		if codes -= grid.count; codes > 0 {
			f.turn()
		}
	}
	return f, grids
}

func (t *Typeface) filledHeading(s *Sheet) heading {
	m := s.Message
	h := heading{title: message.Phrase{JA: "連絡票", EN: "Message"}, drill: m.Drill, footer: s.Footer}
	switch {
	case s.Title != "":
		h.title = message.Phrase{JA: s.Title}
	case s.Form != nil:
		h.title = s.Form.Title
	}
	var when, priority string
	if at := m.ReportedAt.In(message.Japan); !at.IsZero() {
		when, _ = t.words(message.Phrase{JA: at.Format("2006年1月2日 15時04分"), EN: at.Format("2006-01-02 15:04 MST")})
	}
	if m.Priority != "" {
		priority = string(m.Priority) + "  " + t.both(m.Priority.Phrase())
	}
	h.rows = [4]headingRow{
		{name: toName, value: s.To},
		{name: fromName, value: s.From},
		{name: timeName, value: when},
		{name: message.Phrase{JA: "優先度", EN: "Priority"}, value: priority, bold: m.Priority == message.S},
	}
	return h
}
