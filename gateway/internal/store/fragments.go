package store

import (
	"context"

	"denrei/channels"
)

// AddFragment stores a piece of a frame.
func (tx *Tx) AddFragment(ctx context.Context, f channels.Fragment) error {
	last := 0
	if f.Last {
		last = 1
	}
	return tx.sql.exec(ctx, `INSERT INTO fragments (transfer, start, is_last, data) VALUES ($1, $2, $3, $4)`, int64(f.Transfer), f.Offset, last, notNull(f.Data))
}

// DropFragments removes all the pieces of a frame.
func (tx *Tx) DropFragments(ctx context.Context, transfer uint32) error {
	return tx.sql.exec(ctx, `DELETE FROM fragments WHERE transfer = $1`, int64(transfer))
}

// Fragments lists the stored pieces, oldest first.
func (q Queries) Fragments(ctx context.Context) ([]channels.Fragment, error) {
	return all(ctx, q.sql, scanFragment, `SELECT transfer, start, is_last, data FROM fragments ORDER BY seq`)
}

// FragmentsOf lists those of one frame that lie outside some spans.
func (q Queries) FragmentsOf(ctx context.Context, transfer uint32, held []channels.Span) ([]channels.Fragment, error) {
	const mostSpans = 16 // each count of them is a statement to prepare
	var c conditions
	c.when(true, `transfer = ?`, int64(transfer))
	for _, span := range held[:min(len(held), mostSpans)] {
		c.when(true, `(start < ? OR start + length(data) > ? OR is_last = 1)`, span.From, span.To)
	}
	return all(ctx, q.sql, scanFragment, `SELECT transfer, start, is_last, data FROM fragments`+c.String()+` ORDER BY seq`, c.args...)
}

func scanFragment(rows row) (f channels.Fragment, err error) {
	err = rows.Scan(&f.Transfer, &f.Offset, &f.Last, &f.Data)
	return f, err
}
