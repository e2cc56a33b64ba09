package pattern

import (
	"regexp/syntax"
	"slices"
	"unicode"
)

// characters is a set that may seem to hold a character that it does not, but never the reverse.
type characters [32]uint64

func (c *characters) add(r rune)      { c[r>>6&31] |= 1 << (r & 63) }
func (c *characters) has(r rune) bool { return c[r>>6&31]&(1<<(r&63)) != 0 }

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

func needOf(re *syntax.Regexp) need {
	switch re.Op {
	case syntax.OpLiteral:
		hasCases := func(r rune) bool { return re.Flags&syntax.FoldCase != 0 && unicode.SimpleFold(r) != r }
		return need{runes: slices.DeleteFunc(slices.Clone(re.Rune), hasCases)}
	case syntax.OpCharClass:
		return needOfClass(re.Rune)
	case syntax.OpCapture, syntax.OpPlus:
		return needOf(re.Sub[0])
	case syntax.OpRepeat:
		if re.Min > 0 {
			return needOf(re.Sub[0])
		}
	case syntax.OpConcat, syntax.OpAlternate:
		return needOfParts(re.Sub, re.Op == syntax.OpAlternate)
	default:
	}
	return need{}
}

// needOfClass takes pairs of first and last. A large class rules out too little.
func needOfClass(ranges []rune) need {
	const largest = 32
	n := need{either: true}
	for span := range slices.Chunk(ranges, 2) {
		for r := span[0]; r <= span[1]; r++ {
			if n.runes = append(n.runes, r); len(n.runes) > largest {
				return need{}
			}
		}
	}
	if n.isNothing() {
		return need{}
	}
	return n
}

func needOfParts(parts []*syntax.Regexp, either bool) need {
	n := need{either: either}
	for _, part := range parts {
		switch of := needOf(part); {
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
