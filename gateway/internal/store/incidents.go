package store

import (
	"context"
	"encoding/json"
	"time"

	"denrei/codecs/message"
)

// Incident is a disaster or a drill, as this gateway knows it. Its JSON is a stored format.
type Incident struct {
	message.Incident
	Drill    bool      `json:"drill,omitempty"`
	OpenedAt time.Time `json:"opened_at"`
	ClosedAt time.Time `json:"closed_at,omitzero"`
	// Event is the JMA event that opened it, until a person or another event shows it to be real.
	Event string `json:"event,omitempty"`
	// CalledSince is the time after which a report answers the roll. It is zero if another gateway calls it.
	CalledSince time.Time `json:"called_since,omitzero"`
	// Checked is, for each periodic report, the end of the last period that was chased.
	Checked map[string]time.Time `json:"checked,omitempty"`
	// Heard is the last Serial that came from a gateway above.
	Heard int `json:"heard,omitempty"`
}

func scanJSON[T any](rows row) (value T, err error) {
	document, err := column[[]byte](rows)
	if err == nil {
		err = json.Unmarshal(document, &value)
	}
	return value, err
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

// PutIncident stores a new incident or rewrites one.
func (tx *Tx) PutIncident(ctx context.Context, i Incident) error {
	document, err := json.Marshal(i)
	if err != nil {
		return err
	}
	return tx.sql.exec(ctx, `INSERT INTO incidents (id, record) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET record = excluded.record`, i.ID.String(), string(document))
}

// Incidents lists the latest, newest first.
func (q Queries) Incidents(ctx context.Context) ([]Incident, error) {
	return all(ctx, q.sql, scanJSON[Incident], `SELECT record FROM incidents ORDER BY seq DESC LIMIT 1000`)
}

// Call is a call for a report that is still to come.
type Call struct {
	Case           message.ID
	Facility, Duty string
}

// AddCall notes one.
func (tx *Tx) AddCall(ctx context.Context, c Call, drill bool) error {
	tx.calls[bit(drill)] = possible
	return tx.sql.exec(ctx, `INSERT INTO calls (case_id, facility, drill, duty) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`, c.Case.String(), c.Facility, bit(drill), c.Duty)
}

// EndCall forgets one.
func (tx *Tx) EndCall(ctx context.Context, id message.ID) error {
	return tx.sql.exec(ctx, `DELETE FROM calls WHERE case_id = $1`, id.String())
}

// Calls lists a facility's, or with "" all.
func (q Queries) Calls(ctx context.Context, facility string, drill bool) ([]Call, error) {
	var which conditions
	which.when(facility != "", `facility = ?`, facility)
	which.when(true, `drill = ?`, bit(drill))
	return all(ctx, q.sql, func(rows row) (c Call, err error) {
		var id string
		if err = rows.Scan(&id, &c.Facility, &c.Duty); err == nil {
			c.Case, err = message.ParseID(id)
		}
		return c, err
	}, `SELECT case_id, facility, duty FROM calls`+which.String()+` ORDER BY case_id`, which.args...)
}

// Calls is that of Queries, but a commit's writes find out only once that there are none at all.
func (tx *Tx) Calls(ctx context.Context, facility string, drill bool) ([]Call, error) {
	if none, err := tx.lacks(ctx, &tx.calls[bit(drill)], `SELECT 1 FROM calls WHERE drill = $1 LIMIT 1`, bit(drill)); none || err != nil {
		return nil, err
	}
	return tx.Queries.Calls(ctx, facility, drill)
}
