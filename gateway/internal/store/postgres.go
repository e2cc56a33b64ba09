package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"denrei/codecs/message"
)

const (
	connectWithin = 3 * time.Second
	// A statement may have to wait for the turn of a process that has died, which ends when that is expelled.
	statementWithin = 15 * time.Second

	// takeTurn begins a write. The writers of all processes take turns, as
	// SQLite's do, so a transaction sees all earlier ones and nothing else changes under it.
	takeTurn = `BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(x'64656e726569'::bigint)`
	// endTurn commits, and first logs a few bytes if nothing else was written, so that it waits
	// for a synchronous standby. What it found to be a repeat may be a commit that the standby never got.
	endTurn = `SELECT pg_logical_emit_message(true, 'denrei', '') WHERE pg_current_xact_id_if_assigned() IS NULL; COMMIT`
)

// ErrAway is the cause of an error that mends when the database answers again.
var ErrAway = message.Phrase{JA: "データベースに接続できません", EN: "the database cannot be reached"}

// OpenShared opens a PostgreSQL database for a daemon, creating and migrating
// its tables as needed. The data folder is still the daemon's alone.
func OpenShared(ctx context.Context, folder, address string) (*Store, error) {
	s := &Store{}
	err := s.lockAlone(ctx, folder)
	if err == nil {
		err = s.connectInstead(ctx, folder, address)
	}
	return s.orClose(err)
}

// OpenSharedBeside opens a PostgreSQL database for a command, whether or not daemons are using it.
func OpenSharedBeside(ctx context.Context, folder, address string) (*Store, error) {
	s := &Store{}
	return s.orClose(s.connectInstead(ctx, folder, address))
}

// connectInstead does not let a new setting hide messages that are still open in the folder.
func (s *Store) connectInstead(ctx context.Context, folder, address string) error {
	path := filepath.Join(folder, databaseFile)
	if _, err := os.Stat(path); err == nil {
		return message.Phrasef("%s に SQLite のデータが残っています。denrei move で移すか、不要なら別の場所へ移してください",
			"%s still holds SQLite data; bring it across with denrei move or, if it is not wanted, put it elsewhere", path)
	}
	return s.connectShared(ctx, address)
}

// Shared reports whether the store is a PostgreSQL database, which other processes may be using too.
func (q Queries) Shared() bool { return q.sql.shared }

func (s *Store) connectShared(ctx context.Context, address string) (err error) {
	s.process = rand.Text()
	config, err := connection(address, s.process)
	if err != nil {
		return err
	}
	pool := func(most, idle int) *sql.DB {
		db := stdlib.OpenDB(*config, stdlib.OptionAfterConnect(insistOnSync))
		db.SetMaxOpenConns(most)
		db.SetMaxIdleConns(idle)
		return db
	}
	// Beats have a connection of their own, so that slow pages cannot make a process look dead.
	s.readers, s.beating = pool(readers, readers), pool(1, 1)
	s.Queries, s.beats = Queries{sharedStatements(s.readers)}, sharedStatements(s.beating)
	if err := s.migrateShared(ctx); err != nil {
		return away(err)
	}
	s.writer = runWriter(ctx, &writer{db: pool(1, 0), sql: sharedStatements(nil)})
	return nil
}

func connection(address, process string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(address)
	if err != nil { // its own words would quote the address, and perhaps the password
		return nil, message.Phrase{
			JA: "database の URL が正しくないか、そこに書いた証明書のファイルを読めません", EN: "the database's URL is malformed, or a certificate file that it names cannot be read",
		}
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectWithin
	}
	if len(config.Fallbacks) > 0 && config.ValidateConnect == nil { // of several hosts, the primary
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsReadWrite
	}
	for name, value := range map[string]string{
		"application_name": sessionName(process),
		"client_encoding":  "UTF8",
		// A command that hangs in its turn is no member, so nobody would expel it.
		"idle_in_transaction_session_timeout": "30s",
		// Plans are kept, and one made while a table was empty must still serve when the disaster has filled it.
		"enable_seqscan": "off", "jit": "off",
	} {
		config.RuntimeParams[name] = value
	}
	return config, nil
}

func sessionName(process string) string { return "denrei " + process }

// insistOnSync makes commits wait for the disk. A setting that also waits for a standby is left alone.
func insistOnSync(ctx context.Context, conn *pgx.Conn) error {
	_, err := conn.Exec(ctx, `SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`)
	return err
}

