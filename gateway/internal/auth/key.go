package auth

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/disk"
)

// The files of the data folder that hold keys, one to a line.
const (
	// KeyFile holds the gateway's secret and, during a rotation, the one before it.
	KeyFile = "gateway.key"
	// RevokedFile lists public keys that are refused whatever a directory says, the gateway's own old ones among them.
	RevokedFile = "revoked.keys"
)

func readKeyFile[K wire.PrivateKey | wire.PublicKey](path string, parse func(string) (K, error)) (keys []K, err error) {
	written, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return nil, err
	}
	for word := range strings.FieldsSeq(strings.TrimPrefix(string(written), "\ufeff")) {
		key, err := parse(word)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// ReadKeys returns the gateway's key and then any previous one, or an error that is fs.ErrNotExist.
func ReadKeys(folder string) ([]wire.PrivateKey, error) {
	path := filepath.Join(folder, KeyFile)
	keys, err := readKeyFile(path, wire.ParsePrivateKey)
	if err == nil && (len(keys) == 0 || len(keys) > 2) {
		return nil, message.Phrasef("%s には秘密鍵が一つか二つ必要です", "%s must hold one private key, or two", path)
	}
	return keys, err
}

// ReadKey returns the gateway's key, or an error that is fs.ErrNotExist.
func ReadKey(folder string) (wire.PrivateKey, error) {
	keys, err := ReadKeys(folder)
	if err != nil {
		return wire.PrivateKey{}, err
	}
	return keys[0], nil
}

// Key returns the gateway's key, making it if there is none.
func Key(folder string) (wire.PrivateKey, error) {
	key, err := ReadKey(folder)
	if !errors.Is(err, fs.ErrNotExist) {
		return key, err
	}
	if key, err = wire.GenerateKey(); err != nil {
		return key, err
	}
	if err := createOnce(folder, KeyFile, key.Export()); err != nil {
		return key, err
	}
	return ReadKey(folder) // another process may have been first
}

// WriteKeys replaces the gateway's keys.
func WriteKeys(folder string, keys ...wire.PrivateKey) error {
	var written []byte
	for _, key := range keys {
		written = fmt.Appendln(written, key.Export())
	}
	return disk.Replace(filepath.Join(folder, KeyFile), disk.Bytes(written))
}

// Revoked lists the keys that are refused for good.
func Revoked(folder string) ([]wire.PublicKey, error) {
	keys, err := readKeyFile(filepath.Join(folder, RevokedFile), wire.ParsePublicKey)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return keys, err
}

// Revoke adds to that list.
func Revoke(folder string, keys ...wire.PublicKey) error {
	revoked, err := Revoked(folder)
	if err != nil || len(keys) == 0 {
		return err
	}
	var written []byte
	all := slices.Concat(revoked, keys)
	for i, key := range all {
		if slices.Index(all, key) == i {
			written = fmt.Appendln(written, key)
		}
	}
	return disk.Replace(filepath.Join(folder, RevokedFile), disk.Bytes(written))
}

// createOnce writes a private file, but never over an existing one.
func createOnce(folder, name, secret string) error {
	if err := disk.Create(filepath.Join(folder, name), disk.Bytes([]byte(secret+"\n"))); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}
