// Package text reads reports that people typed: it finds the encoding, the
// form and the `label: value` lines. It never guesses. A field is read, or
// absent, or listed as a problem.
package text

import (
	"slices"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// maxBytes is the most text that is searched for fields. Longer text is kept
// whole, and flagged.
const maxBytes = 256 << 10

// Reading is what a text says.
type Reading struct {
	Form       string // empty for free text
	Fields     message.Fields
	Problems   []message.Problem
	Sender     string // the name that the text gives for its sender
	ReportedAt time.Time
	Priority   message.Priority // empty if the sender gave none
	Drill      bool
	// Unread is true when the text has lines that no field took.
	Unread bool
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
		r.titles.add(l, append([]string{l.Title.JA, l.ID}, l.Names...)...)
	}
	return r
}

// Read reads a subject and a body. now completes a date that has no year.
func (r *Reader) Read(subject, body string, now time.Time) Reading {
	tooLong := len(body) > maxBytes
	if tooLong {
		body = body[:strings.LastIndexByte(body[:maxBytes], '\n')+1]
	}
	lines := strings.Split(normalize(Fresh(body)), "\n")
	subject = normalize(subject)
	reading := r.readLines(subject, lines, now)
	readMarks(&reading, subject, lines)
	if tooLong {
		reading.Unread = true
		reading.Problems = append(reading.Problems, message.Problem{Phrase: message.Phrase{
			JA: "本文が長すぎるため、先頭の 256 KiB だけを読み取りました", EN: "the text is too long; only its first 256 KiB were read",
		}})
	}
	return reading
}

// section is the lines under one form's title.
type section struct {
	layout *layout
	lines  []string
}

func (r *Reader) readLines(subject string, lines []string, now time.Time) Reading {
	preamble, sections := r.split(lines)
	if len(sections) == 0 {
		return r.readUntitled(subject, lines, now)
	}
	// Of several forms in one text, a request is the one that must not wait.
	chosen := sections[max(0, slices.IndexFunc(sections, func(s section) bool { return s.layout.Kind == form.Request }))]
	filled := chosen.layout.read(slices.Concat(preamble, chosen.lines), now)
	reading := filled.Reading
	for _, other := range sections {
		if other.layout != chosen.layout {
			reading.Unread = true
			reading.Problems = append(reading.Problems, message.Problemf("",
				"「%[1]s」も書かれています。原文を確認してください", "the text also holds another form (%[2]s); see the original",
				other.layout.Title.JA, other.layout.ID))
		}
	}
	if len(reading.Fields) == 0 && len(reading.Problems) == 0 && (reading.Unread || len(chosen.lines) < 3) {
		reading.Problems = append(reading.Problems, message.Problem{Phrase: message.Phrase{
			JA: "様式の項目を一つも読み取れませんでした", EN: "none of the form's items could be read",
		}})
	}
	return reading
}

func (r *Reader) split(lines []string) (preamble []string, sections []section) {
	current := -1
	for _, line := range lines {
		if l, rest := r.title(line); l != nil {
			if current = slices.IndexFunc(sections, func(s section) bool { return s.layout == l }); current < 0 {
				current, sections = len(sections), append(sections, section{layout: l})
			}
			line = rest
		}
		if current < 0 {
			preamble = append(preamble, line)
		} else {
			sections[current].lines = append(sections[current].lines, line)
		}
	}
	return preamble, sections
}

// title returns the form that a line announces, and the rest of the line. The
// first name decides, since forms 4 and 7 differ only in their number.
func (r *Reader) title(line string) (found *layout, rest string) {
	const decoration = " \t【】[]<>《》「」『』()■□◆●*#=-:,\""
	rest = strings.TrimLeft(markPattern.ReplaceAllString(line, " "), decoration)
	for {
		layouts, length := r.titles.match(rest)
		if length == 0 || startsWithDigit(rest[length:]) {
			break
		}
		if found == nil {
			found = layouts[0]
		}
		rest = strings.TrimLeft(rest[length:], decoration)
	}
	if found == nil {
		return nil, line
	}
	if isHiragana(firstRune(rest)) && !announcement.MatchString(rest) {
		return nil, line // 様式2は後で送ります only speaks of the form
	}
	return found, strings.Trim(titleTail.ReplaceAllString(rest, ""), decoration)
}

// readUntitled goes by a form named in the subject or, with none, by the form
// whose items the text clearly uses.
func (r *Reader) readUntitled(subject string, lines []string, now time.Time) Reading {
	for at := range subject {
		if layouts, length := r.titles.match(subject[at:]); length > 0 && !startsWithDigit(subject[at+length:]) {
			if named := layouts[0].read(lines, now); named.items > 0 {
				return named.Reading
			}
			break
		}
	}
	const enough = 2
	var best *sheet
	tied := false
	for _, l := range r.forms {
		switch candidate := l.read(lines, now); {
		case candidate.items < enough:
		case best == nil || candidate.items > best.items:
			best, tied = candidate, false
		case candidate.items == best.items:
			tied = true
		}
	}
	if best == nil || tied {
		return r.plain.read(lines, now).Reading
	}
	return best.Reading
}

func startsWithDigit(s string) bool { return s != "" && s[0] >= '0' && s[0] <= '9' }

func isHiragana(r rune) bool { return r >= 'ぁ' && r <= 'ん' }

func firstRune(s string) rune {
	for _, r := range s {
		return r
	}
	return 0
}
