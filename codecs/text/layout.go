package text

import (
	"slices"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// Items that head any message. Their ids cannot be those of a form's fields.
var (
	senderItem   = form.Field{ID: ":sender", Type: form.Text, Label: message.Phrase{JA: "医療機関名", EN: "Sender"}, Also: []string{"機関名", "病院名", "施設名", "救護所名", "発信元", "発信元医療機関名", "医療機関"}}
	timeItem     = form.Field{ID: ":time", Type: form.Text, Label: message.Phrase{JA: "日時", EN: "Time"}, Also: []string{"報告日時", "発信日時", "報告時刻", "記入日時"}}
	priorityItem = form.Field{ID: ":priority", Type: form.Text, Label: message.Phrase{JA: "優先度", EN: "Priority"}}
)

// layout is a form prepared for reading.
type layout struct {
	*form.Form
	labels lexicon[label]
	table  *slot
}

// label is one meaning of a label's words: a field, a column or a heading.
type label struct {
	slot    *slot
	sense   sense
	main    bool // spelled as on the form
	column  bool
	heading string
}

func newLayout(f *form.Form) *layout {
	l := &layout{Form: f}
	headings := map[string]bool{}
	for _, field := range slices.Concat(f.Fields, []form.Field{senderItem, timeItem, priorityItem}) {
		s := newSlot(&field)
		if field.Type == form.Rows {
			l.table = s
			for _, column := range s.cells {
				l.add(column, true)
			}
			continue
		}
		l.add(s, false)
		if len(field.Group) > 0 && !headings[field.Group[0]] {
			headings[field.Group[0]] = true
			l.labels.add(label{heading: field.Group[0]}, field.Group...)
		}
	}
	return l
}

func (l *layout) add(s *slot, column bool) {
	l.labels.add(label{slot: s, column: column, main: true}, s.Label.JA)
	l.labels.add(label{slot: s, column: column}, s.Also...)
	l.labels.add(label{slot: s, column: column, sense: opposite}, s.Opposite...)
	l.labels.add(label{slot: s, column: column, sense: subject}, s.Subject...)
	if !column && s.Type != form.Text {
		l.labels.add(label{slot: s}, s.ID)
	}
}

// unknownHeading is in force after a line that may have been a heading.
const unknownHeading = "?"

// pick chooses among a label's meanings by the heading in force. 重症(赤) with
// no heading could be any of four fields, so it is ambiguous.
func pick(meanings []label, heading string) (chosen label, ambiguous bool) {
	var fields []label
	opens := ""
	for _, m := range meanings {
		if m.slot == nil {
			opens = m.heading
		} else if !slices.ContainsFunc(fields, func(other label) bool { return other.slot == m.slot }) {
			fields = append(fields, m)
		}
	}
	under := slices.IndexFunc(fields, func(m label) bool { return len(m.slot.Group) > 0 && m.slot.Group[0] == heading })
	free := slices.IndexFunc(fields, func(m label) bool { return len(m.slot.Group) == 0 && !m.column })
	switch {
	case under >= 0:
		chosen, opens = fields[under], heading
	case free >= 0:
		chosen = fields[free]
	case len(fields) == 1 && (heading != unknownHeading || fields[0].column):
		chosen = fields[0]
	case len(fields) > 0:
		return label{}, true
	}
	chosen.heading = opens
	return chosen, false
}
