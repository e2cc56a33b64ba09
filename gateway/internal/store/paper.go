package store

import (
	"context"
	"time"

	"denrei/codecs/message"
)

// Stage is a kind of work that is too slow for the intake path.
type Stage string

// The stages.
const (
	Decoding  Stage = "decode"
	OCR       Stage = "ocr"
	Signature Stage = "dkim"
)

// Scan is one piece of such work.
type Scan struct {
	ID         message.ID
	Stage      Stage
	Channel    string
	Stranger   bool // its sender is unknown, so it waits for the others
	ReceivedAt time.Time
	Tries      int
}

// QueueScan adds work, unless it is queued already.
func (tx *Tx) QueueScan(ctx context.Context, s Scan) error {
	return tx.sql.exec(ctx, `INSERT INTO scans (id, stage, channel, stranger, received_at) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`,
		s.ID.String(), string(s.Stage), s.Channel, bit(s.Stranger), s.ReceivedAt.UnixMilli())
}

// ClaimScan counts a try of the next piece of work and returns it, or ErrNotFound.
func (tx *Tx) ClaimScan(ctx context.Context, stage Stage) (Scan, error) {
	return one(ctx, tx.sql, func(rows row) (Scan, error) {
		s, id, received := Scan{Stage: stage}, "", int64(0)
		err := rows.Scan(&id, &s.Channel, &received, &s.Tries)
		if s.ReceivedAt = time.UnixMilli(received); err == nil {
			s.ID, err = message.ParseID(id)
		}
		return s, err
	}, `UPDATE scans SET tries = tries + 1 WHERE seq = (SELECT seq FROM scans WHERE stage = $1 ORDER BY tries, stranger, seq LIMIT 1)
		RETURNING id, channel, received_at, tries`, string(stage))
}

// ReleaseScan takes back a try that a shutdown cut short.
func (tx *Tx) ReleaseScan(ctx context.Context, s Scan) error {
	return tx.sql.exec(ctx, `UPDATE scans SET tries = tries - 1 WHERE id = $1 AND stage = $2`, s.ID.String(), string(s.Stage))
}

// EndScan removes work that is done, and reports false if that had been done.
func (tx *Tx) EndScan(ctx context.Context, s Scan) (bool, error) {
	return tx.sql.change(ctx, `DELETE FROM scans WHERE id = $1 AND stage = $2`, s.ID.String(), string(s.Stage))
}

// Scans counts the work that waits.
func (q Queries) Scans(ctx context.Context, stage Stage) (int, error) {
	return one(ctx, q.sql, column[int], `SELECT COUNT(*) FROM scans WHERE stage = $1`, string(stage))
}

// NoteRunner records that a runner brought a peer's frame for a case.
func (tx *Tx) NoteRunner(ctx context.Context, peer string, id message.ID, at time.Time) error {
	return tx.sql.exec(ctx, `INSERT INTO runner_cases (peer, case_id, at) VALUES ($1, $2, $3) ON CONFLICT (peer, case_id) DO UPDATE SET at = excluded.at`,
		peer, id.String(), at.UnixMilli())
}

// RunnerCases lists the cases that may have something for a runner to take to
// a peer: those with a timer, and those that one has brought from it since a time.
func (q Queries) RunnerCases(ctx context.Context, peer string, since time.Time) ([]message.ID, error) {
	return all(ctx, q.sql, scanID, `SELECT id FROM cases WHERE due IS NOT NULL UNION SELECT case_id FROM runner_cases WHERE peer = $1 AND at >= $2`, peer, since.UnixMilli())
}
