// Package store keeps all that a gateway must not lose, in SQLite or, for
// several processes, in PostgreSQL. A write has been synced to disk by the time Write returns.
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
	"modernc.org/sqlite"

	"denrei/codecs/message"
	"denrei/gateway/internal/store/direct"
)

//go:embed migrations
var migrations embed.FS

// ErrNotFound is the answer to a question about something that is not stored.
var ErrNotFound = errors.New("store: not found")

// ErrDamaged marks a stored message that cannot be decoded, however often it is asked for.
var ErrDamaged = errors.New("store: a damaged record")

const (
	databaseFile = "denrei.db"
	readers      = 4
)

// writerTuning touches nothing that durability rests on. What undoes a savepoint
// stays in memory, the cache holds the upper pages of a million messages'
// indexes, and a page that many commits change is copied from the log once.
// A log that a migration or a long backup has swollen shrinks again.
const writerTuning = `PRAGMA temp_store = MEMORY; PRAGMA cache_size = -8000; PRAGMA wal_autocheckpoint = 4000; PRAGMA journal_size_limit = 67108864`

// Store is an open data folder or database. Its Queries read committed data.
type Store struct {
	Queries
	readers *sql.DB
	writer  *writer
	lock    *flock.Flock

	// These are a shared store's.
	process string
	beating *sql.DB
	beats   *statements
}

// Open opens a data folder for a daemon, creating and migrating it as needed.
// It refuses a folder that another daemon has.
func Open(ctx context.Context, folder string) (*Store, error) {
	s := &Store{}
	err := s.lockAlone(ctx, folder)
	if err == nil {
		err = s.openFile(ctx, folder, true)
	}
	return s.orClose(err)
}

// OpenBeside opens a data folder that a daemon may be using.
func OpenBeside(ctx context.Context, folder string) (*Store, error) {
	s := &Store{}
	locked, err := s.tryLock(ctx, folder, 10*time.Millisecond)
	if err == nil {
		err = s.openFile(ctx, folder, locked)
	}
	return s.orClose(err)
}

func (s *Store) orClose(err error) (*Store, error) {
	if err != nil {
		_ = s.Close() // err is the one that matters
		return nil, err
	}
	return s, nil
}

func (s *Store) lockAlone(ctx context.Context, folder string) error {
	// A command such as `token add` holds the lock for a moment, and so does a daemon that was just killed.
	const patience = time.Second
	if locked, err := s.tryLock(ctx, folder, patience); locked || err != nil {
		return err
	}
	return message.Phrasef("%s は別の denrei が使用中です", "the data folder %s is in use by another denrei", folder)
}

func (s *Store) tryLock(ctx context.Context, folder string, patience time.Duration) (locked bool, err error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return false, err
	}
	s.lock = flock.New(filepath.Join(folder, "lock"))
	if locked, err = s.lock.TryLock(); locked || err != nil { // on a busy machine, the patience may be over before a first try
		return locked, err
	}
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if locked, err = s.lock.TryLockContext(waiting, 20*time.Millisecond); errors.Is(err, context.DeadlineExceeded) {
		return false, nil
	}
	return locked, err
}

func (s *Store) openFile(ctx context.Context, folder string, locked bool) error {
	_, _ = sqlite.Fdatasync(true) // as durable, but spares the file's times; systems without it keep fsync
	path := filepath.Join(folder, databaseFile)
	conn, err := openMigrated(ctx, path, locked)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := conn.Script(writerTuning); err != nil {
		return errors.Join(err, conn.Close())
	}
	s.writer = runWriter(ctx, &writer{sql: &statements{direct: conn}})
	if s.readers, err = connect(path, "query_only(1)"); err != nil {
		return err
	}
	s.readers.SetMaxOpenConns(readers)
	s.readers.SetMaxIdleConns(readers)
	s.Queries = Queries{newStatements(s.readers)}
	return nil
}

func openMigrated(ctx context.Context, path string, locked bool) (*direct.Conn, error) {
	db, err := connect(path, "journal_mode(WAL)", "synchronous(FULL)", "fullfsync(1)")
	if err != nil {
		return nil, err
	}
	defer func() { _ = db.Close() }() // only now, since the last to close would first copy the whole log
	if err := migrate(ctx, db, locked); err != nil {
		return nil, err
	}
	if path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	return direct.Open(path, forSQLite)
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
	return upgrade(ctx, provider, func(int64) (bool, error) { return !locked, nil })
}

// upgrade refuses to change the schema under a daemon that knows only the current one.
func upgrade(ctx context.Context, provider *goose.Provider, inUse func(current int64) (bool, error)) error {
	current, target, err := provider.GetVersions(ctx)
	switch {
	case err != nil || current == target:
		return err
	case current > target:
		return message.Phrasef("データは新しい denrei のものです（形式 %s）。denrei を更新してください",
			"the data is from a newer denrei (format %s); upgrade this one", strconv.FormatInt(current, 10))
	}
	if used, err := inUse(current); err != nil {
		return err
	} else if used {
		return message.Phrase{JA: "古い denrei が動いています。先に止めてください", EN: "an older denrei is running; stop it first"}
	}
	_, err = provider.Up(ctx)
	return err
}

// Close finishes the writes that have begun and releases the folder.
func (s *Store) Close() (err error) {
	for _, db := range []*sql.DB{s.readers, s.beating} {
		if db != nil {
			err = errors.Join(err, db.Close())
		}
	}
	if s.writer != nil {
		err = errors.Join(err, s.writer.close())
	}
	if s.lock != nil {
		err = errors.Join(err, s.lock.Unlock())
	}
	return err
}
