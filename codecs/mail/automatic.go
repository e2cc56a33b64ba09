package mail

import (
	"slices"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
	"denrei/codecs/text"
)

// A machine says what it is at once, so only so much is searched.
const (
	maxSubjectSigns = 300
	maxOpening      = 2000
	// With so many words of a disaster, no wording makes a mail a machine's, and counting stops.
	surelyReporting = 3
)

// tagged matches a subject that is one of these words, or has it as a tag.
// 自動応答: … is a machine's, and 自動応答装置が故障 a person's.
func tagged(words string) *pattern.Pattern {
	return pattern.Of(`^[\s\[(【<*]*(?:` + words + `) *(?:$|[:\])】>*。.!\[(【-])|[\[(【](?:` + words + `)[\])】]`)
}

// All patterns are matched against half-width text in lower case.
var (
	robotSender  = pattern.Of(`^(?:no[-_.]?reply|do[-_.]?not[-_.]?reply|owner-.*|.*-request)@`)
	replySubject = pattern.Of(`^(?:re|返信)(?:\[?\d+\]?)? *[:>]`)

	awaySubject = tagged(`auto(?:matic|mated)?[-_ ]?(?:reply|response|answer)(?: message)?|out of (?:the )?office(?: auto-?reply| reply)?|自動(?:応答|返信)(?:メール|メッセージ)?|不在(?:時の)?自動(?:応答|返信)`)
	// A person may write these too.
	absentSubject = pattern.Of(`不在|休暇|休業|休診|出張中|out of (?:the )?office|vacation|^away\b`)
	absentTag     = tagged(`不在(?:通知|連絡|のお知らせ|のご連絡)`)
	readSubject   = tagged(`read|not read|read receipt|return receipt|disposition notification|delivered|relayed|successful mail delivery report|開封済み?|未開封|既読|未読|開封(?:確認|通知)(?:メッセージ)?|開封しました|配信済み|配信(?:確認|完了)通知|中継済み`)

	selfDeclared = pattern.Of(`(?:この|本)(?:メール|メッセージ)は[^。]{0,40}自動(?:的に|で|にて)?(?:返信|応答)(?:メール|メッセージ)?(?:です|とな|され[てたる]|されました|して|させて|いたして|にて|によ|で[^はな])|自動(?:返信|応答)(?:メール|メッセージ)?です(?:$|[^がか])|this is an? auto(?:matic|mated)?[- ]?(?:reply|response)`)
	machineSent  = pattern.Of(`(?:この|本)(?:メール|メッセージ)は[^。]{0,40}(?:自動(?:的に|で|にて)?(?:送信|配信|生成)(?:メール)?(?:です|とな|され|して)|送信専用)|this (?:e-?mail|message) (?:was|is|has been) (?:an )?(?:automatically|auto-?)(?: ?generated| sent)|this is an automated (?:e-?mail|message)`)
	ticketOpened = pattern.Of(`(?:問い?合わ?せ|リクエスト|チケット|メール)[^。\n]{0,30}(?:受け?付け?|受信|受領|承り|作成|登録)(?:いたし|致し|し|され)?ました|(?:request|ticket|case|inquiry|message)[^.\n]{0,40}(?:has been|was) (?:received|created|opened|logged)|we(?: have|'ve) received your`)
	ticketNumber = pattern.Of(`チケット|(?:受付|問い?合わ?せ|ケース)(?:番号|no|id)|ticket|(?:request|case) *\(?#?\d|\[#\d+\]`)
	readText     = pattern.Of(`(?:メッセージ|メール)[^。]{0,200}(?:開封されました|(?:画面|コンピューター?)[上に]{0,2}(?:で)?表示され(?:た|ました)|(?:開封|読ま)(?:され|れ)ずに削除)|was (?:read|displayed) on|was deleted without being read|this is a return receipt`)
	absentText   = pattern.Of(`不在(?:に|と)(?:して|させて|いたして|致して|なり|なって)|不在(?:です|のため|中)|(?:休暇|お休み)を(?:いただ|頂|取)|(?:休暇|出張|休業|休職)(?:中|のため)|席を外して|out of (?:the )?office|on (?:vacation|holiday|leave)|currently away`)
	laterText    = pattern.Of(`(?:まで|の間|ただいま|只今)[^。]{0,12}(?:不在|休暇|お休み)|日[^。]{0,5}(?:に|から|より)(?:戻り|出社|出勤|復帰)|(?:戻り|帰り|復帰し?|出社し?|出勤し?)(?:次第|後)|(?:以降|明け)[^。]{0,20}(?:返信|返答|確認|対応|連絡)|メール[^。]{0,10}(?:確認|見る|読む)[^。]{0,10}(?:でき|出来)|(?:返信|返答|返事|対応)[^。]{0,10}遅|お急ぎの|緊急の(?:場合|ご?用件)|will (?:be back|re(?:spond|ply|turn))|my return|limited access|for urgent`)
	// Someone else is away, and the writer is there to say so.
	othersAbsent = pattern.Of(`(?:長|医師?|担当者?|先生|職員|スタッフ|看護師|薬剤師|責任者|管理者)[はがも]?[^。\n]{0,12}(?:不在|休暇|出張|お休み)`)

	// 救護 and 支援 are left out: they are in the names of hospitals and desks, and so in signatures.
	reportWords   = pattern.AnyOf(strings.Fields("様式 停電 断水 倒壊 浸水 火災 被害 被災 負傷 傷病 重症 中等症 軽症 患者 搬送 要請 不足 酸素 燃料 発電 電気 電源 医薬品 透析 避難 物資 地震 津波 余震 指揮 不通 通行止 孤立 故障")...)
	reportShapes  = pattern.Of(`: *(?:有|無|あり|なし)|\d *[名人本枚箱台床]|\b(?:oxygen|patients?|casualties|supplies|outage)\b`)
	echoedSubject = pattern.Of(`整理番号|^\s*(?:件名|subject) *:`)
	// Where a machine's own words end and its copy of our letter starts.
	copiedHeader = pattern.Of(`(?m)^(?:received|return-path|message-id|x-denrei):|伝令 denrei`)
)

