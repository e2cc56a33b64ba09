package store

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"denrei/codecs/message"
	"denrei/gateway/internal/disk"
)

// Files names what SQLite keeps in a data folder, the database first.
func Files() []string { return []string{databaseFile, databaseFile + "-wal", databaseFile + "-shm"} }

// File is a data folder's SQLite file as it is: not created, locked or migrated. A daemon may be using it.
type File struct {
	Queries
	db *sql.DB
}

// OpenFile opens one.
func OpenFile(folder string) (*File, error) {
	path := filepath.Join(folder, databaseFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, message.Phrasef("%s にはまだデータがありません", "there is no data in %s yet", folder)
	} else if err != nil {
		return nil, err
	}
	db, err := connect(path, "synchronous(FULL)")
	if err != nil {
		return nil, err
	}
	return &File{Queries{newStatements(db)}, db}, nil
}

// Close releases the file.
func (f *File) Close() error { return errors.Join(f.sql.close(), f.db.Close()) }

// Current reports whether the schema is this version's.
func (f *File) Current(ctx context.Context) (bool, error) {
	version, err := one(ctx, f.sql, column[int], `SELECT MAX(version_id) FROM goose_db_version`)
	scripts, errScripts := migrations.ReadDir("migrations/sqlite")
	return version == len(scripts), errors.Join(err, errScripts)
}

// CheckIntegrity reads every page and index, and names the first damage.
func (f *File) CheckIntegrity(ctx context.Context) error {
	verdict, err := one(ctx, f.sql, column[string], `PRAGMA integrity_check(1)`)
	if err != nil {
		verdict = err.Error()
	}
	if verdict == "ok" || ctx.Err() != nil {
		return ctx.Err()
	}
	return message.Phrasef("データベースのファイルが壊れています%.0s", "the database file is damaged: %s", verdict)
}

// CopyTo writes one moment of the database into another folder, without holding up a daemon's writes.
func (f *File) CopyTo(ctx context.Context, folder string) error {
	return f.sql.exec(ctx, `VACUUM INTO $1`, filepath.Join(folder, databaseFile))
}

// Scrub rewrites the file, so that what was deleted is in no free page, old
// segment of the search index or write-ahead log. A daemon's writes wait meanwhile.
func (f *File) Scrub(ctx context.Context) error {
	for _, step := range []string{`INSERT INTO search (search) VALUES ('optimize')`, `VACUUM`} {
		if err := f.sql.exec(ctx, step); err != nil {
			return err
		}
	}
	const tries = 6 // each waits for readers as long as the busy timeout
	for range tries {
		busy, err := one(ctx, f.sql, func(rows row) (busy bool, err error) {
			err = rows.Scan(&busy, new(int), new(int))
			return busy, err
		}, `PRAGMA wal_checkpoint(TRUNCATE)`)
		if err != nil || !busy {
			return err
		}
	}
	return message.Phrase{JA: "バックアップなどがデータベースを読み続けています", EN: "something, such as a backup, keeps reading the database"}
}

// Lock keeps daemons out of a data folder until it is closed, without opening the database.
func Lock(ctx context.Context, folder string) (io.Closer, error) {
	s := &Store{}
	err := s.lockAlone(ctx, folder)
	if err == nil {
		disk.Adopt(s.lock.Path())
	}
	return s.orClose(err)
}
