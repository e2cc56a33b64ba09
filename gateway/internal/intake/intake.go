// Package intake turns an input into a message with its sender and first
// addressees. It stores nothing, so `parse` and the daemon share it.
package intake

import (
	"bytes"
	"cmp"
	"errors"
	"mime"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/codecs/text"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Reader reads inputs for one site. It is safe for concurrent use.
type Reader struct {
	region    *routing.Region
	directory *routing.Directory
	text      *text.Reader
	faxes     []faxmail.Pattern
	self      string
	situation func(drill bool) (phase string, open bool)
	plans     *sync.Map // from planKey to routing.Plan
}

// NewReader prepares a reader. faxes are the site's own patterns.
func NewReader(region *routing.Region, directory *routing.Directory, faxes []faxmail.Pattern) *Reader {
	return &Reader{region: region, directory: directory, text: text.NewReader(region.Forms()), faxes: faxes, plans: &sync.Map{}, situation: func(bool) (string, bool) { return "", false }}
}

// What one message may carry; the original keeps the rest.
const (
	maxSubject = 2 << 10
	maxText    = 1 << 20
)

func problem(r *store.Record, ja, en string, args ...string) {
	r.Problems = append(r.Problems, message.Problemf("", ja, en, args...))
}

// unknownSender is a problem that goes once an operator has named the sender.
func unknownSender(r *store.Record, ja, en string, args ...string) {
	r.Problems = append(r.Problems, message.Problemf(SenderField, ja, en, args...))
}

// File reads a text, a spreadsheet or a Word document that came by itself. There is at least one record.
func (rd *Reader) File(name string, raw []byte, now time.Time) ([]*store.Record, error) {
	whole := &store.Record{ReceivedAt: now}
	whole.ID = message.DeriveID([]byte("file"), raw)
	// CSV is left to the text reader unless its name says what it is.
	switch _, err := sheet.Texts(name, raw); {
	case errors.Is(err, sheet.ErrOther) && bytes.HasPrefix(raw, []byte("PK\x03\x04")):
		return nil, err
	case errors.Is(err, sheet.ErrOther), strings.EqualFold(path.Ext(name), ".txt") && !bytes.HasPrefix(raw, []byte("PK")):
		var clean bool
		if whole.Text, clean = text.Decode(raw, ""); !clean {
			problem(whole, "テキストとして読めない文字があります", "it has characters that cannot be read as text")
		}
		whole.ID = message.DeriveID([]byte("text"), []byte(whole.Text))
		bound(whole)
	case err != nil:
		return nil, err
	default:
		whole.Attachments = []message.Attachment{{Name: name, Type: cmp.Or(mime.TypeByExtension(path.Ext(name)), "application/octet-stream"), Size: len(raw), Data: raw}}
	}
	reports, unread := rd.reportsIn(whole, now)
	records := rd.split(whole, reports)
	records[0].Problems = append(records[0].Problems, unread...)
	for n, r := range records {
		rd.nameSender(r, rd.named(reports[n].Reading, whole.Text), reports[n].Sender)
	}
	return records, nil
}

// nameSender is for a file, whose text is all that tells who it is from.
func (rd *Reader) nameSender(r *store.Record, named *routing.Body, written string) {
	switch {
	case named != nil:
		r.From, r.Proof = named.ID, store.ByName
	case written != "":
		unknownSender(r, "機関名「%s」は名簿にありません", "the sender %q is not in the directory", written)
	default:
		r.Problems = append(r.Problems, nameless)
	}
	rd.Address(r)
}

var nameless = message.Problemf("", "発信元が名簿で分かりません", "the text names no sender that is in the directory")

// Adopt makes a text that gives no sender's name a body's own.
func (rd *Reader) Adopt(r *store.Record, body *routing.Body) {
	if i := slices.Index(r.Problems, nameless); i >= 0 {
		r.From, r.Problems = body.ID, slices.Delete(r.Problems, i, i+1)
		r.ID = message.DeriveID(r.ID[:], []byte(body.ID)) // another body may write the same words
		rd.Address(r)
	}
}

// Mail reads a mail: one record for each report in its text and attachments,
// and at least one. login is the body that logged in to send it, if any. They
// have no addressees yet, since a reply may have others than a report.
func (rd *Reader) Mail(m *mail.Mail, raw []byte, login string, now time.Time) []*store.Record {
	whole := envelope(m, raw, now)
	if m.Automatic != "" { // a bounce quotes a report; it is not one
		rd.attribute(whole, nil, login)
		problem(whole, "自動送信のメールです。どの伝達についてかは分かりません", "this is automatic mail that names no message of ours")
		return []*store.Record{whole}
	}
	bound(whole)
	reports, unread := rd.reportsIn(whole, now)
	records := rd.split(whole, reports)
	for n, r := range records {
		rd.attribute(r, rd.named(reports[n].Reading, m.Text), login)
		// A mail may sit in a queue for days, but one that is dated before that has a wrong clock.
		if age := now.Sub(m.WrittenAt); age > 0 && age < 5*24*time.Hour && r.ReportedAt.IsZero() && rd.IsReport(r) {
			r.WrittenAt = m.WrittenAt
		}
	}
	first := records[0]
	switch first.Problems = append(first.Problems, unread...); {
	case m.FromGateway:
		problem(first, "別のゲートウェイが人あてに書いたメールです。双方の名簿の key を確認してください", "another gateway wrote this for a person; check the keys in both directories")
		return records[:1]
	case strings.TrimSpace(first.Text+first.Subject) == "" && len(m.Attachments) == 0:
		problem(first, "件名も本文もありません", "it has neither subject nor text")
	}
	return records
}

// envelope is a mail before anything in it has been read.
func envelope(m *mail.Mail, raw []byte, now time.Time) *store.Record {
	return &store.Record{ReceivedAt: now, Source: m.From, MailID: m.MessageID, Quiet: m.Unattended, Message: message.Message{
		ID: mailID(m, raw), Subject: m.Subject, Text: m.Text, Priority: message.C, Problems: slices.Clone(m.Problems), Automatic: m.Automatic, Attachments: m.Attachments,
	}}
}

// attribute gives a record from a mail its sender. named is the body that its text names, if any.
func (rd *Reader) attribute(r *store.Record, named *routing.Body, login string) {
	switch users := rd.directory.WithEmail(r.Source); {
	case rd.directory.Body(login) != nil:
		r.From, r.Proof = login, store.ByLogin
	case len(users) == 1:
		r.From, r.Proof = users[0].ID, store.ByAddress
	case slices.Contains(users, named):
		r.From, r.Proof = named.ID, store.ByAddress
	case len(users) > 1:
		unknownSender(r, "%s は複数の機関のアドレスで、どの機関からか分かりません", "%s belongs to several bodies, and the text names none of them", r.Source)
	case named != nil:
		unknownSender(r, "差出人 %[1]s は名簿にありません。本文では「%[2]s」と名乗っています", "the sender %[1]s is not in the directory; the text claims to be from %[3]s", r.Source, named.Name, named.ID)
	default:
		unknownSender(r, "差出人「%s」は名簿にありません", "the sender %q is not in the directory", r.Source)
	}
	rd.takeAsProxy(r, named)
	rd.compareSender(r, named)
}

// mailID is the same for a repeat of a mail, whatever servers it passed. The
// content counts too, because some copiers give every mail one Message-ID.
func mailID(m *mail.Mail, raw []byte) message.ID {
	parts := [][]byte{[]byte("mail"), []byte(m.From), []byte(cmp.Or(m.MessageID, m.Date)), []byte(m.Subject), []byte(strings.TrimSpace(m.Text))}
	switch {
	case m.MessageID == "" && m.Date == "" && !m.Relayed:
		return message.NewID() // nothing tells a repeat from a second report, so both are kept
	case m.MessageID == "" && m.Date == "":
		parts = append(parts, raw)
	}
	for _, a := range m.Attachments {
		parts = append(parts, a.Data)
	}
	return message.DeriveID(parts...)
}

func bound(r *store.Record) {
	if len(r.Subject) > maxSubject || len(r.Text) > maxText {
		r.Subject, r.Text = cut(r.Subject, maxSubject), cut(r.Text, maxText)
		problem(r, "長すぎるため途中までを示します。全文は原本にあります", "it is too long and was cut; the original has all of it")
	}
}

// readText fills in what the subject and text say, as one report, and returns the body that they name as sender, if any.
func (rd *Reader) readText(r *store.Record, now time.Time) *routing.Body {
	bound(r)
	reading := rd.text.Read(r.Subject, r.Text, now)
	rd.fill(r, reading)
	return rd.named(reading, r.Text)
}

func (rd *Reader) fill(r *store.Record, reading text.Reading) {
	if r.ReportedAt, r.Drill = reading.ReportedAt, reading.Drill; len(reading.Fields) == 0 && len(r.Attachments) == 0 && text.Unchanged(r.Subject, r.Text) {
		r.Unchanged, r.Priority = true, cmp.Or(reading.Priority, message.C)
		return
	}
	r.Form, r.Priority, r.Problems = reading.Form, cmp.Or(reading.Priority, rd.defaultPriority(reading.Form)), append(r.Problems, reading.Problems...)
	if r.Form != "" {
		r.Fields, r.Words, r.Plain = reading.Fields, reading.Words, !reading.Unread
	}
}

// named is the body that a report gives as its sender or, failing that, that introduces itself in the text.
func (rd *Reader) named(reading text.Reading, body string) *routing.Body {
	if reading.Sender != "" {
		return rd.directory.Find(reading.Sender)
	}
	return rd.introduced(body)
}

func cut(s string, most int) string { return strings.ToValidUTF8(s[:min(len(s), most)], "") }

func (rd *Reader) defaultPriority(form string) message.Priority {
	if f := rd.region.Forms().Find(form); f != nil {
		return f.Priority
	}
	return message.A
}

// introduced finds a sender that opens with みなと病院です.
func (rd *Reader) introduced(body string) *routing.Body {
	const opening = 1000
	for sentence := range strings.FieldsFuncSeq(text.Fresh(cut(body, opening)), func(r rune) bool { return r == '\n' || r == '。' }) {
		if name, found := strings.CutSuffix(strings.TrimSpace(sentence), "です"); found {
			if named := rd.directory.Find(strings.TrimPrefix(name, "こちらは")); named != nil {
				return named
			}
		}
	}
	return nil
}
