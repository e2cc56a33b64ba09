package text

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

func startsWithDigit(s string) bool { return s != "" && s[0] >= '0' && s[0] <= '9' }

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }

func isHiragana(r rune) bool { return r >= 'ぁ' && r <= 'ん' }

func isAlphanumeric(r rune) bool {
	return r < utf8.RuneSelf && (unicode.IsDigit(r) || unicode.IsLetter(r))
}

// inNoun reports whether a rune is of a script in which nouns run together.
func inNoun(r rune) bool {
	return r >= '一' && r <= '鿿' || r >= 'ァ' && r <= 'ヶ' || r == 'ー' || r < utf8.RuneSelf && unicode.IsLetter(r)
}

func firstRune(s string) rune {
	for _, r := range s {
		return r
	}
	return 0
}

func lastRune(s string) rune {
	if s == "" {
		return 0
	}
	r, _ := utf8.DecodeLastRuneInString(s)
	return r
}

// isSign reports whether s is one of those runes and no more.
func isSign(s, signs string) bool {
	return utf8.RuneCountInString(s) == 1 && strings.ContainsRune(signs, firstRune(s))
}

// opening is as much of s as a pattern anchored at its start can need. It
// keeps the cost of a long line from being paid again for each item in it.
func opening(s string) string {
	const most = 240
	if len(s) <= most {
		return s
	}
	end := most
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return s[:end]
}

// cutAnyPrefix removes the first of the prefixes that s has.
func cutAnyPrefix(s string, prefixes ...string) (rest string, found bool) {
	for _, prefix := range prefixes {
		if rest, found = strings.CutPrefix(s, prefix); found {
			return rest, true
		}
	}
	return s, false
}

// excerpt shortens what a problem quotes.
func excerpt(s string) string {
	const most = 40
	count := 0
	for i := range s {
		if count++; count > most {
			return s[:i] + "…"
		}
	}
	return s
}
