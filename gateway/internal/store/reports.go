package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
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

func (r Report) encode() (string, error) {
	fields, errFields := appendFields(make([]byte, 0, 32*len(r.Fields)), r.Fields)
	r.Fields = nil
	object, err := json.Marshal(&r)
	if err = errors.Join(err, errFields); err != nil {
		return "", err
	}
	return joined(object, fields, nil), nil
}

// ofMessage chooses the report of the message $1, in the terms of its index.
const ofMessage = `message = COALESCE((SELECT seq FROM messages WHERE id = $1), 0) AND message_id = $1`

// PutReport stores a new report or rewrites one.
func (tx *Tx) PutReport(ctx context.Context, r Report, drill bool) error {
	seq, errSeq := tx.seqOf(ctx, r.Message)
	document, err := r.encode()
	if err = errors.Join(err, errSeq); err != nil {
		return err
	}
	err = tx.sql.exec(ctx, `INSERT INTO reports (message, message_id, facility, drill, received_at, report, outline) VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (message, message_id) DO UPDATE SET report = excluded.report, outline = excluded.outline, current = 1`,
		seq, r.Message.String(), r.Facility, bit(drill), r.ReceivedAt.UnixMilli(), document, r.outline())
	return errors.Join(err, tx.retire(ctx, r.Facility, drill))
}

// DropReport takes a message out of the picture, which uncovers what it had outdated.
func (tx *Tx) DropReport(ctx context.Context, id message.ID, facility string, drill bool) error {
	if dropped, err := tx.sql.change(ctx, `DELETE FROM reports WHERE `+ofMessage, id.String()); err != nil || !dropped {
		return err
	}
	return errors.Join(tx.sql.exec(ctx, `UPDATE reports SET current = 1 WHERE facility = $1 AND drill = $2`, facility, bit(drill)), tx.retire(ctx, facility, drill))
}

// outline is a stored format: the time in a spelling that sorts, the form, and the ids of the fields, a line each.
func (r Report) outline() string {
	return strings.Join(slices.AppendSeq(append(make([]string, 0, 2+len(r.Fields)), r.AsOf.UTC().Format("20060102150405.000000000"), r.Form), maps.Keys(r.Fields)), "\n")
}

type outlined struct {
	seq        int64
	asOf, form string
	fields     []string
}

func scanOutlined(rows row) (o outlined, err error) {
	var outline string
	if err = rows.Scan(&o.seq, &outline); err != nil {
		return o, err
	}
	if strings.HasPrefix(outline, "{") {
		var r Report
		err = json.Unmarshal([]byte(outline), &r)
		outline = r.outline()
	}
	lines := strings.Split(outline, "\n")
	if len(lines) < 2 {
		return o, ErrDamaged
	}
	o.asOf, o.form, o.fields = lines[0], lines[1], lines[2:]
	return o, err
}

// retire keeps the picture's work small however long the incident. Of each
// form, a report stays if it came last, is the newest, or is the newest in any field.
func (tx *Tx) retire(ctx context.Context, facility string, drill bool) error {
	reports, err := all(ctx, tx.sql, scanOutlined, `SELECT seq, COALESCE(NULLIF(outline, ''), report) FROM reports
		WHERE current = 1 AND drill = $1 AND facility = $2 ORDER BY seq`, bit(drill), facility)
	last := map[string]int64{}
	for _, r := range reports {
		last[r.form] = r.seq
	}
	slices.SortStableFunc(reports, func(a, b outlined) int {
		return cmp.Or(strings.Compare(a.form, b.form), strings.Compare(a.asOf, b.asOf))
	})
	newer := make([]string, 0, 32) // the fields of this form that newer reports have
	for i, r := range slices.Backward(reports) {
		newest := i == len(reports)-1 || reports[i+1].form != r.form
		if newest {
			newer = newer[:0]
		}
		had := len(newer)
		for _, field := range r.fields {
			if newest || !slices.Contains(newer, field) {
				newer = append(newer, field)
			}
		}
		if !newest && len(newer) == had && last[r.form] != r.seq {
			err = errors.Join(err, tx.sql.exec(ctx, `UPDATE reports SET current = 0 WHERE seq = $1`, r.seq))
		}
	}
	return err
}

// Reports lists the current ones that have come since a time, from a facility or with "" from all, each's in the order in which they came.
func (q Queries) Reports(ctx context.Context, facility string, drill bool, since time.Time) ([]Report, error) {
	var c conditions
	c.when(true, `current = 1 AND drill = ? AND +received_at >= ?`, bit(drill), since.UnixMilli())
	c.when(facility != "", `facility = ?`, facility)
	return all(ctx, q.sql, scanJSON[Report], `SELECT report FROM reports`+c.String()+` ORDER BY facility, seq`, c.args...)
}
