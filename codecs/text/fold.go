package text

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Fold reduces a name to what two spellings of it share: width, case, spaces,
// punctuation, the kind of kana and the common variant kanji (髙 and 高) no longer differ.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if ignorable(r) {
			return -1
		}
		return foldRune(r)
	}, normalize(name))
}

// normalize evens out width without changing meaning. Plain NFKC would turn
// ①10 into 110 and 10² into 102.
func normalize(s string) string {
	if !strings.ContainsFunc(s, mayChange) {
		return s
	}
	var b strings.Builder
	b.Grow(len(s))
	for _, r := range s {
		switch {
		case r < utf8.RuneSelf || r >= 'ぁ' && r <= 'ヶ' || r >= '一' && r <= '鿿':
			b.WriteRune(r)
		case r >= '①' && r <= '⑳':
			b.WriteString("(" + strconv.Itoa(int(r-'①')+1) + ")")
		case r >= '❶' && r <= '➓': // three sets of ten
			b.WriteString("(" + strconv.Itoa(int(r-'❶')%10+1) + ")")
		case r == '㊒':
			b.WriteString("○有")
		case r == '²' || r == '³':
			b.WriteByte('^')
			b.WriteRune(r)
		case r == '〜':
			b.WriteByte('~')
		case r == '−' || r >= '‐' && r <= '―':
			b.WriteByte('-')
		case r == '“' || r == '”':
			b.WriteByte('"')
		case r == '〈' || r == '〔' || r == '〖' || r == '≪' || r == '«':
			b.WriteRune('【')
		case r == '〉' || r == '〕' || r == '〗' || r == '≫' || r == '»':
			b.WriteRune('】')
		case r == '│' || r == '┃':
			b.WriteByte('|')
		case unicode.Is(unicode.Cf, r) || unicode.Is(unicode.Variation_Selector, r):
		default:
			b.WriteRune(r)
		}
	}
	return norm.NFKC.String(b.String())
}

// mayChange is false of what most lines are made of.
func mayChange(r rune) bool {
	return r >= utf8.RuneSelf && (r < '一' || r > '鿿') && (r < 'ぁ' || r > 'ゖ') && (r < 'ァ' || r > 'ー') && r != '、' && r != '。'
}

// ignorable runes do not tell one label from another.
func ignorable(r rune) bool {
	switch r {
	case ' ', '\t', '、', ',', '・', '(', ')', '.', '_', '"':
		return true
	}
	return false
}

// variantKanji maps old and variant forms, each written before its common one.
// maybeVariant spares most kanji the map.
var variantKanji, maybeVariant = func() (plain map[rune]rune, maybe [2048]bool) {
	pairs := []rune("髙高﨑崎嵜崎碕崎濵浜濱浜邊辺邉辺齋斎齊斉澤沢廣広國国德徳惠恵櫻桜嶋島嶌島𠮷吉醫医會会縣県區区學学總総綜総藝芸" +
		"榮栄眞真淸清靑青黑黒黃黄綠緑瀨瀬龍竜瀧滝條条萬万壽寿關関驛駅舘館冨富峯峰桒桑栁柳槇槙檜桧曾曽鷗鴎圓円與与" +
		"寶宝豐豊澁渋橫横鹽塩藏蔵溫温兒児團団齒歯藥薬靜静淺浅彌弥禮礼內内戶戸姬姫渕淵籠篭諫諌氣気斷断ヶけヵけ")
	plain = map[rune]rune{}
	for i := 0; i < len(pairs); i += 2 {
		plain[pairs[i]], maybe[int(pairs[i])%len(maybe)] = pairs[i+1], true
	}
	return plain, maybe
}()

func foldRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return unicode.ToLower(r)
	case r == 'ー': // typed for a hyphen, and the other way round
		return '-'
	case r >= 'ァ' && r <= 'ン':
		return r - 'ァ' + 'ぁ'
	case !maybeVariant[int(r)%len(maybeVariant)]:
		return r
	}
	if plain, isVariant := variantKanji[r]; isVariant {
		return plain
	}
	return r
}

// alike holds words that are spelled in several ways, the longest spelling first.
var alike = [][]string{{"受け入れ", "受入れ", "受入"}, {"受け渡し", "受渡し", "受渡"}, {"おそれ", "恐れ"}, {"または", "又は"}, {"資機材", "資器材"}, {"食糧", "食料"}, {"稼働", "稼動"}}

// spellings returns labels in each of their usual spellings.
func spellings(labels ...string) []string {
	all := slices.Clone(labels)
	for _, group := range alike {
		for _, label := range all {
			at := slices.IndexFunc(group, func(word string) bool { return strings.Contains(label, word) })
			for i, other := range group {
				if at >= 0 && i != at {
					all = append(all, strings.Replace(label, group[at], other, 1))
				}
			}
		}
	}
	return all
}
