package text

import (
	"slices"
	"strings"

	"denrei/codecs/internal/pattern"
)

// mood is what an ending does to the word before it.
type mood int

const (
	affirmed mood = iota
	denied
	past // it was so, which says nothing of now
)

// predicate is the kind of an ending.
type predicate int

const (
	copula    predicate = iota // です
	existence                  // あります
	event                      // しています
	ongoing                    // 中, which fits 停電 and not 復旧
	use                        // で対応中, which fits a substitute
)

type ending struct {
	kind predicate
	mood mood
	// bygone is true for ありませんでした, which still holds if it denies a trouble.
	bygone bool
	open   bool // し or しており: the end of the sentence may still govern it
}

// The forms of いる after a verb in て, and of a verb such as 使える.
var (
	progressive = [...][]string{
		affirmed: list("います いる おります ます る いる状況 いる状態 おり いて"),
		denied:   list("いません いない おりません ません ない おらず いなくて いない状況 いない状態"),
		past:     list("いました いた おりました ました た いませんでした いなかった"),
	}
	simple = [...][]string{
		affirmed: list("ます る る状況 る状態"),
		denied:   list("ません ない ず なくなりました なくなっています ない状況 ない状態"),
		past:     list("ませんでした なかった"),
	}
	being = [...][]string{
		affirmed: list("あり 有り 有 あります 有ります ある ございます"),
		denied:   list("なし 無し 無 ありません 有りません ない 無い なく 無く ございません いません おりません 見られません みられません 認めません 認められません 認めず"),
		past:     list("ありました あった ありませんでした なかった"),
	}
)

var endings = func() (l lexicon[ending]) {
	add := func(kind predicate, m mood, words ...string) {
		for _, word := range words {
			open := m == affirmed && slices.ContainsFunc(list("し して おり いて あり で"), func(end string) bool { return strings.HasSuffix(word, end) })
			l.add(ending{kind: kind, mood: m, open: open}, word)
		}
	}
	particles := list("_ は が も")
	uses := slices.Concat(joinAll(list("_ で にて により を が"), list("対応 使用 稼働 稼動 運転 運用 供給 給電 作動 利用")), list("に切替 に切替え に切り替え へ切替 へ切り替え で復旧 により復旧"))
	l.add(ending{kind: existence, mood: denied, bygone: true}, joinAll(particles, list("ありませんでした なかったです"))...)
	for m := range past + 1 {
		add(existence, m, joinAll(append(particles, "に", "には"), list("_ 特に"), being[m])...)
		add(event, m, joinAll(particles, list("して されて 発生して 生じて 起きて 続いて 継続して となって になって にはなって とはなって"), progressive[m])...)
		add(use, m, joinAll(slices.Concat(joinAll(uses, list("して")), list("で動いて でしのいで でまかなって で賄って を使って に切り替えて に切り替わって")), progressive[m])...)
	}
	add(copula, affirmed, list("です だ で である 状態 の状態 となります になります となりました になりました 済 済み のまま")...)
	add(copula, denied, joinAll(list("で では じゃ"), list("ありません ない なく ございません"))...)
	add(copula, past, list("でした だった であった 中でした ありでした")...)
	add(event, affirmed, joinAll(list("_ が も"), list("しました されました した し して 始まりました 発生 発生しました 発生し 継続 発生あり"))...)
	add(event, denied, joinAll(particles, list("せず 発生なし 発生はありません 発生はなし"))...)
	add(event, denied, list("の発生なし の発生はありません の発生はなし の発生はない")...)
	add(ongoing, affirmed, joinAll(list("_ が は も"), list("中 発生中 継続中"))...)
	add(use, affirmed, append(joinAll(uses, list("_ 中 済 済み しました し")), "に切り替えました", "に切り替わりました", "のみ")...)
	return l
}()

// closers may follow any ending and change nothing. One that holds が or けど sets what follows against it.
var closers = func() (l lexicon[bool]) {
	polite := list("_ です で")
	l.add(true, joinAll(polite[:2], list("が けど けれど けれども ものの"))...)
	l.add(false, joinAll(polite, list("_ ので ため のため なので につき"))[1:]...)
	return l
}()

