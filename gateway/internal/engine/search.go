package engine

import (
	"context"
	"errors"
	"slices"
	"time"

	"denrei/gateway/internal/store"
)

// watchSearch indexes messages a little after they came, away from the intake path.
func (e *Engine) watchSearch(ctx context.Context) {
	for seen := uint64(0); ctx.Err() == nil; signal(nil).wait(ctx, retryPause) {
		seen = e.changes.after(ctx, seen)
		for more := true; more && ctx.Err() == nil; {
			// Intake goes first, but a burst that never ends must not stop search for good.
			for began := time.Now(); e.store.Busy() && time.Since(began) < retryPause; {
				if !signal(nil).wait(ctx, retryPause/10) {
					return
				}
			}
			var err error
			if more, err = e.indexFew(ctx); err != nil && ctx.Err() == nil && e.store.Failure() == nil {
				e.log.Error().Err(err).Msg("cannot index messages for search")
			}
		}
	}
}

// indexSome lets a search find what has only just come.
func (e *Engine) indexSome(ctx context.Context) (indexed bool, err error) {
	const turns = 5
	for turn := 0; turn == 0 || indexed && turn < turns; turn++ {
		indexed, err = e.indexFew(ctx)
	}
	return indexed, err
}

func (e *Engine) indexFew(ctx context.Context) (indexed bool, err error) {
	if done, err := e.store.AllSearchable(ctx); err != nil || done {
		return false, err
	}
	err = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		waiting, err := tx.Unsearchable(ctx)
		for _, t := range waiting {
			m := e.view().Record(t)
			texts := []string{m.FromName, m.Title, m.Subject, m.Text, t.Desk, t.ID.String(), t.Suggestion}
			for _, line := range m.Lines {
				texts = append(texts, line.Label+line.Value)
			}
			for _, file := range m.Attachments {
				texts = append(texts, file.Name)
			}
			err = errors.Join(err, tx.Index(ctx, t.Seq, slices.Compact(texts)))
		}
		return err
	})
	return err == nil, err
}
