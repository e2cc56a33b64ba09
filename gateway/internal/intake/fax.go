package intake

import (
	"slices"
	"time"

	"denrei/codecs/faximage"
	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// Pictures is an input whose pages have yet to be looked at.
type Pictures struct {
	// Record is what it would be if nothing on them could be read.
	*store.Record
	announced int // pages, by the fax server's count
	// typed is true when a PDF's own text may be a form: it is no fax. cover is the mail's text.
	typed bool
	cover string
	// Refusals says why such a PDF could not be opened.
	Refusals []message.Problem
}

// Fax returns nil if the mail is not a fax server's. It decodes nothing, and so is quick.
func (rd *Reader) Fax(m *mail.Mail, raw []byte, now time.Time) *Pictures {
	reception := faxmail.Read(m, rd.faxes)
	if reception == nil {
		return nil
	}
	r := &store.Record{ReceivedAt: now}
	r.Message = message.Message{ID: mailID(m, raw), Subject: "FAX", Priority: message.A, Problems: slices.Clone(m.Problems), Attachments: slices.Clone(m.Attachments)}
	// A fax server's own words are of no use to anyone, but those of a person who forwards its mail may be.
	if len(rd.directory.WithEmail(m.From)) > 0 {
		r.Text = cut(m.Text, maxText)
	}
	for _, number := range reception.Numbers {
		rd.calledFrom(r, number)
	}
	switch {
	case reception.Failed:
		problem(r, "FAX の受信に失敗しました。発信元に再送を頼んでください", "the fax was not received; ask the sender to send it again")
	case len(r.Attachments) == 0:
		problem(r, "FAX の受信通知に画像がありません。%s が TIFF か PDF を添付するよう設定してください", "the notice of a fax has no image; set %s to attach a TIFF or a PDF", reception.Product)
	case reception.Partial:
		problem(r, "FAX の受信中にエラーがありました。欠けたページや行がないか確認してください", "the fax was received with errors; check for missing pages or lines")
	}
	return &Pictures{Record: r, announced: reception.Pages}
}

// calledFrom takes the first number that is one body's.
func (rd *Reader) calledFrom(r *store.Record, number string) {
	if users := rd.directory.WithFax(number); r.From == "" && len(users) == 1 {
		// As listed, since that is where an answer is sent.
		r.From, r.Proof, r.Source = users[0].ID, store.ByFax, faxmail.Number(users[0].Fax[0])
	} else if r.Source == "" {
		r.Source = number
	}
}

// Picture takes a file of pages by itself.
func Picture(name string, file []byte, now time.Time) *Pictures {
	r := &store.Record{ReceivedAt: now, Quiet: true}
	r.Message = message.Message{
		ID: message.DeriveID([]byte("picture"), file), Priority: message.A, Attachments: []message.Attachment{{Name: name, Type: faximage.Type(file), Size: len(file), Data: file}},
	}
	return &Pictures{Record: r, typed: true}
}

// Scanned takes the attachments of an ordinary mail, whose words are a message of their own.
func (rd *Reader) Scanned(m *mail.Mail, raw []byte, now time.Time) *Pictures {
	r := rd.Mail(m, raw, "", now)[0]
	r.Text, r.Problems, r.Attachments = "", nil, m.Attachments
	if r.From == "" { // whatever a sheet says, nobody gets mail because of a stranger
		r.Quiet = true
	}
	return &Pictures{Record: r, typed: true, cover: m.Text}
}

// MayHoldSheets reports whether an ordinary mail has a scan attached, and says nothing else in a form.
func MayHoldSheets(m *mail.Mail, r *store.Record) bool {
	return m.Automatic == "" && !m.FromGateway && len(r.Fields) == 0 && slices.ContainsFunc(r.Attachments, func(file message.Attachment) bool {
		return faximage.Type(file.Data) == "image/tiff" || faximage.Type(file.Data) == "application/pdf"
	})
}
