package voice

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The 和文通話表 and 欧文通話表 of 無線局運用規則 別表第五号. Each kana's phrase ends in that kana.
var (
	kanaPhrases = strings.Fields(`朝日のア いろはのイ 上野のウ 英語のエ 大阪のオ 為替のカ 切手のキ クラブのク 景色のケ 子供のコ
		桜のサ 新聞のシ すずめのス 世界のセ そろばんのソ 煙草のタ ちどりのチ つるかめのツ 手紙のテ 東京のト
		名古屋のナ 日本のニ 沼津のヌ ねずみのネ 野原のノ はがきのハ 飛行機のヒ 富士山のフ 平和のヘ 保険のホ
		マッチのマ 三笠のミ 無線のム 明治のメ もみじのモ 大和のヤ 弓矢のユ 吉野のヨ
		ラジオのラ りんごのリ るすいのル れんげのレ ローマのロ わらびのワ ゐどのヰ かぎのあるヱ 尾張のヲ おしまいのン`)
	letterWords = strings.Fields(`Alfa Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliett Kilo Lima Mike
		November Oscar Papa Quebec Romeo Sierra Tango Uniform Victor Whiskey X-ray Yankee Zulu`)
	digitWords = strings.Fields("まる ひと に さん よん ご ろく なな はち きゅう")
	fullSize   = strings.NewReplacer("ァ", "ア", "ィ", "イ", "ゥ", "ウ", "ェ", "エ", "ォ", "オ", "ッ", "ツ", "ャ", "ヤ", "ュ", "ユ", "ョ", "ヨ", "ヮ", "ワ", "ヵ", "カ", "ヶ", "ケ")
)

// spellOut spells kana, letters and digits. Any other character stands as it is.
func spellOut(name string) string {
	const voiced, halfVoiced = '\u3099', '\u309a'
	var words []string
	for _, r := range norm.NFKD.String(name) {
		switch upper := unicode.ToUpper(r); {
		case r == voiced && len(words) > 0:
			words[len(words)-1] += "に濁点"
		case r == halfVoiced && len(words) > 0:
			words[len(words)-1] += "に半濁点"
		case r == 'ー':
			words = append(words, "長音")
		case r == ' ' || r == '・':
			words = append(words, "区切り")
		case r >= '0' && r <= '9':
			words = append(words, "数字の"+digitWords[r-'0'])
		case upper >= 'A' && upper <= 'Z':
			words = append(words, letterWords[upper-'A'])
		default:
			words = append(words, spellKana(r))
		}
	}
	return strings.Join(words, "、")
}

func spellKana(r rune) string {
	if r >= 'ぁ' && r <= 'ゖ' {
		r += 'ァ' - 'ぁ'
	}
	kana := fullSize.Replace(string(r))
	i := slices.IndexFunc(kanaPhrases, func(phrase string) bool { return strings.HasSuffix(phrase, kana) })
	switch {
	case i < 0:
		return string(r)
	case kana != string(r):
		return "小さい" + kanaPhrases[i]
	}
	return kanaPhrases[i]
}

func spellingTable() string {
	var rows []string
	for row := range slices.Chunk(kanaPhrases, 10) {
		rows = append(rows, "    "+strings.Join(row, " "))
	}
	return strings.Join(rows, "\n")
}
