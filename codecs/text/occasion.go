package text

import (
	"strings"
	"unicode/utf8"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
)

var (
	otherTime   = cueOf("昨日 昨夜 前日 前回 先日 過去 平時 平常時 通常時 記入例 記載例 入力例 例) 例: 見本 今後 明日 予定 見込 見通し 予想 予測 想定 訂正前 修正前 変更前 誤")
	presentTime = cueOf("現在 現況 現状 本日 今日 今回 最新 当院 本院 訂正後 修正後 変更 追加 (正) 【正】 正:")
	isStatement = pattern.Of(`(?:あり|なし|無し|未定|不明|可|可能|止め|中|発生)[)。]?$|[でもはが][\p{Han}\p{Katakana}]`)
	introduces  = pattern.Of(`(?:以下|下記|次)[はのに、]|の(?:とおり|通り)`)
)

// readOccasion knows a heading such as 昨日の状況, which holds until one such as 現在の状況.
func (s *sheet) readOccasion(line string) bool {
	const longest = 30
	if utf8.RuneCountInString(line) > longest {
		return false
	}
	other, present := otherTime.in(line) || nearby.in(line) || s.namesAnother(line), presentTime.in(line)
	if s.layout.Kind == form.Request {
		present = wanted.in(line)
		other = !present && (possessed.in(line) || isPast(line))
	}
	if !other && (!present || s.occasion == "") {
		return false
	}
	if _, labelled := s.startAt(line, true); labelled || s.layout.mentions(line) {
		if present && !other && strings.HasPrefix(line[bulletLength(line):], "現在") {
			s.occasion = ""
		}
		return false
	}
	name, value, _ := strings.Cut(timeStamp.ReplaceAllString(line, ""), ":")
	isHeading := strings.Trim(value, " )】") == "" && !anyAmount.MatchString(name) && (ownHeading.MatchString(line) || plainHeading.MatchString(line) || strings.HasSuffix(line, ")") || bulletLength(line) > 0 && !isSentence.MatchString(line) && !strings.HasPrefix(line, "・") || utf8.RuneCountInString(name) <= 8 && !isSentence.MatchString(line))
	isHeading = isHeading && (strings.Contains(line, "【") || !isStatement.MatchString(line) && !pendingRecovery.MatchString(line))
	switch {
	case !isHeading && !introduces.MatchString(line) && !strings.Contains(line, "状況です"):
		return false
	case present && !nearby.in(line) && !s.namesAnother(line) && !future.in(line) && !strings.Contains(line, "前") || present && sinceThen.MatchString(line):
		s.occasion = ""
	case other && (s.layout.Kind == form.Request || !sinceThen.MatchString(line)):
		s.occasion = line
	default:
		return false
	}
	s.heading, s.Unread = "", true
	return true
}

var anyFacility = pattern.Of(`[^\s、。:()【】■当本の](?:病院|医院|診療所|クリニック|センター)`)

func (s *sheet) namesAnother(line string) bool {
	return facility.in(line) && anyFacility.MatchString(kindOfBody.ReplaceAllString(line, " ")) && !s.namesSender(line) && !isPleasantry(line) && !strings.Contains(line, "法人")
}
