// Package auth keeps a gateway's key, and knows who may use its API and pages.
package auth

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

const (
	localFile = "local.token"
	// localName is who the commands on the gateway's own machine are. No stored token can have it.
	localName = "(command line)"
)

// ErrRefused is the answer to a token that is not valid.
var ErrRefused = errors.New("auth: not a valid token")

var tokenName = regexp.MustCompile(`^[\p{L}\p{N}][\p{L}\p{N} 　_.@-]{0,63}$`)

func newToken() string { return "dt_" + rand.Text() }

// A token has 130 random bits, so a fast hash is enough.
func hash(token string) string {
	sum := sha256.Sum256([]byte(strings.TrimSpace(token)))
	return hex.EncodeToString(sum[:])
}

// AddToken makes a token. Only its hash is stored.
func AddToken(ctx context.Context, s *store.Store, name string) (string, error) {
	if !tokenName.MatchString(name) {
		return "", message.Phrase{JA: "名前は64字までの文字・数字・空白・_ . @ - です", EN: "a name is up to 64 letters, digits, spaces, _ . @ or -"}
	}
	token := newToken()
	return token, s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		added, err := tx.AddToken(ctx, name, hash(token), time.Now())
		if err == nil && !added {
			return message.Phrasef("「%s」というトークンはすでにあります", "there is already a token named %q", name)
		}
		return err
	})
}

// RemoveToken revokes a token at once.
func RemoveToken(ctx context.Context, s *store.Store, name string) error {
	return s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		removed, err := tx.RemoveToken(ctx, name)
		if err == nil && !removed {
			return message.Phrasef("「%s」というトークンはありません", "there is no token named %q", name)
		}
		return err
	})
}

// LocalToken returns the token that a daemon leaves in its data folder for
// the commands. Whoever can read it can read the database too.
func LocalToken(folder string) (string, error) {
	token, err := os.ReadFile(filepath.Clean(filepath.Join(folder, localFile)))
	return strings.TrimSpace(string(token)), err
}

// Tokens checks tokens for a running daemon.
type Tokens struct {
	store *store.Store
	local string // its hash
}

// NewTokens makes the local token if there is none.
func NewTokens(s *store.Store, folder string) (*Tokens, error) {
	token, err := LocalToken(folder)
	if errors.Is(err, fs.ErrNotExist) {
		if err = createOnce(folder, localFile, newToken()); err == nil {
			token, err = LocalToken(folder)
		}
	}
	return &Tokens{store: s, local: hash(token)}, err
}

// Check returns the name of a token, or ErrRefused.
func (t *Tokens) Check(ctx context.Context, token string) (name string, err error) {
	if strings.TrimSpace(token) == "" {
		return "", ErrRefused
	}
	return t.nameOf(ctx, hash(token))
}

func (t *Tokens) nameOf(ctx context.Context, hashed string) (string, error) {
	if hashed == t.local {
		return localName, nil
	}
	name, err := t.store.TokenName(ctx, hashed)
	if errors.Is(err, store.ErrNotFound) {
		return "", ErrRefused
	}
	return name, err
}
