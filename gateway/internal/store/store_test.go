package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pressly/goose/v3"

	"denrei/codecs/message"
)

func openIn(t *testing.T, folder string) *Store {
	t.Helper()
	s, err := Open(t.Context(), folder)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func fresh(t *testing.T) *Store {
	t.Helper()
	s := openIn(t, t.TempDir()+"/データ #1?")
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, s *Store, query string) error {
	return s.Write(t.Context(), func(ctx context.Context, tx *Tx) error { return tx.sql.exec(ctx, query) })
}

func TestCommitsAreSynced(t *testing.T) {
	check(t, fresh(t).Write(t.Context(), func(ctx context.Context, tx *Tx) error {
		const full = 2
		level, err := one(ctx, tx.sql, column[int], "PRAGMA synchronous")
		if level != full {
			t.Errorf("synchronous is %d", level)
		}
		return err
	}))
}

func TestASecondDaemonIsRefusedButACommandIsNot(t *testing.T) {
	folder := t.TempDir()
	first := openIn(t, folder)
	if _, err := Open(t.Context(), folder); err == nil || !strings.Contains(err.Error(), "in use by another denrei") {
		t.Fatal(err)
	}
	beside, err := OpenBeside(t.Context(), folder)
	check(t, err)
	check(t, errors.Join(beside.Close(), first.Close()))
	check(t, openIn(t, folder).Close())
}

func TestDataFromANewerVersionIsRefused(t *testing.T) {
	folder := t.TempDir()
	s := openIn(t, folder)
	check(t, errors.Join(run(t, s, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, 1)"), s.Close()))
	if _, err := Open(t.Context(), folder); err == nil || !strings.Contains(err.Error(), "newer denrei") {
		t.Fatal(err)
	}
}

func TestASendQueuedUnderTheFirstSchemaSurvivesTheUpgrade(t *testing.T) {
	folder := t.TempDir()
	db, errDB := connect(filepath.Join(folder, "denrei.db"))
	scripts, errScripts := fs.Sub(migrations, "migrations/sqlite")
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, scripts)
	check(t, errors.Join(err, errDB, errScripts))
	_, errUp := provider.UpTo(t.Context(), 1)
	_, err = db.ExecContext(t.Context(), `INSERT INTO outbox (case_id, attempt, channel, urgency, size, send) VALUES ('0102030405060708', 1, 'vhf', 2, 64, '{"attempt":1,"next":"umibe"}')`)
	check(t, errors.Join(errUp, err, db.Close()))

	s := openIn(t, folder)
	check(t, errors.Join(s.Write(t.Context(), func(ctx context.Context, tx *Tx) error {
		o, err := tx.ClaimAbreast(ctx, Claimant{}, "vhf", 9, 1, 1)
		if o.Next != "umibe" {
			t.Errorf("%+v", o)
		}
		return err
	}), s.Close()))
}

// together makes all the writes wait for one commit, and returns their errors.
func together(t *testing.T, s *Store, writes ...Work) []error {
	holding, release := make(chan struct{}), make(chan struct{})
	var all sync.WaitGroup
	all.Go(func() {
		_ = s.Write(t.Context(), func(context.Context, *Tx) error { close(holding); <-release; return nil })
	})
	<-holding
	faults := make([]error, len(writes))
	for i, write := range writes {
		all.Go(func() { faults[i] = s.Write(t.Context(), write) })
		for len(s.writer.jobs) <= i {
			time.Sleep(time.Millisecond)
		}
	}
	close(release)
	all.Wait()
	return faults
}

func writesShareACommitAndFailAlone(t *testing.T, s *Store) {
	var confirmed []string
	write := func(name string, then func(context.Context) error) Work {
		return func(ctx context.Context, tx *Tx) error {
			tx.OnCommit(func() { confirmed = append(confirmed, name) })
			return errors.Join(tx.PutMemo(ctx, name, "kept"), then(ctx))
		}
	}
	faults := together(t, s,
		write("first", func(context.Context) error { return nil }),
		write("fails", func(context.Context) error { return errors.New("no") }),
		write("panics", func(context.Context) error { panic("no") }),
		write("last", func(ctx context.Context) error {
			if seen, _ := s.Memo(ctx, "first"); seen != "" {
				return errors.New("the first write had a commit of its own")
			}
			return nil
		}))
	for i, name := range []string{"first", "fails", "panics", "last"} {
		if value, err := s.Memo(t.Context(), name); err != nil || (value == "kept") != (faults[i] == nil) {
			t.Errorf("%s: stored %q, and Write said %v", name, value, faults[i])
		}
	}
	if fmt.Sprint(confirmed) != "[first last]" {
		t.Error(confirmed, faults)
	}
}

func TestAFullDiskFailsOnlyWhatDoesNotFitAndMends(t *testing.T) {
	s := fresh(t)
	original := func(size int) Work {
		return func(ctx context.Context, tx *Tx) error {
			_, err := tx.AddOriginal(ctx, Original{ID: message.NewID(), Data: make([]byte, size)})
			return err
		}
	}
	check(t, run(t, s, "PRAGMA max_page_count = 100"))
	if faults := together(t, s, original(10), original(1<<20)); faults[0] != nil || faults[1] == nil || s.Failure() == nil {
		t.Fatal(faults, s.Failure())
	}
	check(t, run(t, s, "PRAGMA max_page_count = 100000"))
	if s.Failure() == nil {
		t.Fatal("a commit of nothing cleared the failure")
	}
	check(t, s.Write(t.Context(), original(1<<20)))
	check(t, s.Failure())
}

func theChronologyIsAppendOnly(t *testing.T, s *Store) {
	check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error { return tx.Append(ctx, Entry{Kind: "received"}) }))
	for _, query := range []string{"UPDATE chronology SET kind = 'x'", "DELETE FROM chronology"} {
		if err := run(t, s, query); err == nil || !strings.Contains(err.Error(), "append-only") {
			t.Errorf("%s: %v", query, err)
		}
	}
}
