package text

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// lexicon finds known words at the start of a string, whatever spaces and
// punctuation stand inside them.
type lexicon[T any] struct {
	next     []branch[T] // sorted; most nodes have one, and a map each would cost megabytes
	meanings []T
	// letters has a bit for each of next, which rules most others out without a search.
	letters uint64
}

type branch[T any] struct {
	letter rune
	node   *lexicon[T]
}

func letterBit(r rune) uint64 { return 1 << (r & 63) }

func (l *lexicon[T]) mayOpenWith(folded rune) bool { return l.letters&letterBit(folded) != 0 }

// find is slices.BinarySearchFunc, which with its calls would take a tenth of the reader's time.
func (l *lexicon[T]) find(r rune) (at int, found bool) {
	for end := len(l.next); at < end; {
		if middle := (at + end) / 2; l.next[middle].letter < r {
			at = middle + 1
		} else {
			end = middle
		}
	}
	return at, at < len(l.next) && l.next[at].letter == r
}

func (l *lexicon[T]) add(meaning T, words ...string) {
	for _, word := range words {
		node := l
		for _, r := range Fold(word) {
			at, found := node.find(r)
			if !found {
				node.letters |= letterBit(r)
				node.next = slices.Insert(node.next, at, branch[T]{r, &lexicon[T]{}})
			}
			node = node.next[at].node
		}
		node.meanings = append(node.meanings, meaning)
	}
}

// prefixes yields each word that opens s, shortest first, with its length.
func (l *lexicon[T]) prefixes(s string) iter.Seq2[[]T, int] {
	const maxSkipped = 8 // keeps a scan linear on a line of nothing but spaces
	return func(yield func([]T, int) bool) {
		node, skipped, open := l, 0, false
		for i, r := range s {
			if i > 0 && r != '\t' && ignorable(r) { // a tab parts cells
				if skipped++; skipped > maxSkipped {
					return
				}
				open = r == '(' || open && r != ')'
				continue
			}
			letter := foldRune(r)
			if !node.mayOpenWith(letter) {
				return
			}
			at, found := node.find(letter)
			if !found {
				return
			}
			node, skipped = node.next[at].node, 0
			length := i + utf8.RuneLen(r)
			if open && strings.HasPrefix(s[length:], ")") {
				length++ // the bracket of 重症(赤) belongs to the label
			}
			if len(node.meanings) > 0 && !yield(node.meanings, length) {
				return
			}
		}
	}
}

// match returns the meanings of the longest word that opens s, and its length.
func (l *lexicon[T]) match(s string) (meanings []T, length int) {
	for m, n := range l.prefixes(s) {
		meanings, length = m, n
	}
	return meanings, length
}

// whole returns the meanings of s if all of it is one word.
func (l *lexicon[T]) whole(s string) []T {
	s = strings.TrimLeftFunc(s, ignorable)
	if meanings, length := l.match(s); strings.TrimFunc(s[length:], ignorable) == "" {
		return meanings
	}
	return nil
}

// joinAll returns every way to take one word from each list in turn.
func joinAll(lists ...[]string) []string {
	all := []string{""}
	for _, list := range lists {
		var longer []string
		for _, head := range all {
			for _, word := range list {
				longer = append(longer, head+word)
			}
		}
		all = longer
	}
	return all
}

// list parts words at spaces; _ stands for no word at all.
func list(words string) []string {
	all := strings.Fields(words)
	for i, word := range all {
		if word == "_" {
			all[i] = ""
		}
	}
	return all
}
