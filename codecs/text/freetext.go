package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

var spokenText = pattern.Of(`^は[、 ]*([^。、]+?)(?:です|でお願い(?:いた)?します|になります|となります|とします|の(?:誤り|間違い)です)(?:。|$)`)

// holdsText reports whether what follows a label is its text: 担当の者が… is a sentence.
func (it *item) holdsText() bool {
	switch it.sep {
	case joined:
		return it.value == "" || startsWithDigit(it.value) && isAlphanumeric(lastRune(it.name)) || strings.HasPrefix(it.value, ".") && isAlphanumeric(lastRune(it.name))
	case particle:
		return it.slot.ID != remarksID && spokenText.MatchString(opening(it.value))
	}
	return true
}

// textEnd returns where free text ends: at a label with a colon or tab after it.
func (s *sheet) textEnd(it item) int {
	if it.sep == particle {
		return len(spokenText.FindString(opening(it.value)))
	}
	if n := quotedLength(it.value); n > 0 {
		return n
	}
	previous := ' '
	for at, r := range it.value {
		if strings.ContainsRune(" \t、,。/;|(【", previous) {
			meanings, length := s.layout.labelAt(it.value[at:])
			if length == 0 {
				previous = r
				continue
			}
			after, kind := cutSeparator(it.value[at+length:])
			// On the paper's own line, 医療機関名 and 担当 are parted only by spaces.
			short := (meanings[0].slot.isText() || it.column || isHeadItem(it.slot.ID)) && it.slot.ID != remarksID && (it.sep == spaced || isHeadItem(it.slot.ID) || it.column) && previous == ' ' && (kind == spaced || after == "" && meanings[0].slot.isText() && (at == 0 || meanings[0].main))
			if (kind == explicit && !strings.HasPrefix(it.value[at+length:], ",") || kind == explicit && previous == ',' || short) && (previous != '(' || meanings[0].slot.isText() && isHeadItem(it.slot.ID)) {
				return at
			}
		}
		previous = r
	}
	return len(it.value)
}

// quotedLength returns the length of the quoted cell that opens s, or 0.
func quotedLength(s string) int {
	if !strings.HasPrefix(s, `"`) {
		return 0
	}
	for at := 1; at < len(s); at++ {
		if s[at] == '"' {
			if at++; at == len(s) || strings.ContainsRune(" \t,;", rune(s[at])) {
				return at
			} else if s[at] != '"' {
				return 0
			}
		}
	}
	return 0
}

func textOf(value string, sep separator) string {
	switch {
	case sep == particle:
		return spokenText.FindStringSubmatch(value)[1]
	case value != "" && quotedLength(value) == len(value):
		return strings.ReplaceAll(value[1:len(value)-1], `""`, `"`)
	case sep == joined:
		value = strings.TrimLeft(value, ". ")
	}
	if value = strings.TrimRight(value, " \t,;|、/(【"); strings.HasSuffix(value, ")") && !strings.Contains(value, "(") {
		return value[:len(value)-1]
	}
	return value
}
