package pattern

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// Words finds any of a list of words in one pass over a text.
type Words struct {
	list     []string
	initials characters
}

// AnyOf takes words that are not empty.
func AnyOf(words ...string) *Words {
	w := &Words{list: words}
	for _, word := range words {
		initial, _ := utf8.DecodeRuneInString(word)
		w.initials.add(initial)
	}
	return w
}

// Each yields a word for each place where s has it.
func (w *Words) Each(s string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for at, size := 0, 0; at < len(s); at += size {
			var r rune
			if r, size = quickRune(s[at:]); size == 0 {
				r, size = utf8.DecodeRuneInString(s[at:])
			}
			if !w.initials.has(r) {
				continue
			}
			for _, word := range w.list {
				if strings.HasPrefix(s[at:], word) && !yield(word) {
					return
				}
			}
		}
	}
}

// In reports whether s has one of the words.
func (w *Words) In(s string) bool {
	for range w.Each(s) {
		return true
	}
	return false
}

// Replacer is that of package strings, but copies no text that it leaves as it is.
type Replacer struct {
	olds     *Words
	replacer *strings.Replacer
}

// NewReplacer takes pairs of old and new.
func NewReplacer(pairs ...string) Replacer {
	var olds []string
	for i := 0; i < len(pairs); i += 2 {
		olds = append(olds, pairs[i])
	}
	return Replacer{AnyOf(olds...), strings.NewReplacer(pairs...)}
}

// Replace is strings.Replacer's.
func (r Replacer) Replace(s string) string {
	if !r.olds.In(s) {
		return s
	}
	return r.replacer.Replace(s)
}
