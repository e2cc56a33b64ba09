package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/routing"
)

// Proof is how a message's sender was established.
type Proof string

// The proofs. An address, a fax number, a sheet, a topic and a name are only claims.
const (
	ByAddress  Proof = "address"
	ByFax      Proof = "fax"
	BySheet    Proof = "sheet"
	ByTopic    Proof = "topic"
	ByName     Proof = "name"
	ByLogin    Proof = "login"
	ByToken    Proof = "token"
	ByKey      Proof = "key"
	ByOperator Proof = "operator"
)

// Record is a message, and how it came here. Its JSON is a stored format.
type Record struct {
	message.Message
	Via        string    `json:"via"`
	ReceivedAt time.Time `json:"received_at"`
	Proof      Proof     `json:"proof,omitempty"`
	// Source is what the proof rests on: an address, a token's name or a gateway.
	Source string `json:"source,omitempty"`
	MailID string `json:"mail_id,omitempty"`
	Key    string `json:"key,omitempty"` // the submitting system's own id
	// Quiet is true when the sender must get no mail in return.
	Quiet bool `json:"quiet,omitempty"`
	// Plain is true when the fields hold all that the message says.
	Plain      bool       `json:"plain,omitempty"`
	Partial    bool       `json:"partial,omitempty"`
	SimilarTo  message.ID `json:"similar_to,omitzero"`
	ReplyTo    message.ID `json:"reply_to,omitzero"`
	Depth      int        `json:"depth,omitempty"` // how many free-text replies lead up to it
	ReplacedBy message.ID `json:"replaced_by,omitzero"`
	DKIM       string     `json:"dkim,omitempty"` // the verdict, once there is one
	// Words holds, for each field, what it was read from.
	Words map[string]string `json:"words,omitempty"`
	// Original is set if it came in one mail with an earlier message, which has the bytes.
	Original message.ID `json:"original,omitzero"`
	// Desk is who at this gateway is to deal with it.
	Desk string `json:"desk,omitempty"`
	// CheckedBy has looked at its first Checked problems.
	CheckedBy string `json:"checked_by,omitempty"`
	Checked   int    `json:"checked,omitempty"`
	// Ask lists the candidates who come after the one addressee.
	Ask []string `json:"ask,omitempty"`
	// Unread lists the pages that are not our sheets, and Suggestion is what OCR made of them.
	Unread     []PageOf `json:"unread,omitempty"`
	Suggestion string   `json:"suggestion,omitempty"`

	Seq     int64  `json:"-"`
	Content []byte `json:"-"`
	// Others is for `parse`: the further reports of the same file.
	Others []*Record `json:"-"`
}

// NeedsReview reports whether it has a problem that nobody here has looked at.
func (r *Record) NeedsReview() bool { return len(r.Problems) > r.Checked }

// Speaker is the body that it came from: its sender, or the one that entered it for the sender.
func (r *Record) Speaker() string {
	if r.EnteredBy != nil {
		return r.EnteredBy.Body
	}
	return r.From
}

// PageOf is one page of one attachment, both from 0.
type PageOf struct {
	Attachment int `json:"attachment"`
	Page       int `json:"page"`
}

// likeness is the same for messages that say the same.
func (r *Record) likeness() (string, error) {
	said := r.Text
	if r.Plain {
		said = ""
	}
	if r.Drill {
		said += "\x00drill"
	}
	fields, err := json.Marshal(r.Fields)
	return message.DeriveID([]byte(r.From), []byte(r.Form), fields, []byte(said)).String(), err
}

// Tracked is a message with its case.
type Tracked struct {
	*Record
	Case *routing.Case
}

// PutMessage stores a new record or rewrites one.
func (tx *Tx) PutMessage(ctx context.Context, r *Record) error {
	likeness, errLikeness := r.likeness()
	document, err := json.Marshal(r)
	if err = errors.Join(err, errLikeness); err != nil {
		return err
	}
	return tx.sql.exec(ctx, `INSERT INTO messages (id, received_at, sender, form, likeness, record, content, drill, is_call, is_group, desk, doubt)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)
		ON CONFLICT (id) DO UPDATE SET sender = excluded.sender, form = excluded.form, likeness = excluded.likeness,
			record = excluded.record, content = excluded.content, drill = excluded.drill, desk = excluded.desk, doubt = excluded.doubt, searchable = 0`,
		r.ID.String(), r.ReceivedAt.UnixMilli(), r.From, r.Form, likeness, string(document), r.Content, bit(r.Drill), bit(r.Call != nil), bit(r.Group), r.Desk, bit(r.NeedsReview()))
}

// LookAlike returns the latest message since a time that says what r says.
func (q Queries) LookAlike(ctx context.Context, r *Record, since time.Time) (message.ID, error) {
	likeness, err := r.likeness()
	if err != nil {
		return message.ID{}, err
	}
	return one(ctx, q.sql, scanID, `SELECT id FROM messages WHERE likeness = $1 AND received_at >= $2 ORDER BY seq DESC LIMIT 1`, likeness, since.UnixMilli())
}

func scanID(rows *sql.Rows) (message.ID, error) {
	written, err := column[string](rows)
	if err != nil {
		return message.ID{}, err
	}
	return message.ParseID(written)
}

const selectTracked = `SELECT m.seq, m.record, m.content, c.ledger FROM messages m JOIN cases c ON c.id = m.id `

func scanTracked(rows *sql.Rows) (Tracked, error) {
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
func (q Queries) UnsentFrom(ctx context.Context, sender, form string, onlyAlarmed bool) ([]Unsent, error) {
	return all(ctx, q.sql, func(rows *sql.Rows) (u Unsent, err error) {
		var id []byte
		err = rows.Scan(&id, &u.Alarm, &u.Channel)
		return u, errors.Join(err, u.ID.UnmarshalText(id))
	}, `SELECT m.id, l.alarm, COALESCE(o.channel, '') FROM (SELECT seq FROM messages WHERE sender = $1 AND form = $2 ORDER BY seq DESC LIMIT 4) recent
		CROSS JOIN listing l ON l.seq = recent.seq CROSS JOIN messages m ON m.seq = l.seq LEFT JOIN outbox o ON o.case_id = m.id AND o.started = 0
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
	return one(ctx, q.sql, func(rows *sql.Rows) (Original, error) {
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