// signs is what a mail's wording shows.
type signs struct {
	subject, words string
	// reply and forward are what the subject opens with.
	reply, forward bool
	// reporting counts the different words of a disaster in it.
	reporting int
}

func (w *walker) signs() signs {
	fold := func(s string) string { return strings.ToLower(foldWidth(s)) }
	s := signs{subject: fold(opening(w.mail.Subject, maxSubjectSigns)), words: fold(text.Fresh(opening(w.mail.Text, maxOpening))), forward: w.forward}
	s.reply = replySubject.MatchString(s.subject)
	if at := copiedHeader.FindStringIndex(s.words); at != nil {
		s.words = s.words[:at[0]]
	}
	s.reporting = countReporting(slices.DeleteFunc(strings.SplitAfter(s.words, "\n"), echoedSubject.MatchString))
	return s
}

func countReporting(lines []string) int {
	var found []string
	enoughWith := func(sign string) bool {
		if !slices.Contains(found, sign) {
			found = append(found, sign)
		}
		return len(found) == surelyReporting
	}
	for _, line := range lines {
		for word := range reportWords.Each(line) {
			if enoughWith(word) {
				return len(found)
			}
		}
	}
	for _, line := range lines {
		if slices.ContainsFunc(reportShapes.FindAllString(line, -1), enoughWith) {
			break
		}
	}
	return len(found)
}

