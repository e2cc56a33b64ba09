package intake

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/gateway/internal/store"
)

// Correct makes a sender's reply the correction of its earlier message, if it
// is one, and addresses it. said is true if it opens with 訂正. Without that word,
// it corrects only by giving what could not be read the first time.
func (rd *Reader) Correct(r, original *store.Record, said bool) bool {
	f := rd.region.Forms().Find(original.Form)
	if original.ReplacedBy != (message.ID{}) || r.Form != original.Form && len(r.Fields) > 0 || f == nil && !said {
		return false
	}
	if f != nil {
		reading := rd.readAs(f, r)
		mends := func(p message.Problem) bool { return reading.Fields[p.Field] != nil }
		if len(reading.Fields)+len(reading.Cleared) == 0 || !said && !slices.ContainsFunc(original.Problems, mends) {
			if f.NeedsAnswer(original.Fields) && len(r.Fields) > 0 {
				problem(r, "先の要請への返信です。「訂正」とないため、追加の要請として扱います", "it replies to an earlier request without 訂正, so it is taken as a further request")
			}
			return false
		}
		amend(r, original, f, reading, isTitled(f, r.Text) || len(r.Attachments) > 0)
	}
	r.From, r.Corrects, r.Drill, r.Subject = original.From, original.ID, original.Drill, original.Subject
	r.To, r.Copies, r.For, r.Topic, r.Group, r.Ask = original.To, original.Copies, original.For, original.Topic, original.Group, original.Ask
	r.Text, r.Plain = cut(original.Text+"\n\n［以下、訂正 / The correction］\n"+strings.TrimSpace(text.Fresh(r.Text)), maxText), false
	if original.Priority.Rank() < r.Priority.Rank() || r.Priority != message.S {
		r.Priority = original.Priority
	}
	return true
}

func isTitled(f *form.Form, reply string) bool {
	typed := text.Fold(text.Fresh(reply))
	return slices.ContainsFunc(append([]string{f.Title.JA}, f.Names...), func(name string) bool { return strings.Contains(typed, text.Fold(name)) })
}

// readAs reads a reply as a form, whatever it is headed.
func (rd *Reader) readAs(f *form.Form, r *store.Record) text.Reading {
	if r.Form == f.ID && len(r.Fields) > 0 && (len(r.Attachments) > 0 || isTitled(f, r.Text)) {
		return text.Reading{Fields: r.Fields, Words: r.Words, Problems: r.Problems, ReportedAt: r.ReportedAt}
	}
	return rd.text.ReadAs(f.ID, r.Text, r.ReceivedAt)
}

// amend lays a reading over the original's fields. Under the form's title a
// table is given anew; otherwise its rows change or join the original's.
func amend(r, original *store.Record, f *form.Form, reading text.Reading, whole bool) {
	r.Form, r.Fields, r.Problems = f.ID, message.Fields{}, slices.Clone(reading.Problems)
	maps.Copy(r.Fields, original.Fields)
	for _, id := range reading.Cleared {
		delete(r.Fields, id)
	}
	for _, p := range reading.Problems { // what is being corrected is wrong, even if the correction cannot be read
		if _, isTable := r.Fields[p.Field].(message.Rows); !isTable {
			delete(r.Fields, p.Field)
		}
	}
	for _, field := range f.Fields {
		rows, isTable := reading.Fields[field.ID].(message.Rows)
		if earlier, _ := original.Fields[field.ID].(message.Rows); isTable && !whole {
			r.Fields[field.ID] = mergeRows(field, earlier, rows)
		} else if value := reading.Fields[field.ID]; value != nil {
			r.Fields[field.ID] = value
		}
	}
	for _, p := range original.Problems {
		if p.Field != "" && reading.Fields[p.Field] == nil && !slices.Contains(reading.Cleared, p.Field) {
			r.Problems = append(r.Problems, p)
		}
	}
	r.Words = map[string]string{}
	for id := range r.Fields {
		if words := cmp.Or(reading.Words[id], original.Words[id]); words != "" {
			r.Words[id] = words
		}
	}
	r.ReportedAt, r.WrittenAt = cmp.Or(reading.ReportedAt, original.ReportedAt), original.WrittenAt
}

func mergeRows(table form.Field, earlier, corrected message.Rows) message.Rows {
	rows := slices.Clone(earlier)
	for _, row := range corrected {
		same := func(old message.Fields) (named bool) {
			for _, column := range table.Columns {
				if column.Names && old[column.ID] != nil && row[column.ID] != nil {
					if named = message.Equal(old[column.ID], row[column.ID]); !named {
						return false
					}
				}
			}
			return named
		}
		if i := slices.IndexFunc(rows, same); i >= 0 {
			rows[i] = maps.Clone(rows[i])
			maps.Copy(rows[i], row)
		} else {
			rows = append(rows, row)
		}
	}
	return rows
}
