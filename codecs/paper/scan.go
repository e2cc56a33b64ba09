package paper

import (
	"image"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/paper/internal/vision"
)

// PageKind is what a page turned out to be.
type PageKind int

// The kinds of page.
const (
	Empty PageKind = iota // white but for speckle, streaks or a fax header
	Ours
	Other
)

// Reading is what one sheet says.
type Reading struct {
	// A filled sheet:
	Payload   []byte // nil if any part is missing or fails its checksum
	Reference string
	Response  message.Response // empty if none was ticked, or it is in doubt
	Remark    *image.Gray      // nil unless something is written in the remark box

	// A blank sheet:
	Form, Facility string // Form is empty for a filled sheet, or for a form that we lack
	Fields         message.Fields
	Urgent, Drill  bool // in doubt, a sheet is urgent and no drill
	Crops          []Crop

	Problems []message.Problem // handwriting that awaits transcribing is not among them
}

// Crop is a part of a page for a person to read: upright, with a little margin.
type Crop struct {
	Field string // "reported_at" for the time, "priority" for 至急, "drill" for 訓練
	Label message.Phrase
	Image *image.Gray
}

// Scan gathers the pages of one fax, in any order. It holds no page image but
// the crops.
type Scan struct {
	forms  form.Set
	sheets []*gathered
}

// gathered is one sheet, as far as it has arrived.
type gathered struct {
	id       sheetID
	pages    []*Reading // what each says by itself; nil until it arrives
	parts    [][]byte
	problems []message.Problem
}

// NewScan starts on a fax.
func NewScan(forms form.Set) *Scan { return &Scan{forms: forms} }

// Add reads one page, whose pixels are roughly square, and says what it was.
func (s *Scan) Add(page *image.Gray) PageKind {
	if page == nil || page.Rect.Empty() {
		return Empty
	}
	if page.Stride < page.Rect.Dx() || len(page.Pix) < (page.Rect.Dy()-1)*page.Stride+page.Rect.Dx() {
		return Other
	}
	picture := vision.NewPicture(page)
	for _, view := range picture.Locate(marks, markSide) {
		if l, ok := readLabel(view); ok {
			s.read(view, l)
			return Ours
		}
	}
	if picture.Empty() {
		return Empty
	}
	return Other
}

func (s *Scan) read(view *vision.View, l label) {
	sheet := s.sheetFor(l)
	page := &sheet.pages[l.page-1]
	if l.sheet.blank {
		*page = readBlank(view, l, s.forms.Find(l.sheet.form))
		return
	}
	l.codes.read(view, sheet.parts)
	if l.page == 1 && l.sheet.reference != "" {
		*page = readReply(view, l.sheet.request, *page)
	} else {
		*page = &Reading{}
	}
}

// sheetFor returns the sheet that a page belongs to. A filled page that comes
// again is a second chance to read it; a blank one is another report.
func (s *Scan) sheetFor(l label) *gathered {
	var open []*gathered
	for _, sheet := range s.sheets {
		if sheet.id == l.sheet && len(sheet.pages) == l.pages && (!l.sheet.blank || sheet.pages[l.page-1] == nil) {
			open = append(open, sheet)
		}
	}
	if len(open) == 0 {
		s.sheets = append(s.sheets, &gathered{id: l.sheet, pages: make([]*Reading, l.pages), parts: make([][]byte, l.sheet.parts)})
		return s.sheets[len(s.sheets)-1]
	}
	if len(open) > 1 {
		for _, sheet := range open {
			sheet.problems = []message.Problem{message.Problemf("", "同じ用紙が複数あり、ページの組み合わせが確かではありません",
				"there are several copies of this sheet, and their pages may be mixed up")}
		}
	}
	return open[0]
}

// Readings returns one reading for each sheet, in the order of their arrival.
func (s *Scan) Readings() []Reading {
	var readings []Reading
	for _, sheet := range s.sheets {
		r := sheet.reading()
		if sheet.id.blank && s.forms.Find(sheet.id.form) != nil {
			r.Form = sheet.id.form
		}
		readings = append(readings, r)
	}
	return readings
}

func (g *gathered) reading() Reading {
	r := Reading{Reference: g.id.reference, Facility: g.id.facility, Problems: slices.Clone(g.problems)}
	if first := g.pages[0]; first != nil {
		r.Response, r.Remark, r.Urgent, r.Drill = first.Response, first.Remark, first.Urgent, first.Drill
	}
	var missing []string
	for i, page := range g.pages {
		if page == nil {
			missing = append(missing, strconv.Itoa(i+1))
			continue
		}
		for id, value := range page.Fields {
			if r.Fields == nil {
				r.Fields = message.Fields{}
			}
			r.Fields[id] = value
		}
		r.Crops = append(r.Crops, page.Crops...)
		for _, p := range page.Problems {
			if !slices.Contains(r.Problems, p) {
				r.Problems = append(r.Problems, p)
			}
		}
	}
	if missing != nil {
		r.Problems = append(r.Problems, message.Problemf("", "%s ページ目（全%sページ）がないか、読み取れません", "page %s of %s is missing or unreadable",
			strings.Join(missing, ", "), strconv.Itoa(len(g.pages))))
	}
	payload, problems := assemble(g.parts)
	r.Payload, r.Problems = payload, append(r.Problems, problems...)
	return r
}
