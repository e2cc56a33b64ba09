package direct

import (
	"database/sql/driver"
	"fmt"
	"math"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// statement is a prepared query. Its arguments are those of database/sql, so that both engines share their SQL.
type statement struct {
	*Conn
	handle     uintptr
	parameters int
	running    bool
	// bound holds this run's texts and blobs. SQLite keeps pointing there after
	// it is freed, which is harmless, because each run binds every parameter.
	bound uintptr
}

// Result is what an INSERT, UPDATE or DELETE did. After any other statement it means nothing.
type Result struct{ Changed, LastRowID int64 }

// Exec runs one statement to its end.
func (c *Conn) Exec(query string, args []any) (Result, error) {
	s, err := c.start(query, args)
	if err != nil {
		return Result{}, err
	}
	defer s.reset()
	for more := true; more; {
		if more, err = s.step(); err != nil {
			return Result{}, err
		}
	}
	return Result{sqlite3.Xsqlite3_changes64(c.thread, c.db), sqlite3.Xsqlite3_last_insert_rowid(c.thread, c.db)}, nil
}

func (c *Conn) start(query string, args []any) (*statement, error) {
	s, err := c.prepare(query)
	switch {
	case err != nil:
		return nil, err
	case s.running:
		return nil, fmt.Errorf("the rows of its last run are still open: %s", query)
	case len(args) != s.parameters:
		return nil, fmt.Errorf("%d arguments for %d parameters: %s", len(args), s.parameters, query)
	}
	if err := s.bind(args); err != nil {
		s.reset()
		return nil, err
	}
	s.running = true
	return s, nil
}

func (c *Conn) prepare(query string) (*statement, error) {
	if s := c.prepared[query]; s != nil {
		return s, nil
	}
	s, whole := &statement{Conn: c}, false
	err := c.withText(c.rewrite(query), func(text, out uintptr) int32 {
		tail := c.thread.Alloc(pointerSize)
		defer c.thread.Free(pointerSize)
		code := sqlite3.Xsqlite3_prepare_v3(c.thread, c.db, text, -1, sqlite3.SQLITE_PREPARE_PERSISTENT, out, tail)
		s.handle = *at[uintptr](out)
		whole = s.handle != 0 && *at[byte](*at[uintptr](tail)) == 0
		return code
	})
	if err != nil {
		return nil, err
	}
	if !whole {
		sqlite3.Xsqlite3_finalize(c.thread, s.handle)
		return nil, fmt.Errorf("not one statement: %s", query)
	}
	s.parameters = int(sqlite3.Xsqlite3_bind_parameter_count(c.thread, s.handle))
	c.prepared[query] = s
	return s, nil
}

// measure brings the arguments to the types that bind knows, and returns the room that they need.
func measure(args []any) (size int, err error) {
	for i := range args {
		switch args[i].(type) {
		case string, []byte, int, int64:
		default:
			if args[i], err = driver.DefaultParameterConverter.ConvertValue(args[i]); err != nil {
				return 0, err
			}
		}
		switch value := args[i].(type) {
		case string:
			size += len(value)
		case []byte:
			size += len(value)
		}
	}
	return size, nil
}

//nolint:gosec // the size is checked first, and SQLite has at most 32,766 parameters
func (s *statement) bind(args []any) error {
	size, err := measure(args)
	if err != nil || len(args) == 0 {
		return err
	}
	if size >= math.MaxInt32 {
		return &Error{sqlite3.SQLITE_TOOBIG, "string or blob too big"}
	}
	if s.bound = allocate(s.thread, size+1); s.bound == 0 { // at address 0, an empty text would be NULL
		return errNoMemory
	}
	room, used := bytesAt(s.bound, size), 0
	for i, arg := range args {
		place, next, code := int32(i+1), s.bound+uintptr(used), int32(0)
		switch value := arg.(type) {
		case string:
			used += copy(room[used:], value)
			code = sqlite3.Xsqlite3_bind_text(s.thread, s.handle, place, next, int32(len(value)), sqlite3.SQLITE_STATIC)
		case []byte:
			if value == nil {
				next = 0
			}
			used += copy(room[used:], value)
			code = sqlite3.Xsqlite3_bind_blob(s.thread, s.handle, place, next, int32(len(value)), sqlite3.SQLITE_STATIC)
		case int:
			code = sqlite3.Xsqlite3_bind_int64(s.thread, s.handle, place, int64(value))
		case int64:
			code = sqlite3.Xsqlite3_bind_int64(s.thread, s.handle, place, value)
		case bool:
			code = sqlite3.Xsqlite3_bind_int(s.thread, s.handle, place, libc.Bool32(value))
		case nil:
			code = sqlite3.Xsqlite3_bind_null(s.thread, s.handle, place)
		default:
			return fmt.Errorf("argument %d is a %T, which the store does not keep", place, arg)
		}
		if code != sqlite3.SQLITE_OK {
			return s.refusal(code)
		}
	}
	return nil
}

// step reports whether there is a row.
func (s *statement) step() (bool, error) {
	code := sqlite3.Xsqlite3_step(s.thread, s.handle)
	if code != sqlite3.SQLITE_ROW && code != sqlite3.SQLITE_DONE {
		return false, s.refusal(code)
	}
	return code == sqlite3.SQLITE_ROW, nil
}

func (s *statement) reset() int32 {
	code := sqlite3.Xsqlite3_reset(s.thread, s.handle)
	libc.Xfree(s.thread, s.bound)
	s.bound, s.running = 0, false
	return code
}
