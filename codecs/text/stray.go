package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

var lookingBack = pattern.Of(`^[(※* ]*(?:以上|上記|これ|いずれも)(?:の内容|の状況)?[はが、]`)

// readStray reads words with no label, which may go on about the sentence before them.
func (s *sheet) readStray(words string) (understood bool) {
	if s.readStamp(words) || isPleasantry(words) || isColumnNames(words) || s.readPart(words) {
		return true
	}
	if lookingBack.MatchString(words) && (isPast(words) || isForeign(words) && !s.namesSender(words) || supposed.in(words)) {
		for _, field := range s.layout.slots {
			if s.Fields[field.ID] != nil && !field.isText() {
				s.notPresent(field, words)
			}
		}
	}
	for _, field := range s.recent {
		if s.Fields[field.ID] != nil && s.Fields[field.ID] == field.good && field.goesOnBadly(opening(words)) {
			s.spokenOf(field, words)
		}
	}
	if !saysRecovered(words) && !strings.HasPrefix(words, "現在") && !strings.HasPrefix(words, "今は") || s.aside != noAside || s.occasion != "" {
		return false
	}
	for _, field := range s.recent {
		found := field.read(words, label{sense: subject})
		switch {
		case found.outcome == read && (len(s.recent) == 1 || eachOfThem.in(words)):
			s.take(claim{item: item{label: label{slot: field}, words: words}, finding: found})
			understood = found.remark == ""
		case field.isTrouble(s.Fields[field.ID]) && saysRecovered(words) && !s.layout.mentions(words) && (found.outcome == read || s.origins[field.ID].prose):
			s.spokenOf(field, words)
		}
	}
	return understood
}

// readPart reads 医師が足りません. Only bad news of a part is news of the whole.
func (s *sheet) readPart(words string) bool {
	if s.aside != noAside || s.occasion != "" {
		return false
	}
	rest := words[bulletLength(words):]
	for kind, n := cutLead(rest); n > 0 && kind != pastLead; kind, n = cutLead(rest) {
		rest = strings.TrimLeft(rest[n:], " 、")
	}
	var field *slot
	for named, n := s.layout.parts.match(rest); n > 0 && (field == nil || field == named[0]); named, n = s.layout.parts.match(rest) {
		field = named[0]
		rest, _ = cutAnyPrefix(rest[n:], "と", "や", "・", "、", "等", "など")
	}
	if field == nil {
		return false
	}
	value, _ := cutSeparator(rest)
	found := field.read(value, label{sense: subject})
	if found.outcome != read || found.remark != "" || !field.isTrouble(found.value) {
		return false
	}
	s.take(claim{item: item{label: label{slot: field}, words: words}, finding: found})
	return true
}

// goesOnBadly knows a sentence with no subject that takes back the one before it: さっき止まりました.
func (s *slot) goesOnBadly(words string) bool {
	nouns := 0
	for at, r := range words {
		found, n := s.words().match(words[at:])
		if n > 0 && s.isTrouble(found[0].value) && !found[0].past && isHiragana(lastRune(words[:at+n])) || strings.HasPrefix(words[at:], "誤り") {
			return !isForeign(words) && !supposed.in(words) && !future.in(words)
		}
		if inNoun(r) {
			if nouns++; nouns > 1 {
				break
			}
		}
	}
	return false
}

func (s *sheet) namesSender(words string) bool {
	return s.Sender != "" && strings.Contains(words, s.Sender)
}
