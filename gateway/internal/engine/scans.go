package engine

import (
	"context"
	"errors"
	"time"

	"denrei/channels"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/ocr"
	"denrei/gateway/internal/store"
)

const (
	// Past this many undecoded faxes, their server is told to try again.
	mostScans = 1000
	// A file that has twice taken the gateway down with it is not decoded again.
	mostTries   = 2
	longestScan = 3 * time.Minute
)

// queueFax confirms a fax once its mail is on disk. It becomes a message when its pages have been decoded.
func (h host) queueFax(fax *intake.Pictures, in channels.Inbound) store.Work {
	return func(ctx context.Context, tx *store.Tx) error {
		if err := h.admit(ctx, tx, fax.Record, fax.ID, in); err != nil {
			return err
		}
		if waiting, err := tx.Scans(ctx, store.Decoding); err != nil {
			return err
		} else if waiting >= mostScans {
			return channels.ErrBusy
		}
		return h.queueScan(ctx, tx, fax.Record, store.Decoding)
	}
}

func (h host) queueScan(ctx context.Context, tx *store.Tx, r *store.Record, stage store.Stage) error {
	tx.OnCommit(h.scans[stage].raise)
	return tx.QueueScan(ctx, store.Scan{ID: r.ID, Stage: stage, Channel: h.channel, Stranger: r.From == "", ReceivedAt: r.ReceivedAt})
}

// watchScans does one stage's work. prepare is the slow part; what it returns is stored with the work's end.
func (e *Engine) watchScans(ctx context.Context, stage store.Stage, prepare func(host, context.Context, store.Scan) (store.Work, error)) {
	for ctx.Err() == nil {
		var scan store.Scan
		err := e.write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
			scan, err = tx.ClaimScan(ctx, stage)
			return err
		})
		if errors.Is(err, store.ErrNotFound) {
			e.scans[stage].wait(ctx, idlePause)
			continue
		}
		var work store.Work
		if err == nil {
			err = guard(func() (err error) {
				work, err = prepare(host{e, scan.Channel}, ctx, scan)
				return err
			})
			if ctx.Err() != nil {
				e.persist(ctx, "put a fax back", func(ctx context.Context, tx *store.Tx) error { return tx.ReleaseScan(ctx, scan) })
				return
			}
		}
		if err == nil {
			err = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
				if queued, err := tx.EndScan(ctx, scan); err != nil || !queued { // the next holder of the lease was quicker
					return err
				}
				return work(ctx, tx)
			})
		}
		if err != nil && ctx.Err() == nil {
			e.log.Error().Err(err).Stringer("id", scan.ID).Str("stage", string(stage)).Msg("cannot work on a fax; it stays queued")
			signal(nil).wait(ctx, retryPause<<min(scan.Tries, 6))
		}
	}
}

func (h host) decodeScan(ctx context.Context, scan store.Scan) (store.Work, error) {
	original, err := h.store.Original(ctx, scan.ID)
	if err != nil {
		return nil, err
	}
	m := mail.Read(original.Data)
	pictures := h.reader().Fax(m, original.Data, scan.ReceivedAt)
	// An ordinary mail has been dealt with already. Only the sheets in it are new.
	_, err = h.store.Case(ctx, original.Case)
	stored := err == nil
	if pictures == nil {
		pictures = h.reader().Scanned(m, original.Data, scan.ReceivedAt)
	}
	pictures.ID, pictures.Via = scan.ID, scan.Channel
	var sheets []intake.Sheet
	if scan.Tries > mostTries {
		pictures.Problems = append(pictures.Problems, message.Problemf("", "画像を処理できませんでした。添付をそのまま届けます", "its pages could not be processed; the file goes on as it is"))
	} else {
		sheets = h.decode(ctx, pictures)
	}
	return h.takeSheets(ctx, pictures, sheets, original, stored)
}

// decode lets only one input at a time have the memory that its pages need.
func (e *Engine) decode(ctx context.Context, pictures *intake.Pictures) []intake.Sheet {
	e.decoding.Lock()
	defer e.decoding.Unlock()
	ctx, cancel := context.WithTimeout(ctx, longestScan)
	defer cancel()
	return e.reader().Sheets(ctx, pictures)
}

func (h host) suggest(ctx context.Context, scan store.Scan) (store.Work, error) {
	t, err := h.store.Message(ctx, scan.ID)
	if err != nil {
		return nil, err
	}
	var suggestion string
	if scan.Tries <= mostTries {
		suggestion, err = ocr.Suggest(ctx, t.Record, func(i int) ([]byte, error) { return h.store.Attachment(ctx, scan.ID, i) })
	}
	if err != nil && ctx.Err() == nil { // the message has gone on without it
		h.log.Warn().Err(err).Stringer("id", scan.ID).Msg("OCR failed")
	}
	return func(ctx context.Context, tx *store.Tx) error {
		t, err := tx.Message(ctx, scan.ID)
		if err != nil {
			return err
		}
		t.Suggestion = suggestion
		return tx.PutMessage(ctx, t.Record)
	}, nil
}
