package text

import (
	"regexp"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// pleaseSend is the ways to ask for what was just counted. No number may stand inside.
const pleaseSend = `[のをがも][^\d、。一二三四五六七八九十百千]{0,8}(?:お願い|ください|下さい|いただ|頂け|頂き|依頼)[^\d、。]{0,14}|(?:[のをも] *)?(?:至急|緊急で?)?(?:の?(?:派遣|応援|供給|手配|支援|配送|補給|給水))?を?(?:至急)?(?:お願い(?:します|いたします|致します|したいです)|要請(?:します|いたします)?|希望(?:します)?|願います|` +
	`(?:送って|して)?(?:ください|下さい))|[がは]? *(?:必要|不足)(?:です|しています|としています)?|[がを]?(?:ほしい|欲しい)(?:です)?`

var (
	countLead = pattern.Of(`^(?:[はがをも] *)?(?:×|x|あと|現在|各|計|合計|それぞれ|ともに|とも|いずれも)? *`)
	spoken    = strings.NewReplacer("ゼロ", "0", "ひとり", "1人", "ふたり", "2人")
	none      = pattern.Of(`^(?:なし|無し|無|ありません|いません|おりません|不要|不可|該当なし|該当者なし)(?:です)?$`)
	// What may follow a number that tells how things are, and one that asks.
	statedCount = longest(`^(?:ずつ)?(?:です|で|と|います|おります|あります|あり|となります|になります|となっています|(?:が|で)?(?:活動|勤務|出勤|稼働)(?:中(?:です)?|しています))?`)
	askedCount  = longest(`^(?:ずつ)?(?:` + pleaseSend + `|です|で|と)?`)
	ofWhom      = pattern.Of(`^ *\(\d+[名人][はが]`)
	unasked     = cueOf("ありがと 感謝 ました 済 不要 取消 取り消 キャンセル 追加 ないで 予定 かも 場合 確認 受入 受け入れ 搬送 減")
	vague       = cueOf("約 程度 くらい ぐらい ほど 前後 以上 以下 未満 ~ 弱 強 増 減 追加 含ま 除く 別に ほか 他 不可 ではな 取消 不要 →")
)

func longest(source string) *regexp.Regexp {
	re := regexp.MustCompile(source)
	re.Longest()
	return re
}

func (s *slot) readCount(written string) finding {
	if strings.Count(written, "(") != strings.Count(written, ")") || strings.HasPrefix(written, "(") && strings.Index(written, ")") == len(written)-1 {
		written = strings.Trim(written, "() ")
	}
	if !startsWithDigit(written) {
		written = spoken.Replace(strings.Trim(written[len(countLead.FindString(opening(written))):], "「」【】[]"))
		if _, rest := cutUnit(strings.TrimLeft(written, "_ ()"), s.Unit); rest == "" {
			return finding{outcome: blank} // the form's printed unit, with no number before it
		}
		if none.MatchString(written) {
			return finding{outcome: read, value: message.Count(0)}
		}
		written = strings.Replace(written, "半日", "0.5日", 1)
	}
	number, rest, isNumber := cutNumber(written)
	apart := strings.HasSuffix(written[:len(written)-len(rest)], " ")
	factor, after := cutUnit(strings.TrimPrefix(rest, "\t"), s.Unit)
	hasUnit := len(after) < len(strings.TrimPrefix(rest, "\t"))
	if hasUnit {
		rest, apart = after, false
	}
	n, isWhole := wholeCount(number * factor)
	if rest != "" {
		if s.ofPeriod {
			rest = strings.TrimPrefix(rest, "でした")
		}
		closer := statedCount
		if s.Need {
			closer = askedCount
		}
		closed := closer.FindString(opening(rest))
		if unasked.in(closed) {
			return finding{}
		}
		rest = rest[len(closed):]
	}
	remark := strings.Trim(rest, " \t、,;/・()|")
	switch {
	case !isNumber || !isWhole:
		return finding{}
	case remark == "":
	case apart, !strings.ContainsRune(" \t、,;/・(|", firstRune(rest)), !hasUnit && startsWithDigit(remark):
		return finding{} // 2 チーム or 1,20
	case startsWithDigit(remark) && !clockLead.MatchString(opening(remark)) && !ofWhom.MatchString(opening(rest)), vague.in(remark) && !hasOwnAmount(remark), hedged.in(remark), isElsewhere(remark) && !s.Need, s.Need && possessed.in(remark) && !hasDigit(remark):
		return finding{}
	}
	return finding{outcome: read, value: n, remark: remark}
}

// hasOwnAmount reports whether a remark counts something else, as その他 3名 does.
func hasOwnAmount(remark string) bool {
	return hasDigit(remark) && inNoun(firstRune(strings.TrimPrefix(strings.TrimPrefix(remark, "その"), "うち"))) && !strings.ContainsAny(remark, "→増減追") && !strings.HasPrefix(remark, "約")
}
