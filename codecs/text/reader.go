// Package text reads reports and replies that people typed: it finds the
// encoding, the form and its items. It never guesses. A field is read, or
// absent, or listed as a problem.
package text

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

const (
	// maxBytes is the most text that is searched for fields. Longer text is kept whole, and flagged.
	maxBytes   = 256 << 10
	maxSubject = 4 << 10
	maxReports = 50
)

// Reading is what a text says.
type Reading struct {
	Form   string // empty for free text
	Fields message.Fields
	// Words holds, for each field, the words it was read from. Those of a table may name patients.
	Words      map[string]string
	Cleared    []string // the fields said to be 不明
	Problems   []message.Problem
	Sender     string // the name that the text gives for its sender
	ReportedAt time.Time
	Priority   message.Priority // empty if the sender gave none
	Drill      bool
	// Unread is true when the text has words that no field took.
	Unread bool
	// Text is the part of the body that this was read from; all of it, unless ReadAll found several reports.
	Text string

	answered bool // some item of a form was filled in, readably or not
}

// Reader reads the forms of one region. It is safe for concurrent use.
type Reader struct {
	titles lexicon[*layout]
	forms  []*layout
	plain  *layout // only the items that head any message
}

// NewReader prepares a reader for forms that have been validated.
func NewReader(forms form.Set) *Reader {
	r := &Reader{plain: newLayout(&form.Form{})}
	for i := range forms {
		l := newLayout(&forms[i])
		r.forms = append(r.forms, l)
		for _, name := range append([]string{l.Title.JA, l.ID}, l.Names...) {
			r.titles.add(l, spellings(spellTitle(normalize(name)))...)
		}
	}
	return r
}

// Read reads a subject and a body as one report, and flags it if there are
// more. now completes a date that has no year.
func (r *Reader) Read(subject, body string, now time.Time) Reading {
	return r.one(r.ReadAll(subject, body, now), body)
}

// ReadAll reads each report in a text: different forms, or one form for several
// bodies. It returns at least one Reading, and at most 50.
func (r *Reader) ReadAll(subject, body string, now time.Time) []Reading {
	return r.read(subject, body, nil, now)
}

// ReadAs reads a text with no title as that form, for a reply that corrects
// single items. A form that the reader does not have gives free text.
func (r *Reader) ReadAs(formID, body string, now time.Time) Reading {
	return r.one(r.read("", body, cmp.Or(r.layout(formID), r.plain), now), body)
}

func (r *Reader) layout(formID string) *layout {
	if at := slices.IndexFunc(r.forms, func(l *layout) bool { return l.ID == formID }); at >= 0 {
		return r.forms[at]
	}
	return nil
}

// one chooses among several reports. A request is the one that must not wait.
func (r *Reader) one(readings []Reading, body string) Reading {
	at := max(0, slices.IndexFunc(readings, func(reading Reading) bool { return reading.Form != "" && r.layout(reading.Form).Kind == form.Request }))
	chosen := readings[at]
	for i, other := range readings {
		if i != at && other.Form != "" {
			chosen.Unread = true
			chosen.Problems = append(chosen.Problems, message.Problemf("",
				"「%[1]s」も書かれています。原文を確認してください", "the text also holds another report (%[2]s); see the original",
				strings.TrimSpace(other.Sender+" "+r.layout(other.Form).Title.JA), other.Form))
		}
	}
	chosen.Text = body
	return chosen
}

// read reads every report in a body; as that form, if as is given.
func (r *Reader) read(subject, body string, as *layout, now time.Time) []Reading {
	searched := body
	if len(body) > maxBytes {
		searched = body[:strings.LastIndexByte(body[:maxBytes], '\n')+1]
	}
	subject = normalize(strings.ToValidUTF8(subject[:min(len(subject), maxSubject)], ""))
	src := newSource(strings.ToValidUTF8(searched, "\ufffd"))
	readings := r.readParts(subject, src, src.fresh(), as, now)
	if as == nil {
		readings = r.readQuoted(subject, src, readings, now)
	}
	if len(readings) == 1 {
		readings[0].Text = body
	}
	if last := &readings[len(readings)-1]; len(searched) < len(body) {
		last.Unread = true
		last.Problems = append(last.Problems, message.Problem{Phrase: message.Phrase{
			JA: "本文が長すぎるため、先頭の 256 KiB だけを読み取りました", EN: "the text is too long; only its first 256 KiB were read",
		}})
	}
	return readings
}
