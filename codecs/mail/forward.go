package mail

import (
	"slices"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
	"denrei/codecs/text"
)

const forwardMark = "---------- Forwarded message ----------"

var forwardSubject = pattern.Of(`(?i)^(?:[【\[][^】\]]{0,20}[】\]] *)*\[?(?:fwd?|ＦＷ|転送)(?: *[:：]|】)|^【転送】`)

var (
	forwardLine = pattern.Of(`(?i)^(?:> *)?(?:-{2,} *(?:forwarded (?:message|by)|転送(?:された)?メッセージ).*|(?:begin forwarded message|転送されたメッセージ) *[:：])$`)
	// Outlook marks a forward as it does the copy under a reply: only the subject tells them apart.
	copyLine   = pattern.Of(`(?i)^(?:-{2,} *(?:original message|元のメッセージ|オリジナルメッセージ).*|_{20,}|(?:from|差出人) *[:：].*)$`)
	copyField  = pattern.Of(`(?i)^(?:from|sent|date|to|cc|reply-to|importance|差出人|送信者|送信日時|日時|日付|宛先|返信先|重要度) *[:：]`)
	copyTopic  = pattern.Of(`(?i)^(?:subject|件名) *[:：] *`)
	ownReport  = pattern.Of(`[:\t] *(?:有|無|あり|なし|充足|不足)|[☑■✓]|\d *[名人本枚箱台床]`)
	superseded = pattern.Of(`復旧|解消|訂正|修正|変更|取り?消|撤回|誤|間違|不要|前回|以前|昨日|過去|古い|参考|記[入載]例|見本`)
)

// openForward adds an attached mail's text to the mail's own, as a mailer
// would have written it inline. Our own letter or a bounce is no report, and stays a file.
func (w *walker) openForward(file message.Attachment, nesting int) (opened bool) {
	inner := read(file.Data, w.left, 0)
	if inner.mail.FromGateway || inner.mail.Automatic != "" || w.left.parts < 0 {
		return false
	}
	inner.openAttachments(nesting + 1)
	m, forwarded := w.mail, inner.mail
	if w.forwards++; w.forwards > 1 {
		m.problem("複数のメールが転送されています。それぞれ確認してください", "several mails are forwarded in it; check each")
	}
	if m.Subject == "" {
		m.Subject = forwarded.Subject
	}
	if m.Text = strings.TrimSpace(m.Text); m.Text != "" {
		m.Text += "\n\n"
	}
	m.Text += forwardMark + "\nFrom: " + forwarded.From + "\nDate: " + decodeRaw(forwarded.Date) + "\nSubject: " + forwarded.Subject + "\n\n" + forwarded.Text
	m.Attachments = append(m.Attachments, forwarded.Attachments...)
	for _, p := range forwarded.Problems {
		m.note(p)
	}
	return true
}

// bringForward makes a forwarded report the mail's own text, which a reader
// would otherwise skip as a copy. Its mark and header become a quotation.
// That is done only under a mere covering note: above a report of the
// forwarder's own, or words that date it, the copy is not the present state.
// Nor may another's 応諾 pass for the forwarder's.
func bringForward(subject, body string) string {
	const maxNote = 60 // lines, with a signature
	done := ""
	for range maxNesting {
		subject = strings.ToLower(opening(subject, maxSubjectSigns))
		lines, bySubject := strings.SplitN(body, "\n", min(2*maxNote, 1+strings.Count(body, "\n"))), forwardSubject.MatchString(subject)
		at := slices.IndexFunc(lines[:min(len(lines)-1, maxNote)], func(line string) bool {
			line = strings.TrimSpace(line)
			return len(line) < maxSubjectSigns && (forwardLine.MatchString(line) || bySubject && copyLine.MatchString(line))
		})
		if at < 0 || !isCoveringNote(strings.Join(lines[:at], "\n")) || replySubject.MatchString(subject) && strings.TrimSpace(lines[at]) != forwardMark {
			break
		}
		head, topic, rest := splitCopy(strings.Join(lines[at+1:], "\n"))
		if text.ReadReply(opening(rest, maxOpening)).Response != "" {
			break
		}
		lines[at] = "> " + strings.TrimLeft(lines[at], "> ")
		done, subject, body = done+strings.Join(lines[:at+1], "\n")+"\n"+head, topic, rest
	}
	return done + body
}

func isCoveringNote(note string) bool {
	if len(note) > 2*maxOpening {
		return false
	}
	note = foldWidth(note)
	return !ownReport.MatchString(note) && !superseded.MatchString(note) && text.ReadReply(note).Response == ""
}

// splitCopy parts a copy's header, which it quotes, from its text. The subject stays unquoted, since it may name the form or a drill.
func splitCopy(copied string) (head, subject, rest string) {
	const maxFields = 20
	if rest = strings.TrimLeft(copied, "\n "); strings.HasPrefix(rest, ">") { // Apple Mail quotes what it forwards
		var unquoted strings.Builder
		for line := range strings.Lines(rest) {
			if words, quoted := strings.CutPrefix(line, ">"); quoted {
				line = strings.TrimPrefix(words, " ")
			}
			unquoted.WriteString(line)
		}
		rest = strings.TrimLeft(unquoted.String(), "\n ")
	}
	for range maxFields {
		line, next, _ := strings.Cut(rest, "\n")
		line = strings.TrimSpace(line)
		if label := copyTopic.FindString(line); label != "" && subject == "" {
			head, subject = head+line+"\n", line[len(label):]
		} else if copyField.MatchString(line) {
			head += "> " + line + "\n"
		} else {
			break
		}
		rest = next
	}
	return head, subject, rest
}
