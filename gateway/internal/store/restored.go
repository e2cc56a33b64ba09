package store

import (
	"context"
	"errors"
	"strconv"
	"time"
)

const floorMemo = "floor"

// Floor is the least number that this gateway may give a send, a response or
// a change of an incident. It is 0 until the data has been restored from a backup.
func (q Queries) Floor(ctx context.Context) (int, error) {
	stored, err := q.Memo(ctx, floorMemo)
	if err != nil || stored == "" {
		return 0, err
	}
	return strconv.Atoi(stored)
}

// MarkRestored readies the data of a backup for use. The numbers given out after
// the backup are lost, so counting goes on from the seconds since 2026, which
// no count keeps up with. Browsers that have signed out since must stay so.
func (tx *Tx) MarkRestored(ctx context.Context, backedUp, now time.Time) error {
	const (
		epoch  = 1767225600
		margin = 1000        // for a clock that is wrong
		most   = 900_000_000 // a Message-ID has nine digits for it
	)
	floor, err := tx.Floor(ctx)
	if err != nil {
		return err
	}
	next := max(min(max(now.Unix(), backedUp.Unix())-epoch, most), int64(floor)+margin)
	return errors.Join(tx.PutMemo(ctx, floorMemo, strconv.FormatInt(next, 10)), tx.sql.exec(ctx, `DELETE FROM sessions`))
}
