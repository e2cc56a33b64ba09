package store

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/routing"
)

// Tracked is a message with its case.
type Tracked struct {
	*Record
	Case *routing.Case
}

// PutMessage stores a new record or rewrites one.
func (tx *Tx) PutMessage(ctx context.Context, r *Record) error {
	e, err := r.encode()
	if err != nil {
		return err
	}
	return tx.putMessage(ctx, r, e)
}

// The index of likenesses is cut into spans of 8,192 messages, so that a large store's is not read from disk.
const selectAlike = `SELECT id FROM messages WHERE seq = COALESCE(
	(SELECT seq FROM messages WHERE seq / 8192 = (SELECT MAX(seq) FROM messages) / 8192 AND likeness = $1 AND received_at >= $2 ORDER BY seq DESC LIMIT 1),
	(SELECT seq FROM messages WHERE seq / 8192 = (SELECT MAX(seq) FROM messages) / 8192 - 1 AND likeness = $1 AND received_at >= $2 ORDER BY seq DESC LIMIT 1))`

// PutLinked is PutMessage, but first sets SimilarTo to the latest message since a time that says the same, among the last 8,192 or more.
func (tx *Tx) PutLinked(ctx context.Context, r *Record, since time.Time) error {
	e, err := r.encode()
	if err != nil {
		return err
	}
	r.SimilarTo, err = one(ctx, tx.sql, scanID, selectAlike, e.likeness, since.UnixMilli())
	if errors.Is(err, ErrNotFound) {
		return tx.putMessage(ctx, r, e)
	} else if err != nil {
		return err
	}
	return tx.PutMessage(ctx, r)
}

func (tx *Tx) putMessage(ctx context.Context, r *Record, e encoded) error {
	changing := []any{r.ID.String(), r.From, r.Form, e.likeness, e.document, r.Content, bit(r.Drill), r.Desk, bit(r.NeedsReview())}
	seq, added, err := tx.sql.insert(ctx, `INSERT INTO messages (id, sender, form, likeness, record, content, drill, desk, doubt, received_at, is_call, is_group)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) ON CONFLICT (id) DO NOTHING`, append(changing, r.ReceivedAt.UnixMilli(), bit(r.Call != nil), bit(r.Group))...)
	if added || err != nil {
		tx.messageID, tx.messageSeq = r.ID, seq
		return err
	}
	return tx.sql.exec(ctx, `UPDATE messages SET sender = $2, form = $3, likeness = $4, record = $5, content = $6, drill = $7, desk = $8, doubt = $9, searchable = 0 WHERE id = $1`, changing...)
}

func scanID(rows row) (message.ID, error) {
	written, err := column[string](rows)
	if err != nil {
		return message.ID{}, err
	}
	return message.ParseID(written)
}

const selectTracked = `SELECT m.seq, m.record, m.content, c.ledger FROM messages m JOIN cases c ON c.id = m.id `

func scanTracked(rows row) (Tracked, error) {
	t := Tracked{Record: &Record{}, Case: &routing.Case{}}
	var document, ledger []byte
	if err := rows.Scan(&t.Seq, &document, &t.Content, &ledger); err != nil {
		return t, err
	}
	if err := errors.Join(json.Unmarshal(document, t.Record), t.Case.UnmarshalJSON(ledger)); err != nil {
		return t, errors.Join(ErrDamaged, err)
	}
	return t, nil
}

// Message returns one message.
func (q Queries) Message(ctx context.Context, id message.ID) (Tracked, error) {
	return one(ctx, q.sql, scanTracked, selectTracked+`WHERE m.id = $1`, id.String())
}

// Unsent is a message that is still on its way, and a channel on which it waits, if any.
type Unsent struct {
	ID      message.ID
	Alarm   routing.Alarm
	Channel string
}

// UnsentFrom looks among a sender's last few messages on one form, newest first.
// With onlyAlarmed it reads no more of the others than their listing.
func (tx *Tx) UnsentFrom(ctx context.Context, sender, form string, onlyAlarmed bool) ([]Unsent, error) {
	if onlyAlarmed {
		if none, err := tx.lacks(ctx, &tx.alarms, `SELECT 1 FROM listing WHERE alarm <> '' LIMIT 1`); none || err != nil {
			return nil, err
		}
	}
	return all(ctx, tx.sql, func(rows row) (u Unsent, err error) {
		var id []byte
		err = rows.Scan(&id, &u.Alarm, &u.Channel)
		return u, errors.Join(err, u.ID.UnmarshalText(id))
	}, `SELECT m.id, l.alarm, COALESCE(o.channel, '') FROM (SELECT seq FROM messages WHERE sender = $1 AND form = $2 ORDER BY seq DESC LIMIT 4) recent
		CROSS JOIN listing l ON l.seq = recent.seq CROSS JOIN messages m ON m.seq = l.seq LEFT JOIN outbox o ON o.message = m.seq AND o.case_id = m.id AND o.started = 0
		WHERE l.state = 'sending' AND (l.alarm <> '' OR $3 = 0) ORDER BY recent.seq DESC`, sender, form, bit(onlyAlarmed))
}

// Original is an input as it came.
type Original struct {
	ID, Case message.ID
	Format   channels.Format
	Data     []byte
}

// AddOriginal stores an input, and reports false if it is a repeat.
func (tx *Tx) AddOriginal(ctx context.Context, o Original) (bool, error) {
	return tx.sql.change(ctx, `INSERT INTO originals (id, case_id, format, data) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`,
		o.ID.String(), o.Case.String(), string(o.Format), notNull(o.Data))
}

func notNull(data []byte) []byte {
	if data == nil {
		return []byte{}
	}
	return data
}

// HasOriginal reports whether an input has come before.
func (q Queries) HasOriginal(ctx context.Context, id message.ID) (bool, error) {
	return exists(ctx, q.sql, `SELECT 1 FROM originals WHERE id = $1`, id.String())
}

// Original returns an input's bytes and their format.
func (q Queries) Original(ctx context.Context, id message.ID) (Original, error) {
	return one(ctx, q.sql, func(rows row) (Original, error) {
		o, caseID := Original{ID: id}, ""
		err := rows.Scan(&caseID, &o.Format, &o.Data)
		if err == nil {
			o.Case, err = message.ParseID(caseID)
		}
		return o, err
	}, `SELECT case_id, format, data FROM originals WHERE id = $1`, id.String())
}

// AddAttachment stores the bytes of a message's attachment.
func (tx *Tx) AddAttachment(ctx context.Context, id message.ID, index int, data []byte) error {
	return tx.sql.exec(ctx, `INSERT INTO attachments (message_id, ordinal, data) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, id.String(), index, notNull(data))
}

// Attachment returns those bytes, or ErrNotFound while they are still on their way.
func (q Queries) Attachment(ctx context.Context, id message.ID, index int) ([]byte, error) {
	return one(ctx, q.sql, column[[]byte], `SELECT data FROM attachments WHERE message_id = $1 AND ordinal = $2`, id.String(), index)
}
