package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"denrei/codecs/message"
	"denrei/routing"
)

func unwatched(message.Phrase, int64, int64) {}

func audit(t *testing.T, q Queries, noted []byte) Audit {
	t.Helper()
	a, err := q.Verify(t.Context(), noted, unwatched)
	check(t, err)
	return a
}

// chronicled is a folder with one message and five lines, whose guards are down as an intruder would leave them.
func chronicled(t *testing.T) *Store {
	s, err := Open(t.Context(), t.TempDir())
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error {
		r := &Record{Message: message.Message{ID: message.ID{1}}}
		err := errors.Join(tx.PutMessage(ctx, r), tx.PutCase(ctx, r.ID, &routing.Case{}))
		for n := range 5 {
			err = errors.Join(err, tx.Append(ctx, Entry{At: time.Unix(int64(n), 0), Kind: []string{"received", manualKind}[n%2], From: "甲\x00\xff", Phrase: message.Phrase{JA: fmt.Sprint(n)}}))
		}
		return errors.Join(err, tx.sql.exec(ctx, `DROP TRIGGER chronology_no_update`), tx.sql.exec(ctx, `DROP TRIGGER chronology_no_delete`),
			tx.sql.exec(ctx, `DROP TRIGGER chronology_no_refiling`))
	}))
	return s
}

func TestVerifyNamesWhatWasChanged(t *testing.T) {
	cases := map[string]string{
		`SELECT 1`:                             "",
		`DELETE FROM chronology WHERE seq = 1`: "lines 1 to 1 of the chronology are missing",
		`DELETE FROM chronology WHERE seq = 3`: "lines 3 to 3 of",
		`DELETE FROM chronology WHERE seq > 3`: "lines 4 to 5 of",
		`DELETE FROM chronology`:               "lines 1 to 5 of",
		`DELETE FROM chronology_head`:          "end is missing",
		`UPDATE chronology SET seq = 9 WHERE seq = 2; UPDATE chronology SET seq = 2 WHERE seq = 3; UPDATE chronology SET seq = 3 WHERE seq = 9`: "line 2 of the chronology was edited or moved",
		`INSERT INTO chronology (at, case_id, kind, from_body, to_body, channel, original, ja, en) VALUES (0, '', '', '', '', '', '', '', '')`:  "line 6 of the chronology was edited",
		`UPDATE messages SET record = '{"fields": 3}'`: "in messages does not decode: 0100000000000000",
		`UPDATE cases SET ledger = '{'`:                "in cases does not decode",
		`DELETE FROM cases`:                            "in messages has lost",
	}
	for _, column := range strings.Fields("at case_id kind from_body to_body channel original ja en drill action owner hash salt digest message") {
		for _, seq := range []string{"4", "5"} {
			cases[`UPDATE chronology SET `+column+` = 7 WHERE seq = `+seq] = "line " + seq + " of the chronology was edited"
		}
	}
	for change, wanted := range cases {
		s := chronicled(t)
		for query := range strings.SplitSeq(change, ";") {
			check(t, run(t, s, query))
		}
		if faults := audit(t, s.Queries, nil).Faults; !strings.Contains(fmt.Sprint(faults), wanted) || wanted == "" && faults != nil {
			t.Errorf("%s: %v", change, faults)
		}
	}
}

func TestOnlyAPurgeMayEraseWords(t *testing.T) {
	s := chronicled(t)
	noted := audit(t, s.Queries, nil).Head.Hash
	purgeLine := func(cutoff int64) {
		check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error {
			return tx.Append(ctx, Entry{Kind: PurgeKind, Action: time.Unix(cutoff, 0).Format(time.RFC3339)})
		}))
	}
	check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error {
		_, err := tx.EraseManualLines(ctx, time.Unix(9, 0), 5)
		return err
	}))
	purgeLine(3)
	if faults := audit(t, s.Queries, noted).Faults; len(faults) != 1 || !strings.Contains(faults[0].EN, "line 4 of the chronology was erased") {
		t.Error(faults)
	}
	purgeLine(4)
	if a := audit(t, s.Queries, noted); a.Faults != nil || a.Erased != 2 {
		t.Error(a)
	}
	check(t, run(t, s, `UPDATE chronology SET ja = 'words put back' WHERE seq = 2`))
	if a := audit(t, s.Queries, nil); a.FaultCount != 1 {
		t.Error(a)
	}
}

func TestAChainThatWasWorkedOutAnewLacksTheNotedHash(t *testing.T) {
	s := chronicled(t)
	noted := audit(t, s.Queries, nil).Head.Hash[:16]
	check(t, errors.Join(run(t, s, `UPDATE chronology SET ja = 'forged', hash = NULL`), run(t, s, `UPDATE chronology_head SET hash = NULL`)))
	check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error { return tx.Append(ctx, Entry{}) }))
	if alone, beside := audit(t, s.Queries, nil), audit(t, s.Queries, noted); alone.FaultCount != 0 || beside.FaultCount != 1 {
		t.Error(alone, beside)
	}
}
