package form

import (
	"cmp"
	"strconv"
	"strings"

	"denrei/codecs/message"
)

// Need is one line of a request that can be answered on its own: an item, a patient or a kind of staff.
type Need struct {
	// Key is the same in every version of the form: the field's wire number × 1024, plus the row.
	Key    uint32 `json:"key"`
	Amount uint32 `json:"amount"`
	Triage string `json:"triage,omitempty"`
	// Counted is false for what is met whole or not at all; its Amount is 1.
	Counted bool `json:"-"`
	// Name holds nothing personal. Names lists whatever a reply may call it, a patient's name included.
	Name  string   `json:"-"`
	Names []string `json:"-"`
	Unit  string   `json:"-"`
}

// NeedsAnswer reports whether these values ask for more than to be read.
func (f *Form) NeedsAnswer(values message.Fields) bool {
	return f != nil && f.Kind == Request && values[f.RequestIf] != message.Flag(false)
}

// Needs lists what a request asks for. One with no lines is a single need, with the key 0.
func (f *Form) Needs(values message.Fields) (needs []Need) {
	if !f.NeedsAnswer(values) {
		return nil
	}
	const rowsPerField = 1024
	for i := range f.Fields {
		field := &f.Fields[i]
		switch value := values[field.ID].(type) {
		case message.Count:
			if field.Need && value > 0 {
				names := append([]string{field.Label.JA}, field.Also...)
				needs = append(needs, Need{Key: field.Wire * rowsPerField, Amount: uint32(value), Counted: true, Name: field.Label.JA, Names: names, Unit: field.Unit})
			}
		case message.Rows:
			for n, row := range value {
				need := field.rowNeed(row, n)
				need.Key = field.Wire*rowsPerField + uint32(n%rowsPerField)
				needs = append(needs, need)
			}
		}
	}
	if len(needs) == 0 {
		return []Need{{Amount: 1, Name: "要請の全体"}}
	}
	return needs
}

func (f *Field) rowNeed(row message.Fields, n int) Need {
	need := Need{Amount: 1}
	var shown []string
	for i := range f.Columns {
		column := &f.Columns[i]
		switch value := row[column.ID].(type) {
		case message.Count:
			if unit, _ := row[column.UnitInto].(message.Text); column.Need && value > 0 {
				need.Amount, need.Counted, need.Unit = uint32(value), true, cmp.Or(string(unit), column.Unit)
			}
		case message.Text:
			if column.ID == "triage" {
				need.Triage = string(value)
			} else if column.Names {
				words := column.show(value).Value
				if need.Names = append(need.Names, words); !column.Personal {
					shown = append(shown, words)
				}
			}
		}
	}
	need.Name = cmp.Or(strings.Join(shown, " "), f.Label.JA+strconv.Itoa(n+1))
	return need
}
