package auth

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"denrei/gateway/internal/store"
)

const (
	localFile = "local.token"
	// localName is who the commands on the gateway's own machine are. Nothing stored can have it.
	localName = "(command line)"
)

// LocalToken returns the token that a daemon leaves in its data folder for
// the commands. Whoever can read it can read the database too.
func LocalToken(folder string) (string, error) {
	token, err := os.ReadFile(filepath.Clean(filepath.Join(folder, localFile)))
	return strings.TrimSpace(string(token)), err
}

// Gate checks tokens, passwords and sessions for a running daemon.
type Gate struct {
	Store    *store.Store
	local    string // the local token's hash
	throttle throttle
	// unstored holds the sessions that a full disk would not take: that is when someone must see the alarm.
	unstored sync.Map
}

// NewGate makes the local token if there is none.
func NewGate(s *store.Store, folder string) (*Gate, error) {
	token, err := LocalToken(folder)
	if errors.Is(err, fs.ErrNotExist) {
		if err = createOnce(folder, localFile, newToken()); err == nil {
			token, err = LocalToken(folder)
		}
	}
	return &Gate{Store: s, local: hash(token)}, err
}

// Token returns whose a token is, or ErrRefused. It needs no throttle: a token has too many bits to guess.
func (g *Gate) Token(ctx context.Context, token string) (Principal, error) {
	if strings.TrimSpace(token) == "" {
		return Principal{}, ErrRefused
	}
	return g.holder(ctx, hash(token))
}

func (g *Gate) holder(ctx context.Context, secret string) (Principal, error) {
	if secret == g.local {
		return Principal{Name: localName, Role: Administrator, IsToken: true}, nil
	}
	c, err := g.Store.CredentialWith(ctx, secret)
	if errors.Is(err, store.ErrNotFound) {
		err = ErrRefused
	}
	return principalOf(c), err
}

// Verify checks a password, and returns its hash. from is the address that it came from.
func (g *Gate) Verify(ctx context.Context, name, password, from string) (secret string, err error) {
	name = accountName(name)
	refund, err := g.throttle.admit(name, from)
	if err != nil {
		return "", err
	}
	c, err := g.Store.CredentialNamed(ctx, name)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return "", err
	}
	if right, err := fits(ctx, password, c.Secret); !right {
		return "", errors.Join(ErrRefused, err)
	}
	refund()
	return c.Secret, nil
}

// SignIn exchanges a name and password, or with no name a token, for a cookie's value.
func (g *Gate) SignIn(ctx context.Context, name, password, from string) (cookie string, life time.Duration, err error) {
	secret := hash(password)
	if name != "" {
		if secret, err = g.Verify(ctx, name, password, from); err != nil {
			return "", 0, err
		}
	}
	p, err := g.holder(ctx, secret)
	if err != nil {
		return "", 0, err
	}
	if life = 24 * time.Hour; p.Role == Viewer {
		life *= 7 // a wall screen has no keyboard
	}
	cookie = rand.Text()
	key := hash(cookie)
	if g.Store.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		return tx.AddSession(ctx, key, secret, time.Now(), time.Now().Add(life))
	}) != nil {
		g.unstored.Store(key, secret)
		time.AfterFunc(time.Hour, func() { g.unstored.Delete(key) })
	}
	return cookie, life, nil
}

// Session returns whose a cookie is, or ErrRefused.
func (g *Gate) Session(ctx context.Context, cookie string) (Principal, error) {
	secret, err := g.Store.SessionSecret(ctx, hash(cookie), time.Now())
	if kept, found := g.unstored.Load(hash(cookie)); found {
		secret, _ = kept.(string)
	} else if errors.Is(err, store.ErrNotFound) {
		return Principal{}, ErrRefused
	} else if err != nil {
		return Principal{}, err
	}
	return g.holder(ctx, secret)
}

// SignOut ends a session.
func (g *Gate) SignOut(ctx context.Context, cookie string) error {
	g.unstored.Delete(hash(cookie))
	return g.Store.Write(ctx, func(ctx context.Context, tx *store.Tx) error { return tx.EndSession(ctx, hash(cookie)) })
}
