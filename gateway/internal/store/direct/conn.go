// Package direct is the connection on which the store's one writer uses SQLite.
// It calls SQLite's own interface, because database/sql and its driver cost the
// writer a sixth of its time, and give no way to write a commit's log at once.
// It is for one goroutine at a time.
package direct

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"runtime"

	"modernc.org/libc"
	_ "modernc.org/sqlite" // its start-up prepares the library
	sqlite3 "modernc.org/sqlite/lib"
)

// Conn is an open database, whose every commit is synced.
type Conn struct {
	thread   *libc.TLS
	db       uintptr
	rewrite  func(query string) string
	prepared map[string]*statement
	log      *gatherer // nil where the log is left to SQLite
}

// Error is a refusal by SQLite.
type Error struct {
	code    int32
	message string
}

func (e *Error) Error() string { return fmt.Sprintf("%s (%d)", e.message, e.code) }

// Code is SQLite's extended result code.
func (e *Error) Code() int { return int(e.code) }

var errNoMemory = &Error{sqlite3.SQLITE_NOMEM, "out of memory"}

// The gatherer rests on the sync: see there.
const durable = `PRAGMA busy_timeout = 10000; PRAGMA synchronous = FULL; PRAGMA fullfsync = 1`

// Open opens a database that exists. Each query passes through rewrite when it is first run.
func Open(path string, rewrite func(query string) string) (*Conn, error) {
	c := &Conn{thread: libc.NewTLS(), rewrite: rewrite, prepared: map[string]*statement{}}
	if err := c.open(path); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func (c *Conn) open(path string) error {
	err := c.withText(path, func(name, out uintptr) int32 {
		code := sqlite3.Xsqlite3_open_v2(c.thread, name, out, sqlite3.SQLITE_OPEN_READWRITE|sqlite3.SQLITE_OPEN_NOMUTEX|sqlite3.SQLITE_OPEN_EXRESCODE, 0)
		c.db = *at[uintptr](out) // even a failed open leaves one, to be closed
		return code
	})
	if err == nil {
		err = c.Script(durable)
	}
	if err != nil {
		return err
	}
	rows, err := c.Query(`PRAGMA journal_mode`, nil)
	if err != nil {
		return err
	}
	var mode string
	if rows.Next() {
		err = rows.Scan(&mode)
	}
	// Only on Linux has it been tried against kills and a full disk.
	if err = errors.Join(err, rows.Err(), rows.Close()); err == nil && mode == "wal" && runtime.GOOS == "linux" {
		c.log, err = newGatherer(c.thread)
	}
	return err
}

// Script runs statements that have no parameters, and keeps none of them.
func (c *Conn) Script(statements string) error {
	return c.withText(statements, func(text, _ uintptr) int32 { return sqlite3.Xsqlite3_exec(c.thread, c.db, text, 0, 0, 0) })
}

// Commit ends the transaction, and returns when it is on disk.
func (c *Conn) Commit() error {
	if c.log != nil {
		c.log.begin(c.logFile())
		defer c.log.end()
	}
	_, err := c.Exec("COMMIT", nil)
	return err
}

// logFile is the address of SQLite's handle on the log, or 0.
func (c *Conn) logFile() uintptr {
	out := c.thread.Alloc(pointerSize)
	defer c.thread.Free(pointerSize)
	if sqlite3.Xsqlite3_file_control(c.thread, c.db, 0, sqlite3.SQLITE_FCNTL_JOURNAL_POINTER, out) != sqlite3.SQLITE_OK {
		return 0
	}
	return *at[uintptr](out)
}

// Queries lists those that have been run, as they were given.
func (c *Conn) Queries() iter.Seq[string] { return maps.Keys(c.prepared) }

// Close rolls back what is not committed.
func (c *Conn) Close() (err error) {
	for _, s := range c.prepared {
		sqlite3.Xsqlite3_finalize(c.thread, s.handle) // it can only repeat the error of the last run
	}
	if code := sqlite3.Xsqlite3_close(c.thread, c.db); code != sqlite3.SQLITE_OK {
		err = c.refusal(code)
	}
	if c.log != nil {
		c.log.free(c.thread)
	}
	c.thread.Close()
	*c = Conn{}
	return err
}

// withText calls SQLite with a C string, and a place for it to put a pointer.
func (c *Conn) withText(s string, call func(text, out uintptr) int32) error {
	out := allocate(c.thread, pointerSize+len(s)+1)
	if out == 0 {
		return errNoMemory
	}
	defer libc.Xfree(c.thread, out)
	memory := bytesAt(out, pointerSize+len(s)+1)
	clear(memory)
	copy(memory[pointerSize:], s)
	if code := call(out+pointerSize, out); code != sqlite3.SQLITE_OK {
		return c.refusal(code)
	}
	return nil
}

func (c *Conn) refusal(code int32) error {
	return &Error{code, libc.GoString(sqlite3.Xsqlite3_errmsg(c.thread, c.db))}
}
