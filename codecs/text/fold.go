package text

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Fold reduces a name to what two spellings of it share: width, case, spaces,
// punctuation and the common variant kanji (髙 and 高) no longer differ.
func Fold(name string) string { return key(normalize(name)) }

// normalize evens out width without changing meaning. Plain NFKC would turn
// ①10 into 110 and 10² into 102.
func normalize(s string) string {
	var b strings.Builder
	b.Grow(len(s))
	for _, r := range s {
		switch {
		case r >= '①' && r <= '⑳':
			b.WriteString("(" + strconv.Itoa(int(r-'①')+1) + ")")
		case r == '²' || r == '³':
			b.WriteByte('^')
			b.WriteRune(r)
		case r == '〜':
			b.WriteByte('~')
		case r == '−' || r >= '‐' && r <= '―':
			b.WriteByte('-')
		case unicode.Is(unicode.Cf, r) || unicode.Is(unicode.Variation_Selector, r):
		default:
			b.WriteRune(r)
		}
	}
	return norm.NFKC.String(b.String())
}

// key folds text that is already normalized.
func key(s string) string {
	return strings.Map(func(r rune) rune {
		if ignorable(r) {
			return -1
		}
		return foldRune(r)
	}, s)
}

// ignorable runes do not tell one label from another.
func ignorable(r rune) bool {
	switch r {
	case ' ', '\t', '、', ',', '・', '(', ')', '.', '_', '"':
		return true
	}
	return false
}

var variantKanji = map[rune]rune{
	'髙': '高', '﨑': '崎', '嵜': '崎', '濵': '浜', '濱': '浜', '邊': '辺', '邉': '辺', '齋': '斎', '齊': '斉',
	'澤': '沢', '廣': '広', '國': '国', '德': '徳', '惠': '恵', '櫻': '桜', '嶋': '島', '𠮷': '吉', 'ヶ': 'ケ',
}

func foldRune(r rune) rune {
	if r < utf8.RuneSelf {
		return unicode.ToLower(r)
	}
	if plain, isVariant := variantKanji[r]; isVariant {
		return plain
	}
	return r
}

// lexicon finds the longest known word at the start of a string, whatever
// spaces and punctuation stand inside it.
type lexicon[T any] struct {
	next     map[rune]*lexicon[T]
	meanings []T
}

func (l *lexicon[T]) add(meaning T, words ...string) {
	for _, word := range words {
		node := l
		for _, r := range Fold(word) {
			if node.next[r] == nil {
				if node.next == nil {
					node.next = map[rune]*lexicon[T]{}
				}
				node.next[r] = &lexicon[T]{}
			}
			node = node.next[r]
		}
		node.meanings = append(node.meanings, meaning)
	}
}

// match returns the meanings of the word that opens s, and its length.
func (l *lexicon[T]) match(s string) (meanings []T, length int) {
	const maxSkipped = 8 // keeps a scan linear on a line of nothing but spaces
	node, skipped, open := l, 0, false
	for i, r := range s {
		if i > 0 && ignorable(r) {
			if skipped++; skipped > maxSkipped {
				break
			}
			if r == ')' && open && length == i {
				length++ // the bracket of 重症(赤) belongs to the label
			}
			open = r == '(' || open && r != ')'
			continue
		}
		if node = node.next[foldRune(r)]; node == nil {
			break
		}
		skipped = 0
		if len(node.meanings) > 0 {
			meanings, length = node.meanings, i+utf8.RuneLen(r)
		}
	}
	return meanings, length
}

// whole returns the meanings of s if all of it is one word.
func (l *lexicon[T]) whole(s string) []T {
	s = strings.TrimFunc(s, ignorable)
	if meanings, length := l.match(s); length == len(s) {
		return meanings
	}
	return nil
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
