package auth

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"denrei/codecs/message"
)

// Argon2id with 19 MiB and two passes, which a small board can still afford.
const (
	hashPrefix                   = "$argon2id$v=19$m=19456,t=2,p=1$"
	hashMemory, hashPasses       = 19 << 10, 2
	shortestPassword, longestOne = 10, 200
)

// hashing lets two hashes run at once, so that a flood of sign-ins cannot take the memory.
var hashing = make(chan struct{}, 2)

func derive(ctx context.Context, password, salt string) (string, error) {
	select {
	case hashing <- struct{}{}:
		defer func() { <-hashing }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	rawSalt, _ := base64.RawStdEncoding.DecodeString(salt) // a bad one gives a hash that fits nothing
	// A password is the same whether or not the keyboard was in full-width mode.
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), rawSalt, hashPasses, hashMemory, 1, 32)
	return hashPrefix + salt + "$" + base64.RawStdEncoding.EncodeToString(key), nil
}

func hashPassword(ctx context.Context, password string) (string, error) {
	if n := utf8.RuneCountInString(password); n < shortestPassword || n > longestOne {
		return "", message.Phrase{JA: "パスワードは10字から200字です", EN: "a password has 10 to 200 characters"}
	}
	salt := make([]byte, 16)
	_, _ = rand.Read(salt) // crypto/rand never returns an error
	return derive(ctx, password, base64.RawStdEncoding.EncodeToString(salt))
}

// fits takes as long for an empty hash, so that the time does not tell which names exist.
func fits(ctx context.Context, password, hashed string) (bool, error) {
	salt, _, _ := strings.Cut(strings.TrimPrefix(hashed, hashPrefix), "$")
	derived, err := derive(ctx, password[:min(len(password), 4*longestOne)], salt)
	return err == nil && subtle.ConstantTimeCompare([]byte(derived), []byte(hashed)) == 1, err
}

// NewPassword makes one of 80 bits that can be read out and typed.
func NewPassword() string {
	letters := strings.ToLower(rand.Text())
	return fmt.Sprintf("%s-%s-%s-%s", letters[:4], letters[4:8], letters[8:12], letters[12:16])
}
