package store

import (
	"context"
	"errors"
	"fmt"
)

var errBroken = errors.New("store: the transaction failed")

// Tx is one write's view of the store.
type Tx struct {
	Queries
	committed []func()
	known
}

// OnCommit runs f once the write is on disk, and not at all if it fails.
// It runs on the writer's goroutine, so it must be quick.
func (tx *Tx) OnCommit(f func()) { tx.committed = append(tx.committed, f) }

// Work is one write. It may be run again if its batch fails. Its context is
// the writer's, which a caller that gives up does not cancel.
type Work func(context.Context, *Tx) error

func (tx *Tx) run(ctx context.Context, work Work) (err error) {
	defer func() {
		if fault := recover(); fault != nil { // one bad record must not stop the queue
			err = fmt.Errorf("store: a write panicked: %v", fault)
		}
	}()
	return work(ctx, tx)
}

// Try runs part of a write, and undoes just that part if it fails.
func (tx *Tx) Try(ctx context.Context, work Work) (err error) {
	if err := tx.sql.exec(ctx, "SAVEPOINT part"); err != nil {
		return errors.Join(errBroken, err)
	}
	hooks := len(tx.committed)
	var errEnd error
	if err = tx.run(ctx, work); err != nil {
		tx.known = known{}
		tx.committed, errEnd = tx.committed[:hooks], tx.sql.exec(ctx, "ROLLBACK TO SAVEPOINT part")
	}
	if errEnd = errors.Join(errEnd, tx.sql.exec(ctx, "RELEASE SAVEPOINT part")); errEnd != nil && !IsFault(err) {
		return errors.Join(errBroken, errEnd)
	}
	return err
}

// IsFault reports whether an error is the store's own, such as a full disk,
// rather than one write's. The transaction cannot go on after it.
func IsFault(err error) bool {
	const ioError, full = 10, 13 // SQLite's primary result codes
	var coded interface{ Code() int }
	return errors.Is(err, errBroken) || isServerFault(err) || errors.As(err, &coded) && (coded.Code()&0xff == ioError || coded.Code()&0xff == full)
}
