package text

import (
	"regexp"
	"strings"

	"denrei/codecs/form"
)

var politeEnd = regexp.MustCompile(`(?:です|しました|しています|ます|となります)?[。!]?$`)

// trailingHeading finds the heading at the end of 赤2名、黄3名 受入可能です.
func (s *sheet) trailingHeading(sentence string) (heading string, at int) {
	if len(s.layout.rivals) == 0 || len(sentence) > 400 || !hasDigit(sentence) || !inNoun(lastRune(sentence)) && !isHiragana(lastRune(strings.TrimRight(sentence, "。!"))) {
		return "", 0
	}
	others := false
	for i := range sentence {
		meanings, length := s.layout.labelAt(sentence[i:])
		if length == 0 || meanings[0].slot != nil {
			continue
		}
		before := strings.TrimRight(sentence[:i], " 、をがはの")
		counted := strings.ContainsRune("人名0123456789", lastRune(before)) && bulletLength(sentence) < len(before)
		switch {
		case !counted && !others && !hasDigit(before[min(bulletLength(sentence), len(before)):]):
			return "", 0 // the heading leads
		case counted && politeEnd.FindString(sentence) == sentence[i+length:], counted && strings.Trim(sentence[i+length:], "。! ") == "":
			if others {
				return unknownHeading, 0
			}
			return meanings[0].heading, len(before)
		}
		others = true
	}
	return "", 0
}

// headingAfter returns the heading in force after words that were not understood.
func (s *sheet) headingAfter(words, heading string) string {
	words = strings.TrimSpace(words[bulletLength(words):])
	_, value, _ := strings.Cut(words, ":")
	switch {
	case words == "", isPleasantry(words), hasDigit(words) && !isSentence.MatchString(words) && !plainHeading.MatchString(words), strings.TrimSpace(value) != "", isColumnNames(words):
		return heading // an item that the form does not have
	case isSentence.MatchString(words), plainHeading.MatchString(words), s.layout.Kind == form.Request:
		s.strayed = true
		return ""
	}
	return unknownHeading
}

var columnNames = regexp.MustCompile(`^[\s,;|"]*(?:項目名?|区分|職種|No\.?|番号)(?:[\s,;|"]+(?:項目名?|区分|内容|人数|回答|値|状況|状態|結果|記入欄|入力欄|チェック|備考|単位))+[\s,;|"]*$`)

// isColumnNames knows the header of a table of labels and values.
func isColumnNames(words string) bool { return columnNames.MatchString(words) }
