package store

import (
	"context"
	"errors"

	"denrei/codecs/message"
	"denrei/routing"
)

// known is what a write has just stored or read, and so need not read again.
type known struct {
	lasting
	caseID     message.ID
	latestCase *routing.Case
	messageID  message.ID
	messageSeq int64
}

// lasting is the part that the next write of the same commit inherits.
type lasting struct {
	head   *Head
	calls  [2]presence // real, and of a drill
	alarms presence
}

// presence says whether a table has any row of some kind.
type presence int

const (
	unasked presence = iota
	absent
	possible
)

// lacks asks a query at most once, and reports whether it found nothing.
func (tx *Tx) lacks(ctx context.Context, p *presence, query string, args ...any) (bool, error) {
	if *p == unasked {
		found, err := exists(ctx, tx.sql, query, args...)
		if err != nil {
			return false, err
		}
		if *p = absent; found {
			*p = possible
		}
	}
	return *p == absent, nil
}

// seqOf returns a message's Seq, or 0 for an id that is no message's.
func (tx *Tx) seqOf(ctx context.Context, id message.ID) (int64, error) {
	if id == (message.ID{}) {
		return 0, nil
	}
	if id != tx.messageID || tx.messageSeq == 0 {
		seq, err := one(ctx, tx.sql, column[int64], `SELECT seq FROM messages WHERE id = $1`, id.String())
		if err != nil && !errors.Is(err, ErrNotFound) {
			return 0, err
		}
		tx.messageID, tx.messageSeq = id, seq
	}
	return tx.messageSeq, nil
}

// ofCase chooses a case's rows of the chronology or the outbox, in the terms of their indexes. id is SQL.
func ofCase(id string) string {
	return `message IN (0, (SELECT seq FROM messages WHERE id = ` + id + `)) AND case_id = ` + id
}
