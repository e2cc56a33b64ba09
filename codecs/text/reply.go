package text

import (
	"math"
	"slices"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// All is the share of a need that was accepted with no quantity.
const All uint32 = math.MaxUint32

// Reply is what a person wrote back.
type Reply struct {
	Response message.Response // empty if the text gives none
	Note     string           // all that was typed, if it says more than the response
	// Doubtful is true when other words may qualify the response. A doubtful
	// answer counts only as having been read.
	Doubtful bool
	// Shares is how much of each need is accepted, by Need.Key; one that is
	// left out gets none. It is nil for a plain 応諾 and for any other response.
	Shares map[uint32]uint32
	PassUp bool // 上申: give it to the next tier
	Ask    bool // 照会: ask the candidates
	// Corrects is true when the text opens with 訂正 or 修正.
	Corrects bool
}

var (
	// Words that may take back part of an answer, or put a condition or a date on it.
	qualifier = pattern.Of(`ただし|但し|しかし|ですが|ますが|けど|一部|半分|半数|のみ|だけ|なら|以外|除[きくい]|残り|未|不可|不足|足り|欠品|切れ|ません|ない|なし|無し|` +
		`困難|難し|厳し|無理|保留|検討|調整中|確認中|確認し[てま]|\?|約[\d一二三四五六七八九十]|程度|くらい|ぐらい|ほど|前後|予定|見込|かも|たぶん|多分|おそらく|恐らく|思[いわう]|追加|あと|さらに|更に|` +
		`[れけえせ]ば|たら|場合|条件|次第|限り|以降|以後|代わり|代替|明日|明朝|明後日|あす|あした|翌|来週|後日|週明け|曜|日後|\d日(?:に|まで|から|着|$)|\d/\d|\d月\d|取消|取り消|キャンセル`)
	// Phrases that hold such a word and take nothing back.
	courtesy = pattern.Of(`(?:到着|出発|発送|[時分頃]着|[時分頃]発)の?予定|申し訳(?:ありません|ございません)が?|すみませんが?|恐れ入りますが|問題(?:ありません|ない|なし)|(?:何か|なにか|不明点が?|ご不明な点が)(?:あれば|ありましたら|ございましたら)`)
	// After 不可, words that may still offer something.
	offer = pattern.Of(`なら|可能|できます|出来ます|出せます|一部|以外|のみ|だけ|応諾(?:$|し|で)|かも|\?`)
	// Words that may take back even a 了解.
	denial         = pattern.Of(`(?:了解|承知|確認) *(?:は|では|して)?(?:でき|出来|い|あり|おり)?(?:ません|ない|かね)|宛先(?:違い|間違)|誤送信|担当では`)
	correctionHead = pattern.Of(`^[\s【\[(<《「*※■●★]*(?:訂正|修正)(?:$|[\s】\])>》」:、。,!]|です|します|いたします|致します|報|版|連絡|をお願い|お願い|があります)`)
)

// ReadReply is ReadAnswer for a message that lists no needs.
func ReadReply(body string) Reply { return ReadAnswer(body, nil) }

// ReadAnswer reads a reply to a request with those needs, which the letter
// numbered from 1. A response counts only as a clause of its own, so that
// 了解できません is none.
func ReadAnswer(body string, needs []form.Need) Reply {
	fresh := strings.TrimSpace(Fresh(strings.ToValidUTF8(body[:min(len(body), maxBytes)], "")))
	plain := normalize(fresh)
	said := newReplyScanner(needs).scan(plain)
	rest := strings.Join(said.others, "\n")
	reply := Reply{Corrects: corrects(plain)}
	if denial.MatchString(rest) {
		return reply
	}
	reply.PassUp, reply.Ask = said.has(passUpToken), said.has(askToken)
	verdict := said.verdict(needs, courtesy.ReplaceAllString(rest, ""))
	reply.Response, reply.Shares, reply.Doubtful = verdict.response, verdict.shares, verdict.doubtful
	if reply.Response == "" && (reply.Doubtful || reply.PassUp || reply.Ask || said.has(ackToken)) {
		reply.Response = message.Acknowledged
	}
	if reply.Response != "" && (rest != "" || reply.Doubtful) {
		reply.Note = fresh
	}
	return reply
}

// corrects looks at the first lines, since a greeting may come before 訂正.
func corrects(fresh string) bool {
	for line := range strings.Lines(markPattern.ReplaceAllString(fresh, "")) {
		for sentence := range strings.SplitAfterSeq(strings.TrimSpace(line), "。") {
			if correctionHead.MatchString(sentence) {
				return true
			}
			if !isPleasantry(sentence) {
				return false
			}
		}
	}
	return false
}

// verdict is the answer that a reply gives, apart from having been read.
type verdict struct {
	response message.Response
	shares   map[uint32]uint32
	doubtful bool
}

func (s *statement) verdict(needs []form.Need, rest string) verdict {
	doubtful := verdict{doubtful: true}
	answers := s.has(yesToken) || s.has(noToken)
	itemised := s.has(needToken) || s.has(amountToken) || s.has(partToken) || s.has(restToken)
	qualified := qualifier.MatchString(rest) || s.itemsInOthers
	switch {
	case s.has(cancelToken):
		if answers || itemised || s.has(doneToken) || s.itemsInOthers || partly.MatchString(rest) {
			return doubtful
		}
		return verdict{response: message.Cancelled}
	case s.has(doneToken):
		if answers || itemised || qualified {
			return doubtful
		}
		return verdict{response: message.Done}
	case !answers && (!itemised || len(needs) == 0):
		// 7本不足 and 毛布だけ取消 answer something, but nothing says what.
		return verdict{doubtful: len(needs) > 0 && s.itemsInOthers && qualifier.MatchString(rest) || cancelWord.MatchString(rest) && (partOnly.MatchString(rest) || cancelling.MatchString(rest))}
	case !answers && (s.has(ackToken) || s.has(askToken) || s.has(passUpToken)):
		return doubtful // 了解 酸素ボンベ10本 may only read the request back
	case !itemised && !s.has(yesToken):
		if offer.MatchString(rest) {
			return doubtful
		}
		return verdict{response: message.Declined}
	case qualified, !itemised && (s.has(noToken) || s.has(butToken)):
		return doubtful
	case !itemised:
		return verdict{response: message.Accepted}
	}
	shares, sure := readShares(s.clauses, needs)
	switch {
	case !sure:
		return doubtful
	case len(shares) == 0:
		return verdict{response: message.Declined}
	}
	return verdict{response: message.Accepted, shares: shares}
}

var (
	cancelWord = pattern.Of(`取消|取り消|キャンセル|取り?下げ`)
	cancelling = pattern.Of(`(?:取り?消し?|キャンセル|取り?下げ)(?:し|いたし)?ます(?:$|\n)`)
	partOnly   = pattern.Of(`一部|半分|のみ|だけ|以外|残り`)
	partly     = pattern.Of(partOnly.Regexp().String() + `|ただし|但し|かも|予定|検討|場合|なら|しないで|しません|\?`)
)

func (s *statement) has(kind tokenKind) bool {
	return slices.ContainsFunc(s.clauses, func(c clause) bool { return c.has(kind) })
}
