package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/routing"
)

// PurgeKind is the kind of the line that begins a purge. Its Action is the
// cutoff, in RFC 3339: only older lines may have lost their words.
const PurgeKind = "purge"

// Aged is a case as a purge sees it.
type Aged struct {
	ID   message.ID
	Case *routing.Case
	// First and Last are the times of its lines, and LastLine the last one's Seq.
	First, Last time.Time
	LastLine    int64
	// Purged is true if nothing has happened since a purge, and Busy while a send or a scan is queued.
	Purged, Busy bool
	// Files counts its attachments, and Lines the lines that a purge would erase.
	Files, Lines int
}

// Lines of these kinds are worded by the gateway alone, from the names of bodies and channels.
const worded = `digest IS NULL AND kind NOT IN ('received', 'routed', 'held', 'attempt', 'taken', 'stored', 'relayed', 'reminded', 'unreachable', 'overdue', 'abandoned', 'replaced', 'dkim')`

var selectAged = strings.ReplaceAll(`SELECT c.id, c.ledger,
	COALESCE((SELECT MIN(at) FROM chronology WHERE {its}), 0), COALESCE((SELECT MAX(at) FROM chronology WHERE {its}), 0),
	COALESCE((SELECT MAX(seq + 0) FROM chronology WHERE {its}), 0), COALESCE((SELECT line FROM purged_cases WHERE case_id = c.id), -1),
	EXISTS (SELECT 1 FROM outbox WHERE {its}) OR EXISTS (SELECT 1 FROM scans WHERE id = c.id),
	(SELECT COUNT(*) FROM attachments WHERE message_id = c.id), (SELECT COUNT(*) FROM chronology WHERE {its} AND `+worded+`)
	FROM cases c `, "{its}", ofCase("c.id"))

func scanAged(rows row) (a Aged, err error) {
	var id, ledger []byte
	var first, last, purgedAt int64
	if err = rows.Scan(&id, &ledger, &first, &last, &a.LastLine, &purgedAt, &a.Busy, &a.Files, &a.Lines); err != nil {
		return a, err
	}
	a.Case, a.First, a.Last, a.Purged = &routing.Case{}, time.UnixMilli(first), time.UnixMilli(last), purgedAt >= a.LastLine
	return a, errors.Join(a.ID.UnmarshalText(id), a.Case.UnmarshalJSON(ledger))
}

// AgedAfter lists the next few cases in the order of their ids. The zero id is the start.
func (q Queries) AgedAfter(ctx context.Context, after message.ID) ([]Aged, error) {
	return all(ctx, q.sql, scanAged, selectAged+`WHERE c.id > $1 ORDER BY c.id LIMIT 100`, optional(after))
}

// Aged returns one.
func (q Queries) Aged(ctx context.Context, id message.ID) (Aged, error) {
	return one(ctx, q.sql, scanAged, selectAged+`WHERE c.id = $1`, id.String())
}

// ForgetCase stores a case without its names, and removes its attachments and the words of its lines.
func (tx *Tx) ForgetCase(ctx context.Context, a Aged) error {
	id := a.ID.String()
	if a.Case.InTransit() { // if it is entrusted again, it must be stored again
		if err := tx.sql.exec(ctx, `DELETE FROM originals WHERE id = $1`, id); err != nil {
			return err
		}
	}
	a.Case.Forget()
	lines, err := all(ctx, tx.sql, scanLine, selectLines+`WHERE `+ofCase("$1")+` AND `+worded, id)
	if err != nil {
		return err
	}
	return errors.Join(tx.PutCase(ctx, a.ID, a.Case), tx.erase(ctx, lines), tx.sql.exec(ctx, `DELETE FROM attachments WHERE message_id = $1`, id),
		tx.sql.exec(ctx, `INSERT INTO purged_cases (case_id, line) VALUES ($1, $2) ON CONFLICT (case_id) DO UPDATE SET line = excluded.line`, id, a.LastLine))
}

