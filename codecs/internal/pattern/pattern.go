// Package pattern is regexp for readers that try many lists of words on every
// text, nearly all in vain. Package regexp tries each word at each position;
// a Pattern first looks whether the text has the characters for any of them.
package pattern

import (
	"regexp"
	"regexp/syntax"
	"sync"
	"unicode/utf8"
)

// Pattern gives the same answers as its Regexp.
type Pattern struct {
	// Regexp is compiled when a text first gets that far, which for most never happens.
	Regexp func() *regexp.Regexp
	need   need
	edges  *characters // nil if the need says nothing certain of a text's edges
}

// Of panics on a faulty source, as regexp.MustCompile does.
func Of(source string) *Pattern {
	tree, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		panic(err)
	}
	p := &Pattern{Regexp: sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(source) }), need: needOf(tree, edges{})}
	if oneOf := p.need.atEdges(); oneOf != nil {
		p.edges = &characters{}
		for _, r := range oneOf {
			p.edges.add(r)
		}
	}
	return p
}

func (p *Pattern) mayMatch(s string) bool {
	const longest = 4 << 10 // a longer text has most characters, and an anchored pattern would not read it
	if len(s) > longest || p.need.isNothing() {
		return true
	}
	var first, last rune
	if s != "" {
		first, _ = utf8.DecodeRuneInString(s)
		last, _ = utf8.DecodeLastRuneInString(s)
	}
	if p.edges != nil && !p.edges.has(asFirst(first)) && !p.edges.has(asLast(last)) {
		return false
	}
	var has characters
	has.addAll(s)
	has.add(asFirst(first))
	has.add(asLast(last))
	return p.need.metBy(&has)
}

// MatchString is Regexp's.
func (p *Pattern) MatchString(s string) bool { return p.mayMatch(s) && p.Regexp().MatchString(s) }

// FindString is Regexp's.
func (p *Pattern) FindString(s string) string {
	if !p.mayMatch(s) {
		return ""
	}
	return p.Regexp().FindString(s)
}

// FindStringIndex is Regexp's.
func (p *Pattern) FindStringIndex(s string) []int {
	if !p.mayMatch(s) {
		return nil
	}
	return p.Regexp().FindStringIndex(s)
}

// FindStringSubmatch is Regexp's.
func (p *Pattern) FindStringSubmatch(s string) []string {
	if !p.mayMatch(s) {
		return nil
	}
	return p.Regexp().FindStringSubmatch(s)
}

// FindAllString is Regexp's.
func (p *Pattern) FindAllString(s string, n int) []string {
	if !p.mayMatch(s) {
		return nil
	}
	return p.Regexp().FindAllString(s, n)
}

// FindStringSubmatchIndex is Regexp's.
func (p *Pattern) FindStringSubmatchIndex(s string) []int {
	if !p.mayMatch(s) {
		return nil
	}
	return p.Regexp().FindStringSubmatchIndex(s)
}

// ReplaceAllString is Regexp's.
func (p *Pattern) ReplaceAllString(s, with string) string {
	if !p.mayMatch(s) {
		return s
	}
	return p.Regexp().ReplaceAllString(s, with)
}

// ReplaceAllStringFunc is Regexp's.
func (p *Pattern) ReplaceAllStringFunc(s string, with func(string) string) string {
	if !p.mayMatch(s) {
		return s
	}
	return p.Regexp().ReplaceAllStringFunc(s, with)
}
