package text

import (
	"slices"
	"strings"
	"time"

	"denrei/codecs/message"
)

// readQuoted looks for a report that the fresh text leaves out: our template
// filled in where it was quoted, or a forwarded one. What else is quoted is an
// earlier state, and is flagged if nothing else was said.
func (r *Reader) readQuoted(subject string, src source, fresh []Reading, now time.Time) []Reading {
	if !slices.Contains(src.depths, 1) {
		return fresh
	}
	said := slices.ContainsFunc(fresh, func(reading Reading) bool { return reading.Form != "" && len(reading.Fields) > 0 })
	quoted := src.lines(func(i int) bool { return src.depths[i] == 1 })
	ours := slices.ContainsFunc(quoted, func(l line) bool { return strings.Contains(l.text, ourOpening) })
	if from, to := r.template(src); from < to {
		inPlace := r.readParts(subject, src, src.lines(func(i int) bool { return src.depths[i] == 0 || src.depths[i] == 1 && i >= from && i < to }), nil, now)
		switch {
		case !ours:
		case said && len(inPlace) == len(fresh) && inPlace[0].Fields.Equal(fresh[0].Fields), said && inPlace[0].Form != fresh[0].Form && len(inPlace) == 1 && len(inPlace[0].Fields) == 0:
			return fresh
		case slices.ContainsFunc(inPlace, func(reading Reading) bool { return reading.answered }):
			return slices.DeleteFunc(inPlace, func(reading Reading) bool { return !reading.answered })
		}
	}
	if said || ours {
		return fresh // our other letters quote a report that has been read already
	}
	inside := r.readParts(subject, src, quoted, nil, now)
	typed := strings.Join(texts(src.fresh()), "\n")
	isForward := forwarded.MatchString(subject) || slices.ContainsFunc(src.raw, func(l string) bool { return len(l) < 100 && forwarded.MatchString(l) })
	switch {
	case isForward && !slices.ContainsFunc(inside, func(reading Reading) bool { return reading.Sender == "" || !reading.answered }):
		for i := range inside {
			inside[i].Unread = true
		}
		return inside
	case ReadReply(typed).Response != "" || Unchanged("", typed):
	case slices.ContainsFunc(inside, func(reading Reading) bool { return reading.answered }), r.answersBetween(subject, src, now):
		fresh[0].Problems = append(fresh[0].Problems, message.Problem{Phrase: message.Phrase{
			JA: "引用・転送の部分に報告の項目があります。今の状況か分からないため読み取っていません",
			EN: "the quoted or forwarded text holds items; they may not be the present state, and were not read",
		}})
	}
	return fresh
}

// answersBetween reports whether answers were typed between quoted questions.
func (r *Reader) answersBetween(subject string, src source, now time.Time) bool {
	return r.readParts(subject, src, src.lines(func(i int) bool { return src.depths[i] <= 1 }), nil, now)[0].answered
}

// template returns the quoted lines that Write gave as a blank form. It knows
// one by the 機関名 under its title, which a filled form of ours never has.
func (r *Reader) template(src source) (from, to int) {
	previous := -1
	for i, raw := range src.raw {
		words, _ := unquoted(raw)
		switch {
		case src.depths[i] != 1 || words == "":
			continue
		case to > 0 && (words == "--" || strings.HasPrefix(words, "▼")):
			return from, i
		case to == 0 && previous >= 0 && strings.HasPrefix(words, "機関名"):
			above, _ := unquoted(src.raw[previous])
			if l, _ := r.title(normalize(above)); l != nil && !strings.HasPrefix(above, "|") {
				from, to = previous, len(src.raw)
			}
		}
		previous = i
	}
	return from, to
}
