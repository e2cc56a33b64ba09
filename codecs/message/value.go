package message

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// Fields maps a field's id to its value. A field that was not reported is
// absent: there is no null, and 0 is a report.
type Fields map[string]Value

// Value is a Flag, a Count, a Text or Rows.
type Value interface{ isValue() }

// Flag is a two-way item, named so that true needs no legend.
type Flag bool

// Count is a whole number that is not negative.
type Count uint32

// Text is free text, or the id of a choice.
type Text string

// Rows is a table, such as the patients of a transfer request.
type Rows []Fields

func (Flag) isValue()  {}
func (Count) isValue() {}
func (Text) isValue()  {}
func (Rows) isValue()  {}

// Equal reports whether two values say the same.
func Equal(a, b Value) bool {
	rowsA, isRowsA := a.(Rows)
	rowsB, isRowsB := b.(Rows)
	if isRowsA || isRowsB {
		return isRowsA && isRowsB && slices.EqualFunc(rowsA, rowsB, Fields.Equal)
	}
	return a == b
}

// Equal reports whether both hold the same fields with the same values.
func (f Fields) Equal(other Fields) bool { return maps.EqualFunc(f, other, Equal) }

// UnmarshalJSON reads an object of booleans, whole numbers, strings and
// arrays of such objects. A null is a field that was not reported.
func (f *Fields) UnmarshalJSON(data []byte) (err error) {
	*f, err = decodeFields(data, true)
	return err
}

func decodeFields(data []byte, rowsAllowed bool) (Fields, error) {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(data, &members); err != nil {
		return nil, Phrase{JA: "項目は JSON のオブジェクトで書きます", EN: "fields must be a JSON object"}
	}
	fields := make(Fields, len(members))
	for id, raw := range members {
		value, err := decodeValue(bytes.TrimSpace(raw), rowsAllowed)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", id, err)
		}
		if value != nil {
			fields[id] = value
		}
	}
	return fields, nil
}

func decodeValue(raw []byte, rowsAllowed bool) (Value, error) {
	switch first := raw[0]; {
	case first == 'n':
		return nil, nil
	case first == 't' || first == 'f':
		return Flag(first == 't'), nil
	case first == '"':
		var text Text
		err := json.Unmarshal(raw, &text)
		return text, err
	case first == '[' && rowsAllowed:
		return decodeRows(raw)
	}
	n, err := strconv.ParseFloat(string(raw), 64)
	if err != nil || n < 0 || n != float64(Count(n)) {
		return nil, Phrase{
			JA: "値は true/false、0以上の整数、文字列、行の配列のどれかです",
			EN: "a value is true or false, a whole number from 0, a string or an array of rows",
		}
	}
	return Count(n), nil
}

func decodeRows(raw []byte) (Value, error) {
	var items []json.RawMessage
	if err := json.Unmarshal(raw, &items); err != nil {
		return nil, err
	}
	rows := make(Rows, len(items))
	for i, item := range items {
		row, err := decodeFields(item, false)
		if err != nil {
			return nil, err
		}
		rows[i] = row
	}
	return rows, nil
}
