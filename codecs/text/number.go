package text

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/message"
)

const (
	kanjiDigits = "〇一二三四五六七八九"
	maxCount    = 9_999_999
)

var (
	countPattern = regexp.MustCompile(`^(\d{1,3}(?:,\d{3})+|\d+|[〇零一二三四五六七八九十百千万]+)(?:\.0+)? *(.*)$`)
	// A unit is a short word. Anything that could scale, hedge or negate the number is not one.
	unitPattern = regexp.MustCompile(`^(?:[\p{Katakana}ー]{1,8}|[本枚個箱袋台錠瓶缶組式巻包食着足束丁基反双つ]|[人名食日回]分|単位|[人名]|(?i:l|ml|kg|g|t|m|a|v))$`)
)

// readCount reads a whole number and the word after it.
func readCount(s string) (n message.Count, unit string, ok bool) {
	parts := countPattern.FindStringSubmatch(s)
	if parts == nil {
		return 0, "", false
	}
	value, err := strconv.Atoi(strings.ReplaceAll(parts[1], ",", ""))
	if err != nil {
		if value, ok = readKanjiNumber(parts[1]); !ok {
			return 0, "", false
		}
	}
	if value > maxCount {
		return 0, "", false
	}
	return message.Count(value), strings.TrimSpace(parts[2]), true //nolint:gosec // bounded just above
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

// sameUnit reports whether a written unit is the field's own, or none.
func sameUnit(written, own string) bool {
	switch written {
	case "", own:
		return true
	case "名":
		return own == "人"
	case "才":
		return own == "歳"
	case "日間":
		return own == "日"
	}
	return false
}
