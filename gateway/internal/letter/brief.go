package letter

import (
	"strings"

	"denrei/channels"
	"denrei/routing"
)

// Brief words a letter in at most so many bytes, for a terminal or a satellite
// messenger. What must be done comes first, since the end may be cut. doubts
// says that the message has problems, which the order may no longer list.
func Brief(o Order, doubts bool, most int) channels.Letter {
	d, m := &draft{Order: o}, o.Message
	title := o.Site.Title(m.Record)
	if m.Drill {
		title = "【訓練】" + title
	}
	switch o.Parcel.Kind {
	case routing.Confirmation:
		d.line("【受付】%s\n%sに届けます。まだ未読です。Received, not read yet.", oneLine(title), d.names(m.To))
		d.briefReceipt(doubts)
	case routing.Notice:
		d.briefNotice(oneLine(title))
	default:
		d.briefCopy(oneLine(title), doubts)
	}
	text := strings.TrimSpace(d.String())
	if cutMark := "\n（以下略。続きは発信元に確認 / cut short）"; len(text) > most {
		// Whole lines only: half a line could read 10 as 1.
		text = text[:max(strings.LastIndexByte(text[:max(most-len(cutMark), 0)], '\n'), 0)] + cutMark
	}
	return channels.Letter{Text: text}
}

func (d *draft) briefReceipt(doubts bool) {
	if doubts {
		d.line("要確認の点があります。Something needs checking.")
	}
	f := d.Site.Forms.Find(d.Message.Form)
	if f == nil {
		d.line("本文をそのまま届けます。")
		return
	}
	d.items(f)
	if missing := unreported(f, d.Message.Fields); len(missing) > 0 {
		d.line("未報告: %s", strings.Join(missing, "／"))
	}
}

func (d *draft) briefNotice(title string) {
	d.line("%s%s（%s受付）", d.tag(), title, clock(d.Message.ReceivedAt))
	for _, news := range d.news() {
		d.line("%s", news.JA)
	}
	d.quote(d.Parcel.Fact.Note)
	if d.Parcel.Fact.IsAnswer() {
		d.line("%s", strings.Join(d.tally(), "\n"))
	}
}

func (d *draft) briefCopy(title string, doubts bool) {
	m, replies := d.Message, "了解"
	if d.isRequest() {
		replies = "了解・応諾・不可のどれか"
	}
	d.line("%s%s\n%sから%sへ", d.tag(), title, d.name(m.From), d.name(d.Parcel.To))
	if m.Call != nil {
		d.line("%s", d.news()[0].JA)
		if f := d.Site.Forms.Find(m.Call.Form); f != nil {
			d.line("%s", Template(f, d.name(d.Parcel.Addressee), m.Drill))
		}
		return
	}
	if !d.isCopyOnly() {
		d.line("返信は %s と %s", replies, d.Reference)
	}
	if asked := d.asked(); asked != "" {
		d.line("貴機関への依頼は残りの %s", asked)
	}
	if m.Partial {
		d.line("氏名や自由記述は、この回線では送れません。発信元に確認してください。Part of it is withheld.")
	}
	if doubts || len(m.Attachments) > 0 {
		d.line("要確認の点か添付があります。It has a doubt or an attachment.")
	}
	if f := d.Site.Forms.Find(m.Form); f != nil {
		d.items(f)
	}
	if !m.Plain {
		d.quote(m.Text)
	}
}

// quote breaks long lines, so that a cut between lines loses little.
func (d *draft) quote(text string) {
	for line := range strings.Lines(strings.TrimSpace(text)) {
		for sentence := range strings.SplitAfterSeq(strings.TrimSpace(line), "。") {
			if sentence != "" {
				d.line("| %s", sentence)
			}
		}
	}
}
