package intake

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/faximage"
	"denrei/codecs/faxmail"
	"denrei/codecs/message"
	"denrei/codecs/paper"
	"denrei/gateway/internal/store"
)

// look decodes every page, and notes on the record what a person must still see.
func (rd *Reader) look(ctx context.Context, p *Pictures) []paper.Reading {
	r, scan, seen := p.Record, paper.NewScan(rd.region.Forms()), 0
	r.Attachments = slices.Clone(r.Attachments)
	var damaged, unread []string
	for i := range r.Attachments {
		file, page := &r.Attachments[i], 0
		if faximage.Type(file.Data) == "" {
			problem(r, "添付「%s」は TIFF でも PDF でもなく、読み取れません。開いて確認してください", "the attachment %q is neither TIFF nor PDF, and was not read; open it", file.Name)
			continue
		}
		var err error
		file.Type = faximage.Type(file.Data)
		file.Pages, err = faximage.Decode(ctx, file.Data, func(decoded faximage.Page) bool {
			if page, seen = page+1, seen+1; seen > faximage.MaxPages {
				return false
			}
			number := strconv.Itoa(seen)
			if decoded.Err != nil {
				undecodable(r, number+" ページ目", "page "+number, decoded.Err)
				return true
			}
			if station := faxmail.Number(decoded.Station); station != "" && !r.Quiet {
				rd.calledFrom(r, station)
			}
			if decoded.DamagedRows > 0 {
				damaged = append(damaged, number)
			}
			if scan.Add(decoded.Square()) == paper.Other {
				unread, r.Unread = append(unread, number), append(r.Unread, store.PageOf{Attachment: i, Page: page - 1})
			}
			return true
		})
		if err != nil {
			undecodable(r, "「"+file.Name+"」", strconv.Quote(file.Name), err)
		}
	}
	total := 0
	for _, file := range r.Attachments {
		total += file.Pages
	}
	if total > faximage.MaxPages {
		problem(r, "%[1]s ページのうち、先頭の %[2]s ページだけを読み取りました", "only the first %[2]s of its %[1]s pages were read", strconv.Itoa(total), strconv.Itoa(faximage.MaxPages))
	}
	if total > 0 && total < p.announced {
		problem(r, "FAX は %s ページのはずですが、%s ページしかありません", "the fax should have %s pages, and has %s", strconv.Itoa(p.announced), strconv.Itoa(total))
	}
	if len(damaged) > 0 {
		problem(r, "%s ページ目に欠けた行があります。画像と見比べてください", "page %s has damaged lines; compare with the picture", strings.Join(damaged, ", "))
	}
	if len(unread) > 0 {
		problem(r, "%s ページ目は伝令の用紙として読み取れません。画像を読んでください", "page %s was not read as one of our sheets; read the picture", strings.Join(unread, ", "))
	}
	return scan.Readings()
}

func undecodable(r *store.Record, ja, en string, err error) {
	why, worded := errors.AsType[message.Phrase](err)
	if !worded {
		why = message.Phrase{JA: "時間がかかりすぎます", EN: err.Error()}
	}
	r.Problems = append(r.Problems, message.Problem{Phrase: message.Phrase{
		JA: ja + "を画像にできません（" + why.JA + "）。添付をそのまま届けます", EN: en + " cannot be decoded (" + why.EN + "); the file goes on as it is",
	}})
}
