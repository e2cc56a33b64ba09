package store

import (
	"context"
	"database/sql"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"denrei/gateway/internal/store/direct"
)

// Queries reads the store: inside a transaction on a Tx, else what is committed.
type Queries struct{ sql *statements }

// session is a pool, a connection or a transaction.
type session interface {
	PrepareContext(ctx context.Context, query string) (*sql.Stmt, error)
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// row is one row of an answer, and cursor all of them.
type row interface{ Scan(places ...any) error }

type cursor interface {
	row
	Next() bool
	Err() error
	Close() error
}

// statements prepares each query once. Its arguments are database/sql's, and
// so are the one place in the store that is not precisely typed.
type statements struct {
	db       session
	shared   bool // PostgreSQL, whose driver keeps what it has prepared
	mu       sync.Mutex
	prepared map[string]*sql.Stmt
	direct   *direct.Conn // SQLite's writer has this instead of db
	// changes counts the statements that may have changed a row, which tells whether a failed write has anything to undo.
	changes atomic.Int64
}

func newStatements(db session) *statements {
	return &statements{db: db, prepared: map[string]*sql.Stmt{}}
}

func sharedStatements(db session) *statements { return &statements{db: db, shared: true} }

func (s *statements) prepare(ctx context.Context, query string) (*sql.Stmt, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if statement := s.prepared[query]; statement != nil {
		return statement, nil
	}
	statement, err := s.db.PrepareContext(ctx, forSQLite(query))
	if err == nil {
		s.prepared[query] = statement
	}
	return statement, err
}

// within bounds the wait for a server, which unlike a file may never answer.
func (s *statements) within(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.shared {
		return context.WithTimeout(ctx, statementWithin)
	}
	return ctx, func() {}
}

// forPostgres drops SQLite's ways of fixing the order of a join, and of saying
// that a statement which fails need not be undone, since its whole write will be.
var forPostgres = strings.NewReplacer("CROSS JOIN", "JOIN", "INSERT OR FAIL", "INSERT").Replace

var parameter = regexp.MustCompile(`\$\d+`)

// forSQLite leaves parameters unnamed where it can, since the driver looks up every name at every run.
func forSQLite(query string) string {
	highest := 0
	return parameter.ReplaceAllStringFunc(query, func(name string) string {
		n, _ := strconv.Atoi(name[1:]) // it is digits
		next := n == highest+1
		if highest = max(highest, n); next {
			return "?"
		}
		return "?" + name[1:]
	})
}

// storableArgs keeps a stray byte in a subject from making PostgreSQL refuse the mail for ever.
func storableArgs(args []any) []any {
	for i, arg := range args {
		if text, isText := arg.(string); isText && (!utf8.ValidString(text) || strings.IndexByte(text, 0) >= 0) {
			args[i] = storable(text)
		}
	}
	return args
}

func (s *statements) run(ctx context.Context, query string, args []any) (done direct.Result, err error) {
	if s.direct != nil {
		return s.direct.Exec(query, args)
	}
	var result sql.Result
	if s.shared {
		result, err = s.db.ExecContext(ctx, forPostgres(query), storableArgs(args)...)
	} else if statement, errPrepare := s.prepare(ctx, query); errPrepare != nil {
		return done, errPrepare
	} else {
		result, err = statement.ExecContext(ctx, args...)
	}
	if err == nil {
		done.Changed, err = result.RowsAffected()
	}
	return done, err
}

//nolint:rowserrcheck // the caller reads the rows
func (s *statements) ask(ctx context.Context, query string, args []any) (cursor, error) {
	if !strings.HasPrefix(query, "SELECT") {
		s.changes.Add(1)
	}
	if s.direct != nil {
		return s.direct.Query(query, args)
	}
	if s.shared {
		return s.db.QueryContext(ctx, forPostgres(query), storableArgs(args)...)
	}
	statement, err := s.prepare(ctx, query)
	if err != nil {
		return nil, err
	}
	return statement.QueryContext(ctx, args...)
}

func (s *statements) close() (err error) {
	if s.direct != nil {
		return s.direct.Close()
	}
	for _, statement := range s.prepared {
		err = errors.Join(err, statement.Close())
	}
	return err
}

// change runs a statement and reports whether it touched a row.
func (s *statements) change(ctx context.Context, query string, args ...any) (bool, error) {
	_, changed, err := s.insert(ctx, query, args...)
	return changed, err
}

func (s *statements) exec(ctx context.Context, query string, args ...any) error {
	_, err := s.change(ctx, query, args...)
	return err
}

// insert runs a statement that may add a row, and reports whether it did. Only SQLite's writer is told the row's seq; else that is 0.
func (s *statements) insert(ctx context.Context, query string, args ...any) (seq int64, added bool, err error) {
	ctx, cancel := s.within(ctx)
	defer cancel()
	done, err := s.run(ctx, query, args)
	if err != nil || done.Changed > 0 {
		s.changes.Add(1)
	}
	if done.Changed == 0 {
		return 0, false, err
	}
	return done.LastRowID, true, err
}

// all returns every row of a query, each read by scan.
func all[T any](ctx context.Context, s *statements, scan func(row) (T, error), query string, args ...any) (found []T, err error) {
	ctx, cancel := s.within(ctx)
	defer cancel()
	rows, err := s.ask(ctx, query, args)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		value, err := scan(rows)
		if err != nil {
			return nil, err
		}
		found = append(found, value)
	}
	return found, rows.Err()
}

// one returns the first row of a query, or ErrNotFound.
func one[T any](ctx context.Context, s *statements, scan func(row) (T, error), query string, args ...any) (first T, err error) {
	found, err := all(ctx, s, scan, query, args...)
	if err != nil {
		return first, err
	}
	if len(found) == 0 {
		return first, ErrNotFound
	}
	return found[0], nil
}

func column[T any](rows row) (value T, err error) {
	err = rows.Scan(&value)
	return value, err
}

func exists(ctx context.Context, s *statements, query string, args ...any) (bool, error) {
	found, err := all(ctx, s, column[int], query, args...)
	return len(found) > 0, err
}
