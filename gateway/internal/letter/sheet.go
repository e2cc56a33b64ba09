package letter

import (
	"cmp"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/codecs/voice"
	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Names joins the names of some bodies.
func Names(site view.Site, bodies []string) string {
	names := make([]string, len(bodies))
	for i, body := range bodies {
		names[i] = site.Directory.NameOf(body)
	}
	return strings.Join(names, "、")
}

// Printed is a message as a sheet whose QR codes hold all of it.
func Printed(site view.Site, r *store.Record) paper.Sheet {
	sheet := paper.Sheet{
		Message: &r.Message, Form: site.Forms.Find(r.Form), OmitText: r.Plain, Footer: "伝達ID " + r.ID.String(),
		From: cmp.Or(site.Directory.NameOf(r.From), "発信元不明"), To: addressees(site, r),
	}
	// One that is too long for paper loses its text, and then its fields, and says so.
	m := r.Message
	for _, shorten := range []func(){func() {}, func() { m.Text = "" }, func() { m.Fields, m.Attachments, m.Problems = nil, nil, nil }} {
		shorten()
		coded := m
		if m.Text != r.Text && !r.Plain || len(m.Fields) < len(r.Fields) {
			coded.Problems = append(slices.Clip(m.Problems), message.Problemf("", "長すぎて QR コードに入らない部分があります。発信元に確認してください", "part of it was too long for the QR codes; ask the sender"))
		}
		if sheet.Payload = (wire.Carried{Open: &coded}).Bytes(site.Forms); len(sheet.Payload) <= paper.MaxPayload {
			break
		}
	}
	return sheet
}

// Sheet words for paper what Write words for mail. replyTo is the number to fax it back to.
func Sheet(o Order, replyTo string) paper.Sheet {
	d, r := &draft{Order: o}, *o.Message.Record
	r.To = []string{o.Parcel.To} // a gateway that reads it there is to hold it, not to send it elsewhere
	r.Attachments = slices.DeleteFunc(slices.Clone(r.Attachments), func(file message.Attachment) bool { return file.Field != "" })
	sheet := Printed(o.Site, &r)
	sheet.Footer = d.name(o.Self) + " 伝令ゲートウェイ ／ " + sheet.Footer
	lead := func(ja, en string) { sheet.Lead = append(sheet.Lead, message.Phrase{JA: ja, EN: en}) }
	if kind := o.Parcel.Kind; kind == routing.Confirmation || kind == routing.Notice || r.Call != nil {
		sheet.Payload, sheet.Title = wire.Carried{}.Bytes(nil), d.tag()+o.Site.Title(o.Message.Record)
		for _, said := range d.news() {
			lead(said.JA, said.EN)
		}
		for line := range strings.Lines(o.Parcel.Fact.Note) {
			lead("添え書き: "+strings.TrimSpace(line), "")
		}
		for _, line := range d.tally() {
			lead(line, "")
		}
		return sheet
	}
	sheet.Reference, sheet.ReplyTo = string(o.Reference), replyTo
	if tag := d.tag(); tag != "" || r.Incident != nil {
		sheet.Title = tag + o.Site.Title(o.Message.Record)
		lead(d.news()[0].JA, d.news()[0].EN)
	}
	if asked := d.asked(); asked != "" {
		lead("貴機関への依頼は、残りの "+asked+" です", "You are asked only for what is left")
	}
	if !o.Deadline.IsZero() {
		lead("返信期限 "+clock(o.Deadline), "Reply by this time")
	}
	return sheet
}

// Spoken is a message as digits, and as a script to read aloud.
func Spoken(site view.Site, r *store.Record) (view.Voice, error) {
	m := r.Message
	if m.ReportedAt.IsZero() {
		m.ReportedAt = r.ReceivedAt
	}
	if own := site.Title(r); r.Call != nil || r.Incident != nil {
		m.Subject = own
	}
	call := voice.Call{Message: &m, Form: site.Forms.Find(r.Form), OmitText: r.Plain, From: site.Directory.NameOf(r.From), To: Names(site, r.To)}
	code, err := voice.Encode(&m, site.Forms, call.HasWords())
	if err != nil {
		return view.Voice{}, err
	}
	shown := view.Voice{Code: code.String(), Script: call.Script(code), Warnings: []string{}}
	for _, p := range r.Problems {
		shown.Warnings = append(shown.Warnings, p.String())
	}
	return shown, nil
}