// classify tells machines from people. Half of the automatic replies in the
// wild lack the Auto-Submitted of RFC 3834, so wording counts too; but taking a
// report for a machine's would keep it from its addressee, so wording yields
// to any sign of a report.
func (w *walker) classify() {
	m, h, s := w.mail, w.header, w.signs()
	field := func(name string) string { return keyword(h.get(name)) }
	submitted, precedence := field("Auto-Submitted"), field("Precedence")
	var report string
	if content := strings.ToLower(h.get("Content-Type")); strings.Contains(content, "report-type") {
		report = readTyped(content).parameters["report-type"]
	}
	class := strings.ToLower(w.class)
	declared := !s.forward && (selfDeclared.MatchString(s.words) || machineSent.MatchString(s.words))

	m.FromGateway = h.has(gatewayHeader)
	m.Unattended = m.FromGateway || field("Return-Path") == "<>" || submitted != "" && submitted != "no" ||
		precedence == "bulk" || precedence == "junk" || precedence == "list" || h.has("List-Id") || report == "feedback-report" ||
		field("X-Auto-Response-Suppress") == "all" || robotSender.MatchString(m.From) || declared
	switch {
	case report == "disposition-notification", w.disposition && !s.forward, strings.HasPrefix(class, "report.") && !strings.HasSuffix(class, ".ndr"):
		m.Automatic = message.Receipt
	case report == "delivery-status", w.status != "" && !s.forward, h.has("X-Failed-Recipients"), strings.HasPrefix(class, "report."), w.readsAsBounce(s):
		w.readBounce(s)
	case submitted == "auto-replied", precedence == "auto_reply", h.has("X-Autoreply"), h.has("X-Autorespond"), h.has("X-Autoresponder"),
		field("X-Apple-Action") == "vacation", field("X-Autogenerated") == "reply", strings.HasPrefix(class, "ipm.note.rules."):
		m.Automatic = message.AutoReply
	case s.forward || m.FromGateway || slices.ContainsFunc(m.Attachments, mayBeReport):
	case s.readsAsReceipt():
		m.Automatic = message.Receipt
	case w.readsAsAutoReply(s):
		m.Automatic = message.AutoReply
	case field("Return-Path") == "<>" && s.reporting == 0 && len(findMentions(w.returned, m.Text)) > 0 && !s.reply:
		w.readBounce(s)
	}
	// Under a machine's subject, even what reads like a report is no one's answer.
	m.Unattended = m.Unattended || m.Automatic != "" || !s.reply && !s.forward && awaySubject.MatchString(s.subject)
}

// mayBeReport is true of any file but what machines attach: a logo, or the mail that they answer.
func mayBeReport(file message.Attachment) bool {
	const largestLogo = 50 << 10
	if strings.HasPrefix(file.Type, "image/") && file.Type != "image/tiff" {
		return file.Size > largestLogo
	}
	return !strings.HasPrefix(file.Type, "message/") && file.Type != "text/rfc822-headers"
}

func (s signs) readsAsReceipt() bool {
	return s.reporting == 0 && (!s.reply && readSubject.MatchString(s.subject) || readText.MatchString(s.words)) && !s.answers()
}

// answers is true of 了解 and the like, which a person may put under any subject.
func (s signs) answers() bool { return text.ReadReply(s.words).Response != "" }

func (w *walker) readsAsAutoReply(s signs) bool {
	const longestNotice = 1200
	if s.reporting >= surelyReporting {
		return false
	}
	away := absentText.MatchString(s.words) && !othersAbsent.MatchString(s.words)
	later := laterText.MatchString(s.words)
	switch tag := !s.reply && awaySubject.MatchString(s.subject); {
	case tag && selfDeclared.MatchString(s.words):
		return s.reporting <= 2 // a hospital's notice may say where patients should call
	case tag, selfDeclared.MatchString(s.words):
		return s.reporting <= 1
	case s.reporting > 0:
		return false
	case ticketOpened.MatchString(s.words):
		return w.mail.Unattended || ticketNumber.MatchString(s.subject+"\n"+s.words) && !s.answers()
	case s.answers():
		return false
	case !s.reply && absentTag.MatchString(s.subject):
		return !othersAbsent.MatchString(s.words) && (away || later || strings.TrimSpace(s.words) == "" || len(findMentions(s.subject)) > 0)
	}
	answering := s.reply || w.header.has("In-Reply-To") || absentSubject.MatchString(s.subject)
	return away && (w.mail.Unattended || later && answering && len(s.words) <= longestNotice)
}
