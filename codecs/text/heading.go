package text

import (
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
)

var headingEnd = pattern.Of(`^(?:です|で|しました|しています|し|ます|となります)?(?:[、,。!]|$)`)

// trailingHeading finds the heading that closes 赤2名、黄3名 受入可能です, and
// returns where the counts stop and where their clause ends.
func (s *sheet) trailingHeading(sentence string) (heading string, stop, end int) {
	const longest = 400
	if len(s.layout.rivals) == 0 || len(sentence) > longest {
		return "", 0, 0
	}
	for at := range sentence {
		meanings, length := s.layout.labelAt(sentence[at:])
		if length == 0 || meanings[0].slot != nil {
			continue
		}
		counts := strings.TrimSuffix(strings.TrimRight(sentence[:at], " 、をがはの"), "まで")
		closed := headingEnd.FindStringIndex(sentence[at+length:])
		if !strings.ContainsRune("人名0123456789", lastRune(counts)) || bulletLength(sentence) >= len(counts) || closed == nil && hasDigit(sentence[at:]) {
			break // the heading leads
		}
		if closed == nil || lastRune(sentence[:at+length]) == '数' {
			return unknownHeading, len(sentence), len(sentence) // 受入可能ではありません
		}
		return meanings[0].heading, len(counts), at + length + closed[1]
	}
	return "", 0, 0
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

var columnNames = pattern.Of(`^[\s,;|"]*(?:項目名?|区分|職種|No\.?|番号)(?:[\s,;|"]+(?:項目名?|区分|内容|人数|回答|値|状況|状態|結果|記入欄|入力欄|チェック|備考|単位))+[\s,;|"]*$`)

// isColumnNames knows the header of a table of labels and values.
func isColumnNames(words string) bool { return columnNames.MatchString(words) }
