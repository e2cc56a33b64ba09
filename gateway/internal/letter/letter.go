// Package letter words what people get from a gateway: readable mail, a sheet, a script, or a few lines by radio or satellite.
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
	"denrei/codecs/text"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// opening is the line by which a copy of a letter is known in a reply, even if the mailer does not mark it.
const opening = "===== 伝令 Denrei ====="

// Above is what a reply says before any copy of a letter, which may quote another body's answer.
func Above(reply string) string {
	above, _, _ := strings.Cut(reply, opening)
	return above
}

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
	for _, said := range d.news() {
		d.line("%s\n%s", said.JA, said.EN)
	}
	out := channels.Letter{Subject: d.subject(d.tag())}
	switch o.Parcel.Kind {
	case routing.Confirmation:
		d.confirmation()
	case routing.Notice:
		d.notice()
	default:
		d.copy()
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

func (d *draft) names(bodies []string) string { return Names(d.Site, bodies) }

func (d *draft) isRequest() bool {
	return d.Site.Forms.Find(d.Message.Form).NeedsAnswer(d.Message.Fields)
}

// subject leaves out what the sender wrote: it may name a patient, and mail servers log subjects.
func (d *draft) subject(tag string) string {
	title := "連絡"
	if f := d.Site.Forms.Find(d.Message.Form); f != nil {
		title = f.Title.JA
	} else if m := d.Message; m.Call != nil || m.Incident != nil || m.Unchanged {
		title = d.Site.Title(m.Record)
	}
	about := d.Message.From
	if d.Message.Call != nil {
		about = d.Parcel.Addressee
	}
	if d.Message.Drill {
		tag = "【訓練】" + tag
	}
	return fmt.Sprintf("%s%s %s [整理番号 %s]", tag, title, d.name(about), d.Reference)
}

func clock(t time.Time) string { return t.In(message.Japan).Format("1月2日 15:04") }

// No clause of the instructions is a bare answer, so a reply that only echoes them counts as none.
func (d *draft) instructions() {
	d.line("\n▼ 件名を変えずに返信してください")
	if !d.isRequest() {
		d.line("読んだら1行目に「了解」と書きます。\nReply with「了解」(or with the word OK) once you have read it.")
	} else {
		d.line("1行目に、読んだら「了解」、引き受けるなら「応諾」、できないなら「不可」と書きます。\nReply with「了解」(read), with「応諾」(accepted) or with「不可」(declined).")
	}
	if len(d.tally()) > 0 {
		d.line("一部だけなら、下の番号と貴機関の合計の数量を「応諾 1: 3」のように書きます。残りは次の機関に回ります。\nTo accept a part, give its number below and your total. The rest goes on.")
	}
	if !d.Deadline.IsZero() {
		d.line("返信期限: %s", clock(d.Deadline))
	}
}

// call gives the form to fill in, with the facility's name in it so that an office can enter it too.
func (d *draft) call() {
	d.line("\n▼ 件名を変えずに返信し、下の様式を写して記入してください / Reply with this form filled in")
	if d.Parcel.To != d.Parcel.Addressee {
		d.line("確認を引き受けたら、まず1行目に「了解」と書いて返信します。")
	} else if d.Message.Call.Duty != "" {
		d.line("前回と同じなら「変化なし」の一行でかまいません。")
	}
	if f := d.Site.Forms.Find(d.Message.Call.Form); f != nil {
		d.line("\n%s", Template(f, d.name(d.Parcel.Addressee), d.Message.Drill))
	}
}

func (d *draft) standing() {
	if asked := d.asked(); asked != "" && d.Parcel.Kind != routing.Notice {
		d.line("\n▼ 貴機関への依頼 / Asked of you\n%s", asked)
	}
	if lines := d.tally(); len(lines) > 0 {
		d.line("\n▼ 要請と回答の状況 / Asked, accepted and left\n%s", strings.Join(lines, "\n"))
	}
}

func (d *draft) copy() {
	m := d.Message
	if m.Call != nil {
		d.call()
		return
	}
	for line := range strings.Lines(d.turn().Note) {
		d.line("| %s", strings.TrimRight(line, "\n"))
	}
	if !d.isCopyOnly() {
		d.instructions()
	}
	d.standing()
	d.content()
	if written := strings.TrimSpace(m.Text); written != "" {
		d.line("\n▼ 原文 / As written")
		for line := range strings.Lines(written) {
			d.line("| %s", strings.TrimRight(line, "\n")) // the bar keeps the sender's words from passing for ours
		}
	}
}

func oneLine(s string) string { return strings.Join(strings.Fields(s), " ") }

func (d *draft) content() {
	m := d.Message
	d.line("\n▼ 内容 / Content")
	d.line("発信元: %s\n宛先: %s\n優先度: %s %s", d.name(m.From), addressees(d.Site, m.Record), m.Priority, m.Priority.Phrase().JA)
	if m.For != "" {
		d.line("希望する依頼先: %s", d.name(m.For))
	}
	if by := m.EnteredBy; by != nil {
		d.line("代行入力: %s %s", d.name(by.Body), oneLine(by.Person))
	}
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
		if file.Pages > 0 { // many viewers show only the first
			d.line("添付: %s（全 %d ページ / %[2]d pages）", oneLine(file.Name), file.Pages)
		} else {
			d.line("添付: %s（%d バイト）", oneLine(file.Name), file.Size)
		}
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

func (d *draft) confirmation() {
	m := d.Message
	d.content()
	f := d.Site.Forms.Find(m.Form)
	if f == nil {
		d.line("\n様式としては読み取らず、本文をそのまま届けます。\nIt goes on as free text.")
		return
	}
	if missing := unreported(f, m.Fields); len(missing) > 0 {
		d.line("\n▼ 未報告として扱う項目 / Not reported\n%s", strings.Join(missing, " ／ "))
	}
	d.line("\n原文も一緒に届けます。読み取りに誤りがあれば、このメールに返信し、1行目に「訂正」、その下に正しい項目を書いてください。取り消すときは「取消」と書きます。\nYour own words go with it. To correct it, reply with「訂正」and the right items; to take it back, with「取消」.")
}

func unreported(f *form.Form, values message.Fields) (labels []string) {
	for i := range f.Fields {
		if field := &f.Fields[i]; values[field.ID] == nil && field.Type != form.Text {
			labels = append(labels, field.Name().JA)
		}
	}
	return labels
}

func (d *draft) notice() {
	fact := d.Parcel.Fact
	if fact.Person != "" {
		d.line("\n返信者: %s", oneLine(fact.Person))
	}
	for line := range strings.Lines(fact.Note) {
		d.line("| %s", strings.TrimRight(line, "\n"))
	}
	if d.standing(); fact.IsResponse() && d.Message.Call == nil {
		d.content()
	}
}

// addressees names them, or counts those of a group.
func addressees(site view.Site, r *store.Record) string {
	if r.Group && len(r.To) > 3 {
		return fmt.Sprintf("一斉連絡（%d 機関）", len(r.To))
	}
	return Names(site, r.To)
}

// Template is a form to fill in, headed with its sender's name if that is given.
func Template(f *form.Form, sender string, drill bool) string {
	blank := strings.Replace(strings.TrimSpace(text.Write(f, nil)), "機関名:", strings.TrimSpace("機関名: "+sender), 1)
	if drill {
		return "【訓練】\n" + blank
	}
	return blank
}
