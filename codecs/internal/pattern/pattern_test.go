package pattern

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestAPatternAnswersAsItsRegexpDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	var source func(depth int) string
	source = func(depth int) string {
		if depth == 0 {
			return pick("停", "電", "停電", "k", "K", "[水電]", `\d`, "[^水]", ".", "", "^", "$", `\b`, `\x{fffd}`, `[^\x00-\x{10ffff}]`)
		}
		inner := source(depth-1) + pick("", "", "|") + source(random.IntN(depth))
		return pick("(", "(?:", "(?i:") + inner + ")" + pick("", "", "", "*", "+", "?", "{0,2}", "{2}")
	}
	spared := 0
	for range 3000 {
		p := Of(pick("", "^") + source(3) + pick("", "$"))
		for range 20 {
			s := ""
			for range random.IntN(6) {
				s += pick("停", "電", "水", "k", "K", "\u212a", "1", " ", "\xff", "\xe5", "\x81", "\xed\xa0\x80")
			}
			same := p.MatchString(s) == p.Regexp().MatchString(s) && p.FindString(s) == p.Regexp().FindString(s) &&
				slices.Equal(p.FindStringIndex(s), p.Regexp().FindStringIndex(s)) && slices.Equal(p.FindStringSubmatch(s), p.Regexp().FindStringSubmatch(s)) &&
				slices.Equal(p.FindStringSubmatchIndex(s), p.Regexp().FindStringSubmatchIndex(s)) &&
				slices.Equal(p.FindAllString(s, -1), p.Regexp().FindAllString(s, -1)) && p.ReplaceAllString(s, "-") == p.Regexp().ReplaceAllString(s, "-") &&
				p.ReplaceAllStringFunc(s, strings.ToUpper) == p.Regexp().ReplaceAllStringFunc(s, strings.ToUpper)
			if !same {
				t.Fatalf("%s on %q", p.Regexp(), s)
			}
			if !p.mayMatch(s) {
				spared++
			}
		}
	}
	if spared < 5000 {
		t.Errorf("only %d of 60,000 searches were spared", spared)
	}
}

func TestAQuickRuneIsWhatPackageUTF8Decodes(t *testing.T) {
	edges := []byte{0, 0x3f, 0x7f, 0x80, 0x9f, 0xa0, 0xbf, 0xc0, 0xe3, 0xff}
	for first := range 256 {
		for i := range len(edges) * len(edges) * 3 {
			s := string([]byte{byte(first), edges[i%len(edges)], edges[i/len(edges)%len(edges)]}[:1+i/len(edges)/len(edges)])
			want, wantSize := utf8.DecodeRuneInString(s)
			if r, size := quickRune(s); size > 0 && (r != want || size != wantSize) {
				t.Fatalf("%q is %U in %d bytes", s, r, size)
			}
		}
	}
}

func TestWordsAreFoundAndReplacedAsPackageStringsDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	text := func(least, most int) (s string) {
		for range least + random.IntN(most) {
			s += []string{"停", "電", "水", "k", " "}[random.IntN(5)]
		}
		return s
	}
	for range 3000 {
		one, other, s := text(1, 2), text(1, 3), text(0, 5)+"\xe5"+text(0, 3)
		found := slices.Collect(AnyOf(one, other).Each(s))
		if slices.Contains(found, one) != strings.Contains(s, one) || AnyOf(one, other).In(s) != (strings.Contains(s, one) || strings.Contains(s, other)) ||
			NewReplacer(one, "1", other, "2").Replace(s) != strings.NewReplacer(one, "1", other, "2").Replace(s) {
			t.Fatalf("%q and %q in %q", one, other, s)
		}
	}
}
