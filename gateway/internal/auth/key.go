package auth

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"denrei/codecs/wire"
)

const keyFile = "gateway.key"

// ReadKey returns the gateway's key, or an error that is fs.ErrNotExist.
func ReadKey(folder string) (wire.PrivateKey, error) {
	path := filepath.Join(folder, keyFile)
	written, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return wire.PrivateKey{}, err
	}
	key, err := wire.ParsePrivateKey(string(written))
	if err != nil {
		return key, fmt.Errorf("%s: %w", path, err)
	}
	return key, nil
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
	if err := createOnce(folder, keyFile, key.Export()); err != nil {
		return key, err
	}
	return ReadKey(folder) // another process may have been first
}

// createOnce writes a private file whole or not at all, and never over an existing one.
func createOnce(folder, name, secret string) error {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(folder, name+".*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.WriteString(secret + "\n")
	if err = errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	path := filepath.Join(folder, name)
	if err = os.Link(draft.Name(), path); errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil { // FAT, as on a USB stick, has no links
		err = os.Rename(draft.Name(), path)
	}
	if directory, errOpen := os.Open(filepath.Clean(folder)); errOpen == nil {
		_ = errors.Join(directory.Sync(), directory.Close()) // Windows cannot sync a folder
	}
	return err
}
