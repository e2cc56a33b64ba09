package store

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"denrei/codecs/message"
)

// Report is what one message said of its sender. Its JSON is a stored format.
type Report struct {
	Message    message.ID     `json:"message"`
	Facility   string         `json:"facility"`
	Form       string         `json:"form,omitempty"` // empty for 変化なし
	AsOf       time.Time      `json:"as_of"`
	ReceivedAt time.Time      `json:"received_at"`
	Fields     message.Fields `json:"fields,omitempty"`
	Doubtful   bool           `json:"doubtful,omitempty"`
	EnteredBy  *message.Proxy `json:"entered_by,omitempty"`
}

// PutReport stores a new report or rewrites one.
func (tx *Tx) PutReport(ctx context.Context, r Report, drill bool) error {
	document, err := json.Marshal(r)
	if err != nil {
		return err
	}
	err = tx.sql.exec(ctx, `INSERT INTO reports (message_id, facility, drill, received_at, report) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (message_id) DO UPDATE SET report = excluded.report, current = 1`, r.Message.String(), r.Facility, bit(drill), r.ReceivedAt.UnixMilli(), string(document))
	return errors.Join(err, tx.retire(ctx, r.Facility, drill))
}

// DropReport takes a message out of the picture, which uncovers what it had outdated.
func (tx *Tx) DropReport(ctx context.Context, id message.ID, facility string, drill bool) error {
	if dropped, err := tx.sql.change(ctx, `DELETE FROM reports WHERE message_id = $1`, id.String()); err != nil || !dropped {
		return err
	}
	return errors.Join(tx.sql.exec(ctx, `UPDATE reports SET current = 1 WHERE facility = $1 AND drill = $2`, facility, bit(drill)), tx.retire(ctx, facility, drill))
}

// retire keeps the picture's work small however long the incident. Of each
// form, a report stays if it came last, or is the newest in any field.
func (tx *Tx) retire(ctx context.Context, facility string, drill bool) error {
	type outline struct { // of a Report: the values of its fields do not count
		Message message.ID         `json:"message"`
		Form    string             `json:"form"`
		AsOf    time.Time          `json:"as_of"`
		Fields  map[string]skipped `json:"fields"`
	}
	reports, err := all(ctx, tx.sql, scanJSON[outline], `SELECT report FROM reports WHERE current = 1 AND drill = $1 AND facility = $2 ORDER BY seq`, bit(drill), facility)
	last, newest := map[string]message.ID{}, map[[2]string]message.ID{}
	for _, r := range reports {
		last[r.Form] = r.Message
	}
	slices.SortStableFunc(reports, func(a, b outline) int { return a.AsOf.Compare(b.AsOf) })
	for _, r := range reports {
		newest[[2]string{r.Form}] = r.Message
		for field := range r.Fields {
			newest[[2]string{r.Form, field}] = r.Message
		}
	}
	needed := map[message.ID]bool{}
	for _, id := range newest {
		needed[id] = true
	}
	for _, r := range reports {
		if !needed[r.Message] && last[r.Form] != r.Message {
			err = errors.Join(err, tx.sql.exec(ctx, `UPDATE reports SET current = 0 WHERE message_id = $1`, r.Message.String()))
		}
	}
	return err
}

type skipped struct{}

func (*skipped) UnmarshalJSON([]byte) error { return nil }

// Reports lists the current ones that have come since a time, from a facility or with "" from all, each's in the order in which they came.
func (q Queries) Reports(ctx context.Context, facility string, drill bool, since time.Time) ([]Report, error) {
	var c conditions
	c.when(true, `current = 1 AND drill = ? AND +received_at >= ?`, bit(drill), since.UnixMilli())
	c.when(facility != "", `facility = ?`, facility)
	return all(ctx, q.sql, scanJSON[Report], `SELECT report FROM reports`+c.String()+` ORDER BY facility, seq`, c.args...)
}
