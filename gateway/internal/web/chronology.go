package web

import (
	"cmp"
	"slices"
	"strconv"

	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// line is an entry with its message, if it is the one that tells of that message's arrival.
type line struct {
	view.Entry
	About *view.Message
}

func (v visit) chronology(refusal error) error {
	const length = 100
	var page struct {
		frame
		Lines []line
		Next  int64
		Drill bool
		Site  view.Site
	}
	page.Drill, page.Site = v.drill(), v.desk.Site()
	entries, next, err := v.desk.Chronology(v.Context(), store.Lines{From: v.number("before"), Backward: true, Drill: &page.Drill, Main: v.FormValue("all") == "", Limit: length})
	page.Next = next
	for _, entry := range slices.Backward(entries) {
		l := line{Entry: entry}
		if entry.Kind == "received" && entry.Message != nil && err == nil {
			l.About = new(view.Message)
			*l.About, err = v.desk.Heading(v.Context(), *entry.Message)
		}
		page.Lines = append(page.Lines, l)
	}
	var errFrame error
	if page.frame, errFrame = v.frame("chronology", "/chronology", refusal); cmp.Or(err, errFrame) != nil {
		return cmp.Or(err, errFrame)
	}
	return render(v, "chronology", page)
}

func (v visit) writeLine() error {
	value := v.PostFormValue
	at, err := readTime(value("at"))
	if err == nil {
		_, err = v.desk.Write(v.Context(), engine.Line{At: at.In(message.Japan), From: value("from"), To: value("to"), Text: value("text"), Action: value("action"), Drill: v.drill(), Key: value("key")})
	}
	if err != nil {
		return v.chronology(err)
	}
	v.redirect("/chronology?done&drill=" + strconv.FormatBool(v.drill()) + "#end")
	return nil
}
