package engine

import (
	"context"
	"image"

	"denrei/channels"
	"denrei/codecs/faximage"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/gateway/internal/letter"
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
