package paper

import (
	"cmp"
	"image"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/paper/internal/vision"
)

// readBlank reads one page of a blank sheet against today's form, which may be nil.
func readBlank(view *vision.View, l label, definition *form.Form) *Reading {
	if definition == nil {
		return &Reading{Problems: []message.Problem{message.Problemf("", "様式 %s の定義がなく、読み取れません", "form %s is not defined here, so the sheet was not read", l.sheet.form)}}
	}
	layout := newLayout(definition)
	if layout.hash() != l.sheet.hash || len(layout.pages) != l.pages {
		return &Reading{Problems: []message.Problem{message.Problemf("", "様式 %s の用紙が現在の定義と異なる版のため、読み取っていません",
			"this sheet of form %s was printed from another definition, so it was not read", l.sheet.form)}}
	}
	items := layout.pages[l.page-1]
	var entries []entry
	for _, it := range items {
		entries = append(entries, it.entries...)
	}
	ink := newHandwriting(view, entries)
	r := &Reading{Fields: message.Fields{}}
	for _, it := range items {
		switch it.role {
		case printed:
		case written:
			if ink.written(it.entries...) {
				r.Crops = append(r.Crops, Crop{it.field, it.name, crop(view, it.area)})
			}
		default:
			r.tick(view, ink, it)
		}
	}
	return r
}

func (r *Reading) tick(view *vision.View, ink *handwriting, it item) {
	chosen, doubt := ink.ticks(it.entries[0])
	if doubt = doubt || len(chosen) > 1; doubt {
		r.doubt(view, it, len(chosen) > 1)
	}
	sure := len(chosen) == 1 && !doubt
	switch {
	case it.role == urgentTick:
		r.Urgent = sure || doubt
	case it.role == drillTick:
		r.Drill = sure
	case sure:
		r.Fields[it.field] = chosen[0]
	}
}

// doubt hands an item to a person.
func (r *Reading) doubt(view *vision.View, it item, doubled bool) {
	ja, en := "の印がはっきりしません", "the mark is unclear"
	if doubled {
		ja, en = "に印が複数あります", "there is more than one mark"
	}
	r.Problems = append(r.Problems, message.Problem{Field: it.field, Phrase: message.Phrase{
		JA: "「" + it.name.JA + "」" + ja, EN: cmp.Or(it.name.EN, it.name.JA) + ": " + en,
	}})
	r.Crops = append(r.Crops, Crop{it.field, it.name, crop(view, it.area)})
}

// crop leaves a margin, since handwriting strays over the rules.
func crop(view *vision.View, area rect) *image.Gray { return view.Crop(area.Grow(2.5, 2.5)) }
