package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/routing"
)

// Case returns a case, or ErrNotFound.
func (q Queries) Case(ctx context.Context, id message.ID) (*routing.Case, error) {
	ledger, err := one(ctx, q.sql, column[[]byte], `SELECT ledger FROM cases WHERE id = $1`, id.String())
	if err != nil {
		return nil, err
	}
	c := &routing.Case{}
	return c, c.UnmarshalJSON(ledger)
}

// PutCase stores a case and sets its timer. A frame in transit has no state.
func (tx *Tx) PutCase(ctx context.Context, id message.ID, c *routing.Case) error {
	ledger, err := c.MarshalJSON()
	if err != nil {
		return err
	}
	tx.caseID, tx.latestCase = id, c
	// Rounded up, so that a timer never fires before its case is due.
	due := sql.NullInt64{Int64: c.Due().Add(time.Millisecond - 1).UnixMilli(), Valid: !c.Due().IsZero()}
	state := c.State()
	if c.InTransit() {
		state = ""
	}
	return tx.sql.exec(ctx, `INSERT INTO cases (id, state, alarm, stalled, due, ledger) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (id) DO UPDATE SET state = excluded.state, alarm = excluded.alarm, stalled = excluded.stalled, due = excluded.due, ledger = excluded.ledger`,
		id.String(), string(state), string(c.Alarm()), bit(c.Stalled()), due, string(ledger))
}

// Glance is Case for a caller that changes nothing. It spares decoding the case that this write has just stored.
func (tx *Tx) Glance(ctx context.Context, id message.ID) (*routing.Case, error) {
	if tx.latestCase != nil && tx.caseID == id {
		return tx.latestCase, nil
	}
	return tx.Case(ctx, id)
}

// Postpone moves a case's timer without reading the case.
func (tx *Tx) Postpone(ctx context.Context, id message.ID, until time.Time) error {
	return tx.sql.exec(ctx, `UPDATE cases SET due = $1 WHERE id = $2`, until.UnixMilli(), id.String())
}

// DueCases lists some of the cases whose timers have run out, the oldest first.
func (q Queries) DueCases(ctx context.Context, now time.Time) ([]message.ID, error) {
	return all(ctx, q.sql, scanID, `SELECT id FROM cases WHERE due IS NOT NULL AND due <= $1 ORDER BY due LIMIT 256`, now.UnixMilli())
}

// NextDue returns the earliest timer, or ErrNotFound.
func (q Queries) NextDue(ctx context.Context) (time.Time, error) {
	due, err := one(ctx, q.sql, column[int64], `SELECT due FROM cases WHERE due IS NOT NULL ORDER BY due LIMIT 1`)
	return time.UnixMilli(due), err
}

// StalledCases lists the cases that wait for a way to open.
func (q Queries) StalledCases(ctx context.Context) ([]message.ID, error) {
	return all(ctx, q.sql, scanID, `SELECT id FROM cases WHERE stalled = 1`)
}

// ReferenceFor returns the reference of one body for one message, making it if need be.
func (tx *Tx) ReferenceFor(ctx context.Context, id message.ID, body string) (mail.Reference, error) {
	reference, err := one(ctx, tx.sql, column[mail.Reference], `SELECT reference FROM reply_references WHERE case_id = $1 AND body = $2`, id.String(), body)
	if !errors.Is(err, ErrNotFound) {
		return reference, err
	}
	reference = mail.NewReference()
	return reference, tx.sql.exec(ctx, `INSERT INTO reply_references (reference, case_id, body) VALUES ($1, $2, $3)`, string(reference), id.String(), body)
}

// Referent is what a reference was given out for.
type Referent struct {
	Case message.ID
	Body string
}

// Referent looks a reference up.
func (q Queries) Referent(ctx context.Context, reference mail.Reference) (Referent, error) {
	return one(ctx, q.sql, func(rows row) (r Referent, err error) {
		var id string
		if err = rows.Scan(&id, &r.Body); err == nil {
			r.Case, err = message.ParseID(id)
		}
		return r, err
	}, `SELECT case_id, body FROM reply_references WHERE reference = $1`, string(reference))
}
