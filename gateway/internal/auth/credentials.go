package auth

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

var validName = regexp.MustCompile(`^[\p{L}\p{N}][\p{L}\p{N} 　_.@-]*$`)

func newToken() string { return "dt_" + rand.Text() }

// A token has 130 random bits, so a fast hash is enough.
func hash(token string) string {
	sum := sha256.Sum256([]byte(strings.TrimSpace(token)))
	return hex.EncodeToString(sum[:])
}

// accountName is a name however it was typed.
func accountName(typed string) string {
	return strings.ToLower(strings.TrimSpace(norm.NFKC.String(typed)))
}

// Add makes a token, or an account with a password, and returns that secret.
// An empty password is made up. Only a hash is stored.
func Add(ctx context.Context, s *store.Store, p Principal, password string) (secret string, err error) {
	c := store.Credential{Name: p.Name, Role: string(p.Role), Body: p.Body, IsToken: p.IsToken}
	if !p.IsToken {
		c.Name = accountName(p.Name)
	}
	switch {
	case !validName.MatchString(c.Name) || utf8.RuneCountInString(c.Name) > 64:
		return "", message.Phrase{JA: "名前は64字までの文字・数字・空白・_ . @ - です", EN: "a name is up to 64 letters, digits, spaces, _ . @ or -"}
	case p.Role == Administrator && p.Body != "":
		return "", message.Phrase{JA: "管理者はゲートウェイ全体を扱います。機関を限るときは viewer か operator にします", EN: "an administrator has the whole gateway; with a body, the role is viewer or operator"}
	case p.IsToken:
		secret = newToken()
		c.Secret = hash(secret)
	default:
		if secret = password; secret == "" {
			secret = NewPassword()
		}
		if c.Secret, err = hashPassword(ctx, secret); err != nil {
			return "", err
		}
	}
	return secret, s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		added, err := tx.AddCredential(ctx, c, time.Now())
		if err == nil && !added {
			return message.Phrasef("「%s」というアカウントかトークンはすでにあります", "there is already a token or an account named %q", c.Name)
		}
		return err
	})
}

// Remove revokes a token or an account at once, and so ends its sessions.
func Remove(ctx context.Context, s *store.Store, name string, isToken bool) error {
	if !isToken {
		name = accountName(name)
	}
	return s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		removed, err := tx.RemoveCredential(ctx, name, isToken)
		if err == nil && !removed {
			return missing(name, isToken)
		}
		return err
	})
}

func missing(name string, isToken bool) error {
	if isToken {
		return message.Phrasef("「%s」というトークンはありません", "there is no token named %q", name)
	}
	return message.Phrasef("「%s」というアカウントはありません", "there is no account named %q", name)
}

// SetPassword ends the account's sessions too. An empty password is made up.
func SetPassword(ctx context.Context, s *store.Store, name, password string) (string, error) {
	if password == "" {
		password = NewPassword()
	}
	hashed, err := hashPassword(ctx, password)
	if err != nil {
		return "", err
	}
	return password, s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		changed, err := tx.SetPassword(ctx, accountName(name), hashed)
		if err == nil && !changed {
			return missing(name, false)
		}
		return err
	})
}

func principalOf(c store.Credential) Principal {
	return Principal{c.Name, Role(c.Role), c.Body, c.IsToken}
}

// List gives the accounts and the tokens.
func List(ctx context.Context, s *store.Store) (all []Principal, err error) {
	credentials, err := s.Credentials(ctx)
	for _, c := range credentials {
		all = append(all, principalOf(c))
	}
	return all, err
}
