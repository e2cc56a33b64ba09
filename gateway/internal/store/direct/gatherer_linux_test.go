package direct

import (
	"bytes"
	"database/sql"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// disk stands beneath the gatherer, and notes each write and sync of the log.
var disk struct {
	own    methods
	calls  []string
	failAt int // the call, from 1, that fails
}

func noted(call string, failure int32, pass func() int32) int32 {
	if disk.calls = append(disk.calls, call); len(disk.calls) == disk.failAt {
		return failure
	}
	return pass()
}

func notedWrite(thread *libc.TLS, file, data uintptr, size int32, offset int64) int32 {
	return noted("write", sqlite3.SQLITE_FULL, func() int32 { return function[transfer](disk.own.FxWrite)(thread, file, data, size, offset) })
}

func notedSync(thread *libc.TLS, file uintptr, flags int32) int32 {
	return noted("sync", sqlite3.SQLITE_IOERR_FSYNC, func() int32 {
		return function[func(*libc.TLS, uintptr, int32) int32](disk.own.FxSync)(thread, file, flags)
	})
}

// commitWatched commits 70 pages or so, and returns what the log's file was asked to do.
func commitWatched(t *testing.T, c *Conn, failAt int) (calls string, err error) {
	run(t, c, `BEGIN IMMEDIATE`)
	run(t, c, `INSERT INTO t (value) VALUES (zeroblob(280000))`)
	file, standIn := at[sqlite3.Tsqlite3_file](c.logFile()), allocate(c.thread, methodsRoom)
	own := file.FpMethods
	defer func() { file.FpMethods = own; libc.Xfree(c.thread, standIn) }()
	disk.own, disk.calls, disk.failAt = *at[methods](own), nil, failAt
	m := at[methods](standIn)
	*m, file.FpMethods = disk.own, standIn
	m.FxWrite, m.FxSync = functionPointer(notedWrite), functionPointer(notedSync)
	err = c.Commit()
	if file.FpMethods != standIn {
		t.Error("the gatherer has not stepped aside")
	}
	return strings.Join(disk.calls, " "), err
}

func contents(t *testing.T, db *sql.DB) map[int][]byte {
	rows, err := db.QueryContext(t.Context(), `SELECT id, value FROM t`)
	check(t, err)
	found := map[int][]byte{}
	for rows.Next() {
		var id int
		var value []byte
		check(t, rows.Scan(&id, &value))
		found[id] = value
	}
	check(t, errors.Join(rows.Err(), rows.Close()))
	var verdict string
	if check(t, db.QueryRowContext(t.Context(), `PRAGMA integrity_check`).Scan(&verdict)); verdict != "ok" {
		t.Fatal(verdict)
	}
	return found
}

func TestACommitIsWrittenInAFewPiecesAndThenSynced(t *testing.T) {
	c, _, _ := fresh(t)
	if calls, err := commitWatched(t, c, 0); err != nil || calls != "write write write sync" {
		t.Errorf("got %s, %v", calls, err)
	}
}

func TestAFailureOfAnyPieceFailsTheCommit(t *testing.T) {
	c, other, _ := fresh(t)
	for i, want := range []int{sqlite3.SQLITE_FULL, sqlite3.SQLITE_FULL, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_FSYNC} {
		_, err := commitWatched(t, c, i+1)
		if coded, _ := errors.AsType[*Error](err); coded == nil || coded.Code() != want || len(disk.calls) != i+1 {
			t.Fatalf("call %d failed, yet got %v after %s", i+1, err, disk.calls)
		}
		_ = c.Script(`ROLLBACK`) // SQLite may have rolled back already
		_, err = commitWatched(t, c, 0)
		if check(t, err); len(contents(t, other)) != i+1 {
			t.Fatalf("after a failure of call %d, want only the next commit's row", i+1)
		}
	}
}

// With a small cache and a short log, SQLite also writes before a commit, rewrites
// and rereads those pages, and starts the log over. Another connection writes between.
func TestEveryCommitIsWholeToAReaderAndAfterACrash(t *testing.T) {
	c, other, path := fresh(t)
	check(t, c.Script(`PRAGMA cache_size = 20; PRAGMA wal_autocheckpoint = 150; PRAGMA journal_size_limit = 100000`))
	bits := rand.NewChaCha8([32]byte{})
	dice, stored := rand.New(bits), map[int][]byte{}
	for round := range 120 {
		changed := maps.Clone(stored)
		run(t, c, `BEGIN IMMEDIATE`)
		for range dice.IntN(8) {
			id, value := dice.IntN(12), make([]byte, 1+dice.IntN([]int{100, 9000, 150_000}[dice.IntN(3)]))
			_, _ = bits.Read(value) // it never fails
			changed[id] = value
			run(t, c, `REPLACE INTO t VALUES (?, ?)`, id, value)
		}
		if dice.IntN(5) == 0 {
			run(t, c, `ROLLBACK`)
			stored[99] = []byte{byte(round)}
			_, err := other.ExecContext(t.Context(), `REPLACE INTO t VALUES (99, ?)`, stored[99])
			check(t, err)
		} else {
			check(t, c.Commit())
			stored = changed
		}
		readers := []*sql.DB{other}
		if round%6 == 0 {
			readers = append(readers, afterACrash(t, path))
		}
		if slices.ContainsFunc(readers, func(db *sql.DB) bool { return !maps.EqualFunc(contents(t, db), stored, bytes.Equal) }) {
			t.Fatalf("round %d differs", round)
		}
	}
}

// afterACrash opens a copy of the files, which SQLite must recover from the log's checksums.
func afterACrash(t *testing.T, path string) *sql.DB {
	copied := filepath.Join(t.TempDir(), "copy.db")
	for _, suffix := range []string{"", "-wal"} {
		data, err := os.ReadFile(path + suffix)
		check(t, errors.Join(err, os.WriteFile(copied+suffix, data, 0o600)))
	}
	return withDriver(t, copied)
}
