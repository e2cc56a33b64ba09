package text

import (
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// Write words a form as mail text that Read reads back to the same fields.
// With nil values it is a blank template, which reads as no fields.
func Write(f *form.Form, values message.Fields) string {
	var b strings.Builder
	b.WriteString(f.Title.JA + "\n")
	if values == nil {
		b.WriteString("機関名: \n日時: \n")
	}
	for i := range f.Fields {
		field := &f.Fields[i]
		value, reported := values[field.ID]
		switch rows, _ := value.(message.Rows); {
		case values != nil && !reported:
		case field.Type == form.Rows:
			writeTable(&b, field, rows)
		case !reported:
			b.WriteString(field.Name().JA + ": " + untouched(field) + "\n")
		default:
			words := spell(field, value)
			if field.Type == form.Text {
				words = quoteText(words)
			}
			b.WriteString(field.Name().JA + ": " + words + "\n")
		}
	}
	return b.String()
}

func spell(field *form.Field, value message.Value) string {
	one := form.Form{Fields: []form.Field{*field}}
	if lines := one.Show(message.Fields{field.ID: value}); len(lines) > 0 {
		return lines[0].Value
	}
	return ""
}

// untouched is what the paper form prints where the value goes.
func untouched(field *form.Field) string {
	switch {
	case field.Type == form.Flag:
		return field.Yes[0] + "・" + field.No[0]
	case field.Type == form.Count:
		return field.Unit
	case len(field.Options) < 2:
		return ""
	}
	labels := make([]string, len(field.Options))
	for i, option := range field.Options {
		labels[i] = option.Label.JA
	}
	return strings.Join(labels, " ／ ")
}

// writeTable parts cells with commas, since mailers turn tabs into spaces.
func writeTable(b *strings.Builder, table *form.Field, rows message.Rows) {
	cells := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		cells[i] = quoteText(column.Label.JA)
	}
	b.WriteString("\n" + strings.Join(cells, ", ") + "\n")
	for _, row := range rows {
		for i := range table.Columns {
			cells[i] = quoteText(spell(&table.Columns[i], row[table.Columns[i].ID]))
		}
		b.WriteString(strings.Join(cells, ", ") + "\n")
	}
	b.WriteString("\n")
}

// quoteText quotes, as CSV does, a text that could pass for more than one cell or item.
func quoteText(words string) string {
	plain := normalize(words)
	if strings.ContainsAny(plain, ",;:=\"\n\t|>→⇒】") || plain != "" && (strings.ContainsRune(bulletSigns+"./_ー…", firstRune(plain)) || strings.ContainsRune(" 、/()【", lastRune(plain))) {
		return `"` + strings.ReplaceAll(words, `"`, `""`) + `"`
	}
	return words
}
