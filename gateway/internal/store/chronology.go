package store

import (
	"context"
	"database/sql"
	"strconv"
	"time"

	"denrei/codecs/message"
)

// Entry is a line of the chronology (クロノロ). It is never changed or removed.
type Entry struct {
	Seq      int64
	At       time.Time
	Case     message.ID // zero for an entry about the gateway or a channel
	Kind     string
	From, To string
	Channel  string
	Original message.ID // the reply or bounce that it rests on, if any
	message.Phrase
	// Drill need be set only on a line that has no message.
	Drill bool
	// A line written by hand has what was done about it, and the body whose clerk wrote it.
	Action, Owner string
}

func optional(id message.ID) string {
	if id == (message.ID{}) {
		return ""
	}
	return id.String()
}

// Append adds a line.
func (tx *Tx) Append(ctx context.Context, e Entry) error {
	return tx.sql.exec(ctx, `INSERT INTO chronology (at, case_id, kind, from_body, to_body, channel, original, ja, en, drill, action, owner)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)`,
		e.At.UnixMilli(), optional(e.Case), e.Kind, e.From, e.To, e.Channel, optional(e.Original), e.JA, e.EN, bit(e.Drill), e.Action, e.Owner)
}

// Lines chooses entries. The zero value of a field chooses all.
type Lines struct {
	Case message.ID
	// From is the Seq to go on from: onward or, with Backward, back. 0 is the start or the end.
	From     int64
	Backward bool
	Drill    *bool
	// Main leaves out the channels' own doings.
	Main  bool
	Party string
	Limit int
}

// Chronology lists lines.
func (q Queries) Chronology(ctx context.Context, f Lines) ([]Entry, error) {
	var c conditions
	c.when(!f.Backward, `c.seq > ?`, f.From)
	c.when(f.Backward, `c.seq < ?`, map[bool]int64{true: f.From, false: NoDeadline}[f.From > 0])
	c.when(f.Case != message.ID{}, `c.case_id = ?`, f.Case.String())
	c.when(f.Drill != nil, `COALESCE(m.drill, c.drill) = ?`, bit(f.Drill != nil && *f.Drill))
	c.when(f.Main, `c.kind NOT IN ('attempt', 'taken', 'stored', 'routed', 'failed', 'unknown', 'unconfirmed', 'relayed', 'automatic', 'dkim', 'reminded', 'faxed')
		AND (c.kind <> 'health' OR c.to_body = '') AND (m.is_call IS NULL OR m.is_call = 0 OR c.kind IN ('escalated', 'overdue'))`)
	// Of its own orders, the gateway's lines about one member are not for another.
	c.when(f.Party != "", `(c.owner = ? OR c.kind = 'incident' OR EXISTS (SELECT 1 FROM parties p WHERE p.body = ? AND p.seq = m.seq)
		AND (m.is_group = 0 OR ? IN (m.sender, c.from_body, c.to_body)))`, f.Party, f.Party, f.Party)
	return all(ctx, q.sql, scanEntry, `SELECT c.seq, at, case_id, kind, from_body, to_body, channel, original, ja, en, COALESCE(m.drill, c.drill), action
		FROM chronology c LEFT JOIN messages m ON m.id = c.case_id`+c.String()+` ORDER BY c.seq`+map[bool]string{true: ` DESC`}[f.Backward]+` LIMIT $`+strconv.Itoa(len(c.args)+1),
		append(c.args, f.Limit)...)
}

func scanEntry(rows *sql.Rows) (e Entry, err error) {
	var at int64
	var id, original string
	err = rows.Scan(&e.Seq, &at, &id, &e.Kind, &e.From, &e.To, &e.Channel, &original, &e.JA, &e.EN, &e.Drill, &e.Action)
	e.At = time.UnixMilli(at)
	e.Case, _ = message.ParseID(id) // empty is the zero id
	e.Original, _ = message.ParseID(original)
	return e, err
}
