package engine

import (
	"context"
	"image"
	"strings"

	"denrei/channels"
	"denrei/codecs/faximage"
	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/gateway/internal/letter"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// A fax that we pass on takes this many of its own pages with it.
// All are in memory at once, so larger pages than A4 are fewer.
const mostForwardedPages, mostForwardedPixels = 20, 84_000_000

// fax makes the files of a letter that goes on paper: our sheet, and then the pages that came with the message.
func (r rendering) fax(ctx context.Context, order letter.Order, files []message.Attachment, printing channels.Printing) (channels.Letter, error) {
	typeface, err := r.site.Typeface()
	if err != nil {
		return channels.Letter{}, err
	}
	r.decoding.Lock()
	defer r.decoding.Unlock()
	var pages []*image.Gray
	left, pixels := order.FilesMissing, 0
	for _, file := range files {
		if file.Field != "" { // a crop of one of the pages
			continue
		}
		total, err := faximage.Decode(ctx, file.Data, func(page faximage.Page) bool {
			if page.Err != nil || len(pages) == mostForwardedPages {
				left = true
			} else if square := page.Square(); pixels+len(square.Pix) <= mostForwardedPixels {
				pages, pixels = append(pages, square), pixels+len(square.Pix)
			} else {
				left = true
			}
			return len(pages) < mostForwardedPages
		})
		left = left || err != nil || total > mostForwardedPages
	}
	sheet := letter.Sheet(order, printing.ReplyTo)
	if len(pages) > 0 {
		sheet.Lead = append(sheet.Lead, message.Phrase{JA: "この用紙の後に、届いた原稿が続きます", EN: "The pages that came with it follow"})
	}
	if order.Message.Call != nil && order.Parcel.Kind == routing.Copy {
		sheet.Lead = append(sheet.Lead, message.Phrase{JA: "次の用紙に記入して FAX してください" + map[bool]string{true: "。訓練の欄に必ず印を付けます"}[order.Message.Drill], EN: "Fill in the next sheet, and fax it"})
	}
	if left {
		sheet.Lead = append(sheet.Lead, message.Phrase{JA: "FAX にできない添付があります。必要なら発信元に連絡してください", EN: "Some attachments could not be faxed"})
	}
	document, err := typeface.Filled(sheet)
	if err != nil {
		return channels.Letter{}, err
	}
	if t := order.Message; t.Call != nil && order.Parcel.Kind == routing.Copy && r.view().Forms.Find(t.Call.Form) != nil {
		blank, err := typeface.Blank(paper.Blank{
			Form: r.view().Forms.Find(t.Call.Form), Facility: t.To[0], FacilityName: r.directory().NameOf(t.To[0]), To: r.node().Name, FaxTo: printing.ReplyTo,
		})
		if err != nil {
			return channels.Letter{}, err
		}
		document = paper.Join(document, blank)
	}
	var out channels.Letter
	attach := func(name, kind string, data []byte) {
		out.Attachments = append(out.Attachments, message.Attachment{Name: name, Type: kind, Size: len(data), Data: data})
	}
	if printing.TIFF {
		const dpi = 204
		pages = append(document.Images(dpi), pages...)
	} else {
		pdf, err := document.PDF()
		if err != nil {
			return out, err
		}
		attach("denrei.pdf", "application/pdf", pdf)
	}
	if len(pages) > 0 {
		attach("pages.tif", "image/tiff", faximage.EncodeTIFF(pages))
	}
	return out, nil
}

// faxedBy is evidence that a body's fax line works.
func (e *Engine) faxedBy(tx *store.Tx, body string) {
	for _, l := range e.links {
		if l.Printer() != nil {
			host{e, l.Name}.heard(tx, body)
		}
	}
}

// takeFaxNotice reports whether the mail is a fax gateway's word on a sheet that we gave it, and if so records it.
func (a *arrivedMail) takeFaxNotice(ctx context.Context, tx *store.Tx, referent store.Referent, mention mail.Mention) (taken bool, err error) {
	quotesUs := strings.Contains(a.mail.Subject+a.mail.Text, "Denrei "+string(mention.Reference))
	isDSN := a.mail.Failure != nil && a.mail.Failure.Status != ""
	body := a.directory().Body(referent.Body)
	if body == nil || a.record.From != "" || a.reply.Response != "" || isDSN || !quotesUs && !a.mail.Unattended {
		return false, nil
	}
	c, err := tx.Case(ctx, referent.Case)
	if err != nil {
		return false, err
	}
	for _, l := range a.links {
		for _, address := range l.AddressesOf(body) {
			// A notice that does not quote our subject must name the number, or it may be about a letter.
			if l.Printer() != nil && c.WasSentTo(l.Name, address.To) && (quotesUs || namesNumber(a.mail.Subject+a.mail.Text, address.To)) {
				return a.recordFaxOutcome(ctx, tx, referent, l, address.To)
			}
		}
	}
	return false, nil
}

// namesNumber finds a number with or without its leading 0, which +81 replaces.
func namesNumber(text, number string) bool {
	return strings.Contains(strings.NewReplacer("-", "", " ", "").Replace(text), number[1:])
}

func (a *arrivedMail) recordFaxOutcome(ctx context.Context, tx *store.Tx, referent store.Referent, l *link, number string) (taken bool, err error) {
	name := a.directory().NameOf(referent.Body)
	switch faxmail.ReadOutcome(a.mail) {
	case faxmail.Failed:
		why := message.Phrasef("FAX の不達通知: %s", "the fax gateway says: %s", clip(a.mail.Subject, 200))
		_, err = a.step(ctx, tx, referent.Case, routing.Bounced{Body: referent.Body, Addresses: []string{number}}, cause{why: why, original: a.record.ID})
	case faxmail.Retrying:
		err = a.noteMail(ctx, tx, referent, "automatic", message.Phrasef("%[1]sへの FAX はまだ送信中", "the fax to %[2]s is still being tried", name, referent.Body))
	case faxmail.Sent:
		tx.OnCommit(func() {
			arrived := message.Phrase{JA: "FAX の送信完了の通知がありました", EN: "a fax was reported as delivered"}
			a.health.ofPeer(l.Name, referent.Body, channels.Up, arrived)
			if !a.health.cannotSend(l.Name) {
				a.health.ofSide(l.Name, channels.Sending, channels.Up, arrived)
			}
		})
		err = a.noteMail(ctx, tx, referent, "faxed", message.Phrasef("%[1]sの FAX 機が受信した。人が読んだかはまだ不明", "the fax machine of %[2]s took it; nobody is known to have read it", name, referent.Body))
	default:
		return false, nil
	}
	return true, err
}
