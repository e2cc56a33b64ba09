package form

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"denrei/codecs/message"
)

// Validate checks the definitions themselves.
func (s Set) Validate() error {
	var faults []error
	seen := map[string]bool{}
	for i := range s {
		f := &s[i]
		var fault error
		switch {
		case f.ID == "" || seen[f.ID]:
			fault = message.Phrase{JA: "id が空か重複しています", EN: "the id is empty or repeated"}
		case f.Title.JA == "":
			fault = message.Phrase{JA: "title がありません", EN: "it has no title"}
		case !slices.Contains([]Kind{Status, Report, Request}, f.Kind):
			fault = message.Phrase{JA: "kind は status・report・request のどれかです", EN: "kind is status, report or request"}
		case f.Priority.Rank() < 0:
			fault = message.Phrase{JA: "priority は S・A・B・C のどれかです", EN: "priority is S, A, B or C"}
		case f.RequestIf != "" && cmp.Or(findField(f.Fields, f.RequestIf), &Field{}).Type != Flag:
			fault = message.Phrase{JA: "request_if は flag の項目の id です", EN: "request_if is the id of a flag"}
		default:
			fault = validateFields(f.Fields, true)
		}
		if fault != nil {
			faults = append(faults, fmt.Errorf("form %s: %w", f.ID, fault))
		}
		seen[f.ID] = true
	}
	return errors.Join(faults...)
}

func validateFields(fields []Field, rowsAllowed bool) error {
	if len(fields) == 0 {
		return message.Phrase{JA: "項目がありません", EN: "it has no fields"}
	}
	ids, numbers := map[string]bool{"": true}, map[uint32]bool{0: true}
	for i := range fields {
		f := &fields[i]
		if ids[f.ID] || numbers[f.Wire] {
			return message.Phrasef("項目 %s の id か wire が空か重複しています", "field %s: its id or wire number is missing or repeated", f.ID)
		}
		ids[f.ID], numbers[f.Wire] = true, true
		if err := f.validate(fields, rowsAllowed); err != nil {
			return fmt.Errorf("field %s: %w", f.ID, err)
		}
		rowsAllowed = rowsAllowed && f.Type != Rows // a form has one table
	}
	return nil
}

func (f *Field) validate(siblings []Field, rowsAllowed bool) error {
	if f.Label.JA == "" {
		return message.Phrase{JA: "label がありません", EN: "it has no label"}
	}
	for _, id := range []string{f.Within, f.UnitInto} {
		if other := findField(siblings, id); id != "" && (other == nil || other.Type != Text) {
			return message.Phrasef("%s という text の列がありません", "there is no text column %s", id)
		}
	}
	switch {
	case f.Type == Count, f.Type == Text:
		return nil
	case f.Type == Flag:
		if len(f.Yes) == 0 || len(f.No) == 0 {
			return message.Phrase{JA: "flag には yes と no の語が要ります", EN: "a flag needs words for yes and no"}
		}
		return nil
	case f.Type == Choice:
		return validateOptions(f.Options)
	case f.Type == Rows && rowsAllowed:
		return validateFields(f.Columns, false)
	}
	return message.Phrasef("type「%s」はここでは使えません", "type %q cannot be used here", string(f.Type))
}

func validateOptions(options []Option) error {
	if len(options) == 0 {
		return message.Phrase{JA: "choice には options が要ります", EN: "a choice needs options"}
	}
	ids, numbers := map[string]bool{"": true}, map[uint32]bool{0: true}
	for _, o := range options {
		if ids[o.ID] || numbers[o.Wire] || o.Label.JA == "" {
			return message.Phrasef("選択肢 %s の id・wire・label が空か重複しています", "option %s: its id, wire number or label is missing or repeated", o.ID)
		}
		ids[o.ID], numbers[o.Wire] = true, true
	}
	return nil
}

// MaxRows is the most rows that one table may hold.
const MaxRows = 1000

// Check refuses values that the form does not define.
func (f *Form) Check(values message.Fields) error { return checkValues(f.Fields, values) }

func checkValues(fields []Field, values message.Fields) error {
	for _, id := range slices.Sorted(maps.Keys(values)) {
		field := findField(fields, id)
		if field == nil {
			return message.Phrasef("この様式に項目「%s」はありません", "this form has no field %q", id)
		}
		if err := field.check(values[id]); err != nil {
			return fmt.Errorf("%s: %w", id, err)
		}
	}
	return nil
}

func (f *Field) check(value message.Value) error {
	var fits bool
	switch v := value.(type) {
	case message.Flag:
		fits = f.Type == Flag
	case message.Count:
		fits = f.Type == Count
	case message.Text:
		fits = f.Type == Text || f.Type == Choice && f.option(v) != nil
	case message.Rows:
		fits = f.Type == Rows && len(v) <= MaxRows
		for i := 0; fits && i < len(v); i++ {
			if err := checkValues(f.Columns, v[i]); err != nil {
				return err
			}
		}
	}
	if fits {
		return nil
	}
	return message.Phrasef("値の型が違います（%s）", "the value must be: %s", f.expects())
}

func (f *Field) expects() string {
	switch f.Type {
	case Flag:
		return "true | false"
	case Count:
		return "0, 1, 2 …"
	case Choice:
		ids := make([]string, len(f.Options))
		for i, o := range f.Options {
			ids[i] = o.ID
		}
		return strings.Join(ids, " | ")
	case Rows:
		return fmt.Sprintf("[{…}, …] ≤ %d", MaxRows)
	default:
		return `"…"`
	}
}
