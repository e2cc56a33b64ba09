package store

import (
	"context"
	"database/sql"
	"errors"
	"sync"
)

// Queries reads the store: inside a transaction on a Tx, else what is committed.
type Queries struct{ sql *statements }

type preparer interface {
	PrepareContext(ctx context.Context, query string) (*sql.Stmt, error)
}

// statements prepares each query once. Its arguments are database/sql's, and
// so are the one place in the store that is not precisely typed.
type statements struct {
	db       preparer
	mu       sync.Mutex
	prepared map[string]*sql.Stmt
}

func newStatements(db preparer) *statements {
	return &statements{db: db, prepared: map[string]*sql.Stmt{}}
}

func (s *statements) prepare(ctx context.Context, query string) (*sql.Stmt, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if statement := s.prepared[query]; statement != nil {
		return statement, nil
	}
	statement, err := s.db.PrepareContext(ctx, query)
	if err == nil {
		s.prepared[query] = statement
	}
	return statement, err
}

func (s *statements) close() (err error) {
	for _, statement := range s.prepared {
		err = errors.Join(err, statement.Close())
	}
	return err
}

// change runs a statement and reports whether it touched a row.
func (s *statements) change(ctx context.Context, query string, args ...any) (bool, error) {
	statement, err := s.prepare(ctx, query)
	if err != nil {
		return false, err
	}
	result, err := statement.ExecContext(ctx, args...)
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}

func (s *statements) exec(ctx context.Context, query string, args ...any) error {
	_, err := s.change(ctx, query, args...)
	return err
}

// all returns every row of a query, each read by scan.
func all[T any](ctx context.Context, s *statements, scan func(*sql.Rows) (T, error), query string, args ...any) (found []T, err error) {
	statement, err := s.prepare(ctx, query)
	if err != nil {
		return nil, err
	}
	rows, err := statement.QueryContext(ctx, args...)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		row, err := scan(rows)
		if err != nil {
			return nil, err
		}
		found = append(found, row)
	}
	return found, rows.Err()
}

// one returns the first row of a query, or ErrNotFound.
func one[T any](ctx context.Context, s *statements, scan func(*sql.Rows) (T, error), query string, args ...any) (row T, err error) {
	found, err := all(ctx, s, scan, query, args...)
	if err != nil {
		return row, err
	}
	if len(found) == 0 {
		return row, ErrNotFound
	}
	return found[0], nil
}

func column[T any](rows *sql.Rows) (value T, err error) {
	err = rows.Scan(&value)
	return value, err
}

func exists(ctx context.Context, s *statements, query string, args ...any) (bool, error) {
	found, err := all(ctx, s, column[int], query, args...)
	return len(found) > 0, err
}
