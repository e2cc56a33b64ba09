// Package letter words what people get from a gateway: readable mail, or a few lines by radio or satellite.
package letter

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/form"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// opening is the line by which text.Fresh knows an unmarked copy of a letter in a reply.
const opening = "===== 伝令 Denrei ====="

// Order is what a letter is to say.
type Order struct {
	Site      view.Site
	Self      string
	Message   store.Tracked
	Parcel    routing.Parcel
	Reference mail.Reference
	Deadline  time.Time // by the wall clock; zero if none
	// FilesMissing is true when the letter goes without some of the attachments.
	FilesMissing bool
}

type draft struct {
	Order
	strings.Builder
}

// Write words a copy, a confirmation or a notice.
func Write(o Order) channels.Letter {
	d := &draft{Order: o}
	d.line("%s", opening)
	if o.Message.Drill {
		d.line("【訓練】これは訓練です / This is a drill.")
	}
	d.line("%s 御中\n", d.name(o.Parcel.To))
	var out channels.Letter
	switch o.Parcel.Kind {
	case routing.Confirmation:
		out.Subject = d.confirmation()
	case routing.Notice:
		out.Subject = d.notice()
	default:
		out.Subject = d.copy()
	}
	if o.Parcel.Kind != routing.Copy && o.Parcel.To == o.Message.From {
		out.InReplyTo = o.Message.MailID
	}
	d.line("\n-- \n%s 伝令ゲートウェイ（自動送信 / sent automatically）", d.name(o.Self))
	d.line("整理番号 %s ／ 伝達ID %s", o.Reference, o.Message.ID)
	out.Text = d.String()
	return out
}

func (d *draft) line(format string, args ...any) { fmt.Fprintf(&d.Builder, format+"\n", args...) }

func (d *draft) name(body string) string { return d.Site.Directory.NameOf(body) }

func (d *draft) names(bodies []string) string {
	names := make([]string, len(bodies))
	for i, body := range bodies {
		names[i] = d.name(body)
	}
	return strings.Join(names, "、")
}

func (d *draft) isRequest() bool {
	f := d.Site.Forms.Find(d.Message.Form)
	return f != nil && f.Kind == form.Request
}

// subject leaves out what the sender wrote: it may name a patient, and mail servers log subjects.
func (d *draft) subject(tag string) string {
	title := "連絡"
	if f := d.Site.Forms.Find(d.Message.Form); f != nil {
		title = f.Title.JA
	}
	if d.Message.Drill {
		tag = "【訓練】" + tag
	}
	return fmt.Sprintf("%s%s %s [整理番号 %s]", tag, title, d.name(d.Message.From), d.Reference)
}

func clock(t time.Time) string { return t.In(message.Japan).Format("1月2日 15:04") }

func (d *draft) copy() (subject string) {
	m, tag, kind := d.Message, "", "連絡"
	if m.Priority == message.S {
		tag = "【至急】"
	}
	if d.isRequest() {
		kind = "要請"
	}
	switch {
	case d.Parcel.Kind == routing.Rest:
		tag += "【追送】"
		d.line("%sからの%sの全文です。先の連絡には、無線で送れない部分が欠けていました。\nThis is the whole of a message that came in part.", d.name(m.From), kind)
	case d.Parcel.Reminder > 0:
		tag += "【督促】"
		d.line("%sからの%sに、期限までに返信がありません。\nReminder: this message is overdue.", d.name(m.From), kind)
	case d.Parcel.To != d.Parcel.Addressee:
		tag += "【代行依頼】"
		d.line("%sから%sあての%sです。期限までに応答がないため、貴機関で対応をお願いします。\nEscalated to you: the addressee has not responded in time.",
			d.name(m.From), d.name(d.Parcel.Addressee), kind)
	default:
		d.line("%sから%sが届いています。\nYou have a message.", d.name(m.From), kind)
	}
	// No clause here is a bare answer, so a reply that only echoes it counts as none.
	d.line("\n▼ 件名を変えずに返信してください")
	if d.isRequest() {
		d.line("1行目に、読んだら「了解」、引き受けるなら「応諾」、できないなら「不可」と書きます。\nReply with「了解」(read), with「応諾」(accepted) or with「不可」(declined).")
	} else {
		d.line("読んだら1行目に「了解」と書きます。\nReply with「了解」(or with the word OK) once you have read it.")
	}
	if !d.Deadline.IsZero() {
		d.line("返信期限: %s", clock(d.Deadline))
	}
	d.content()
	if text := strings.TrimSpace(m.Text); text != "" {
		d.line("\n▼ 原文 / As written")
		for line := range strings.Lines(text) {
			d.line("| %s", strings.TrimRight(line, "\n")) // the bar keeps the sender's words from passing for ours
		}
	}
	return d.subject(tag)
}

