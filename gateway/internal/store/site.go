package store

import (
	"context"
	"errors"
	"time"
	"unicode"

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

// PutHealth stores a peer's health, unless another process has stored later evidence.
func (tx *Tx) PutHealth(ctx context.Context, h Health) error {
	put := `INSERT INTO peer_health (channel, peer, state, since, seen, ja, en) VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (channel, peer) DO UPDATE SET state = excluded.state, since = excluded.since, seen = excluded.seen, ja = excluded.ja, en = excluded.en`
	if tx.Shared() {
		put += ` WHERE excluded.seen >= peer_health.seen`
	}
	return tx.sql.exec(ctx, put, h.Channel, h.Peer, string(h.State), h.Since.UnixMilli(), h.Seen.UnixMilli(), h.Why.JA, h.Why.EN)
}

// PeerHealth lists all that is stored.
func (q Queries) PeerHealth(ctx context.Context) ([]Health, error) {
	return all(ctx, q.sql, func(rows row) (h Health, err error) {
		var since, seen int64
		err = rows.Scan(&h.Channel, &h.Peer, &h.State, &since, &seen, &h.Why.JA, &h.Why.EN)
		h.Since, h.Seen = time.UnixMilli(since), time.UnixMilli(seen)
		return h, err
	}, `SELECT channel, peer, state, since, seen, ja, en FROM peer_health`)
}

// Memo returns a small piece of state; it is empty if none was stored.
func (q Queries) Memo(ctx context.Context, name string) (string, error) {
	value, err := one(ctx, q.sql, column[string], `SELECT value FROM memos WHERE name = $1`, name)
	if errors.Is(err, ErrNotFound) {
		return "", nil
	}
	return value, err
}

// Memos returns those whose names start with a prefix.
func (q Queries) Memos(ctx context.Context, prefix string) (map[string]string, error) {
	memos := map[string]string{}
	_, err := all(ctx, q.sql, func(rows row) (name string, err error) {
		var value string
		err = rows.Scan(&name, &value)
		memos[name] = value
		return name, err
	}, `SELECT name, value FROM memos WHERE name >= $1 AND name < $2`, prefix, prefix+string(unicode.MaxRune))
	return memos, err
}

// PutMemo stores one.
func (tx *Tx) PutMemo(ctx context.Context, name, value string) error {
	return tx.sql.exec(ctx, `INSERT INTO memos (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name, value)
}

// Change is a channel entering a state.
type Change struct {
	At    time.Time
	State channels.State
}

// AddChange notes one.
func (tx *Tx) AddChange(ctx context.Context, channel string, c Change) error {
	return tx.sql.exec(ctx, `INSERT INTO channel_history (channel, at, state) VALUES ($1, $2, $3)`, channel, c.At.UnixMilli(), string(c.State))
}

// Changes lists a channel's since a time, and the one before, oldest first.
func (q Queries) Changes(ctx context.Context, channel string, since time.Time) ([]Change, error) {
	return all(ctx, q.sql, func(rows row) (c Change, err error) {
		var at int64
		err = rows.Scan(&at, &c.State)
		c.At = time.UnixMilli(at)
		return c, err
	}, `SELECT at, state FROM channel_history WHERE channel = $1 AND at >= (SELECT COALESCE(MAX(at), 0) FROM channel_history WHERE channel = $1 AND at <= $2)
		ORDER BY at, seq LIMIT 100000`, channel, since.UnixMilli())
}

// LastState is the one that a channel last entered; it is empty if none is stored.
func (q Queries) LastState(ctx context.Context, channel string) (channels.State, error) {
	return one(ctx, q.sql, column[channels.State], `SELECT COALESCE((SELECT state FROM channel_history WHERE channel = $1 ORDER BY seq DESC LIMIT 1), '')`, channel)
}
