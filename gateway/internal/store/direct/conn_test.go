package direct

import (
	"database/sql"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	sqlite3 "modernc.org/sqlite/lib"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// withDriver opens a database as the store's readers do. The driver is what these tests hold a Conn against.
func withDriver(t *testing.T, path string) *sql.DB {
	db, err := sql.Open("sqlite", path+"?_pragma=journal_mode(WAL)")
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

func fresh(t *testing.T) (c *Conn, other *sql.DB, path string) {
	path = filepath.Join(t.TempDir(), "伝令.db")
	other = withDriver(t, path)
	_, err := other.ExecContext(t.Context(), `CREATE TABLE t (id INTEGER PRIMARY KEY, value)`)
	check(t, err)
	c, err = Open(path, strings.TrimSpace)
	check(t, err)
	t.Cleanup(func() { check(t, c.Close()) })
	return c, other, path
}

func run(t *testing.T, c *Conn, query string, args ...any) Result {
	t.Helper()
	done, err := c.Exec(query, args)
	check(t, err)
	return done
}

func scanOne(c *Conn, place any, query string, args ...any) error {
	rows, err := c.Query(query, args)
	if err != nil {
		return err
	}
	rows.Next()
	return errors.Join(rows.Err(), rows.Scan(place), rows.Close())
}

type word string

func TestAValueIsStoredAsTheDriverStoresIt(t *testing.T) {
	c, other, _ := fresh(t)
	for _, value := range []any{
		"", "停電\x00あり\xff", strings.Repeat("長", 1<<20), word("a"), []byte(nil), []byte{}, []byte{0, 255}, nil,
		0, -1, int64(math.MinInt64), uint32(math.MaxUint32), true, false, sql.NullInt64{}, sql.NullInt64{Int64: 7, Valid: true},
	} {
		// Its neighbours share its room.
		run(t, c, `REPLACE INTO t VALUES (1, ?), (2, ?), (3, ?)`, "before", value, []byte("after"))
		_, err := other.ExecContext(t.Context(), `REPLACE INTO t VALUES (4, ?), (5, ?), (6, ?)`, "before", value, []byte("after"))
		check(t, err)
		var alike int
		check(t, other.QueryRowContext(t.Context(), `SELECT COUNT(*) FROM t a JOIN t b ON b.id = a.id + 3 AND a.value IS b.value AND typeof(a.value) = typeof(b.value)`).Scan(&alike))
		if alike != 3 {
			t.Errorf("%T %.20v is stored differently", value, value)
		}
	}
}

func TestAColumnIsReadAsTheDriverReadsIt(t *testing.T) {
	c, other, _ := fresh(t)
	for _, literal := range []string{`NULL`, `0`, `1`, `7`, `-1`, `4294967295`, `4294967296`, `1.5`, `''`, `'有' || char(0) || '無'`, `x''`, `x'00ff'`} {
		for _, model := range []any{"", word(""), []byte{}, 0, int32(0), int64(0), uint32(0), false, sql.NullInt64{}, &literal} {
			kind := reflect.TypeOf(model)
			if kind.Kind() == reflect.Pointer {
				kind = reflect.TypeFor[any]()
			}
			got, want := reflect.New(kind), reflect.New(kind)
			err, errWanted := scanOne(c, got.Interface(), `SELECT `+literal), other.QueryRowContext(t.Context(), `SELECT `+literal).Scan(want.Interface())
			if errWanted != nil && kind == reflect.TypeFor[word]() && literal != `NULL` {
				continue // database/sql makes a string of a number, but no named one
			}
			if (err == nil) != (errWanted == nil) || err == nil && !reflect.DeepEqual(got.Interface(), want.Interface()) {
				t.Errorf("%s into a %s: got %#v, %v; want %#v, %v", literal, kind, got.Elem(), err, want.Elem(), errWanted)
			}
		}
	}
}

func TestAMistakeIsRefusedAndLeavesTheConnectionFit(t *testing.T) {
	c, _, path := fresh(t)
	const insert = `INSERT INTO t VALUES (?, ?)`
	run(t, c, insert, 1, "a")
	rows, err := c.Query(`SELECT id FROM t`, nil)
	check(t, err)
	refused := func(query string, args ...any) error { _, err := c.Exec(query, args); return err }
	_, errMissing := Open(path+"x", nil)
	for want, err := range map[string]error{
		"syntax error":                 refused(`SELEC 1`),
		"not one statement: SELECT":    refused(`SELECT 1; DELETE FROM t`),
		"not one statement: --":        refused(`-- nothing`),
		"1 arguments for 2 parameters": refused(insert, 2),
		"argument 2 is a float64":      refused(insert, 2, 1.5),
		"unsupported type":             refused(insert, 2, struct{}{}),
		"UNIQUE constraint failed":     refused(insert, 1, "b"),
		"still open":                   refused(`SELECT id FROM t`),
		"no row to scan":               rows.Scan(new(int)),
		"1 places for 2 columns":       scanOne(c, new(int), `SELECT 1, 2`),
		"integer overflow":             scanOne(c, new(int), `SELECT abs(?)`, int64(math.MinInt64)),
		"unable to open":               errMissing,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if coded, _ := errors.AsType[*Error](refused(insert, 1, "b")); coded.Code() != sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY {
		t.Errorf("the code is %d", coded.Code())
	}
	if !rows.Next() || rows.Next() || rows.Next() {
		t.Error("want one row, and then no more")
	}
	check(t, errors.Join(rows.Close(), rows.Close()))
	if done := run(t, c, insert, 5, "b"); done != (Result{Changed: 1, LastRowID: 5}) {
		t.Errorf("got %+v", done)
	}
}
