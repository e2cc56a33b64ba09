package direct

import (
	"database/sql"
	"errors"
	"fmt"
	"reflect"

	sqlite3 "modernc.org/sqlite/lib"
)

// Rows is the answer to a query, read as those of database/sql are. It must be closed.
type Rows struct {
	statement *statement // nil once closed
	onRow     bool
	ended     bool
	err       error
}

// Query starts a statement that gives rows.
func (c *Conn) Query(query string, args []any) (*Rows, error) {
	s, err := c.start(query, args)
	if err != nil {
		return nil, err
	}
	return &Rows{statement: s}, nil
}

// Next moves to the next row, and reports whether there is one.
func (r *Rows) Next() bool {
	if !r.ended { // one more step would start it over
		r.onRow, r.err = r.statement.step()
		r.ended = !r.onRow
	}
	return r.onRow
}

// Err is what ended the rows early, if anything did.
func (r *Rows) Err() error { return r.err }

// Close lets the statement run again.
func (r *Rows) Close() error {
	s := r.statement
	if s == nil {
		return nil
	}
	r.statement, r.onRow, r.ended = nil, false, true
	if code := s.reset(); code != sqlite3.SQLITE_OK && r.err == nil {
		return s.refusal(code)
	}
	return nil
}

// Scan copies the row's columns. It makes no number of a text, and no value of NULL.
func (r *Rows) Scan(places ...any) error {
	if !r.onRow {
		return errors.New("there is no row to scan")
	}
	s := r.statement
	count := sqlite3.Xsqlite3_column_count(s.thread, s.handle)
	if int(count) != len(places) {
		return fmt.Errorf("%d places for %d columns", len(places), count)
	}
	column := int32(0)
	for _, place := range places {
		err := s.scan(column, place)
		if column++; err != nil {
			return fmt.Errorf("column %d: %w", column, err)
		}
	}
	return nil
}

func (s *statement) scan(column int32, place any) error {
	class := sqlite3.Xsqlite3_column_type(s.thread, s.handle, column)
	switch place := place.(type) {
	case *any:
		*place = s.value(column, class)
		return nil
	case sql.Scanner:
		return place.Scan(s.value(column, class))
	}
	target := reflect.ValueOf(place).Elem()
	isInteger, isBytes := class == sqlite3.SQLITE_INTEGER, target.Kind() == reflect.Slice && target.Type().Elem().Kind() == reflect.Uint8
	switch {
	case class == sqlite3.SQLITE_NULL && isBytes:
		target.SetZero()
	case class != sqlite3.SQLITE_NULL && isBytes:
		target.SetBytes(append([]byte{}, s.bytes(column)...))
	case class != sqlite3.SQLITE_NULL && target.Kind() == reflect.String:
		target.SetString(string(s.bytes(column)))
	case isInteger && target.CanInt() && !target.OverflowInt(s.integer(column)):
		target.SetInt(s.integer(column))
	case isInteger && target.CanUint() && s.integer(column) >= 0 && !target.OverflowUint(uint64(s.integer(column))): //nolint:gosec // it is not negative
		target.SetUint(uint64(s.integer(column))) //nolint:gosec // nor is it here
	case isInteger && target.Kind() == reflect.Bool && s.integer(column)&^1 == 0:
		target.SetBool(s.integer(column) == 1)
	default:
		return fmt.Errorf("this %T does not fit a %T", s.value(column, class), place)
	}
	return nil
}

func (s *statement) value(column, class int32) any {
	switch class {
	case sqlite3.SQLITE_INTEGER:
		return s.integer(column)
	case sqlite3.SQLITE_FLOAT:
		return sqlite3.Xsqlite3_column_double(s.thread, s.handle, column)
	case sqlite3.SQLITE_TEXT:
		return string(s.bytes(column))
	case sqlite3.SQLITE_BLOB:
		return append([]byte{}, s.bytes(column)...)
	}
	return nil
}

func (s *statement) integer(column int32) int64 {
	return sqlite3.Xsqlite3_column_int64(s.thread, s.handle, column)
}

// bytes is SQLite's own memory, good until its next call. If it runs out of memory, it says so when the statement goes on.
func (s *statement) bytes(column int32) []byte {
	address := sqlite3.Xsqlite3_column_blob(s.thread, s.handle, column)
	if address == 0 {
		return nil
	}
	return bytesAt(address, int(sqlite3.Xsqlite3_column_bytes(s.thread, s.handle, column)))
}
