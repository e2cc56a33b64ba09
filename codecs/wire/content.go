package wire

import (
	"bytes"
	"crypto/sha256"
	"math"
	"slices"
	"strconv"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// The items of a message's content.
const (
	contentForm       = 1 // the form's hash, then its fields
	contentMinute     = 2
	contentSecond     = 3
	contentDrill      = 4
	contentSubject    = 5
	contentText       = 6
	contentAttachment = 7
	contentProblem    = 8

	formHashSize = 3
	// Minutes since 2020 fit a four-byte varint for five centuries.
	epoch = 1577836800
)

func formHash(id string) []byte {
	sum := sha256.Sum256([]byte(id))
	return sum[:formHashSize]
}

// Pack writes what a message says, less what the frame around it carries: its
// id, sender, addressees and priority. Attachments are listed, not included.
func Pack(m *message.Message, forms form.Set) []byte {
	var w items
	if f := forms.Find(m.Form); f != nil {
		w.bytes(contentForm, append(formHash(f.ID), packFields(f.Fields, m.Fields)...))
	}
	if seconds := m.ReportedAt.Unix() - epoch; seconds >= 60 {
		w.count(contentMinute, int(seconds/60))
		w.count(contentSecond, int(seconds%60))
	}
	w.mark(contentDrill, m.Drill)
	w.text(contentSubject, m.Subject)
	w.text(contentText, m.Text)
	for _, a := range m.Attachments {
		var entry items
		entry.text(1, a.Name)
		entry.text(2, a.Type)
		entry.count(3, a.Size)
		entry.count(4, a.Pages)
		entry.text(5, a.Field)
		w.bytes(contentAttachment, entry)
	}
	for _, p := range m.Problems {
		var entry items
		entry.text(1, p.Field)
		entry.text(2, p.JA)
		entry.text(3, p.EN)
		w.bytes(contentProblem, entry)
	}
	w.handling(m)
	return w
}

func packFields(fields []form.Field, values message.Fields) items {
	var w items
	for _, f := range fields {
		switch value := values[f.ID].(type) {
		case message.Flag:
			w.flag(f.Wire, bool(value))
		case message.Count:
			w.number(f.Wire, uint64(value))
		case message.Text:
			if i := slices.IndexFunc(f.Options, func(o form.Option) bool { return o.ID == string(value) }); i >= 0 {
				w.number(f.Wire, uint64(f.Options[i].Wire))
			} else {
				w.bytes(f.Wire, packText(string(value)))
			}
		case message.Rows:
			for _, row := range value {
				w.bytes(f.Wire, packFields(f.Columns, row))
			}
		}
	}
	return w
}

// Unpack reads what Pack wrote. A form, field or choice that the local
// definitions lack becomes a problem; it does not refuse the message.
func Unpack(content []byte, forms form.Set) (*message.Message, error) {
	l := readList(content)
	m := &message.Message{Drill: l.flag(contentDrill), Subject: l.text(contentSubject), Text: l.text(contentText)}
	if minute := l.count(contentMinute); minute > 0 {
		m.ReportedAt = time.Unix(epoch+int64(minute)*60+int64(l.count(contentSecond)%60), 0).In(message.Japan)
		if m.ReportedAt.Year() > 2999 {
			return nil, ErrMalformed
		}
	}
	for _, entry := range l.each(contentAttachment) {
		m.Attachments = append(m.Attachments, message.Attachment{Name: entry.text(1), Type: entry.text(2), Size: entry.count(3), Pages: entry.count(4), Field: entry.text(5)})
	}
	for _, entry := range l.each(contentProblem) {
		m.Problems = append(m.Problems, message.Problem{Field: entry.text(1), Phrase: message.Phrase{JA: entry.text(2), EN: entry.text(3)}})
	}
	l.handling(m)
	if packed := l.bytes(contentForm); len(packed) >= formHashSize {
		unpackForm(m, forms, packed[:formHashSize], l.state.read(packed[formHashSize:]))
	}
	if l.state.err != nil {
		return nil, l.state.err
	}
	return m, nil
}

func unpackForm(m *message.Message, forms form.Set, hash []byte, l list) {
	i := slices.IndexFunc(forms, func(f form.Form) bool { return bytes.Equal(formHash(f.ID), hash) })
	if i < 0 {
		m.Problems = append(m.Problems, message.Problem{Phrase: message.Phrase{
			JA: "このゲートウェイにない様式です。項目は発信元に確認してください", EN: "this gateway does not have the form; ask the sender for its items",
		}})
		return
	}
	var unknown int
	m.Form = forms[i].ID
	m.Fields, unknown = unpackFields(forms[i].Fields, l)
	if unknown > 0 {
		m.Problems = append(m.Problems, message.Problemf("",
			"このゲートウェイの様式にない項目が %s 件あります", "%s items are not in this gateway's version of the form", strconv.Itoa(unknown)))
	}
}

func unpackFields(fields []form.Field, l list) (values message.Fields, unknown int) {
	values = message.Fields{}
	for _, it := range l.items {
		i := slices.IndexFunc(fields, func(f form.Field) bool { return f.Wire == it.number })
		if i < 0 {
			unknown++
			continue
		}
		f := &fields[i]
		option := slices.IndexFunc(f.Options, func(o form.Option) bool { return uint64(o.Wire) == it.value })
		switch {
		case f.Type == form.Flag && it.shape <= shapeTrue:
			values[f.ID] = message.Flag(it.shape == shapeTrue)
		case f.Type == form.Count && it.shape == shapeNumber && it.value <= math.MaxUint32:
			values[f.ID] = message.Count(it.value)
		case f.Type == form.Choice && it.shape == shapeNumber && option >= 0:
			values[f.ID] = message.Text(f.Options[option].ID)
		case f.Type == form.Text && it.shape == shapeBytes:
			values[f.ID] = message.Text(l.state.unpackText(it.data))
		case f.Type == form.Rows && it.shape == shapeBytes:
			rows, _ := values[f.ID].(message.Rows)
			row, unknownCells := unpackFields(f.Columns, l.state.read(it.data))
			values[f.ID], unknown = append(rows, row), unknown+unknownCells
		default:
			unknown++
		}
	}
	return values, unknown
}
