package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/routing"
)

// Progress is told how far long work has come. total is 0 where that is not known.
type Progress func(stage message.Phrase, done, total int64)

// Audit is what was found in a store.
type Audit struct {
	Messages, Lines int64
	// Erased counts the lines whose words a purge has removed.
	Erased int64
	// Head has no hash if the chronology is empty, or still as it was before there was a chain.
	Head Head
	// Faults holds the first few, and FaultCount counts them all.
	Faults     []message.Phrase
	FaultCount int
}

func (a *Audit) fault(ja, en string, args ...string) {
	const mostListed = 20
	if a.FaultCount++; len(a.Faults) < mostListed {
		a.Faults = append(a.Faults, message.Phrasef(ja, en, args...))
	}
}

// Verify reads every record and the whole chain, while a daemon may go on
// writing. noted, if given, is the start of a hash that the chain once ended in.
func (q Queries) Verify(ctx context.Context, noted []byte, progress Progress) (a Audit, err error) {
	for i, check := range recordChecks {
		progress(message.Phrase{JA: "記録を読んでいます", EN: "reading the records"}, int64(i), int64(len(recordChecks)))
		read, err := check.run(ctx, q, &a)
		if err != nil {
			return a, err
		}
		if check.table == "messages" {
			a.Messages = read
		}
	}
	err = q.verifyChain(ctx, &a, noted, progress)
	return a, err
}

// recordCheck decodes one column of a table, which it walks by the unique column order.
// name is what a fault calls the row, and whole a condition that the row's fellows are there.
type recordCheck struct {
	table, order, name, column, whole string
	decode                            func(document []byte) error
}

func decodeAs[T any](document []byte) error { return json.Unmarshal(document, new(T)) }

var recordChecks = []recordCheck{
	{"messages", "seq", "id", "record", "EXISTS (SELECT 1 FROM cases WHERE id = t.id)", decodeAs[Record]},
	{"cases", "id", "id", "ledger", "state = '' OR EXISTS (SELECT 1 FROM messages WHERE id = t.id)", decodeAs[routing.Case]},
	{"outbox", "seq", "case_id || ' ' || attempt", "send",
		"EXISTS (SELECT 1 FROM cases WHERE id = t.case_id) AND message IN (0, COALESCE((SELECT seq FROM messages WHERE id = t.case_id), 0))", decodeAs[routing.Send]},
	{"reports", "seq", "message_id", "report", "EXISTS (SELECT 1 FROM messages WHERE seq = t.message AND id = t.message_id)", decodeAs[Report]},
	{"incidents", "seq", "id", "record", "1 = 1", decodeAs[Incident]},
	{"originals", "id", "id", "case_id", "1 = 1", func(id []byte) error { return new(message.ID).UnmarshalText(id) }},
	{"reply_references", "reference", "reference", "case_id", "EXISTS (SELECT 1 FROM cases WHERE id = t.case_id)", func(id []byte) error { return new(message.ID).UnmarshalText(id) }},
}

func (c recordCheck) run(ctx context.Context, q Queries, a *Audit) (read int64, err error) {
	query := `SELECT ` + strings.Join([]string{c.order, c.name, c.column, c.whole}, ", ") + ` FROM ` + c.table + ` t WHERE ` + c.order + ` > $1 ORDER BY 1 LIMIT 500`
	for after := map[bool]string{true: "-1"}[c.order == "seq"]; ; {
		page, err := all(ctx, q.sql, func(rows row) (key string, err error) {
			var name string
			var document []byte
			var whole bool
			if err = rows.Scan(&key, &name, &document, &whole); err != nil {
				return key, err
			}
			if c.decode(document) != nil { // the error might quote a name
				a.fault("%s の記録 %s を読めません", "a record in %s does not decode: %s", c.table, name)
			} else if !whole {
				a.fault("%s の記録 %s に対応する伝達がありません", "a record in %s has lost its message or case: %s", c.table, name)
			}
			return key, nil
		}, query, after)
		if err != nil || len(page) == 0 {
			return read, err
		}
		read, after = read+int64(len(page)), page[len(page)-1]
	}
}

// chainWalk checks the lines in order.
type chainWalk struct {
	*Audit
	previous line
	chained  bool // a line with a hash has been seen
	// unexplained is the newest erased line that no purge has yet accounted for.
	unexplained *line
}

func (q Queries) verifyChain(ctx context.Context, a *Audit, noted []byte, progress Progress) (err error) {
	if a.Head, err = q.Head(ctx); errors.Is(err, ErrNotFound) {
		a.fault("クロノロの末尾の記録がありません", "the record of the chronology's end is missing")
	} else if err != nil {
		return err
	}
	w, found := chainWalk{Audit: a}, noted == nil
	// It reads past the head, to see the line of a purge that began meanwhile.
	err = q.eachLine(ctx, math.MaxInt64, func(l line) error {
		progress(message.Phrase{JA: "クロノロを照合しています", EN: "checking the chronology"}, min(l.seq, a.Head.Line), a.Head.Line)
		found = found || bytes.HasPrefix(l.hash, noted)
		w.visit(l)
		return nil
	})
	if err != nil {
		return err
	}
	if w.previous.seq < a.Head.Line {
		w.missing(a.Head.Line + 1)
	}
	if l := w.unexplained; l != nil {
		a.fault("クロノロの %s 行目は、purge の記録なしに消去されています", "line %s of the chronology was erased, and no purge accounts for it", number(l.seq))
	}
	if !found {
		a.fault("控えたハッシュがクロノロにありません。書き直されたか、控えより前のデータです", "the noted hash is not in the chronology: that was rewritten, or this data is older than the note")
	}
	return nil
}

func number(n int64) string { return strconv.FormatInt(n, 10) }

func (w *chainWalk) missing(next int64) {
	w.fault("クロノロの %s〜%s 行目がありません", "lines %s to %s of the chronology are missing", number(w.previous.seq+1), number(next-1))
}

func (w *chainWalk) visit(l line) {
	words := l.ja + l.en + l.action
	if l.kind == manualKind {
		words += l.from + l.to
	}
	switch {
	case l.seq > w.previous.seq+1:
		w.missing(l.seq)
	case l.hash == nil && w.Head.Hash == nil && !w.chained: // not yet chained
	case !bytes.Equal(l.hash, l.hashAfter(w.previous.hash)), l.digest != nil && words != "", l.misfiled,
		l.seq == w.Head.Line && w.Head.Hash != nil && !bytes.Equal(l.hash, w.Head.Hash):
		w.fault("クロノロの %s 行目は書き換えられたか、順序が変わっています", "line %s of the chronology was edited or moved", number(l.seq))
	}
	w.chained = w.chained || l.hash != nil
	if w.previous, w.Lines = l, w.Lines+1; l.digest != nil {
		if w.Erased++; w.unexplained == nil || l.at > w.unexplained.at {
			w.unexplained = &l
		}
	}
	if l.kind == PurgeKind && w.unexplained != nil {
		if cutoff, err := time.Parse(time.RFC3339, l.action); err == nil && w.unexplained.at < cutoff.UnixMilli() {
			w.unexplained = nil
		}
	}
}
