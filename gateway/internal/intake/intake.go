// Package intake turns an input into a message with its sender and first
// addressees. It stores nothing, so `parse` and the daemon share it.
package intake

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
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
}

// NewReader prepares a reader. faxes are the site's own patterns.
func NewReader(region *routing.Region, directory *routing.Directory, faxes []faxmail.Pattern) *Reader {
	return &Reader{region: region, directory: directory, text: text.NewReader(region.Forms()), faxes: faxes, situation: func(bool) (string, bool) { return "", false }}
}

// What one message may carry; the original keeps the rest.
const (
	maxSubject = 2 << 10
	maxText    = 1 << 20
)

func problem(r *store.Record, ja, en string, args ...string) {
	r.Problems = append(r.Problems, message.Problemf("", ja, en, args...))
}

// File reads a mail or a text, whichever it is.
func (rd *Reader) File(raw []byte, now time.Time) *store.Record {
	if mail.Is(raw) {
		r := rd.Mail(mail.Read(raw), raw, "", now)
		rd.Address(r)
		return r
	}
	r := &store.Record{ReceivedAt: now}
	var clean bool
	if r.Text, clean = text.Decode(raw, ""); !clean {
		problem(r, "テキストとして読めない文字があります", "it has characters that cannot be read as text")
	}
	r.ID = message.DeriveID([]byte("text"), []byte(r.Text))
	if named := rd.readText(r, now); named != nil {
		r.From, r.Proof = named.ID, store.ByName
	} else {
		r.Problems = append(r.Problems, nameless)
	}
	rd.Address(r)
	return r
}

var nameless = message.Problemf("", "発信元が名簿で分かりません", "the text names no sender that is in the directory")

// Adopt makes a text that gives no sender's name a body's own.
func (rd *Reader) Adopt(r *store.Record, body *routing.Body) {
	if i := slices.Index(r.Problems, nameless); i >= 0 && rd.text.Read("", r.Text, r.ReceivedAt).Sender == "" {
		r.From, r.Problems = body.ID, slices.Delete(r.Problems, i, i+1)
		r.ID = message.DeriveID(r.ID[:], []byte(body.ID)) // another body may write the same words
		rd.Address(r)
	}
}

// Mail reads a mail. login is the body that logged in to send it, if any. The
// record has no addressees yet, since a reply may have others than a report.
func (rd *Reader) Mail(m *mail.Mail, raw []byte, login string, now time.Time) *store.Record {
	r := &store.Record{ReceivedAt: now, Source: m.From, MailID: m.MessageID, Quiet: m.Unattended}
	r.Message = message.Message{
		ID: mailID(m, raw), Subject: m.Subject, Text: m.Text, Priority: message.C,
		Problems: slices.Clone(m.Problems), Automatic: m.Automatic, Attachments: m.Attachments,
	}
	var named *routing.Body
	if m.Automatic == "" { // a bounce quotes a report; it is not one
		named = rd.readText(r, now)
	}
	// A mail may sit in a queue for days, but one that is dated before that has a wrong clock.
	if age := now.Sub(m.WrittenAt); age > 0 && age < 5*24*time.Hour && r.ReportedAt.IsZero() && rd.IsReport(r) {
		r.WrittenAt = m.WrittenAt
	}
	switch users := rd.directory.WithEmail(m.From); {
	case rd.directory.Body(login) != nil:
		r.From, r.Proof = login, store.ByLogin
	case len(users) == 1:
		r.From, r.Proof = users[0].ID, store.ByAddress
	case slices.Contains(users, named):
		r.From, r.Proof = named.ID, store.ByAddress
	case len(users) > 1:
		problem(r, "%s は複数の機関のアドレスで、どの機関からか分かりません", "%s belongs to several bodies, and the text names none of them", m.From)
	case named != nil:
		problem(r, "差出人 %[1]s は名簿にありません。本文では「%[2]s」と名乗っています", "the sender %[1]s is not in the directory; the text claims to be from %[3]s", m.From, named.Name, named.ID)
	default:
		problem(r, "差出人「%s」は名簿にありません", "the sender %q is not in the directory", m.From)
	}
	rd.takeAsProxy(r, named)
	rd.compareSender(r, named)
	switch {
	case m.Automatic != "":
		problem(r, "自動送信のメールです。どの伝達についてかは分かりません", "this is automatic mail that names no message of ours")
	case m.FromGateway:
		problem(r, "別のゲートウェイが人あてに書いたメールです。双方の名簿の key を確認してください", "another gateway wrote this for a person; check the keys in both directories")
	case r.Form == "" && len(r.Attachments) > 0:
		problem(r, "添付ファイルの中身は読み取っていません。開いて確認してください", "the attachments were not read; open them")
	case strings.TrimSpace(r.Text+r.Subject) == "":
		problem(r, "件名も本文もありません", "it has neither subject nor text")
	}
	return r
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

// readText fills in what the subject and text say, and returns the body that
// they name as sender, if any.
func (rd *Reader) readText(r *store.Record, now time.Time) *routing.Body {
	if len(r.Subject) > maxSubject || len(r.Text) > maxText {
		r.Subject, r.Text = cut(r.Subject, maxSubject), cut(r.Text, maxText)
		problem(r, "長すぎるため途中までを示します。全文は原本にあります", "it is too long and was cut; the original has all of it")
	}
	reading := rd.text.Read(r.Subject, r.Text, now)
	r.Form, r.ReportedAt, r.Drill = reading.Form, reading.ReportedAt, reading.Drill
	r.Problems = append(r.Problems, reading.Problems...)
	if r.Form != "" {
		r.Fields, r.Plain = reading.Fields, !reading.Unread
	}
	r.Priority = cmp.Or(reading.Priority, rd.defaultPriority(r.Form))
	if len(r.Fields) == 0 && len(r.Attachments) == 0 && text.Unchanged(r.Subject, r.Text) {
		r.Form, r.Fields, r.Problems, r.Unchanged, r.Priority = "", nil, nil, true, cmp.Or(reading.Priority, message.C)
	}
	if reading.Sender != "" {
		return rd.directory.Find(reading.Sender)
	}
	return rd.introduced(r.Text)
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
