package engine

import (
	"context"
	"errors"
	"slices"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// replaceOlder lets a status report take the place of older ones that are stuck here.
func (e *Engine) replaceOlder(ctx context.Context, tx *store.Tx, newer *store.Record) error {
	f := e.view().Forms.Find(newer.Form)
	if f == nil || f.Kind != form.Status || newer.From == "" {
		return nil
	}
	stuck, err := e.stuckBefore(ctx, tx, newer)
	if err != nil {
		return err
	}
	for _, id := range stuck {
		older, errOlder := tx.Message(ctx, id)
		_, underWay, err := tx.Waiting(ctx, id)
		if err = errors.Join(err, errOlder); err != nil {
			return err
		}
		if underWay || !supersedes(f, newer, older.Record) {
			continue
		}
		if _, err = e.step(ctx, tx, older.ID, routing.Replaced{}, cause{}); err == nil {
			older.ReplacedBy = newer.ID
			err = tx.PutMessage(ctx, older.Record)
		}
		if err != nil && !errors.Is(err, routing.ErrTooLate) {
			return err
		}
	}
	return nil
}

// stuckBefore lists the like messages that have no way out, or wait behind others on a narrow link.
func (e *Engine) stuckBefore(ctx context.Context, tx *store.Tx, newer *store.Record) (stuck []message.ID, err error) {
	hasNarrow := slices.ContainsFunc(e.links, func(l *link) bool { return l.Narrow() != nil })
	unsent, err := tx.UnsentFrom(ctx, newer.From, newer.Form, !hasNarrow)
	for _, u := range unsent {
		if l := e.link(u.Channel); u.ID != newer.ID && (u.Alarm == routing.Unreachable || l != nil && l.Narrow() != nil) {
			stuck = append(stuck, u.ID)
		}
	}
	return slices.Compact(stuck), err
}

// supersedes reports whether nothing would be lost if only newer were sent.
// Hospitals send what they know and add to it later, so a newer report that
// leaves out an item, or a remark, does not replace the older.
func supersedes(f *form.Form, newer, older *store.Record) bool {
	alike := older.ID != newer.ID && older.Plain && older.Drill == newer.Drill && slices.Equal(older.To, newer.To)
	whole := len(older.Attachments) == 0 && !older.NeedsReview() && (older.Subject == "" || older.Subject == newer.Subject)
	later := older.ReportedAt.IsZero() && newer.ReportedAt.IsZero() || !older.ReportedAt.IsZero() && !newer.ReportedAt.Before(older.ReportedAt)
	if !alike || !whole || !later || newer.Priority.Rank() > older.Priority.Rank() {
		return false
	}
	return !slices.ContainsFunc(f.Fields, func(field form.Field) bool {
		was, is := older.Fields[field.ID], newer.Fields[field.ID]
		return was != nil && (is == nil || field.Type == form.Text && !message.Equal(was, is))
	})
}