func (s *Store) migrateShared(ctx context.Context) error {
	switch fit, err := exists(ctx, s.sql, `SELECT 1 WHERE current_setting('fsync') = 'on' AND current_setting('server_encoding') = 'UTF8'`); {
	case err != nil:
		return err
	case !fit:
		return message.Phrase{JA: "PostgreSQL は fsync = on、文字コード UTF8 が必要です", EN: "PostgreSQL must have fsync = on and the encoding UTF8"}
	}
	// Processes that start together take turns, even to make the table of versions.
	const migrating = 0x64656e726568
	turn, errLock := lock.NewPostgresSessionLocker(lock.WithLockID(migrating), lock.WithLockTimeout(1, 300))
	scripts, errScripts := fs.Sub(migrations, "migrations/postgres")
	conn, err := s.beating.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }() // it only goes back to its pool
	if err := errors.Join(errLock, errScripts); err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectPostgres, s.readers, scripts)
	if err == nil {
		err = turn.SessionLock(ctx, conn)
	}
	if err != nil {
		return err
	}
	err = upgrade(ctx, provider, func(current int64) (bool, error) {
		if current == 0 {
			return false, nil
		}
		return s.othersRun(ctx)
	})
	return errors.Join(err, turn.SessionUnlock(ctx, conn))
}

// othersRun reports whether any daemon is connected.
func (q Queries) othersRun(ctx context.Context) (bool, error) {
	return exists(ctx, q.sql, `SELECT 1 FROM processes p JOIN pg_stat_activity a ON a.application_name = $1 || p.id`, sessionName(""))
}

func (w *writer) commitShared(ctx context.Context, b *batch) error {
	err := w.beginShared(ctx)
	if err == nil {
		err = w.apply(ctx, b)
	}
	mended := errors.Is(w.lastFailure(), ErrAway)
	if err == nil && !mended && w.lastFailure() != nil { // a commit of nothing says nothing of a disk
		mended, err = exists(ctx, w.sql, `SELECT 1 WHERE pg_current_xact_id_if_assigned() IS NOT NULL`)
	}
	if err == nil {
		err = w.sql.exec(ctx, endTurn)
	}
	if err == nil {
		if mended {
			w.failure.Store(nil)
		}
		return nil
	}
	w.hangUp()
	// With no word from the server, the commit may have happened, so the batch must not run again.
	if _, answered := errors.AsType[*pgconn.PgError](err); !answered {
		err = fmt.Errorf("%w: %w", ErrAway, err)
	}
	err = away(err)
	w.failure.Store(&err)
	return err
}

// beginShared connects if need be. A connection that was idle may have outlived its server, and so gets a second try.
func (w *writer) beginShared(ctx context.Context) error {
	if w.conn != nil {
		err := w.sql.exec(ctx, takeTurn)
		if err == nil || errors.Is(err, context.DeadlineExceeded) {
			return err
		}
		w.hangUp()
	}
	connecting, cancel := context.WithTimeout(ctx, statementWithin)
	defer cancel()
	conn, err := w.db.Conn(connecting)
	if err != nil {
		return err
	}
	w.conn, w.sql.db = conn, conn
	return w.sql.exec(ctx, takeTurn)
}

// hangUp rolls back whatever is open, whether or not the server still listens.
func (w *writer) hangUp() {
	if w.conn != nil {
		_ = w.conn.Close() // it may be closed already
		w.conn = nil
	}
}

// away marks an error that says only that the server cannot be used now.
func away(err error) error {
	_, silent := errors.AsType[net.Error](err)
	_, unconnected := errors.AsType[*pgconn.ConnectError](err)
	if refusal, answered := errors.AsType[*pgconn.PgError](err); answered {
		const tooManyConnections = "53300"
		silent = strings.HasPrefix(refusal.Code, "08") || strings.HasPrefix(refusal.Code, "57") || refusal.Code == tooManyConnections
	} else {
		silent = silent || unconnected
	}
	if silent && !errors.Is(err, ErrAway) {
		return fmt.Errorf("%w: %w", ErrAway, err)
	}
	return err
}

// isServerFault is IsFault for PostgreSQL: its disk, memory or connection, or a primary that has become a standby.
func isServerFault(err error) bool {
	const readOnly = "25006"
	refusal, answered := errors.AsType[*pgconn.PgError](err)
	return answered && (refusal.Code == readOnly || strings.HasPrefix(refusal.Code, "08") || strings.HasPrefix(refusal.Code, "53") ||
		strings.HasPrefix(refusal.Code, "57") || strings.HasPrefix(refusal.Code, "58"))
}
