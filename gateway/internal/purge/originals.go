package purge

import (
	"context"
	"slices"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// sweepOriginals comes after the cases, since one mail or fax may serve several of them.
func (p *Purge) sweepOriginals(ctx context.Context) error {
	if err := p.readCitations(ctx, p.Store.Queries); err != nil {
		return err
	}
	for after := (message.ID{}); ; {
		p.report(message.Phrase{JA: "原本を調べています", EN: "going through the originals"}, after)
		page, err := p.Store.HeldAfter(ctx, after)
		if err != nil || len(page) == 0 {
			return err
		}
		after = page[len(page)-1].ID
		due := slices.DeleteFunc(page, p.keeps)
		if p.removing && len(due) > 0 {
			err = p.Store.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
				err := p.readCitations(ctx, tx.Queries) // those that came since
				due = slices.DeleteFunc(due, p.keeps)
				for i := 0; err == nil && i < len(due); i++ {
					err = tx.EmptyOriginal(ctx, due[i].ID)
				}
				return err
			})
		}
		if p.counts.Originals += len(due); err != nil {
			return err
		}
	}
}

// A stray original is a weather bulletin, or a fax or scan whose messages have their own copies.
func (p *Purge) keeps(h store.Held) bool {
	ended := p.gone[h.Case] || h.Stray && h.Format != channels.Text
	return h.Size == 0 || h.Wanted || p.cited[h.ID] || !ended
}

func (p *Purge) readCitations(ctx context.Context, q store.Queries) error {
	for {
		found, more, err := q.Citations(ctx, &p.cursor)
		for _, c := range found {
			if !p.gone[c.Case] || !c.At.Before(p.Cutoff) {
				p.cited[c.Original] = true
			}
		}
		if err != nil || !more {
			return err
		}
	}
}
