package store

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"denrei/codecs/message"
)

// Credential is an account or a token. Secret is the hash of its password, or of the token.
type Credential struct {
	Name, Secret, Role, Body string
	IsToken                  bool
}

func scanCredential(rows row) (c Credential, err error) {
	err = rows.Scan(&c.Name, &c.Secret, &c.Role, &c.Body, &c.IsToken)
	return c, err
}

const selectHolders = `SELECT name, secret, role, body, is_token FROM (
	SELECT name, password AS secret, role, body, 0 AS is_token FROM accounts UNION ALL SELECT name, hash, role, body, 1 FROM tokens) c `

// AddCredential reports false if the name is taken, by an account or a token.
func (tx *Tx) AddCredential(ctx context.Context, c Credential, now time.Time) (bool, error) {
	if _, err := tx.CredentialNamed(ctx, c.Name); !errors.Is(err, ErrNotFound) {
		return false, err
	}
	if c.IsToken {
		return tx.sql.change(ctx, `INSERT INTO tokens (name, hash, role, body, created_at) VALUES ($1, $2, $3, $4, $5)`, c.Name, c.Secret, c.Role, c.Body, now.UnixMilli())
	}
	return tx.sql.change(ctx, `INSERT INTO accounts (name, password, role, body) VALUES ($1, $2, $3, $4)`, c.Name, c.Secret, c.Role, c.Body)
}

// RemoveCredential reports false if there was none.
func (tx *Tx) RemoveCredential(ctx context.Context, name string, isToken bool) (bool, error) {
	if isToken {
		return tx.sql.change(ctx, `DELETE FROM tokens WHERE name = $1`, name)
	}
	return tx.sql.change(ctx, `DELETE FROM accounts WHERE name = $1`, name)
}

// SetPassword reports false if there is no such account.
func (tx *Tx) SetPassword(ctx context.Context, name, hashed string) (bool, error) {
	return tx.sql.change(ctx, `UPDATE accounts SET password = $1 WHERE name = $2`, hashed, name)
}

// CredentialNamed looks one up by its name.
func (q Queries) CredentialNamed(ctx context.Context, name string) (Credential, error) {
	return one(ctx, q.sql, scanCredential, selectHolders+`WHERE name = $1`, name)
}

// CredentialWith looks one up by its secret.
func (q Queries) CredentialWith(ctx context.Context, secret string) (Credential, error) {
	return one(ctx, q.sql, scanCredential, selectHolders+`WHERE secret = $1`, secret)
}

// Credentials lists them all.
func (q Queries) Credentials(ctx context.Context) ([]Credential, error) {
	return all(ctx, q.sql, scanCredential, selectHolders+`ORDER BY name`)
}

// AddSession also forgets those that have ended, and all but a credential's latest hundred.
func (tx *Tx) AddSession(ctx context.Context, hash, secret string, now, ends time.Time) error {
	return errors.Join(
		tx.sql.exec(ctx, `DELETE FROM sessions WHERE ends < $1 OR secret = $2 AND hash NOT IN (SELECT hash FROM sessions WHERE secret = $2 ORDER BY ends DESC LIMIT 99)`, now.UnixMilli(), secret),
		tx.sql.exec(ctx, `INSERT INTO sessions (hash, secret, ends) VALUES ($1, $2, $3)`, hash, secret, ends.UnixMilli()))
}

// SessionSecret returns what a live session rests on.
func (q Queries) SessionSecret(ctx context.Context, hash string, now time.Time) (string, error) {
	return one(ctx, q.sql, column[string], `SELECT secret FROM sessions WHERE hash = $1 AND ends > $2`, hash, now.UnixMilli())
}

// EndSession signs a browser out.
func (tx *Tx) EndSession(ctx context.Context, hash string) error {
	return tx.sql.exec(ctx, `DELETE FROM sessions WHERE hash = $1`, hash)
}

// Opening is someone seeing a patient's details.
type Opening struct {
	Seq     int64      `json:"-"`
	At      time.Time  `json:"at"`
	Who     string     `json:"who"`
	Message message.ID `json:"message"`
	What    string     `json:"what"`
}

// AddOpening logs one.
func (tx *Tx) AddOpening(ctx context.Context, o Opening) error {
	return tx.sql.exec(ctx, `INSERT INTO openings (at, who, message_id, what) VALUES ($1, $2, $3, $4)`, o.At.UnixMilli(), o.Who, o.Message.String(), o.What)
}

// Openings lists those before a Seq, or with 0 the latest, newest first.
func (q Queries) Openings(ctx context.Context, before int64, limit int) ([]Opening, error) {
	return all(ctx, q.sql, func(rows row) (o Opening, err error) {
		var at int64
		var id string
		if err = rows.Scan(&o.Seq, &at, &o.Who, &id, &o.What); err == nil {
			o.Message, err = message.ParseID(id)
		}
		o.At = time.UnixMilli(at).In(message.Japan).Truncate(time.Second)
		return o, err
	}, `SELECT seq, at, who, message_id, what FROM openings WHERE seq < $1 ORDER BY seq DESC LIMIT $2`, cmp.Or(before, math.MaxInt64), limit)
}