// inflect yields the forms of a word from a definition. One in the dictionary
// form (来ている, 使える, 被害なし) is conjugated; noun is true for the stem of
// 停止する or 十分だ, which takes any ending.
func inflect(word string, yield func(spelling string, m mood, noun bool)) {
	conjugate := func(stem string, forms [3][]string, flip bool) {
		for m := range past + 1 {
			said := m
			if flip && m != past {
				said = denied - m
			}
			for _, form := range forms[m] {
				yield(stem+form, said, false)
			}
		}
	}
	switch stem := strings.TrimSuffix(word, "る"); {
	case strings.HasSuffix(word, "する"), strings.HasSuffix(word, "だ"):
		yield(strings.TrimSuffix(strings.TrimSuffix(word, "する"), "だ"), affirmed, true)
	case strings.HasSuffix(word, "ている"), strings.HasSuffix(word, "でいる"):
		conjugate(strings.TrimSuffix(word, "いる"), progressive, false)
	case stem != word && strings.ContainsRune("えれけせきり出", lastRune(stem)):
		conjugate(stem, simple, false)
	default:
		yield(word, affirmed, false)
		for _, end := range list("なし あり") {
			if noun, found := strings.CutSuffix(word, end); found && noun != "" {
				forms := being
				// 被害あり need not be the opposite of 被害なし, so only this side is known.
				forms[map[string]mood{"なし": affirmed, "あり": denied}[end]] = nil
				if end == "なし" {
					forms[denied], forms[past] = append([]string{"ありませんでした"}, forms[denied]...), nil
				}
				for _, particle := range list("_ は が も は特に") {
					conjugate(noun+particle, forms, end == "なし")
				}
			}
		}
	}
}

// Words that any field with a good and a bad side understands.
var (
	fineWords     = list("正常だ 通常 平常 通常どおり 通常通り 平常どおり 平常通り 問題なし 異常なし 異状なし 支障なし 良好 ok")
	recoveryWords = list("復旧 解消 回復 再開")
	// These fit only what is good to have, as power is and a shortage is not.
	workingWords = list("使える 使えている 行える できる 出来る できている 使用できる 利用できる 対応できる 実施できる 可 可能 使用可 使用可能 利用可 利用可能 対応可 対応可能 実施可 実施可能")
	brokenWords  = list("不可 不可能 不能 否 使用不可 使用不能 利用不可 対応不可 実施不可 不通 中止する 休止する 停止する 故障する ng だめ")
)

// lead is what the words before a label or an answer say of it.
type lead int

const (
	plainLead   lead = 1 << iota
	ownLead          // 当院は
	presentLead      // 現在は or 再び, which replaces what was said before
	pastLead         // 一時 or 昨夜
)

var leads = func() (l lexicon[lead]) {
	l.add(plainLead, list("なお また ただし 但し しかし そして さらに あと 一方 特に とくに 全て すべて 全館 全館で 院内 院内では 院内は 院内の 全面 完全に まだ 未だ いまだ 依然 依然として 引き続き すでに すぐに すぐ 直ちに 既に 無事 先ほど 先程 "+
		"かなり 大幅に 非常に 大変 著しく 深刻に 全く まったく 全然 ともに 共に とも いずれも どちらも 両方 両方とも そのため このため 幸い 訂正 修正 訂正します 訂正です 正しくは 通常どおり 通常通り 問題なく 正常に 普通に これまでに この4時間で この時間帯に この時間帯は 現在までに そのうち 外来に 外来には 救急外来に 院内に 当院に 当院には 追記 追伸 すみません すみませんが 申し訳ありません 失礼しました うち 当面 当面は 当分 当分は しばらく しばらくは 十分に ライフライン ライフラインは ライフラインについては 通常どおりに")...)
	l.add(plainLead, joinAll(list("地震 津波 揺れ 余震 台風 豪雨 浸水"), list("で により のため の影響で による の影響により"))...)
	l.add(plainLead, joinAll(list("発災 発災後 発災直後 発災時 地震後 地震直後 地震発生時 今朝 朝 昨日 昨夜 昨晩 夜 未明 先ほど 先程"), list("から より 以降"))...)
	l.add(ownLead, joinAll(list("当院 本院 当施設 当センター 当救護所 当診療所 当クリニック 当病院 弊院 こちら うち"), list("は では の も で においては については"))...)
	l.add(ownLead, "当院")
	l.add(presentLead, joinAll(list("現在 今 いま 現時点 現時点で 現状 現状で 今のところ 現在のところ 目下 今回 その後 本日 今朝"), list("_ は も"))...)
	l.add(presentLead, "再び", "再度", "現在の", "本日の", "今回の")
	l.add(pastLead, joinAll(list("一時 一時的に 一旦 いったん 当初 発災直後 発災時 地震直後 昨日 昨夜 昨晩 朝 朝方 午前中 先ほどまで 先程まで 今朝まで"), list("_ は に の時点では 時点では"))...)
	return l
}()

var clockLead = pattern.Of(`^(?:\d+[/月]\d+日? *)?(?:正午|(?:午前|午後)?\d{1,2}(?::\d\d|時(?:\d+分|半)?))(?:頃|ごろ|過ぎ)?(?:から|より|に|現在|時点で?)?|^正[:)]`)

// cutLead returns the length of the lead that opens s, or 0.
func cutLead(s string) (kind lead, length int) {
	if kinds, n := leads.match(s); n > 0 {
		return kinds[0], n
	}
	if startsWithDigit(s) || strings.HasPrefix(s, "午") || strings.HasPrefix(s, "正") {
		if n := len(clockLead.FindString(opening(s))); !strings.HasPrefix(s[n:], "間") {
			return plainLead, n
		}
	}
	return 0, 0
}
