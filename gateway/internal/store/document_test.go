package store

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"testing"

	"denrei/codecs/message"
)

func members(t *testing.T, document []byte) (byName map[string]json.RawMessage) {
	check(t, json.Unmarshal(document, &byName))
	return byName
}

// The likeness is made of the fields' very bytes, so those must not differ from package json's either.
func TestARecordAndAReportAreWrittenAsPackageJSONWritesThem(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	text := func() (s string) {
		for range dice.IntN(4) {
			s += []string{"有", "a", "𠮷", "\u2028", "\u2029", "○", "\xff", "\xe6", string(rune(dice.IntN(0xa0)))}[dice.IntN(9)]
		}
		return s
	}
	for range 3000 {
		r := &Record{Message: message.Message{ID: numbered(1), Text: text()}}
		if dice.IntN(8) > 0 {
			r.Fields, r.Words = message.Fields{}, map[string]string{}
			for range dice.IntN(4) * dice.IntN(16) {
				values := []message.Value{message.Flag(true), message.Flag(false), message.Count(dice.Uint32()), message.Text(text()), message.Rows{{text(): message.Count(0)}}, nil}
				r.Fields[text()], r.Words[text()] = values[dice.IntN(len(values))], text()
			}
		}
		report := Report{Message: r.ID, Facility: text(), Fields: r.Fields}
		e := sure(r.encode())
		for got, want := range map[string][]byte{e.document: sure(json.Marshal(r)), sure(report.encode()): sure(json.Marshal(report))} {
			if len(got) != len(want) || !reflect.DeepEqual(members(t, []byte(got)), members(t, want)) {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
		if want := message.DeriveID(nil, nil, sure(json.Marshal(r.Fields)), []byte(r.Text)).String(); e.likeness != want {
			t.Fatalf("the likeness of %s has changed", e.document)
		}
	}
}
