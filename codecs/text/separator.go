package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

// separator is what stands between a label and its value.
type separator int

const (
	joined   separator = iota // 倒壊なし
	particle                  // 職員は足りています
	spaced
	explicit // a colon, tab, comma or the like
)

// cutSeparator leaves a particle with the value, since it belongs to the grammar.
func cutSeparator(s string) (value string, kind separator) {
	if strings.ContainsRune("はがもを", firstRune(s)) && !strings.HasPrefix(s, "はい") {
		return s, particle
	}
	value = strings.TrimLeft(s, " \t:=,;|→⇒➡…】]>》〕」』*")
	if strings.HasPrefix(value, `"`) && strings.ContainsRune(",;\t", firstRune(value[1:])) && value == s {
		value = strings.TrimLeft(value[1:], " \t,;") // the quotation mark that closes the label's cell
	}
	for _, rule := range []string{"..", "・・", "->", "--", "- ", "ー ", "/ ", "__"} {
		if !strings.HasPrefix(value, rule) {
			continue
		}
		if rest := strings.TrimLeft(value, ".・->ー/_ "); rest != "" && (rule != "- " || !startsWithDigit(rest) || value != s) {
			value = rest
		}
	}
	if rest, found := cutAnyPrefix(value, "-", "ー", "/"); found && value == s && (inNoun(firstRune(rest)) || isHiragana(firstRune(rest))) {
		return rest, joined
	}
	switch between := s[:len(s)-len(value)]; {
	case between == "":
		return value, joined
	case strings.Trim(between, " ") == "":
		return value, spaced
	}
	return value, explicit
}

const bulletSigns = " \t,;|\"・*※>◆◇■□●○◯◎▼▽▲△▶▷►★☆【[<《〔「『-•‣◦+#→⇒☐" + checks

var numbering = pattern.Of(`^(?:(?:[QqA問]|No\.?)?\(?\d{1,2}(?:[-.]\d{1,2})?(?:[.)、:\]】,;|]|\s|")|\(?[ア-ンa-zA-Z一二三四五六七八九十][.)、]|\([ア-ン]\)|[IVX]{1,4}[. ]|[ア-コ] )`)

// bulletLength returns how much of s is bullets and numbering.
func bulletLength(s string) int {
	const most = 4
	if r := firstRune(s); r >= '一' && r <= '鿿' && !strings.ContainsRune(kanjiDigits+"十問", r) {
		return 0
	}
	s = opening(s)
	rest := s
	for range most {
		before := len(rest)
		if rest = strings.TrimLeft(rest, bulletSigns); strings.HasPrefix(rest, "x]") || strings.HasPrefix(rest, "]") {
			_, rest, _ = strings.Cut(rest, "]")
		}
		if r := firstRune(rest); r < 'ぁ' || r >= 'ァ' && r <= 'ン' || strings.ContainsRune(kanjiDigits+"十問", r) {
			if n := len(numbering.FindString(opening(rest))); !strings.ContainsRune(":.,", lastRune(rest[:n])) || !startsWithDigit(rest[n:]) {
				rest = rest[n:] // and not the 9: of 9:40
			}
		}
		if len(rest) == before {
			break
		}
	}
	return len(s) - len(rest)
}
