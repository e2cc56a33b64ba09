package store

import (
	"context"
	"database/sql"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pressly/goose/v3"

	"denrei/codecs/message"
)

// storeUnder fills a database at an earlier migration, and closes it.
func storeUnder(t *testing.T, db *sql.DB, dialect goose.Dialect, version int64, rows string) {
	scripts := sure(fs.Sub(migrations, "migrations/"+strings.TrimSuffix(string(dialect), "3")))
	sure(sure(goose.NewProvider(dialect, db, scripts)).UpTo(t.Context(), version))
	sure(db.ExecContext(t.Context(), rows))
	check(t, db.Close())
}

func openStoredUnder(t *testing.T, version int64, rows string) *Store {
	folder := t.TempDir()
	storeUnder(t, sure(connect(filepath.Join(folder, databaseFile))), goose.DialectSQLite3, version, rows)
	s := openIn(t, folder)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func TestASendQueuedUnderTheFirstSchemaSurvivesTheUpgrade(t *testing.T) {
	s := openStoredUnder(t, 1, `INSERT INTO outbox (case_id, attempt, channel, urgency, size, send) VALUES ('0102030405060708', 1, 'vhf', 2, 64, '{"attempt":1,"next":"umibe"}')`)
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		o, err := tx.ClaimAbreast(ctx, Claimant{}, "vhf", 9, 1, 1)
		reads(t, o.Next, "umibe")
		return []error{err}
	})
}

// A message with a line, a send and a report, and a frame in transit with a send.
const rowsOfMigration8 = `
INSERT INTO messages (id, received_at, sender, form, likeness, record) VALUES ('0100000000000000', 0, 'minato', 'kochi/1', '', '{"id":"0100000000000000"}');
INSERT INTO cases (id, state, alarm, stalled, ledger) VALUES ('0100000000000000', 'sending', '', 0, '{}'), ('0900000000000000', '', '', 0, '{}');
INSERT INTO chronology (seq, at, case_id, kind, from_body, to_body, channel, original, ja, en) VALUES (1, 0, '0100000000000000', 'received', '', '', '', '', '', '');
INSERT INTO outbox (case_id, attempt, channel, urgency, size, send, origin, turn) VALUES
	('0100000000000000', 1, 'vhf', 2, 64, '{"attempt":1}', 'minato', 2), ('0900000000000000', 1, 'vhf', 2, 64, '{"attempt":1}', '', 1);
INSERT INTO reports (message_id, facility, drill, received_at, report) VALUES
	('0100000000000000', 'minato', 0, 0, '{"message":"0100000000000000","form":"kochi/1","as_of":"2026-12-21T11:00:00+09:00","fields":{"power":true}}')`

func TestRowsOfMigration8AreFoundUnderTheirMessage(t *testing.T) {
	rowsOfMigration8AreFound(t, openStoredUnder(t, 8, rowsOfMigration8))
}

func rowsOfMigration8AreFound(t *testing.T, s *Store) {
	current := func() []byte {
		return each(sure(s.Reports(t.Context(), "minato", false, time.UnixMilli(0))), func(r Report) byte { return r.Message[0] })
	}
	reads(t, audit(t, s.Queries, nil).Faults, "[]")
	given(t, s, func(ctx context.Context, tx *Tx) (faults []error) {
		waiting, _, err := tx.Waiting(ctx, numbered(1))
		reads(t, len(waiting), "1")
		for _, want := range []string{"9 true", "1 true"} {
			o := sure(tx.Claim(ctx, Claimant{}, "vhf", 9))
			reads(t, fmt.Sprint(o.Case[0], sure(tx.Dequeue(ctx, o))), want)
		}
		newer := Report{Message: numbered(2), Facility: "minato", Form: "kochi/1", AsOf: noon, ReceivedAt: noon, Fields: message.Fields{"power": message.Flag(false)}}
		return []error{
			err, putListed(ctx, tx, &Record{Message: message.Message{ID: numbered(2)}}, Listing{}), tx.PutReport(ctx, newer, false),
			tx.Append(ctx, Entry{Case: numbered(2), Kind: "received"}), tx.Append(ctx, Entry{Case: numbered(1), Kind: "taken"}),
		}
	})
	reads(t, each(sure(s.Chronology(t.Context(), Lines{Case: numbered(1), Limit: 9})), func(e Entry) string { return e.Kind }), "[received taken]")
	reads(t, sure(s.Aged(t.Context(), numbered(1))).LastLine, "3")
	reads(t, current(), "[2]")
	for n, want := range []string{"[1]", "[]"} {
		given(t, s, func(ctx context.Context, tx *Tx) []error {
			return []error{tx.DropReport(ctx, numbered(byte(2-n)), "minato", false)}
		})
		reads(t, current(), want)
	}
	reads(t, audit(t, s.Queries, nil).Faults, "[]")
}

// The rows of one case, and a facility's current reports, must be found through an index, however many others there are.
func TestNoQuestionAboutOneCaseWalksATable(t *testing.T) {
	s, id := fresh(t), numbered(1)
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		r := &Record{Message: message.Message{ID: id}}
		_, _, err := tx.Waiting(ctx, id)
		return []error{
			err, putListed(ctx, tx, r, Listing{}), tx.PutReport(ctx, Report{Message: id}, false), tx.RewriteMessage(ctx, r), tx.DropReport(ctx, id, "", false),
			tx.PutLinked(ctx, r, noon), tx.Withdraw(ctx, id, 1), errorOf(tx.Dequeue(ctx, Outgoing{})), errorOf(tx.UnsentFrom(ctx, "", "", false)), tx.ForgetCase(ctx, sure(tx.Aged(ctx, id))),
			errorOf(tx.Reports(ctx, "minato", false, noon)), errorOf(tx.Chronology(ctx, Lines{Case: id})), errorOf(tx.Chronology(ctx, Lines{Case: id, Backward: true, Party: "umibe"})),
		}
	})
	walk := regexp.MustCompile(`SCAN (?:c|o|m|chronology|outbox|reports|messages|cases)\b|\(rowid[<>]|\(message=\?\)$`)
	for _, query := range slices.Collect(s.writer.sql.direct.Queries()) {
		unknowns := slices.Repeat([]any{"1"}, 20)
		for _, step := range sure(all(t.Context(), s.sql, func(rows row) (step string, err error) {
			err = rows.Scan(new(int), new(int), new(int), &step)
			return step, err
		}, "EXPLAIN QUERY PLAN "+query, unknowns...)) {
			if walk.MatchString(step) || strings.HasPrefix(query, "SELECT") && strings.Contains(step, "reports_by_facility") {
				t.Errorf("%s in %s", step, query)
			}
		}
	}
}
