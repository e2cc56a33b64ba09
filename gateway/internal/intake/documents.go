package intake

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/codecs/text"
	"denrei/gateway/internal/store"
)

const (
	mostReports = 50
	// A mail's attachments are read on the intake path, so only so many, and for so much text.
	mostDocuments   = 20
	maxDocumentText = 1 << 20
)

// found is one report in a mail.
type found struct {
	text.Reading
	attachment int // -1 for the mail's own text
}

func (f found) isForm() bool { return f.Form != "" && len(f.Fields)+len(f.Problems) > 0 }

// reportsIn lists a mail's reports, the text's own first; there is at least one.
// unread says which attachments gave none, and why.
func (rd *Reader) reportsIn(r *store.Record, now time.Time) (reports []found, unread []message.Problem) {
	for _, reading := range rd.text.ReadAll(r.Subject, r.Text, now) {
		reports = append(reports, found{reading, -1})
	}
	cover, room := reports[0], maxDocumentText
	for i, file := range r.Attachments {
		var texts []string
		err := sheet.ErrOther
		if i < mostDocuments && room > 0 {
			texts, err = sheet.Texts(file.Name, file.Data)
		}
		var inFile []found
		for _, document := range texts {
			if room -= len(document); room < 0 {
				err = message.Phrase{JA: "長すぎます", EN: "it is too long"}
				break
			}
			inFile = append(inFile, rd.readDocument(r.Subject, document, cover.Reading, i, now)...)
		}
		why, worded := errors.AsType[message.Phrase](err)
		switch {
		case worded && !errors.Is(err, sheet.ErrOther):
			unread = append(unread, message.Problemf("", "添付「%[1]s」を読めません: %[2]s", "the attachment %[1]q cannot be read: %[3]s", file.Name, why.JA, why.EN))
		case len(inFile) == 0 && (!cover.isForm() || len(texts) > 0):
			unread = append(unread, message.Problemf("", "添付「%s」は様式として読み取っていません。開いて確認してください", "the attachment %q was not read as a form; open it", file.Name))
		}
		reports = append(reports, inFile...)
	}
	if len(reports) > 1 && len(cover.Fields) == 0 && reports[1].attachment >= 0 {
		reports = reports[1:] // the text is only a covering note
	}
	return distinct(reports), unread
}

// readDocument reads an attachment's text. What it leaves out, it takes from the mail that it came in.
func (rd *Reader) readDocument(subject, document string, cover text.Reading, attachment int, now time.Time) (reports []found) {
	for _, reading := range rd.text.ReadAll(subject, document, now) {
		f := found{reading, attachment}
		f.Drill, f.Sender = f.Drill || cover.Drill, cmp.Or(f.Sender, cover.Sender)
		if f.Priority = cmp.Or(f.Priority, cover.Priority); cover.Priority == message.S {
			f.Priority = message.S
		}
		if f.isForm() {
			reports = append(reports, f)
		}
	}
	return reports
}

// distinct drops a report that is both typed and attached, and takes out of
// two versions of one report whatever they disagree on.
func distinct(reports []found) (kept []found) {
	for _, f := range reports[:min(len(reports), 4*mostReports)] {
		twin := slices.IndexFunc(kept, func(other found) bool {
			sameTime := f.ReportedAt.IsZero() || other.ReportedAt.IsZero() || f.ReportedAt.Equal(other.ReportedAt)
			sameSender := f.Sender == "" || other.Sender == "" || text.Fold(f.Sender) == text.Fold(other.Sender)
			return other.attachment < 0 && f.attachment >= 0 && other.Form == f.Form && sameSender && sameTime
		})
		if twin < 0 {
			kept = append(kept, f)
			continue
		}
		typed := &kept[twin]
		if len(typed.Fields) == 0 {
			typed.Fields, typed.Words = message.Fields{}, map[string]string{}
		}
		typed.Problems, typed.Unread = slices.Concat(typed.Problems, f.Problems), typed.Unread || f.Unread
		typed.Sender, typed.ReportedAt, typed.Drill = cmp.Or(typed.Sender, f.Sender), cmp.Or(typed.ReportedAt, f.ReportedAt), typed.Drill || f.Drill
		for id, value := range f.Fields {
			doubted := slices.ContainsFunc(typed.Problems, func(p message.Problem) bool { return p.Field == id })
			if other := typed.Fields[id]; other != nil && !message.Equal(other, value) {
				delete(typed.Fields, id)
				delete(typed.Words, id)
				typed.Problems = append(typed.Problems, message.Problemf(id, "項目 %s は本文と添付で食い違います", "the text and the attachment differ on %s", id))
			} else if !doubted {
				typed.Fields[id], typed.Words[id] = value, f.Words[id]
			}
		}
	}
	return kept
}

