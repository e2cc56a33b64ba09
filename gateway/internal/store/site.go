package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
)

// Health is the evidence about one peer on one channel.
type Health struct {
	Channel, Peer string
	State         channels.State
	Since, Seen   time.Time // when it entered the state, and when that was last confirmed
	Why           message.Phrase
}

// PutHealth stores a peer's health.
func (tx *Tx) PutHealth(ctx context.Context, h Health) error {
	return tx.sql.exec(ctx, `INSERT INTO peer_health (channel, peer, state, since, seen, ja, en) VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (channel, peer) DO UPDATE SET state = excluded.state, since = excluded.since, seen = excluded.seen, ja = excluded.ja, en = excluded.en`,
		h.Channel, h.Peer, string(h.State), h.Since.UnixMilli(), h.Seen.UnixMilli(), h.Why.JA, h.Why.EN)
}

// PeerHealth lists all that is stored.
func (q Queries) PeerHealth(ctx context.Context) ([]Health, error) {
	return all(ctx, q.sql, func(rows *sql.Rows) (h Health, err error) {
		var since, seen int64
		err = rows.Scan(&h.Channel, &h.Peer, &h.State, &since, &seen, &h.Why.JA, &h.Why.EN)
		h.Since, h.Seen = time.UnixMilli(since), time.UnixMilli(seen)
		return h, err
	}, `SELECT channel, peer, state, since, seen, ja, en FROM peer_health`)
}

// AddToken stores a token's hash, and reports false if the name is taken.
func (tx *Tx) AddToken(ctx context.Context, name, hash string, now time.Time) (bool, error) {
	return tx.sql.change(ctx, `INSERT INTO tokens (name, hash, created_at) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, name, hash, now.UnixMilli())
}

// RemoveToken reports false if there was no such token.
func (tx *Tx) RemoveToken(ctx context.Context, name string) (bool, error) {
	return tx.sql.change(ctx, `DELETE FROM tokens WHERE name = $1`, name)
}

// TokenName returns the name of the token with that hash.
func (q Queries) TokenName(ctx context.Context, hash string) (string, error) {
	return one(ctx, q.sql, column[string], `SELECT name FROM tokens WHERE hash = $1`, hash)
}

// TokenNames lists the tokens.
func (q Queries) TokenNames(ctx context.Context) ([]string, error) {
	return all(ctx, q.sql, column[string], `SELECT name FROM tokens ORDER BY name`)
}

// Memo returns a small piece of state; it is empty if none was stored.
func (q Queries) Memo(ctx context.Context, name string) (string, error) {
	value, err := one(ctx, q.sql, column[string], `SELECT value FROM memos WHERE name = $1`, name)
	if errors.Is(err, ErrNotFound) {
		return "", nil
	}
	return value, err
}

// PutMemo stores one.
func (tx *Tx) PutMemo(ctx context.Context, name, value string) error {
	return tx.sql.exec(ctx, `INSERT INTO memos (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name, value)
}
