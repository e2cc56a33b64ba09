package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
)

// direct gives the writer's statements straight to SQLite's driver. On the way
// through database/sql, their arguments alone would take a twentieth of its time.
type direct struct {
	conn     *sql.Conn
	prepared map[string]directStatement
	values   []driver.NamedValue
}

type directStatement interface {
	driver.Stmt
	driver.StmtExecContext
}

func writerStatements(conn *sql.Conn) *statements {
	s := newStatements(conn)
	s.direct = &direct{conn: conn, prepared: map[string]directStatement{}}
	return s
}

func (d *direct) run(ctx context.Context, query string, args []any) (result sql.Result, err error) {
	values := d.values[:0]
	defer func() { clear(values) }() // they may hold a whole mail
	for i, arg := range args {
		switch value := arg.(type) {
		case string, int64, []byte:
		case int:
			arg = int64(value)
		default:
			if arg, err = driver.DefaultParameterConverter.ConvertValue(arg); err != nil {
				return nil, err
			}
		}
		values = append(values, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	d.values = values
	err = d.conn.Raw(func(conn any) (err error) {
		statement := d.prepared[query]
		if statement == nil {
			prepared, err := conn.(driver.Conn).Prepare(forSQLite(query))
			if err != nil {
				return err
			}
			statement = prepared.(directStatement)
			d.prepared[query] = statement
		}
		result, err = statement.ExecContext(ctx, values)
		return err
	})
	return result, err
}

func (d *direct) close() error {
	return d.conn.Raw(func(any) (err error) {
		for _, statement := range d.prepared {
			err = errors.Join(err, statement.Close())
		}
		return err
	})
}
