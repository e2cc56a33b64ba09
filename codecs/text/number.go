package text

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

const (
	kanjiDigits = "〇一二三四五六七八九"
	maxCount    = 9_999_999
	// 1.200 is a thousand and more to some, so three decimals make no number.
	numeral = `(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d{1,2})?(?:[万千百](?:\d+[千百]?)*)?|[〇零一二三四五六七八九十百千万]+`
)

var (
	numberPattern = pattern.Of(`^(?:` + numeral + `)`)
	scaledPart    = pattern.Of(`([\d.]+)([万千百]?)`)
	// A unit is a short word. Anything that could scale, hedge or negate the number is not one.
	unitPattern = pattern.Of(`^(?:[\p{Katakana}ー]{1,8}|[本枚個箱袋台錠瓶缶組式巻包食着足束丁基反双つ管筒]|[人名食日回]分|単位|[人名]|(?i:l|kl|ml|kg|g|t|m|m\^?[23]|a|v))$`)
)

// cutNumber reads the number that opens s.
func cutNumber(s string) (n float64, rest string, ok bool) {
	written := numberPattern.FindString(opening(s))
	if written == "" {
		return 0, s, false
	}
	rest = strings.TrimLeft(s[len(written):], " ")
	if !startsWithDigit(written) {
		whole, ok := readKanjiNumber(written)
		return float64(whole), rest, ok
	}
	for _, part := range scaledPart.Regexp().FindAllStringSubmatch(strings.ReplaceAll(written, ",", ""), -1) {
		value, _ := strconv.ParseFloat(part[1], 64) // the pattern allows only numbers, and one too large is infinite
		n += value * map[string]float64{"": 1, "百": 100, "千": 1000, "万": 10000}[part[2]]
	}
	return n, rest, true
}

func wholeCount(n float64) (message.Count, bool) {
	if n > maxCount || math.Abs(n-math.Round(n)) > 1e-6 {
		return 0, false
	}
	return message.Count(math.Round(n)), true
}

// readCount reads a whole number and the words after it.
func readCount(s string) (n message.Count, unit string, ok bool) {
	value, unit, isNumber := cutNumber(s)
	n, isWhole := wholeCount(value)
	return n, strings.TrimSpace(unit), isNumber && isWhole
}

// readKanjiNumber reads 二十一 and 一二〇. It refuses 二三, which means "two or three".
func readKanjiNumber(s string) (int, bool) {
	digits := []rune(kanjiDigits)
	runes := []rune(strings.ReplaceAll(s, "零", "〇"))
	if len(runes) > 12 || s[0] < 0x80 {
		return 0, false
	}
	if !strings.ContainsAny(s, "十百千万") {
		n := 0
		for _, r := range runes {
			n = n*10 + slices.Index(digits, r)
		}
		return n, len(runes) != 2 || n%10 != n/10+1
	}
	scales := map[rune]int{'十': 10, '百': 100, '千': 1000}
	total, section, digit, lastScale := 0, 0, -1, 10000
	for _, r := range runes {
		switch scale := scales[r]; {
		case r == '万' && total == 0:
			total, section, digit, lastScale = max(section+max(digit, 0), 1)*10000, 0, -1, 10000
		case scale > 0 && scale < lastScale:
			section, digit, lastScale = section+max(digit, 1)*scale, -1, scale
		case scale == 0 && r != '万' && digit < 0:
			digit = slices.Index(digits, r)
		default:
			return 0, false
		}
	}
	return total + section + max(digit, 0), true
}

// units gives, for a field's unit, the other ways to write it and how many of it each is.
var units = map[string]map[string]float64{
	"人":   {"名": 1},
	"名":   {"人": 1},
	"歳":   {"才": 1},
	"日":   {"日間": 1, "日分": 1, "週間": 7},
	"時間":  {"h": 1, "時間分": 1, "日": 24, "日分": 24, "日間": 24},
	"床":   {"ベッド": 1},
	"チーム": {"隊": 1, "班": 1},
	"班":   {"チーム": 1, "隊": 1},
	"隊":   {"チーム": 1, "班": 1},
	"L":   {"l": 1, "リットル": 1, "kL": 1000, "kl": 1000, "KL": 1000, "キロリットル": 1000},
	"m":   {"メートル": 1},
	"m3":  {"m^3": 1, "立方メートル": 1, "立米": 1, "t": 1, "トン": 1, "L": 0.001, "リットル": 0.001},
}

// sameUnit reports whether a written unit is the field's own, or none.
func sameUnit(written, own string) bool {
	return written == "" || written == own || units[normalize(own)][written] == 1
}

// cutUnit removes a unit that can be turned into own, and says by what factor.
func cutUnit(s, own string) (factor float64, rest string) {
	own = normalize(own)
	factor, rest = 1, strings.TrimPrefix(s, own)
	for unit, size := range units[own] {
		if after, found := strings.CutPrefix(s, unit); found && len(after) < len(rest) {
			factor, rest = size, after
		}
	}
	return factor, rest
}
