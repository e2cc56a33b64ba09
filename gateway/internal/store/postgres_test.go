//go:build interop

package store

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pressly/goose/v3"

	"denrei/codecs/message"
	"denrei/gateway/internal/testbed"
	"denrei/routing"
)

func openShared(t *testing.T, address string) *Store {
	s, err := OpenShared(t.Context(), t.TempDir(), address)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func refused(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) || strings.Contains(err.Error(), testbed.Password) {
		t.Errorf("want a refusal that says %q and no password, got %v", words, err)
	}
}

func TestInteropPostgres(t *testing.T) {
	server := testbed.StartPostgres(t)
	t.Run("suite", func(t *testing.T) {
		suite(t, func(t *testing.T) *Store { return openShared(t, server.NewDatabase(t)) })
	})
	for name, test := range map[string]func(*testing.T, *testbed.Postgres, string){
		"the schemas agree":                       theSchemasAgree,
		"processes start together and take turns": processesTakeTurns,
		"leases":   leasesEndWithTheirProcess,
		"refusals": unfitDatabasesAreRefused,
		"an upgrade": func(t *testing.T, _ *testbed.Postgres, address string) {
			storeUnder(t, sure(sql.Open("pgx", address)), goose.DialectPostgres, 8, rowsOfMigration8)
			rowsOfMigration8AreFound(t, openShared(t, address))
		},
		"a move": aMoveIsWholeOrNothing,
	} {
		t.Run(name, func(t *testing.T) { test(t, server, server.NewDatabase(t)) })
	}
}

// A migration that only one engine has fails here.
func theSchemasAgree(t *testing.T, _ *testbed.Postgres, address string) {
	file, shared := fresh(t), openShared(t, address)
	reads(t, sure(all(t.Context(), shared.sql, column[string], `SELECT table_name || '.' || column_name COLLATE "C" FROM information_schema.columns
		WHERE table_schema = 'public' AND table_name NOT IN ('processes', 'leases', 'search') ORDER BY 1`)),
		"["+strings.Join(sure(all(t.Context(), file.sql, column[string], `SELECT t.name || '.' || c.name FROM pragma_table_list t, pragma_table_info(t.name) c
		WHERE t.schema = 'main' AND t.type = 'table' AND t.name NOT LIKE 'sqlite%' ORDER BY 1`)), " ")+"]")
	const version = `SELECT MAX(version_id) FROM goose_db_version`
	reads(t, sure(one(t.Context(), shared.sql, column[string], version)), sure(one(t.Context(), file.sql, column[string], version)))
}

func processesTakeTurns(t *testing.T, _ *testbed.Postgres, address string) {
	var processes errgroup.Group
	for range 3 {
		processes.Go(func() error {
			s, err := OpenShared(t.Context(), t.TempDir(), address)
			if err != nil {
				return err
			}
			for i := 0; i < 40 && err == nil; i++ {
				err = s.Write(t.Context(), func(ctx context.Context, tx *Tx) error {
					count, _ := strconv.Atoi(sure(tx.Memo(ctx, "count")))
					return errors.Join(tx.Append(ctx, Entry{Kind: "count"}), tx.PutMemo(ctx, "count", strconv.Itoa(count+1)))
				})
			}
			return errors.Join(err, s.Close())
		})
	}
	check(t, processes.Wait())
	s := openShared(t, address)
	reads(t, sure(s.Memo(t.Context(), "count")), "120")
	reads(t, sure(s.Head(t.Context())).Line, "120")
}

func leasesEndWithTheirProcess(t *testing.T, _ *testbed.Postgres, address string) {
	ctx, a, b := t.Context(), openShared(t, address), openShared(t, address)
	stale := sure(a.Beat(ctx, "a", noon, "")).Processes[0]
	latest := sure(a.Beat(ctx, "a", noon, "")).Processes[0]
	sure(b.Beat(ctx, "b", noon, ""))
	given(t, a, func(ctx context.Context, tx *Tx) []error {
		return []error{tx.Enqueue(ctx, queued(1, message.A)), errorOf(tx.Claim(ctx, Claimant{Process: a.Process()}, "vhf", 9)), tx.Withdraw(ctx, numbered(1), 1)}
	})
	reads(t, []int{len(sure(b.Abandoned(ctx))), len(sure(b.Withdrawn(ctx, a.Process())))}, "[0 1]")
	reads(t, []bool{sure(a.Lease(ctx, "x")), sure(b.Lease(ctx, "x")), sure(b.Expel(ctx, stale)), sure(b.Lease(ctx, "x"))}, "[true false false false]")

	// It hangs in its turn. What it had written is undone, and it is told so.
	reads(t, errors.Is(a.Write(ctx, func(ctx context.Context, tx *Tx) error {
		err := tx.PutMemo(ctx, "late", "written")
		reads(t, []bool{sure(b.Expel(ctx, latest)), sure(b.Lease(ctx, "x"))}, "[true true]")
		given(t, b, func(context.Context, *Tx) []error { return nil })
		return err
	}), ErrAway), "true")
	reads(t, sure(b.Memo(ctx, "late")), "")
	reads(t, len(sure(b.Abandoned(ctx))), "1")
}

