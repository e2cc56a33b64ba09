package gateway

import (
	"context"
	"encoding/hex"
	"errors"
	"path/filepath"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/backup"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/store"
)

// Progress is told how far long work has come. total is 0 where that is not known. It may be nil.
type Progress func(stage message.Phrase, done, total int64)

func (p Progress) tell(stage message.Phrase, done, total int64) {
	if p != nil {
		p(stage, done, total)
	}
}

// Findings is what a backup, or a gateway's data, holds.
type Findings struct {
	Node string `json:"node"`
	// Made is when the backup was; it is zero for a gateway's own data.
	Made     time.Time `json:"made,omitzero"`
	Messages int64     `json:"messages"`
	// Lines counts the chronology's, and Erased those whose words a purge has removed.
	Lines  int64 `json:"lines"`
	Erased int64 `json:"erased"`
	// Hash vouches for the chronology so far. Noted elsewhere, it shows later whether that was rewritten.
	Hash string `json:"hash,omitempty"`
	// Faults lists the first of FaultCount.
	Faults     []message.Phrase `json:"faults,omitempty"`
	FaultCount int              `json:"fault_count"`
	// Notes are what the operator must know or do.
	Notes []message.Phrase `json:"notes,omitempty"`
}

const shownHash = 16 // bytes

func findingsOf(r backup.Result) Findings {
	return Findings{r.Node, r.Made, r.Messages, r.Lines, r.Erased, hex.EncodeToString(r.Head.Hash[:min(len(r.Head.Hash), shownHash)]), r.Faults, r.FaultCount, r.Notes}
}

func parseHash(noted string) ([]byte, error) {
	if noted == "" {
		return nil, nil
	}
	hash, err := hex.DecodeString(strings.TrimSpace(noted))
	if err != nil || len(hash) != shownHash {
		return nil, message.Phrase{JA: "ハッシュは、backup か verify が表示した32桁です", EN: "the hash is the 32 digits that backup or verify printed"}
	}
	return hash, nil
}

// Backup writes a new file with a site's settings, the files that they name,
// its keys and its database. The daemon may be running, and the directory broken.
func Backup(ctx context.Context, settings, output string, progress Progress) (Findings, error) {
	r, err := backup.Write(ctx, settings, output, progress.tell)
	if err != nil {
		return Findings{}, err
	}
	f := findingsOf(r)
	if err := recordBackup(ctx, settings, filepath.Base(output), f); err != nil {
		f.Notes = append(f.Notes, message.Phrasef("バックアップはできましたが、クロノロには記録できませんでした%.0s", "the backup is made, but the chronology could not record it: %s", err.Error()))
	}
	return f, nil
}

// recordBackup leaves alone data of an older version, which opening would migrate.
func recordBackup(ctx context.Context, settings, name string, f Findings) error {
	places, err := config.ReadPlaces(settings)
	if err != nil || places.Shared {
		return err
	}
	file, err := store.OpenFile(places.Data)
	if err != nil {
		return err
	}
	current, err := file.Current(ctx)
	if err = errors.Join(err, file.Close()); err != nil || !current {
		return err
	}
	s, err := store.OpenBeside(ctx, places.Data)
	if err != nil {
		return err
	}
	return errors.Join(record(ctx, s, store.Entry{Kind: "backup", From: f.Node, Phrase: message.Phrasef("バックアップ %s を作った", "made the backup %s", name)}), s.Close())
}

// Restore puts a backup where a settings file says, and first writes that file
// if there is none. The daemon must be stopped. Data that is there is refused or,
// with replace, set aside; settings and a directory that are there stay in force.
func Restore(ctx context.Context, file, settings string, replace bool, progress Progress) (Findings, error) {
	r, err := backup.Restore(ctx, file, settings, replace, progress.tell)
	if err != nil {
		return Findings{}, err
	}
	f := findingsOf(r)
	f.Notes = append(f.Notes, message.Phrase{
		JA: "バックアップの後に届いた伝達はここにありません。その後に失効させた鍵・アカウント・トークンはもう一度失効させ、元の機械は動かさないでください",
		EN: "what came after the backup is not here; revoke again any key, account or token revoked since, and keep the old machine off",
	})
	g, err := Load(settings)
	if err == nil && g.site.Shared {
		err = g.markShared(ctx, r)
	}
	if err == nil {
		err = g.checkKey()
	}
	if err != nil {
		f.Notes = append(f.Notes, message.Phrasef("起動の前に直してください%.0s", "mend this before starting: %s", err.Error()))
	}
	return f, nil
}

// markShared readies a database that pg_restore has filled.
func (g *Gateway) markShared(ctx context.Context, r backup.Result) error {
	err := g.withStore(ctx, func(s *store.Store) error {
		head, err := s.Head(ctx)
		if err != nil {
			return err
		} else if head.Line == 0 {
			return message.Phrase{JA: "データベースが空です。pg_restore --clean で戻してください", EN: "the database is empty; fill it with pg_restore --clean"}
		}
		return backup.Mark(ctx, s, r)
	})
	if err != nil {
		return errors.Join(err, message.Phrase{JA: "その後、restore --replace をやり直します", EN: "then run restore --replace again"})
	}
	return nil
}

// VerifyBackup checks a backup as Verify does a gateway's data. It needs no settings.
func VerifyBackup(ctx context.Context, file, notedHash string, progress Progress) (Findings, error) {
	noted, err := parseHash(notedHash)
	if err != nil {
		return Findings{}, err
	}
	r, err := backup.Verify(ctx, file, noted, progress.tell)
	return findingsOf(r), err
}

// Verify checks the database, every record and the chronology's hash chain.
// notedHash, if given, is an earlier Findings' Hash, which the
// chain must still pass through. The daemon may be running.
func (g *Gateway) Verify(ctx context.Context, notedHash string, progress Progress) (Findings, error) {
	noted, err := parseHash(notedHash)
	if err != nil {
		return Findings{}, err
	}
	r := backup.Result{Node: g.Node()}
	if !g.site.Shared {
		r.Audit, err = backup.VerifyFolder(ctx, g.site.Data, noted, progress.tell)
		return findingsOf(r), err
	}
	r.Notes = []message.Phrase{{JA: "PostgreSQL のファイルは検査していません。pg_amcheck で検査できます", EN: "PostgreSQL's own files were not checked; pg_amcheck does that"}}
	err = g.withStore(ctx, func(s *store.Store) (err error) {
		r.Audit, err = s.Verify(ctx, noted, progress.tell)
		return errors.Join(err, backup.CheckKeys(g.site.Data))
	})
	return findingsOf(r), err
}
