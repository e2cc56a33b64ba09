package store

import (
	"context"
	"database/sql"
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
	// Drill is read from the message, or from the kind DrillIncident.
	Drill bool
}

// DrillIncident is the kind of a line about a drill as a whole.
const DrillIncident = "drill"

func optional(id message.ID) string {
	if id == (message.ID{}) {
		return ""
	}
	return id.String()
}

// Append adds a line.
func (tx *Tx) Append(ctx context.Context, e Entry) error {
	return tx.sql.exec(ctx, `INSERT INTO chronology (at, case_id, kind, from_body, to_body, channel, original, ja, en) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		e.At.UnixMilli(), optional(e.Case), e.Kind, e.From, e.To, e.Channel, optional(e.Original), e.JA, e.EN)
}

// Chronology lists the lines after a Seq, oldest first: one case's, or with a zero id all.
func (q Queries) Chronology(ctx context.Context, id message.ID, after int64, limit int) ([]Entry, error) {
	const selectEntries = `SELECT c.seq, at, case_id, kind, from_body, to_body, channel, original, ja, en, COALESCE(m.drill, 0)
		FROM chronology c LEFT JOIN messages m ON m.id = c.case_id WHERE c.seq > $1 `
	if id == (message.ID{}) {
		return all(ctx, q.sql, scanEntry, selectEntries+`ORDER BY c.seq LIMIT $2`, after, limit)
	}
	return all(ctx, q.sql, scanEntry, selectEntries+`AND case_id = $3 ORDER BY c.seq LIMIT $2`, after, limit, id.String())
}

func scanEntry(rows *sql.Rows) (e Entry, err error) {
	var at int64
	var id, original string
	err = rows.Scan(&e.Seq, &at, &id, &e.Kind, &e.From, &e.To, &e.Channel, &original, &e.JA, &e.EN, &e.Drill)
	e.At, e.Drill = time.UnixMilli(at), e.Drill || e.Kind == DrillIncident
	e.Case, _ = message.ParseID(id) // empty is the zero id
	e.Original, _ = message.ParseID(original)
	return e, err
}