func unfitDatabasesAreRefused(t *testing.T, server *testbed.Postgres, address string) {
	refusal := func(address string) error { return errorOf(OpenShared(t.Context(), t.TempDir(), address)) }
	wrong := refusal(strings.Replace(address, testbed.Password, testbed.Password+"x", 1))
	refused(t, wrong, "authentication failed")
	reads(t, errors.Is(wrong, ErrAway), "false")
	refused(t, refusal(address+"&connect_timeout=x"), "malformed")
	server.Exec(t, "postgres", "CREATE DATABASE euc OWNER denrei ENCODING 'EUC_JP' TEMPLATE template0")
	refused(t, refusal(address+"&dbname=euc"), "UTF8")

	s := openShared(t, address+"&synchronous_commit=off")
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		reads(t, sure(one(ctx, tx.sql, column[string], "SHOW synchronous_commit")), "on")
		return []error{tx.sql.exec(ctx, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)")}
	})
	refused(t, refusal(address), "newer denrei")
	check(t, run(t, s, "UPDATE goose_db_version SET version_id = version_id - 1 WHERE version_id > 1; DELETE FROM goose_db_version WHERE version_id > 9000"))
	sure(s.Beat(t.Context(), "a", noon, ""))
	refused(t, refusal(address), "older denrei")
}

// It has a server of its own, since recovery syncs the files of every database.
func TestInteropAnOutageMends(t *testing.T) {
	server := testbed.StartPostgres(t)
	address := server.NewDatabase(t)
	s, idle := openShared(t, address), openShared(t, address)
	put := func(s *Store, value string) error {
		return s.Write(t.Context(), func(ctx context.Context, tx *Tx) error { return tx.PutMemo(ctx, value, value) })
	}
	check(t, errors.Join(put(idle, "a"), put(s, "b")))
	server.Crash()
	refused(t, put(s, "c"), "cannot be reached")
	refused(t, s.Failure(), "cannot be reached")
	server.Start()
	check(t, errors.Join(put(s, "d"), s.Failure(), put(idle, "e")))
	reads(t, sure(openShared(t, address).Memos(t.Context(), "")), "map[a:a b:b d:d e:e]")
}

// A commit whose wait for the standby is cut short stays in the primary alone, where its repeat finds it.
func TestInteropARepeatWaitsForTheStandbyToo(t *testing.T) {
	server := testbed.StartPostgres(t)
	s, answers := openShared(t, server.NewDatabase(t)), make(chan error, 2)
	server.Configure("synchronous_standby_names", "absent")
	testbed.Within(t, testbed.Patience, "the setting holds", func() bool { return server.Finds("SELECT WHERE current_setting('synchronous_standby_names') <> ''") })
	time.Sleep(time.Second) // the checkpointer must have heard of it too, and does not say
	const waiting = " FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
	receive := func(isNew string) {
		go func() {
			answers <- s.Write(t.Context(), func(ctx context.Context, tx *Tx) error {
				added, err := tx.AddOriginal(ctx, Original{ID: numbered(1)})
				reads(t, added, isNew)
				return err
			})
		}()
		testbed.Within(t, testbed.Patience, "it waits or is answered", func() bool { return len(answers) > 0 || server.Finds("SELECT"+waiting) })
		if len(answers) > 0 {
			t.Fatalf("new: %s; answered with no standby: %v", isNew, <-answers)
		}
	}
	receive("true")
	server.Exec(t, "postgres", "SELECT pg_terminate_backend(pid, 5000)"+waiting)
	refused(t, <-answers, "cannot be reached")
	receive("false")
	server.Configure("synchronous_standby_names", "")
	check(t, <-answers)
}

func aMoveIsWholeOrNothing(t *testing.T, _ *testbed.Postgres, address string) {
	ctx, folder := t.Context(), t.TempDir()
	old := openIn(t, folder)
	given(t, old, func(ctx context.Context, tx *Tx) []error {
		return []error{
			putListed(ctx, tx, &Record{Message: message.Message{ID: numbered(1), Text: "酸素"}}, Listing{State: routing.Review}), tx.Index(ctx, 1, []string{"酸素"}),
			errorOf(tx.AddOriginal(ctx, Original{ID: numbered(1)})), tx.AddAttachment(ctx, numbered(1), 0, []byte{0, 255}),
			tx.Append(ctx, Entry{Kind: "received"}), tx.Enqueue(ctx, queued(1, message.A)), tx.PutMemo(ctx, "a", "b"),
		}
	})
	head := sure(old.Head(ctx))
	move := func() error {
		_, _, err := Move(ctx, folder, address)
		return err
	}
	refused(t, move(), "in use by another denrei")
	check(t, old.Close())
	refused(t, errorOf(OpenShared(ctx, folder, address)), "denrei move")

	s := openShared(t, address)
	check(t, run(t, s, `INSERT INTO tokens (name, hash, created_at) VALUES ('a', 'b', 0)`))
	refused(t, move(), "holds data already")
	// A column that does not keep what it is given.
	check(t, run(t, s, `DELETE FROM tokens; ALTER TABLE memos ALTER value TYPE char(3)`))
	refused(t, move(), "differs")
	reads(t, errorOf(s.Attachment(ctx, numbered(1), 0)), ErrNotFound.Error())

	check(t, errors.Join(run(t, s, `ALTER TABLE memos ALTER value TYPE text`), move()))
	sure(os.Stat(filepath.Join(folder, "denrei.db.moved")))
	reads(t, sure(s.Attachment(ctx, numbered(1), 0)), "[0 255]")
	reads(t, string(sure(s.Head(ctx)).Hash), string(head.Hash))
	given(t, s, func(ctx context.Context, tx *Tx) []error {
		return []error{putListed(ctx, tx, &Record{Message: message.Message{ID: numbered(2)}}, Listing{State: routing.Review}), tx.Append(ctx, Entry{}), tx.Enqueue(ctx, queued(2, message.A))}
	})
	reads(t, chosen(t, s, Filter{}), "[2 1]")
	reads(t, sure(s.Tallies(ctx, "")), "[{review  false false 2}]")
	reads(t, []int64{int64(len(sure(s.Unsearchable(ctx)))), sure(s.Head(ctx)).Line}, "[2 2]")
	refused(t, move(), "there is no")
}
