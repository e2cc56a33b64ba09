package store

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
)

// Entry is a line of the chronology (クロノロ). It is never removed, and only a purge erases its words.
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

// Erased stands where a purge has removed words.
var Erased = message.Phrase{JA: "（保存期間を過ぎたため消去）", EN: "(purged after the retention period)"}

func optional(id message.ID) string {
	if id == (message.ID{}) {
		return ""
	}
	return id.String()
}

// Append adds a line, chained to the last. Writes must take turns: two that
// overlapped would ask for one seq, and the second would fail.
func (tx *Tx) Append(ctx context.Context, e Entry) error {
	seq, errSeq := tx.seqOf(ctx, e.Case)
	head, err := tx.chainedHead(ctx)
	if err = errors.Join(err, errSeq); err != nil {
		return err
	}
	l := line{
		seq: head.Line + 1, at: e.At.UnixMilli(), caseID: optional(e.Case), kind: e.Kind, from: storable(e.From), to: storable(e.To), channel: e.Channel,
		original: optional(e.Original), ja: storable(e.JA), en: storable(e.EN), drill: bit(e.Drill), action: storable(e.Action), owner: e.Owner,
	}
	l.chain(head.Hash)
	tx.head = &Head{l.seq, l.hash}
	return tx.sql.exec(ctx, `INSERT OR FAIL INTO chronology (seq, at, case_id, kind, from_body, to_body, channel, original, ja, en, drill, action, owner, hash, salt, message)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)`,
		l.seq, l.at, l.caseID, l.kind, l.from, l.to, l.channel, l.original, l.ja, l.en, l.drill, l.action, l.owner, l.hash, l.salt, seq)
}

// storable is text that every database gives back as it was given, which its hash depends on.
func storable(s string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(s, "\ufffd"), "\x00", "\ufffd")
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
	c.when(f.Case != message.ID{}, ofCase("?"), f.Case.String(), f.Case.String())
	c.when(f.Drill != nil, `COALESCE(m.drill, c.drill) = ?`, bit(f.Drill != nil && *f.Drill))
	c.when(f.Main, `c.kind NOT IN ('attempt', 'taken', 'stored', 'routed', 'failed', 'unknown', 'unconfirmed', 'relayed', 'automatic', 'dkim', 'reminded', 'faxed')
		AND (c.kind <> 'health' OR c.to_body = '') AND (m.is_call IS NULL OR m.is_call = 0 OR c.kind IN ('escalated', 'overdue'))`)
	// Of its own orders, the gateway's lines about one member are not for another.
	c.when(f.Party != "", `(c.owner = ? OR c.kind = 'incident' OR EXISTS (SELECT 1 FROM parties p WHERE p.body = ? AND p.seq = m.seq)
		AND (m.is_group = 0 OR ? IN (m.sender, c.from_body, c.to_body)))`, f.Party, f.Party, f.Party)
	return all(ctx, q.sql, scanEntry, `SELECT c.seq, at, case_id, kind, from_body, to_body, channel, original, ja, en, COALESCE(m.drill, c.drill), action, digest IS NOT NULL
		FROM chronology c LEFT JOIN messages m ON m.id = c.case_id`+c.String()+` ORDER BY c.seq`+map[bool]string{true: ` DESC`}[f.Backward]+` LIMIT $`+strconv.Itoa(len(c.args)+1),
		append(c.args, f.Limit)...)
}

func scanEntry(rows row) (e Entry, err error) {
	var at int64
	var id, original string
	var erased bool
	err = rows.Scan(&e.Seq, &at, &id, &e.Kind, &e.From, &e.To, &e.Channel, &original, &e.JA, &e.EN, &e.Drill, &e.Action, &erased)
	if erased {
		e.Phrase = Erased
	}
	e.At = time.UnixMilli(at)
	e.Case, _ = message.ParseID(id) // empty is the zero id
	e.Original, _ = message.ParseID(original)
	return e, err
}