// RewriteMessage stores a record that has lost its details, in the message, its report and the search index.
func (tx *Tx) RewriteMessage(ctx context.Context, r *Record) error {
	if err := errors.Join(tx.Index(ctx, r.Seq, nil), tx.PutMessage(ctx, r)); err != nil {
		return err
	}
	report, err := one(ctx, tx.sql, scanJSON[Report], `SELECT report FROM reports WHERE `+ofMessage, r.ID.String())
	if errors.Is(err, ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	for field := range report.Fields {
		if report.Fields[field] = r.Fields[field]; r.Fields[field] == nil {
			delete(report.Fields, field)
		}
	}
	report.EnteredBy = r.EnteredBy
	document, err := report.encode()
	if err != nil {
		return err
	}
	return tx.sql.exec(ctx, `UPDATE reports SET report = $2, outline = '' WHERE `+ofMessage, r.ID.String(), document)
}

func (tx *Tx) erase(ctx context.Context, lines []line) error {
	for _, l := range lines {
		digest := l.wordsDigest()
		if l.kind == manualKind {
			l.from, l.to = "", ""
		}
		if err := tx.sql.exec(ctx, `UPDATE chronology SET from_body = $1, to_body = $2, ja = '', en = '', action = '', salt = NULL, digest = $3 WHERE seq = $4`, l.from, l.to, digest, l.seq); err != nil {
			return err
		}
	}
	return nil
}

const oldManual = `message = 0 AND case_id = '' AND kind = '` + manualKind + `' AND digest IS NULL AND at < $1 AND seq <= $2`

// OldManualLines counts the lines up to last that people wrote before a time, and that still have their words.
func (q Queries) OldManualLines(ctx context.Context, before time.Time, last int64) (int, error) {
	return one(ctx, q.sql, column[int], `SELECT COUNT(*) FROM chronology WHERE `+oldManual, before.UnixMilli(), last)
}

// EraseManualLines erases some of them, and reports false once there are none.
func (tx *Tx) EraseManualLines(ctx context.Context, before time.Time, last int64) (bool, error) {
	lines, err := all(ctx, tx.sql, scanLine, selectLines+`WHERE `+oldManual+` LIMIT 500`, before.UnixMilli(), last)
	if err != nil {
		return false, err
	}
	return len(lines) > 0, tx.erase(ctx, lines)
}

// Citation is a line, or a message, that rests on an original stored under another case.
type Citation struct {
	Case, Original message.ID
	At             time.Time
}

// Cursor is how far the citations have been read.
type Cursor struct{ line, message int64 }

// Citations lists the next ones, and reports whether there may be more.
func (q Queries) Citations(ctx context.Context, c *Cursor) (found []Citation, more bool, err error) {
	const span = 5000
	head, errHead := q.Head(ctx)
	last, errLast := one(ctx, q.sql, column[int64], `SELECT COALESCE(MAX(seq), 0) FROM messages`)
	if err := errors.Join(errHead, errLast); err != nil {
		return nil, false, err
	}
	next := Cursor{min(c.line+span, head.Line), min(c.message+span, last)}
	lines, errLines := all(ctx, q.sql, scanLine, selectLines+`WHERE seq > $1 AND seq <= $2 AND original NOT IN ('', case_id)`, c.line, next.line)
	records, errRecords := all(ctx, q.sql, scanJSON[Record], `SELECT record FROM messages WHERE seq > $1 AND seq <= $2 AND record LIKE '%"original":%'`, c.message, next.message)
	for _, l := range lines {
		cited := Citation{At: time.UnixMilli(l.at)}
		cited.Case, _ = message.ParseID(l.caseID) // empty is the zero id
		cited.Original, _ = message.ParseID(l.original)
		found = append(found, cited)
	}
	for _, r := range records {
		found = append(found, Citation{r.ID, r.Original, r.ReceivedAt})
	}
	*c = next
	return found, next != Cursor{head.Line, last}, errors.Join(errLines, errRecords)
}

// Held is an original without its bytes.
type Held struct {
	Original
	Size int64
	// Stray is true if there is no such case. Wanted is true while a scan or a relay needs it.
	Stray, Wanted bool
}

// HeldAfter lists the next few originals in the order of their ids.
func (q Queries) HeldAfter(ctx context.Context, after message.ID) ([]Held, error) {
	return all(ctx, q.sql, func(rows row) (h Held, err error) {
		var id, caseID []byte
		if err = rows.Scan(&id, &caseID, &h.Format, &h.Size, &h.Stray, &h.Wanted); err != nil {
			return h, err
		}
		return h, errors.Join(h.ID.UnmarshalText(id), h.Case.UnmarshalText(caseID))
	}, `SELECT o.id, o.case_id, o.format, length(o.data), c.id IS NULL, COALESCE(c.state, '-') = '' OR EXISTS (SELECT 1 FROM scans WHERE id = o.id)
		FROM originals o LEFT JOIN cases c ON c.id = o.case_id WHERE o.id > $1 ORDER BY o.id LIMIT 100`, optional(after))
}

// EmptyOriginal removes an input's bytes. Its id stays, so that a repeat is still known.
func (tx *Tx) EmptyOriginal(ctx context.Context, id message.ID) error {
	return tx.sql.exec(ctx, `UPDATE originals SET data = $1 WHERE id = $2`, []byte{}, id.String())
}

// ScrubShared has PostgreSQL rewrite the tables, so that they keep no old row,
// and sample them anew. It may take longer than any other statement is allowed.
func (s *Store) ScrubShared(ctx context.Context) error {
	_, err := s.readers.ExecContext(ctx, `VACUUM (FULL, ANALYZE) messages, cases, originals, attachments, outbox, reports, search, chronology, fragments`)
	return away(err)
}
