package paper

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

const troubleSign = "▲ "

// extent is the most of a text that is printed.
type extent struct{ letters, lines int }

var (
	textExtent  = extent{3000, 100}
	valueExtent = extent{600, 20}
	cellExtent  = extent{200, 8}
)

const maxRows = 200

// clip cuts a long text, and says so.
func (t *Typeface) clip(s string, most extent) string {
	s = strings.TrimSpace(s)
	letters, lines := 0, 1
	for i, letter := range s {
		if letters++; letter == '\n' {
			lines++
		}
		if letters > most.letters || lines > most.lines {
			return s[:i] + "\n" + t.both(message.Phrase{JA: "（長いため以下省略）", EN: "(cut here: too long to print)"})
		}
	}
	return s
}

// message prints all that a filled sheet says in words.
func (f *flow) message(s *Sheet) {
	m, t := s.Message, f.face
	var lead []string
	for _, sentence := range s.Lead {
		lead = append(lead, t.clip(t.both(sentence), valueExtent))
	}
	f.notice(lead, style{size: valueSize, bold: true})
	f.gap()
	if m.Subject != "" {
		f.spread(t.wrap(t.clip(m.Subject, cellExtent), valueSize, width-26), valueSize, 8, func(r rect, lines []string) {
			name, value := r.Cut(26)
			f.page().cell(name, style{size: textSize}, message.Phrase{JA: "件名", EN: "Subject"})
			f.page().Frame(value, ruleWidth)
			f.page().lines(value, style{size: valueSize}, lines)
		})
		f.gap()
	}
	f.fields(s.Form, m.Fields)
	if text := t.clip(m.Text, textExtent); text != "" && !s.OmitText {
		f.text(message.Phrase{JA: "本文", EN: "Text"}, text)
	}
	var problems, files []string
	for _, p := range m.Problems {
		problems = append(problems, "• "+t.both(p.Phrase))
	}
	if problems != nil {
		f.text(message.Phrase{JA: troubleSign + "要確認", EN: "To be checked against the original"}, t.clip(strings.Join(problems, "\n"), textExtent))
	}
	for _, a := range m.Attachments {
		files = append(files, a.Name)
	}
	if files != nil {
		f.text(message.Phrase{JA: "添付ファイル名", EN: "Names of attachments"}, t.clip(strings.Join(files, ", "), valueExtent))
	}
}

// fields prints the reported values; an item that was not reported is left out.
func (f *flow) fields(definition *form.Form, values message.Fields) {
	group := ""
	fields := fieldsOf(cmp.Or(definition, &form.Form{}).Fields, values)
	for _, field := range fields {
		value := values[field.ID]
		if value == nil {
			continue
		}
		if rows, isTable := value.(message.Rows); isTable {
			f.table(&field, rows)
			group = ""
			continue
		}
		next, name := groupOf(fields, &field)
		if next != group {
			if group = next; group != "" && f.face.japanese { // the English labels stand alone
				f.heading(message.Phrase{JA: group})
			} else {
				f.gap()
			}
		}
		if group != "" && f.y+8 > f.bottom && f.vacant.W == 0 && f.face.japanese {
			f.heading(message.Phrase{JA: group + "（続き）"})
		}
		shown, trouble := f.face.show(&field, value)
		f.item(name, f.face.clip(shown, valueExtent), trouble)
	}
}

// groupOf returns the heading that a field stands under, and its label there.
// A group of one gets no heading, and is named in the label instead.
func groupOf(fields []form.Field, field *form.Field) (string, message.Phrase) {
	if len(field.Group) > 0 && slices.ContainsFunc(fields, func(other form.Field) bool {
		return other.ID != field.ID && len(other.Group) > 0 && other.Group[0] == field.Group[0]
	}) {
		return field.Group[0], field.Label
	}
	return "", field.Name()
}

// fieldsOf adds, under their ids, values that the definition does not know:
// a stored message may be older than it.
func fieldsOf(known []form.Field, values ...message.Fields) []form.Field {
	fields := slices.Clone(known)
	for _, v := range values {
		for _, id := range slices.Sorted(maps.Keys(v)) {
			if !slices.ContainsFunc(fields, func(f form.Field) bool { return f.ID == id }) {
				fields = append(fields, form.Field{ID: id, Label: message.Phrase{JA: id}})
			}
		}
	}
	return fields
}

