package store

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"denrei/codecs/message"
)

// A report's fields and words are most of what is stored of it, and package json
// is slow at maps. These write them as it would, and leave it whatever is unusual.

func appendFields(b []byte, fields message.Fields) ([]byte, error) {
	return appendObject(b, fields, func(b []byte, value message.Value) ([]byte, error) {
		switch value := value.(type) {
		case message.Flag:
			return strconv.AppendBool(b, bool(value)), nil
		case message.Count:
			return strconv.AppendUint(b, uint64(value), 10), nil
		case message.Text:
			return appendString(b, string(value))
		}
		return appendJSON(b, value)
	})
}

func appendObject[V any](b []byte, members map[string]V, appendValue func([]byte, V) ([]byte, error)) (_ []byte, err error) {
	if len(members) == 0 {
		return appendJSON(b, members)
	}
	names := make([]string, 0, 32)
	for name := range members {
		names = append(names, name)
	}
	slices.Sort(names)
	before := byte('{')
	for _, name := range names {
		if b, err = appendString(append(b, before), name); err == nil {
			b, err = appendValue(append(b, ':'), members[name])
		}
		if before = ','; err != nil {
			return nil, err
		}
	}
	return append(b, '}'), nil
}

func appendString(b []byte, s string) ([]byte, error) {
	if !utf8.ValidString(s) || mayNeedEscape(s) {
		return appendJSON(b, s)
	}
	return append(append(append(b, '"'), s...), '"'), nil
}

func mayNeedEscape(s string) bool {
	const opensLineSeparator = 0xe2
	for i := range len(s) {
		if c := s[i]; c < ' ' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' || c == opensLineSeparator {
			return true
		}
	}
	return false
}

func appendJSON[T any](b []byte, value T) ([]byte, error) {
	written, err := json.Marshal(value)
	return append(b, written...), err
}

// joined is an object, which has members already, with fields and words added unless they are empty.
func joined(object, fields, words []byte) string {
	var b strings.Builder
	b.Grow(len(object) + len(`,"fields":`) + len(fields) + len(`,"words":`) + len(words))
	b.Write(object[:len(object)-1])
	add := func(name string, value []byte) {
		if string(value) != "null" && string(value) != "{}" && len(value) > 0 {
			b.WriteString(name)
			b.Write(value)
		}
	}
	add(`,"fields":`, fields)
	add(`,"words":`, words)
	b.WriteByte('}')
	return b.String()
}
