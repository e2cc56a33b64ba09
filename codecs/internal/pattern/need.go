package pattern

import (
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// characters is a set that may seem to hold a character that it does not, but never the reverse.
type characters [32]uint64

func (c *characters) add(r rune)      { c[r>>6&31] |= 1 << (r & 63) }
func (c *characters) has(r rune) bool { return c[r>>6&31]&(1<<(r&63)) != 0 }

// addAll takes a text's characters. It decodes Japanese itself, which spares a call for each.
func (c *characters) addAll(s string) {
	for at := 0; at < len(s); {
		r, size := quickRune(s[at:])
		if size == 0 {
			r, size = utf8.DecodeRuneInString(s[at:])
		}
		c.add(r)
		at += size
	}
}

// quickRune decodes ASCII, and most of the characters of three bytes. For others, size is 0.
func quickRune(s string) (r rune, size int) {
	if s[0] < utf8.RuneSelf {
		return rune(s[0]), 1
	}
	if len(s) > 2 && s[0]-0xe1 < 0x0c && (s[1]^0x80)|(s[2]^0x80) < 0x40 {
		return rune(s[0]&0x0f)<<12 | rune(s[1]&0x3f)<<6 | rune(s[2]&0x3f), 3
	}
	return 0, 0
}

// need is what a text must hold for a pattern to match: all of some characters
// and parts or, with either, one of them.
type need struct {
	either bool
	runes  []rune
	parts  []need
}

func (n *need) isNothing() bool { return len(n.runes)+len(n.parts) == 0 }

func (n *need) metBy(text *characters) bool {
	for _, r := range n.runes {
		if text.has(r) == n.either {
			return n.either
		}
	}
	for i := range n.parts {
		if n.parts[i].metBy(text) == n.either {
			return n.either
		}
	}
	return !n.either
}

// A text's first and last characters count once more, under these numbers.
func asFirst(r rune) rune { return r ^ 0x555 | edgeBit }
func asLast(r rune) rune  { return r ^ 0x2aa | edgeBit }

// edgeBit lies above every rune, and characters ignores it.
const edgeBit = 1 << 24

// atEdges lists first and last characters of which a text must have one, or nil if it need not.
func (n *need) atEdges() (oneOf []rune) {
	var choices [][]rune
	for _, r := range n.runes {
		if r&edgeBit == 0 {
			choices = append(choices, nil)
		} else {
			choices = append(choices, []rune{r})
		}
	}
	for i := range n.parts {
		choices = append(choices, n.parts[i].atEdges())
	}
	for _, choice := range choices {
		if (choice == nil) == n.either {
			return choice
		}
		oneOf = append(oneOf, choice...)
	}
	return oneOf
}

// edges says whether a part of a pattern must match at the text's start, and at its end.
type edges struct{ start, end bool }

func needOf(re *syntax.Regexp, at edges) need {
	switch re.Op {
	case syntax.OpLiteral:
		return needOfLiteral(re.Rune, re.Flags&syntax.FoldCase != 0, at)
	case syntax.OpCharClass:
		return needOfClass(re.Rune, at)
	case syntax.OpCapture:
		return needOf(re.Sub[0], at)
	case syntax.OpPlus, syntax.OpRepeat:
		if re.Op == syntax.OpPlus || re.Min > 0 { // one round may be at the start, and another at the end
			return needOf(re.Sub[0], edges{at.start, at.end && !at.start})
		}
	case syntax.OpStar:
		if first := needOf(re.Sub[0], edges{start: true}); at.start && at.end && !first.isNothing() {
			return need{either: true, runes: []rune{asLast(0)}, parts: []need{first}} // an empty text counts as ending in 0
		}
	case syntax.OpConcat, syntax.OpAlternate:
		return needOfParts(re.Sub, re.Op == syntax.OpAlternate, at)
	default:
	}
	return need{}
}

func (at edges) number(r rune) rune {
	switch {
	case at.start:
		return asFirst(r)
	case at.end:
		return asLast(r)
	}
	return r
}

func needOfLiteral(runes []rune, anyCase bool, whole edges) (n need) {
	for i, r := range runes {
		at := edges{whole.start && i == 0, whole.end && i == len(runes)-1}
		cases := []rune{at.number(r)}
		for other := unicode.SimpleFold(r); anyCase && other != r; other = unicode.SimpleFold(other) {
			cases = append(cases, at.number(other))
		}
		if len(cases) == 1 {
			n.runes = append(n.runes, cases[0])
		} else {
			n.parts = append(n.parts, need{either: true, runes: cases})
		}
	}
	return n
}

// needOfClass takes pairs of first and last. A large class rules out too little.
func needOfClass(ranges []rune, at edges) need {
	const largest = 32
	n := need{either: true}
	for span := range slices.Chunk(ranges, 2) {
		for r := span[0]; r <= span[1]; r++ {
			if n.runes = append(n.runes, at.number(r)); len(n.runes) > largest {
				return need{}
			}
		}
	}
	if n.isNothing() {
		return need{}
	}
	return n
}

func needOfParts(parts []*syntax.Regexp, either bool, whole edges) need {
	n := need{either: either}
	for i, part := range parts {
		at, last := whole, len(parts)-1
		if !either {
			at.start = i == 0 && whole.start || i > 0 && parts[i-1].Op == syntax.OpBeginText
			at.end = i == last && whole.end || i < last && parts[i+1].Op == syntax.OpEndText
		}
		switch of := needOf(part, at); {
		case of.isNothing() && either:
			return need{}
		case of.either == either:
			n.runes, n.parts = append(n.runes, of.runes...), append(n.parts, of.parts...)
		default:
			n.parts = append(n.parts, of)
		}
	}
	return n
}
