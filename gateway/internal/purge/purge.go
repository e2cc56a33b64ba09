// Package purge removes personal details from what has been closed for longer
// than a retention period. It works in small writes, beside a running daemon.
package purge

import (
	"context"
	"errors"
	"fmt"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// Counts is what a purge removes, or would.
type Counts struct {
	Messages, Attachments, Originals, Lines int
	// Spared lists the messages that are old enough, but still open.
	Spared []message.ID
}

// Purge is one run.
type Purge struct {
	Store *store.Store
	Forms form.Set
	// Cutoff is the time before which a case's last line must lie. It is in whole seconds.
	Cutoff   time.Time
	Progress store.Progress

	removing bool
	counts   Counts
	// lastLine ends the chronology that this run deals with.
	lastLine int64
	gone     map[message.ID]bool // cases purged by this run or an earlier one
	cited    map[message.ID]bool // originals on which something that is kept rests
	cursor   store.Cursor
}

// Plan counts what Run would remove.
func (p Purge) Plan(ctx context.Context) (Counts, error) {
	head, err := p.Store.Head(ctx)
	if p.lastLine = head.Line; err == nil {
		err = p.sweep(ctx)
	}
	return p.counts, err
}

// Run removes it, between two lines of the chronology. One that was cut short is finished by the next.
func (p Purge) Run(ctx context.Context, node string) (Counts, error) {
	p.removing = true
	day := p.Cutoff.In(message.Japan).Format("2006-01-02 15:04")
	err := p.Store.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		head, err := tx.Head(ctx)
		p.lastLine = head.Line
		return errors.Join(err, tx.Append(ctx, store.Entry{At: time.Now(), Kind: store.PurgeKind, From: node, Action: p.Cutoff.In(message.Japan).Format(time.RFC3339),
			Phrase: message.Phrasef("%s より前に終わった伝達の個人情報の消去を始めた", "began to purge personal details of what ended before %s", day)}))
	})
	if err == nil {
		err = p.sweep(ctx)
	}
	if err != nil {
		return p.counts, err
	}
	return p.counts, p.Store.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		what := p.counts.Phrase()
		return tx.Append(ctx, store.Entry{At: time.Now(), Kind: "purged", From: node, Phrase: message.Phrase{JA: "消去した: " + what.JA, EN: "purged " + what.EN}})
	})
}

// Phrase puts the counts into words.
func (c Counts) Phrase() message.Phrase {
	return message.Phrase{
		JA: fmt.Sprintf("伝達 %d 件、原本 %d 件、添付 %d 件、クロノロの文面 %d 行", c.Messages, c.Originals, c.Attachments, c.Lines),
		EN: fmt.Sprintf("%d messages, %d originals, %d attachments and the words of %d lines of the chronology", c.Messages, c.Originals, c.Attachments, c.Lines),
	}
}

func (p *Purge) sweep(ctx context.Context) error {
	p.gone, p.cited = map[message.ID]bool{}, map[message.ID]bool{}
	for _, part := range []func(context.Context) error{p.sweepCases, p.sweepOriginals, p.sweepManualLines} {
		if err := part(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Ids are hashes or random, so the last one seen says how far a walk in their order has come.
func (p *Purge) report(stage message.Phrase, last message.ID) { p.Progress(stage, int64(last[0]), 256) }

func (p *Purge) isDue(a store.Aged) bool {
	return !a.Purged && a.Last.Before(p.Cutoff) && a.LastLine <= p.lastLine && !a.Busy && a.Case.Closed()
}

func (p *Purge) sweepCases(ctx context.Context) error {
	for after := (message.ID{}); ; {
		p.report(message.Phrase{JA: "伝達を調べています", EN: "going through the messages"}, after)
		page, err := p.Store.AgedAfter(ctx, after)
		if err != nil || len(page) == 0 {
			return err
		}
		var due []store.Aged
		for _, a := range page {
			switch after = a.ID; {
			case p.isDue(a):
				due = append(due, a)
			case a.Purged:
				p.gone[a.ID] = true
			case !a.Case.InTransit() && a.First.Before(p.Cutoff) && (a.Busy || !a.Case.Closed()):
				p.counts.Spared = append(p.counts.Spared, a.ID)
			}
		}
		if p.removing && len(due) > 0 {
			if due, err = p.forget(ctx, due); err != nil {
				return err
			}
		}
		for _, a := range due {
			p.gone[a.ID], p.counts.Attachments, p.counts.Lines = true, p.counts.Attachments+a.Files, p.counts.Lines+a.Lines
			if !a.Case.InTransit() {
				p.counts.Messages++
			}
		}
	}
}

// forget looks at each case again within the write, since the daemon may have moved it on.
func (p *Purge) forget(ctx context.Context, due []store.Aged) (done []store.Aged, err error) {
	err = p.Store.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		done = nil
		for _, seen := range due {
			a, err := tx.Aged(ctx, seen.ID)
			if err == nil && p.isDue(a) {
				done, err = append(done, a), errors.Join(p.forgetMessage(ctx, tx, a.ID), tx.ForgetCase(ctx, a))
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return done, err
}

func (p *Purge) forgetMessage(ctx context.Context, tx *store.Tx, id message.ID) error {
	t, err := tx.Message(ctx, id)
	if errors.Is(err, store.ErrNotFound) { // a frame in transit
		return nil
	} else if err != nil {
		return err
	}
	return tx.RewriteMessage(ctx, remains(t.Record, p.Forms))
}

func (p *Purge) sweepManualLines(ctx context.Context) error {
	lines, err := p.Store.OldManualLines(ctx, p.Cutoff, p.lastLine)
	p.counts.Lines += lines
	for more := p.removing; more && err == nil; {
		err = p.Store.Write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
			more, err = tx.EraseManualLines(ctx, p.Cutoff, p.lastLine)
			return err
		})
	}
	return err
}
