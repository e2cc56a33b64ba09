package backup

import (
	"context"
	"errors"
	"io/fs"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/store"
)

// Verify checks a backup, in a copy under the system's temporary folder. noted is as for store's Verify.
func Verify(ctx context.Context, path string, noted []byte, progress store.Progress) (r Result, err error) {
	a, err := open(ctx, path, progress)
	if err != nil {
		return r, err
	}
	r.Node, r.Made = a.Node, a.Made
	err = inScratch("", func(scratch string) (err error) {
		switch err = a.unpackData(ctx, scratch); {
		case err != nil:
			return err
		case !a.has(databaseName()):
			r.Notes = append(r.Notes, noteUsePgDump)
			return CheckKeys(scratch)
		}
		r.Audit, err = VerifyFolder(ctx, scratch, noted, progress)
		return err
	})
	return r, errors.Join(err, a.Close())
}

// CheckKeys reads a data folder's key files, if it has any.
func CheckKeys(folder string) error {
	_, err := auth.ReadKeys(folder)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	_, errRevoked := auth.Revoked(folder)
	return errors.Join(err, errRevoked)
}

// VerifyFolder checks a data folder without changing it. One of an older version is read through a copy.
func VerifyFolder(ctx context.Context, folder string, noted []byte, progress store.Progress) (audit store.Audit, err error) {
	file, err := store.OpenFile(folder)
	if err != nil {
		return audit, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	progress(message.Phrase{JA: "データベースのファイルを検査しています", EN: "checking the database file"}, 0, 0)
	if err := errors.Join(file.CheckIntegrity(ctx), CheckKeys(folder)); err != nil {
		return audit, err
	}
	if current, err := file.Current(ctx); err != nil {
		return audit, err
	} else if current {
		return file.Verify(ctx, noted, progress)
	}
	err = inScratch("", func(scratch string) (err error) {
		if err = file.CopyTo(ctx, scratch); err == nil {
			audit, err = auditCopy(ctx, scratch, noted, progress)
		}
		return err
	})
	return audit, err
}

// auditCopy migrates a folder that is ours alone, and checks it.
func auditCopy(ctx context.Context, folder string, noted []byte, progress store.Progress) (store.Audit, error) {
	s, err := store.Open(ctx, folder)
	if err != nil {
		return store.Audit{}, err
	}
	audit, err := s.Verify(ctx, noted, progress)
	return audit, errors.Join(err, s.Close())
}
