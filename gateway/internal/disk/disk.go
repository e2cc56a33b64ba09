// Package disk writes files whole or not at all, so that a power cut leaves
// either the old file or the new.
package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Bytes is content that is already in memory.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// Create makes a private file. If there is one already, it stays, and the error is fs.ErrExist.
func Create(path string, content func(io.Writer) error) error {
	return write(path, content, func(draft string) error {
		err := os.Link(draft, path)
		if _, errStat := os.Lstat(path); err != nil && errors.Is(errStat, fs.ErrNotExist) { // FAT, as on a USB stick, has no links
			return os.Rename(draft, path)
		} else if err != nil {
			return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
		}
		return nil
	})
}

// Replace makes a private file, or replaces one and keeps its owner and mode.
func Replace(path string, content func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return write(path, content, func(draft string) error {
		if old, err := os.Stat(path); err == nil {
			_ = os.Chmod(draft, old.Mode().Perm()) // FAT has no modes
			giveTo(old, draft)
		}
		return os.Rename(draft, path)
	})
}

func write(path string, content func(io.Writer) error, publish func(draft string) error) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(folder, filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err := errors.Join(content(draft), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	Adopt(draft.Name())
	if err := publish(draft.Name()); err != nil {
		return err
	}
	Sync(folder)
	return nil
}

// Adopt gives a file to its folder's owner, so that the daemon can use what root made for it.
func Adopt(path string) {
	if folder, err := os.Stat(filepath.Dir(path)); err == nil {
		giveTo(folder, path)
	}
}

// Sync makes a folder's list of names durable, where the system can.
func Sync(folder string) {
	if opened, err := os.Open(filepath.Clean(folder)); err == nil {
		_ = errors.Join(opened.Sync(), opened.Close()) // Windows cannot sync a folder
	}
}