// show puts a value into words, and says whether it calls for help.
func (t *Typeface) show(field *form.Field, value message.Value) (string, bool) {
	lines := (&form.Form{Fields: []form.Field{*field}}).Show(message.Fields{field.ID: value})
	if len(lines) == 0 {
		return "", false
	}
	phrase := message.Phrase{JA: lines[0].Value}
	switch v := value.(type) {
	case message.Flag:
		phrase.EN = yesOrNo(v)
	case message.Count:
		phrase.EN = strconv.FormatUint(uint64(v), 10)
	case message.Text:
		if i := slices.IndexFunc(field.Options, func(o form.Option) bool { return o.ID == string(v) }); i >= 0 {
			phrase = field.Options[i].Label
		}
	}
	shown, _ := t.words(phrase)
	return shown, lines[0].Trouble
}

func yesOrNo(v message.Flag) string {
	if v {
		return "yes"
	}
	return "no"
}

// table prints rows under the names of the columns in use, or, if they are too
// wide for that, each row as a list of its own.
func (f *flow) table(field *form.Field, rows message.Rows) {
	t := f.face
	omitted := max(len(rows)-maxRows, 0)
	rows = rows[:len(rows)-omitted]
	columns := slices.DeleteFunc(fieldsOf(field.Columns, rows...), func(c form.Field) bool {
		return !slices.ContainsFunc(rows, func(row message.Fields) bool { return row[c.ID] != nil })
	})
	widths, total := make([]float64, len(columns)), 0.0
	for i := range columns {
		main, beside := t.words(columns[i].Label)
		widths[i] = max(t.font.Width(main, smallSize), t.font.Width(beside, englishSize))
		for _, row := range rows {
			shown, _ := t.show(&columns[i], row[columns[i].ID])
			widths[i] = max(widths[i], min(t.font.Width(troubleSign+t.clip(shown, cellExtent), textSize), 40))
		}
		widths[i] += 2 * padding
		total += widths[i]
	}
	if total > 1.15*width {
		for n, row := range rows {
			f.need(groupHeight + 32)
			f.heading(numbered(field.Label, n+1))
			for i := range columns {
				if shown, trouble := t.show(&columns[i], row[columns[i].ID]); shown != "" {
					f.item(columns[i].Label, t.clip(shown, valueExtent), trouble)
				}
			}
		}
	} else {
		for i := range widths {
			widths[i] *= width / total
		}
		f.need(groupHeight + 20)
		f.heading(field.Label)
		f.grid(columns, widths, rows)
	}
	if omitted > 0 {
		f.notice([]string{t.both(message.Phrasef("ほか %s 行は省略", "%s more rows are not printed", strconv.Itoa(omitted)))}, style{size: textSize, bold: true})
	}
	f.gap()
}

func numbered(name message.Phrase, n int) message.Phrase {
	return message.Phrase{JA: name.JA + " " + strconv.Itoa(n), EN: cmp.Or(name.EN, "Row") + " " + strconv.Itoa(n)}
}

func (f *flow) grid(columns []form.Field, widths []float64, rows message.Rows) {
	const namesHeight, mostLines = 8.0, 30
	across := func(height float64, draw func(i int, cell rect)) {
		rest := f.row(height)
		for i, w := range widths {
			var cell rect
			cell, rest = rest.Cut(w)
			f.page().Frame(cell, ruleWidth)
			draw(i, cell)
		}
	}
	for n, row := range rows {
		cells, troubles, tallest := make([][]string, len(columns)), make([]bool, len(columns)), 1
		for i := range columns {
			var shown string
			if shown, troubles[i] = f.face.show(&columns[i], row[columns[i].ID]); troubles[i] {
				shown = troubleSign + shown
			}
			if cells[i] = f.face.wrap(f.face.clip(shown, cellExtent), textSize, widths[i]); len(cells[i]) > mostLines {
				cells[i] = append(cells[i][:mostLines], "…")
			}
			tallest = max(tallest, len(cells[i]))
		}
		height := float64(tallest)*textSize*leading + 2.5
		if n == 0 || f.y+height > f.bottom {
			f.need(namesHeight + height)
			across(namesHeight, func(i int, cell rect) { f.page().phrase(cell, style{size: smallSize}, columns[i].Label) })
		}
		across(height, func(i int, cell rect) {
			if troubles[i] {
				f.page().Frame(cell.Grow(-0.3, -0.3), heavyWidth)
			}
			f.page().lines(cell, style{size: textSize, bold: troubles[i]}, cells[i])
		})
	}
}
