package form

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/message"
)

// Line is one reported item, in words.
type Line struct {
	Label   message.Phrase
	Value   string
	ValueEN string
	Trouble bool // the value calls for help
}

// Show puts the reported values into words, in the form's order. Each row of
// a table is one line.
func (f *Form) Show(values message.Fields) []Line {
	var lines []Line
	for i := range f.Fields {
		field := &f.Fields[i]
		switch value := values[field.ID].(type) {
		case nil:
		case message.Rows:
			for n, row := range value {
				label := message.Phrasef("%[1]s %[3]s", "%[2]s %[3]s", field.Label.JA, field.Label.EN, strconv.Itoa(n+1))
				lines = append(lines, field.showRow(label, row))
			}
		default:
			lines = append(lines, field.show(value))
		}
	}
	return lines
}

func (f *Field) showRow(label message.Phrase, row message.Fields) Line {
	var cells, english []string
	for i := range f.Columns {
		if value, reported := row[f.Columns[i].ID]; reported {
			cell := f.Columns[i].show(value)
			cells = append(cells, cell.Label.JA+" "+cell.Value)
			english = append(english, cell.Label.EN+" "+cell.ValueEN)
		}
	}
	return Line{Label: label, Value: strings.Join(cells, " ／ "), ValueEN: strings.Join(english, " / ")}
}

func (f *Field) show(value message.Value) Line {
	line := Line{Label: f.Name()}
	switch v := value.(type) {
	case message.Flag:
		line.Trouble = f.Trouble != nil && *f.Trouble == bool(v)
		words := f.No
		if v {
			words = f.Yes
		}
		line.Value, line.ValueEN = strconv.FormatBool(bool(v)), map[message.Flag]string{true: "yes", false: "no"}[v]
		if len(words) > 0 { // a stored value may be older than the definition
			line.Value = words[0]
		}
	case message.Count:
		line.Value = strconv.FormatUint(uint64(v), 10) + f.Unit
	case message.Text:
		line.Value = string(v)
		if option := f.option(v); option != nil {
			line.Value, line.ValueEN, line.Trouble = option.Label.JA, option.Label.EN, option.Trouble
		}
	}
	line.ValueEN = cmp.Or(line.ValueEN, line.Value)
	return line
}

// HoldsPatients reports whether any of the form's fields is marked personal.
func (f *Form) HoldsPatients() bool { return anyPersonal(f.Fields) }

func anyPersonal(fields []Field) bool {
	return slices.ContainsFunc(fields, func(f Field) bool { return f.Personal || anyPersonal(f.Columns) })
}

// WithoutPersonal returns the values less those marked personal and all free
// text outside tables, since people write names anywhere.
func (f *Form) WithoutPersonal(values message.Fields) message.Fields {
	return withoutPersonal(f.Fields, values, false)
}

func withoutPersonal(fields []Field, values message.Fields, inTable bool) message.Fields {
	kept := message.Fields{}
	for i := range fields {
		field := &fields[i]
		value, reported := values[field.ID]
		if !reported || field.Personal || field.Type == Text && !inTable {
			continue
		}
		if rows, isTable := value.(message.Rows); isTable {
			cleaned := make(message.Rows, len(rows))
			for n, row := range rows {
				cleaned[n] = withoutPersonal(field.Columns, row, true)
			}
			value = cleaned
		}
		kept[field.ID] = value
	}
	return kept
}