// split makes a record of each report, from the mail's. Each takes the
// attachment that it was read from, and the first all others too.
func (rd *Reader) split(whole *store.Record, reports []found) (records []*store.Record) {
	for n, f := range reports[:min(len(reports), mostReports)] {
		r := *whole
		r.Problems, r.Attachments = slices.Clone(whole.Problems), nil
		for i, file := range whole.Attachments {
			if i == f.attachment && !sharedEarlier(reports[:n], i) || n == 0 && !sharedEarlier(reports, i) {
				r.Attachments = append(r.Attachments, file)
			}
		}
		switch {
		case f.attachment >= 0:
			if n > 0 {
				r.Text = ""
			}
			if f.Unread || len(f.Problems) > 0 { // on a narrow link the attachment waits, and this must not
				r.Text = cut(strings.TrimSpace(r.Text+"\n\n［"+whole.Attachments[f.attachment].Name+"］\n"+f.Text), maxText)
			}
		case f.Text != "" && slices.ContainsFunc(reports[1:], func(other found) bool { return other.attachment < 0 }):
			r.Text = f.Text
		}
		if n > 0 {
			r.ID = message.DeriveID(whole.ID[:], []byte(strconv.Itoa(n)))
		}
		rd.fill(&r, f.Reading)
		r.Plain = r.Plain && (f.attachment < 0 || r.Text == "")
		records = append(records, &r)
	}
	if len(reports) > mostReports {
		problem(records[0], "報告が多すぎるため、先頭の %s 件だけを読み取りました", "it holds too many reports; only the first %s were read", strconv.Itoa(mostReports))
	}
	return records
}

func sharedEarlier(reports []found, attachment int) bool {
	return slices.ContainsFunc(reports, func(f found) bool { return f.attachment == attachment })
}

// printedForms reads the PDFs of an ordinary mail that hold text rather than our sheets.
func (rd *Reader) printedForms(ctx context.Context, p *Pictures) (sheets []Sheet) {
	cover := rd.text.Read(p.Subject, p.cover, p.ReceivedAt)
	var reports []found
	for i, file := range p.Attachments[:min(len(p.Attachments), mostDocuments)] {
		if faximage.Type(file.Data) != "application/pdf" {
			continue
		}
		document, err := faximage.Text(ctx, file.Data)
		if why, worded := errors.AsType[message.Phrase](err); worded {
			p.Refusals = append(p.Refusals, message.Problemf("", "添付「%[1]s」を読めません: %[2]s", "the attachment %[1]q cannot be read: %[3]s", file.Name, why.JA, why.EN))
		} else if document != "" {
			reports = append(reports, rd.readDocument(p.Subject, document, cover, i, p.ReceivedAt)...)
		}
	}
	if len(reports) == 0 {
		return nil
	}
	whole := *p.Record
	whole.ID, whole.Problems, whole.Unread, whole.EnteredBy = message.DeriveID([]byte("printed"), p.ID[:]), nil, nil, nil
	for n, r := range rd.split(&whole, reports) {
		if named := rd.named(reports[n].Reading, p.cover); p.Source == "" {
			rd.nameSender(r, named, reports[n].Sender)
		} else {
			rd.attribute(r, named, "")
			rd.Address(r)
		}
		sheets = append(sheets, Sheet{Record: r})
	}
	p.Problems = nil
	return sheets
}
