package web

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/view"
)

// input is one field of a form on a page, or one cell of its table.
type input struct {
	*form.Field
	Name, Value string
	// Heading is set on the first field under each.
	Heading string
	Choices []choice
	Rows    [][]input
	// Crops and Doubt are what a fax showed there.
	Crops []string
	Doubt message.Phrase
}

type choice struct {
	Value string
	Label message.Phrase
}

const mostRows = form.MaxRows

func cellName(table string, row int, column string) string {
	return fmt.Sprintf("%s.%d.%s", table, row, column)
}

// inputsOf lays a form out with the values that have been typed. A table has a few rows to spare.
func inputsOf(fields []form.Field, values url.Values, name func(id string) string) (inputs []input) {
	heading := ""
	for i := range fields {
		field := &fields[i]
		in := input{Field: field, Name: name(field.ID), Value: values.Get(name(field.ID))}
		if group := append(field.Group[:len(field.Group):len(field.Group)], "")[0]; group != heading {
			heading, in.Heading = group, group
		}
		if field.Type == form.Flag {
			in.Choices = []choice{{"true", message.Phrase{JA: field.Yes[0], EN: "yes"}}, {"false", message.Phrase{JA: field.No[0], EN: "no"}}}
		}
		for _, option := range field.Options {
			in.Choices = append(in.Choices, choice{option.ID, option.Label})
		}
		rows, _ := strconv.Atoi(values.Get("rows")) // none is the least
		for n := 0; field.Type == form.Rows && n < min(max(rows, 3), mostRows); n++ {
			in.Rows = append(in.Rows, inputsOf(field.Columns, values, func(id string) string { return cellName(in.Name, n, id) }))
		}
		inputs = append(inputs, in)
	}
	return inputs
}

func fieldName(id string) string { return "f." + id }

// fieldsOf reads what was typed. An empty input is a field that was not reported.
func fieldsOf(inputs []input) (message.Fields, error) {
	fields := message.Fields{}
	for _, in := range inputs {
		var rows message.Rows
		for _, cells := range in.Rows {
			row, err := fieldsOf(cells)
			if err != nil {
				return nil, err
			} else if len(row) > 0 {
				rows = append(rows, row)
			}
		}
		switch typed := strings.TrimSpace(in.Value); {
		case len(rows) > 0:
			fields[in.ID] = rows
		case typed == "":
		case in.Type == form.Flag && (typed == "true" || typed == "false"):
			fields[in.ID] = message.Flag(typed == "true")
		case in.Type == form.Count:
			n, err := count(typed)
			if err != nil {
				return nil, err
			}
			fields[in.ID] = message.Count(n)
		default:
			fields[in.ID] = message.Text(typed)
		}
	}
	return fields, nil
}

// valuesOf is a message as it would have been typed.
func valuesOf(m view.Message) url.Values {
	values := url.Values{"priority": {string(m.Priority)}, "subject": {m.Subject}}
	if m.ReportedAt != nil {
		values.Set("at", m.ReportedAt.Format(localTime))
	}
	if m.Drill {
		values.Set("drill", "true")
	}
	if m.Form == nil {
		values.Set("text", m.Text)
	}
	for id, value := range m.Fields {
		rows, isTable := value.(message.Rows)
		if !isTable {
			values.Set(fieldName(id), fmt.Sprint(value))
			continue
		}
		values.Set("rows", strconv.Itoa(len(rows)+1))
		for n, row := range rows {
			for column, cell := range row {
				values.Set(cellName(fieldName(id), n, column), fmt.Sprint(cell))
			}
		}
	}
	return values
}
