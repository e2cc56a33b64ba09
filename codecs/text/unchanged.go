package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

var (
	noChange = pattern.Of(`(?:前回の?(?:報告)?(?:から|より|と)|その後)?[、 ]?(?:当院は?)?(?:状況|状態|現状)?[はにも]?[、 ]?(?:特に|とくに)?` +
		`(?:(?:変化|変更|変わり|変り|かわり|著変)は?(?:なし|無し|無|ありません|ございません|ないです|ない)|変わらず|変わって(?:いません|おりません))(?:です)?|前回の?(?:報告)?(?:と|に)?(?:同じ|同様)(?:です)?`)
	// A surname, perhaps after a post. Short sentences such as 停電 or 火災発生 must not pass for one.
	signedName = pattern.Of(`^(?:(?:事務|総務|当直|看護|医事|防災|管理|庶務)\p{Han}{0,3}[ の]?)?(?:\p{Han}{0,2}[田藤山川村木本井野中原島崎橋林谷岡松森口部沢澤上下西池石宮内辺尾浦](?: ?\p{Han}{1,3})?)?(?:です)?$`)
	alarming   = pattern.Of(`[停断壊災火浸漏不死傷害損難至急要請水電]`)
	// What a subject may say beside 変化なし.
	plainSubject = pattern.Of(`(?i)(?:re|fwd?):|\[整理番号[^\]]*\]|[【\[(]訓練[】\])]|第 *\d+ *報|(?:共通)?様式[\d-]+`)
	replySubject = pattern.Of(`(?i)^\s*re:`)
)

// Unchanged reports whether a text says 変化なし and nothing else of substance.
func Unchanged(subject, body string) bool {
	if len(body) > maxBytes {
		return false
	}
	subject = normalize(subject)
	said, more := saysUnchanged(normalize(Fresh(body)))
	if replySubject.MatchString(subject) {
		return said && !more // the subject is ours
	}
	inSubject, moreInSubject := saysUnchanged(plainSubject.ReplaceAllString(subject, " "))
	if said {
		return !more && (!moreInSubject || !alarming.MatchString(strings.NewReplacer("被害", "", "発災", "", "被災", "", "災害", "").Replace(subject)))
	}
	return inSubject && !more && !moreInSubject
}

func saysUnchanged(words string) (said, more bool) {
	for line := range strings.Lines(words) {
		if line = strings.TrimSpace(line); line == "--" {
			break
		}
		if contactLine.MatchString(line) && !noChange.MatchString(line) {
			continue
		}
		line = timeStamp.ReplaceAllString(plainSubject.ReplaceAllString(line, " "), " ")
		for sentence := range strings.SplitSeq(line, "。") {
			said = said || noChange.MatchString(sentence)
			more = more || strings.Contains(sentence, "?")
			for _, rest := range noChange.Regexp().Split(sentence, -1) {
				more = more || !isPleasantry(rest) && !isSignature(rest)
			}
		}
	}
	return said, more
}

func isSignature(words string) bool {
	for word := range strings.FieldsFuncSeq(words, func(r rune) bool { return strings.ContainsRune(" \t、,:()【】[]", r) }) {
		if !isPleasantry(word) && (!signedName.MatchString(word) || alarming.MatchString(word)) {
			return false
		}
	}
	return true
}
