package text

import (
	"strings"
	"unicode/utf8"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

var (
	// Words that go on with the phrase before them, though a space or bracket came between.
	runsOn = pattern.Of(`^(?:し[てま]|で[はしす]|じゃ|だっ|と[はの思聞言い]|か$|か[もとど]|の|[なは]い|なし|無|有|あり|[○◯〇×△□■☑✓]|又は|または|or|\d+$|気味|ぎみ|寸前|間近)`)
	// All that may stand beside "the mains are on", since any other noun may be a substitute.
	confirming = pattern.Of(`^(?:[\d:時分/ ]+(?:頃|現在|時点)?に?)?(?:(?:目視|点検|確認)(?:済み?|しました)|目視|目視確認|全館|院内全体|現在|現時点|今のところ|変化なし|変更なし)?$`)
)

var (
	otherMatter = pattern.Of(`^([\p{Han}\p{Katakana}ーA-Za-z]{2,12}?)(?:[:は]| ?(?:[○×]|あり|なし|有|無|停止|不通|正常|故障|使用不可|使用可|異常なし|通行止め)中?$|[がも](?:停止|止ま|使え|不通|故障|つなが|繋が))`)
	// Subjects that are part of the hospital, or that a substitute depends on.
	sameMatter = cueOf("階 棟 室 館 外来 ICU 燃料 残 容量 圧 供給 使用 以降 午 夜 夕 朝 原因 理由 実際 詳細 実 本当 電池 蓄電 タンク ボンベ 在庫 備蓄 予備 柱 壁 天井")
)

// isOtherMatter knows a clause with a subject of its own, as the second of 停電なし、エレベーター停止.
func (s *slot) isOtherMatter(clause string) bool {
	parts := otherMatter.FindStringSubmatch(opening(clause))
	if parts == nil || runsOn.MatchString(clause) || sameMatter.in(parts[1]) || partial.in(parts[1]) || isElsewhere(parts[1]) || hearsay.in(clause) || saysRecovered(clause) {
		return false
	}
	kind, _ := cutLead(parts[1])
	_, isWord := s.words().match(parts[1])
	return kind == 0 && isWord == 0
}

// bears reports whether an answer still stands beside a remark that was not understood.
func (s *slot) bears(value message.Value, remark string, contrast bool) bool {
	trouble := s.isTrouble(value)
	if trouble && pendingRecovery.MatchString(remark) {
		return true
	}
	if runsOn.MatchString(remark) || hedged.in(remark) || hearsay.in(remark) || supposed.in(remark) || question.in(remark) || isPast(remark) || facility.in(remark) && (s.Aspect != "" || !strings.HasPrefix(remark, "病院")) || saysRecovered(remark) {
		return false
	}
	if words, _ := s.words().match(remark); trouble && len(words) > 0 && words[0].value == value {
		return true // it tells more of the substitute: 自家発電は正常に稼働
	}
	// Part of a building down is still a collapse, but a cut in one ward is not the mains.
	if partial.in(strings.ReplaceAll(remark, "目視のみ", "")) && (!trouble || s.good != message.Flag(false) && !strings.Contains(remark, "対応")) || s.namesOther(value, remark) {
		return false
	}
	switch {
	case trouble: // 不足(見込み) is a forecast, and 不足(明日には尽きる見込み) is not
		return !future.in(remark) || utf8.RuneCountInString(remark) > 7 && !strings.Contains(remark, "予定")
	case s.isSupply() || s.Type == form.Choice && value == s.good:
		return confirming.MatchString(remark)
	}
	return !contrast && !limited.in(remark) && !future.in(remark) && !nearby.in(remark)
}

// namesOther reports whether a remark holds a word for another answer.
func (s *slot) namesOther(value message.Value, remark string) bool {
	for at := range remark {
		words, n := s.words().match(remark[at:])
		if n > 0 && words[0].value != nil && words[0].value != value && !words[0].cause && !strings.HasSuffix(remark[:at], "不") &&
			(n > len("可") || !inNoun(firstRune(remark[at+n:])) && !inNoun(lastRune(remark[:at]))) {
			return true
		}
	}
	return false
}
