package engine

import (
	"context"
	"errors"
	"slices"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/ocr"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// arrivedSheets is one input's pages, decoded.
type arrivedSheets struct {
	host
	pictures store.Record
	original store.Original
	// shown is true once the pages are with a message that a person will see.
	shown bool
}

// takeSheets takes in any sealed frames at once, and returns the write for all else.
// shown is true if the input is a message already.
func (h host) takeSheets(ctx context.Context, pictures *intake.Pictures, sheets []intake.Sheet, original store.Original, shown bool) (store.Work, error) {
	for _, sheet := range sheets {
		if _, err := h.store.Referent(ctx, sheet.Reference); err == nil {
			continue // our own frames, on a sheet that has come back
		}
		for _, frame := range sheet.Frames {
			if err := h.Receive(ctx, channels.Inbound{Format: channels.Frame, Data: frame}); err != nil {
				return nil, err
			}
		}
	}
	return func(ctx context.Context, tx *store.Tx) error {
		a := arrivedSheets{h, *pictures.Record, original, shown}
		for _, sheet := range sheets {
			if err := a.take(ctx, tx, sheet); err != nil {
				return err
			}
		}
		if shown {
			return h.flag(ctx, tx, original.Case, pictures.Refusals...)
		}
		if a.shown || len(sheets) > 0 && len(a.pictures.Problems) == 0 {
			return nil
		}
		r := a.pictures
		r.Problems = slices.Clip(r.Problems)
		if a.reader().Finish(&r); len(sheets) > 0 {
			r.To = nil // the cover of a reply or a repeat is for the operator here
		}
		return a.keep(ctx, tx, &r)
	}, nil
}

func (a *arrivedSheets) take(ctx context.Context, tx *store.Tx, sheet intake.Sheet) error {
	switch referent, err := tx.Referent(ctx, sheet.Reference); {
	case err == nil:
		return a.reply(ctx, tx, sheet, referent)
	case !errors.Is(err, store.ErrNotFound):
		return err
	case sheet.Record == nil:
		return nil
	}
	r := *sheet.Record
	if sheet.Response != "" || sheet.Remark != nil {
		r.Problems = append(slices.Clip(r.Problems), message.Problemf("",
			"返信欄に記入がありますが、このゲートウェイが出した用紙ではなく、応答には数えていません", "its reply boxes are filled in, but another gateway sent it, so that counts for nothing here"))
	}
	switch _, err := tx.Case(ctx, r.ID); {
	case errors.Is(err, store.ErrNotFound):
		return a.keep(ctx, tx, &r)
	case err != nil:
		return err
	}
	// Its codes are those of a message that we have, but a pen may have changed what it says.
	a.pictures.Problems = append(slices.Clip(a.pictures.Problems), message.Problemf("",
		"すでに受信した伝達の用紙です。書き込みや訂正がないか、画像を確認してください", "it is a sheet of a message that we already have; see whether anything was written on it"))
	a.pictures.SimilarTo = r.ID
	return a.chronicle(ctx, tx, store.Entry{Case: r.ID, Kind: "repeat", From: a.pictures.From, To: a.self, Channel: a.channel, Original: a.original.ID,
		Phrase: message.Phrase{JA: "同じ伝達が用紙でも届いた", EN: "it has also come on paper"}})
}

func (a *arrivedSheets) keep(ctx context.Context, tx *store.Tx, r *store.Record) error {
	own := a.original
	if own.ID, own.Case = r.ID, r.ID; len(r.Attachments) == 0 && a.shown {
		own.Data = nil // too many messages share it
	}
	a.shown = true
	if _, err := tx.AddOriginal(ctx, own); err != nil {
		return err
	}
	if r.Proof == store.ByFax {
		a.faxedBy(tx, r.From)
	}
	// A fax that answers each of our receipts is a machine too.
	r.Quiet = r.Quiet || r.Form == "" && !a.limiter.allowReceipt(r.From)
	if err := a.submit(ctx, tx, r); err != nil || len(r.Unread) == 0 || !a.site.OCR || !ocr.Installed() {
		return err
	}
	return a.queueScan(ctx, tx, r, store.OCR)
}

// reply counts the ticks on a sheet that we sent. Whatever else it says goes to review.
func (a *arrivedSheets) reply(ctx context.Context, tx *store.Tx, sheet intake.Sheet, referent store.Referent) error {
	var doubt message.Phrase
	event := routing.Responded{Body: referent.Body, Response: sheet.Response, Person: "FAX " + a.pictures.Source}
	if a.channel == routing.Runner {
		event.Person = "伝令 / runner"
	}
	switch from := a.pictures.From; {
	case from != "" && from != referent.Body && from != a.self:
		event.Response, doubt = "", message.Phrase{JA: "用紙を送った先とは別の機関から返ってきたため、応答には数えていません", EN: "it came back from another body than it was sent to, so it was not counted"}
	case sheet.Response == "":
		doubt = message.Phrase{JA: "返信欄の印がないか、はっきりしません。画像を見て応答を記録してください", EN: "no reply box is clearly ticked; see the picture and record the response"}
	case sheet.Remark != nil && sheet.Response == message.Accepted:
		event.Response, doubt = message.Acknowledged, message.Phrase{
			JA: "「応諾」に添え書きがあります。条件かもしれないため「了解」とだけ記録しました。読んで回答を記録してください",
			EN: "応諾 has a remark, which may be a condition, so it was recorded only as read; read it and record the answer",
		}
	case sheet.Remark != nil:
		doubt = message.Phrase{JA: "返信に手書きの添え書きがあります。読んで、必要なら伝えてください", EN: "the reply has a handwritten remark; read it and pass it on if need be"}
	}
	if event.Response != "" {
		_, err := a.step(ctx, tx, referent.Case, event, cause{channel: a.channel, original: a.original.ID})
		if errors.Is(err, routing.ErrNotInvolved) || errors.Is(err, routing.ErrLimit) {
			doubt = message.Phrase{JA: "この返信は応答に数えられませんでした", EN: "this reply could not be counted"}
		} else if err != nil {
			return err
		}
		if a.pictures.Proof == store.ByFax {
			a.faxedBy(tx, referent.Body)
		}
	}
	if doubt.JA == "" {
		return nil
	}
	r := a.pictures
	r.ID, r.Subject, r.ReplyTo, r.Quiet = message.DeriveID([]byte("reply"), r.ID[:], []byte(sheet.Reference)), "返信 / Reply", referent.Case, true
	r.Problems, r.Attachments = append(slices.Clip(r.Problems), message.Problem{Phrase: doubt}), slices.Concat(r.Attachments, sheet.Remark)
	if _, err := tx.Case(ctx, r.ID); !errors.Is(err, store.ErrNotFound) { // the same page twice
		return err
	}
	if c, err := tx.Case(ctx, referent.Case); err == nil {
		r.Priority = c.Priority()
	}
	if err := a.keep(ctx, tx, &r); err != nil {
		return err
	}
	return a.chronicle(ctx, tx, store.Entry{Case: referent.Case, Kind: "reply", From: r.From, To: a.self, Channel: a.channel, Original: a.original.ID,
		Phrase: message.Phrasef("返信の用紙を伝達 %s として確認待ちにした", "a returned sheet waits for review as message %s", r.ID.String())})
}

// faxedBy is evidence that a body's fax line works.
func (e *Engine) faxedBy(tx *store.Tx, body string) {
	for _, l := range e.links {
		if l.Printer() != nil {
			host{e, l.Name}.heard(tx, body)
		}
	}
}
