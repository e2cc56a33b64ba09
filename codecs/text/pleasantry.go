package text

import (
	"strings"
	"unicode"

	"denrei/codecs/internal/pattern"
)

const bodyName = `[^\s、。:はがもをで]{0,20}(?:病院|医院|診療所|クリニック|センター|救護所|薬局|本部|支部|保健所|役場|市役所)`

var (
	greeting = pattern.Of(`^(?:(?:いつも|大変)*お世話に(?:なります|なっております|なっています)|お(?:疲|つか)れ(?:様|さま)(?:です|でございます)?|ご苦労(?:様|さま)です|おはようございます|こんにちは|こんばんは|` +
		`(?:以上[、 ]?)?(?:引き続き|どうぞ|何卒|ご確認|ご対応|ご手配|ご確認のほど)*[、 ]?(?:よろしく|宜しく)?お願い(?:します|いたします|致します|申し上げます)|以上(?:です|となります)?|取り急ぎ(?:ご?報告|ご?連絡)?(?:まで|です|します)?|` +
		`(?:以下|下記|次)の(?:とおり|通り)[、 ]?(?:です|ご?(?:報告|連絡|要請)(?:いた|致)?します)|(?:定時|定期|状況|現状)?を?ご?(?:報告|連絡)(?:です|(?:いた|致)?します)?|記|` +
		`[^。]{0,30}(?:御中|各位|ご担当者?様|様|殿)|(?i:sent from my .*|iphoneから送信))$`)
	// みなと病院の山田です, or a name under the text.
	introduction = pattern.Of(`^(?:こちらは?)?` + bodyName + `(?:[の ]+[\p{Han}\p{Katakana}ー ]{1,12})?(?:です|より|から)?$`)
	contactLine  = pattern.Of(`(?i)^(?:(?:担当者?|報告者|機関名|医療機関名|病院名|日時|報告日時|tel|fax|電話(?:番号)?|内線|e-?mail|mail)[ :.][^。、]*|〒.*|[\w.+-]+@[\w.-]+|[\d() -]{10,})$`)
	timeStamp    = pattern.Of(`(?:(?:令和|R)?\d+[年./-])?(?:\d+[月./-]\d+日?|本日)? *(?:\(.\))? *(?:午前|午後)?\d+(?::\d\d|時(?:\d+分|半)?) *(?:現在|時点)?の?`)
)

func isGreeting(s string) bool { return greeting.MatchString(s) || onlySigns(s) }

func onlySigns(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool {
		return !unicode.In(r, unicode.P, unicode.S) && !strings.ContainsRune("\t\n\f\r ", r)
	})
}

// isPleasantry reports whether a sentence only greets, introduces the writer or signs off.
func isPleasantry(sentence string) bool {
	sentence = strings.Trim(sentence, " \t。、,.!")
	if introduction.MatchString(sentence) {
		_, writer, _ := strings.Cut(strings.ReplaceAll(sentence, "の", " "), " ")
		return !alarming.MatchString(writer) // not みなと病院 停電です
	}
	return isGreeting(sentence)
}