func oneLine(s string) string { return strings.Join(strings.Fields(s), " ") }

func (d *draft) content() {
	m := d.Message
	d.line("\n▼ 内容 / Content")
	d.line("発信元: %s\n宛先: %s\n優先度: %s %s", d.name(m.From), d.names(m.To), m.Priority, m.Priority.Phrase().JA)
	if m.Subject != "" {
		d.line("件名: %s", oneLine(m.Subject))
	}
	if !m.ReportedAt.IsZero() {
		d.line("報告日時: %s", clock(m.ReportedAt))
	}
	d.line("受付日時: %s", clock(m.ReceivedAt))
	if f := d.Site.Forms.Find(m.Form); f != nil {
		d.line("\n%s", f.Title.JA)
		d.items(f)
		if slices.ContainsFunc(f.Show(m.Fields), func(item form.Line) bool { return item.Trouble }) {
			d.line("（★は支援が必要な項目 / ★ calls for help）")
		}
	}
	for _, file := range m.Attachments {
		d.line("添付: %s（%d バイト）", oneLine(file.Name), file.Size)
	}
	if d.FilesMissing {
		d.line("（このメールに付けられなかった添付があります。必要なら発信元に連絡してください / Some attachments could not be included）")
	}
	if len(m.Problems) > 0 {
		d.line("\n▼ 確認が必要な点 / To check")
		for _, p := range m.Problems {
			d.line("・%s", oneLine(p.String()))
		}
	}
}

func (d *draft) items(f *form.Form) {
	for _, item := range f.Show(d.Message.Fields) {
		mark := "・"
		if item.Trouble {
			mark = "★"
		}
		d.line("%s%s: %s", mark, item.Label.JA, oneLine(item.Value))
	}
}

func (d *draft) confirmation() (subject string) {
	m := d.Message
	d.line("受け付けました。%sに届けます。まだ読まれてはいません。応答があればお知らせします。", d.names(m.To))
	d.line("Received, and not read yet. We will tell you when someone responds.")
	d.content()
	f := d.Site.Forms.Find(m.Form)
	if f == nil {
		d.line("\n様式としては読み取らず、本文をそのまま届けます。\nIt goes on as free text.")
		return d.subject("【受付】")
	}
	if missing := unreported(f, m.Fields); len(missing) > 0 {
		d.line("\n▼ 未報告として扱う項目 / Not reported\n%s", strings.Join(missing, " ／ "))
	}
	d.line("\n原文も一緒に届けます。読み取りに誤りがあれば、正しい内容をもう一度送ってください。\nYour own words go with it. If we misread anything, send it again.")
	return d.subject("【受付】")
}

func unreported(f *form.Form, values message.Fields) (labels []string) {
	for i := range f.Fields {
		if field := &f.Fields[i]; values[field.ID] == nil && field.Type != form.Text {
			labels = append(labels, field.Name().JA)
		}
	}
	return labels
}

func (d *draft) notice() (subject string) {
	fact := d.Parcel.Fact
	if fact.Kind == routing.Escalated {
		d.line("期限までに応答がないため、%sにも届けます。\nNo response came in time, so it goes to the next office as well.", d.name(fact.Body))
		return d.subject("【経過】")
	}
	if fact.Kind == routing.Unanswered {
		d.line("%sでも期限を過ぎました。これより上位はなく、督促を続けます。急ぐときは電話や無線でも連絡してください。", d.name(fact.Body))
		d.line("It is overdue at the highest office. We keep reminding them; if it is urgent, also call.")
		return d.subject("【経過】")
	}
	response := message.Response(fact.Kind)
	d.line("%sから「%s」の返信がありました。\nThe message has been marked: %s.", d.name(fact.Body), response.Phrase().JA, response.Phrase().EN)
	switch {
	case response == message.Acknowledged && d.isRequest():
		d.line("読まれましたが、引き受けるかどうかの回答はまだです。\nIt has been read, but not yet answered.")
	case response == message.Declined && d.Parcel.To == d.Message.From:
		d.line("必要であれば、別の機関に改めて要請してください。\nIf you still need it, ask another body.")
	}
	if fact.Person != "" {
		d.line("\n返信者: %s", oneLine(fact.Person))
	}
	for line := range strings.Lines(fact.Note) {
		d.line("| %s", strings.TrimRight(line, "\n"))
	}
	d.content()
	return d.subject("【" + response.Phrase().JA + "】")
}
