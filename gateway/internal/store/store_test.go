package store

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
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
	name := "/データ #1"
	if runtime.GOOS != "windows" {
		name += "?"
	}
	s := openIn(t, t.TempDir()+name)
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

func theChronologyIsAppendOnly(t *testing.T, s *Store) {
	check(t, s.Write(t.Context(), func(ctx context.Context, tx *Tx) error { return tx.Append(ctx, Entry{Kind: "received"}) }))
	for _, query := range []string{"UPDATE chronology SET kind = 'x'", "UPDATE chronology SET message = 1", "DELETE FROM chronology"} {
		if err := run(t, s, query); err == nil || !strings.Contains(err.Error(), "append-only") {
			t.Errorf("%s: %v", query, err)
		}
	}
}
