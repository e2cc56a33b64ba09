package store

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"denrei/codecs/message"
)

// Move copies a data folder's SQLite tables into an unused PostgreSQL
// database. It reads each back and compares it before it commits, so all
// arrive or none. The SQLite file is then renamed, so that no daemon goes on with it.
// It returns each table's count of rows, and that name.
func Move(ctx context.Context, folder, address string) (moved map[string]int64, kept string, err error) {
	path := filepath.Join(folder, databaseFile)
	if _, err := os.Stat(path); err != nil {
		return nil, "", message.Phrasef("移すデータ %s がありません", "there is no %s to move", path)
	}
	from, err := Open(ctx, folder)
	if err != nil {
		return nil, "", err
	}
	folderLock := from.lock // held until the file has its new name
	defer func() { err = errors.Join(err, folderLock.Unlock()) }()
	from.lock = nil
	moved, err = from.copyTo(ctx, address)
	if err = errors.Join(err, from.Close()); err != nil {
		return nil, "", err
	}
	kept = path + ".moved"
	// Closing has emptied the journal into the file, unless a command has it open too.
	if err := os.Rename(path+"-wal", kept+"-wal"); err != nil && !errors.Is(err, os.ErrNotExist) {
		return moved, "", err
	}
	return moved, kept, os.Rename(path, kept)
}

func (s *Store) copyTo(ctx context.Context, address string) (moved map[string]int64, err error) {
	target := &Store{}
	defer func() { err = errors.Join(err, target.Close()) }()
	if err := target.connectShared(ctx, address); err != nil {
		return nil, err
	}
	config, err := connection(address, target.process)
	if err != nil {
		return nil, err
	}
	config.RuntimeParams["enable_seqscan"] = "on"
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return nil, away(err)
	}
	defer func() { err = errors.Join(err, conn.Close(ctx)) }() // which rolls back what is not committed
	if err := insistOnSync(ctx, conn); err != nil {
		return nil, err
	}
	if _, err := conn.Exec(ctx, takeTurn); err != nil {
		return nil, err
	}
	// As a write, so that no command changes the source meanwhile.
	err = s.Write(ctx, func(_ context.Context, source *Tx) error {
		// The search index is each engine's own, and is made again.
		tables, err := all(ctx, source.sql, column[string], `SELECT name FROM pragma_table_list
			WHERE schema = 'main' AND type = 'table' AND name NOT LIKE 'sqlite\_%' ESCAPE '\' AND name <> 'goose_db_version' ORDER BY name`)
		if err != nil {
			return err
		}
		moved = map[string]int64{}
		for _, name := range tables {
			if moved[name], err = copyTable(ctx, source.sql, conn, name); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		_, err = conn.Exec(ctx, "COMMIT")
		return err
	})
	return moved, err
}

var errOccupied = message.Phrase{JA: "移す先のデータベースにはすでにデータがあります。空のものを指定してください", EN: "the database holds data already; give an empty one"}

func copyTable(ctx context.Context, source *statements, target *pgx.Conn, name string) (count int64, err error) {
	table := pgx.Identifier{name}.Sanitize()
	var occupied bool
	if name == "chronology_head" { // the one table that starts with a row
		_, err = target.Exec(ctx, `DELETE FROM `+table)
	} else if err = target.QueryRow(ctx, `SELECT EXISTS (SELECT 1 FROM `+table+`)`).Scan(&occupied); occupied {
		err = errOccupied
	}
	if err != nil {
		return 0, err
	}
	columns, err := all(ctx, source, column[string], `SELECT name FROM pragma_table_info($1)`, name)
	if err != nil {
		return 0, err
	}
	quoted := make([]string, len(columns))
	for i, c := range columns {
		quoted[i] = pgx.Identifier{c}.Sanitize()
	}
	read := slices.Clone(quoted)
	if i := slices.Index(columns, "searchable"); name == "messages" && i >= 0 {
		read[i] = "0"
	}
	rows, err := source.ask(ctx, `SELECT `+strings.Join(read, ", ")+` FROM `+table, nil)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()

	// What the triggers would count is among the tables that are copied.
	if _, err := target.Exec(ctx, `ALTER TABLE `+table+` DISABLE TRIGGER USER`); err != nil {
		return 0, err
	}
	var sent fingerprint
	_, err = target.CopyFrom(ctx, pgx.Identifier{name}, columns, pgx.CopyFromFunc(func() ([]any, error) {
		if !rows.Next() {
			return nil, rows.Err()
		}
		row, err := scanRow(rows, len(columns))
		sent.add(row)
		return row, err
	}))
	if err != nil {
		return 0, err
	}
	if arrived, err := fingerprintOf(ctx, target, `SELECT `+strings.Join(quoted, ", ")+` FROM `+table); err != nil {
		return 0, err
	} else if arrived != sent {
		return 0, message.Phrase{JA: "移した内容が元と一致しません。何も移していません", EN: "the copy differs from its source, so nothing was moved"}
	}
	finish := `ALTER TABLE ` + table + ` ENABLE TRIGGER USER; ANALYZE ` + table
	if slices.Contains(columns, "seq") { // setval ignores a table that has no sequence
		finish += `; SELECT setval(pg_get_serial_sequence('` + table + `', 'seq'), MAX(seq)) FROM ` + table
	}
	_, err = target.Exec(ctx, finish)
	return sent.rows, err
}

// scanRow reads a row of any table, as database/sql's values.
func scanRow(rows row, width int) ([]any, error) {
	values, places := make([]any, width), make([]any, width)
	for i := range values {
		places[i] = &values[i]
	}
	err := rows.Scan(places...)
	for i, value := range values {
		if text, isText := value.(string); isText {
			values[i] = storable(text)
		}
	}
	return values, err
}

// fingerprint is the same for the same rows in any order.
type fingerprint struct {
	rows int64
	sum  [sha256.Size / 8]uint64
}

func (f *fingerprint) add(row []any) {
	hash := sha256.New()
	for _, value := range row { // a hash takes every write
		switch value.(type) {
		case string, []byte:
			length, _ := fmt.Fprintf(hash, "%s", value)
			_, _ = fmt.Fprintf(hash, ":%d;", length)
		default:
			_, _ = fmt.Fprintf(hash, "=%v;", value)
		}
	}
	digest := hash.Sum(nil)
	for i := range f.sum {
		f.sum[i] += binary.BigEndian.Uint64(digest[8*i:])
	}
	f.rows++
}

func fingerprintOf(ctx context.Context, conn *pgx.Conn, query string) (f fingerprint, err error) {
	rows, err := conn.Query(ctx, query)
	if err != nil {
		return f, err
	}
	defer rows.Close()
	for rows.Next() {
		row, err := rows.Values()
		if err != nil {
			return f, err
		}
		f.add(row)
	}
	return f, rows.Err()
}
