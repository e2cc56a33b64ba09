// Package store keeps all that a gateway must not lose, in SQLite. A write
// has been synced to disk by the time Write returns.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // the driver

	"denrei/codecs/message"
)

//go:embed migrations
var migrations embed.FS

// ErrNotFound is the answer to a question about something that is not stored.
var ErrNotFound = errors.New("store: not found")

// Store is an open data folder. Its Queries read committed data.
type Store struct {
	Queries
	readers *sql.DB
	writer  *writer
	lock    *flock.Flock
}

// Open opens a data folder for a daemon, creating and migrating it as needed.
// It refuses a folder that another daemon has.
func Open(ctx context.Context, folder string) (*Store, error) {
	// A command such as `token add` holds the lock for a moment, and so does a daemon that was just killed.
	const patience = time.Second
	return open(ctx, folder, patience, func(locked bool) error {
		if locked {
			return nil
		}
		return message.Phrasef("%s は別の denrei が使用中です", "the data folder %s is in use by another denrei", folder)
	})
}

// OpenBeside opens a data folder that a daemon may be using.
func OpenBeside(ctx context.Context, folder string) (*Store, error) {
	return open(ctx, folder, 10*time.Millisecond, func(bool) error { return nil })
}

func open(ctx context.Context, folder string, patience time.Duration, admit func(locked bool) error) (s *Store, err error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	s = &Store{lock: flock.New(filepath.Join(folder, "lock"))}
	opened := s
	defer func() {
		if err != nil {
			_ = opened.Close() // err is the one that matters
		}
	}()
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	locked, err := s.lock.TryLockContext(waiting, 20*time.Millisecond)
	if err != nil && !errors.Is(err, context.DeadlineExceeded) {
		return nil, err
	}
	if err := admit(locked); err != nil {
		return nil, err
	}
	path := filepath.Join(folder, "denrei.db")
	writing, err := connect(path, "journal_mode(WAL)", "synchronous(FULL)", "fullfsync(1)")
	if err != nil {
		return nil, err
	}
	if err := migrate(ctx, writing, locked); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), writing.Close())
	}
	if s.writer, err = startWriter(ctx, writing); err != nil {
		return nil, errors.Join(err, writing.Close())
	}
	if s.readers, err = connect(path, "query_only(1)"); err != nil {
		return nil, err
	}
	const readers = 4
	s.readers.SetMaxOpenConns(readers)
	s.readers.SetMaxIdleConns(readers)
	s.Queries = Queries{newStatements(s.readers)}
	return s, nil
}

func connect(path string, pragmas ...string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// SQLite gives its journal the database's mode, so making that private is enough.
	// Closing any handle on the file drops this process's locks on it, hence O_EXCL.
	if created, err := os.OpenFile(filepath.Clean(path), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600); err == nil {
		_ = created.Close() // nothing was written
	}
	address := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: url.Values{"_pragma": append([]string{"busy_timeout(10000)"}, pragmas...)}.Encode(),
	}
	return sql.Open("sqlite", address.String())
}

// migrate brings the schema up to date, which only the lock's holder may do.
func migrate(ctx context.Context, db *sql.DB, locked bool) error {
	scripts, err := fs.Sub(migrations, "migrations/sqlite")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, scripts)
	if err != nil {
		return err
	}
	current, target, err := provider.GetVersions(ctx)
	switch {
	case err != nil:
		return err
	case current > target:
		return message.Phrasef("データは新しい denrei のものです（形式 %s）。denrei を更新してください",
			"the data is from a newer denrei (format %s); upgrade this one", strconv.FormatInt(current, 10))
	case current < target && !locked:
		return message.Phrase{JA: "古い denrei が動いています。先に再起動してください", EN: "an older denrei is running; restart it first"}
	}
	_, err = provider.Up(ctx)
	return err
}

// Close finishes the writes that have begun and releases the folder.
func (s *Store) Close() error {
	var err error
	if s.readers != nil {
		err = s.readers.Close()
	}
	if s.writer != nil {
		err = errors.Join(err, s.writer.close())
	}
	return errors.Join(err, s.lock.Unlock())
}
