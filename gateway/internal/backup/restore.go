package backup

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/disk"
	"denrei/gateway/internal/store"
)

// Folders inside the data folder: what a restore has set aside, and work in progress.
const (
	asidePrefix   = "replaced-"
	scratchPrefix = "denrei-scratch-"
)

// Copies lists what in a data folder is another copy of the database: one set aside, left by a crash, or moved to PostgreSQL.
func Copies(data string) (found []string) {
	entries, _ := os.ReadDir(data) // a folder that cannot be read holds none that we know of
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), asidePrefix) || strings.HasPrefix(entry.Name(), scratchPrefix) || strings.Contains(entry.Name(), ".db.moved") {
			found = append(found, filepath.Join(data, entry.Name()))
		}
	}
	return found
}

type restoration struct {
	*archive
	Result
	settings string
	places   config.Places
}

// Restore puts a backup where a settings file says, and first writes that file
// if there is none. It destroys nothing: data that is there is refused or, with
// replace, set aside, and any other file that is there stays in force.
func Restore(ctx context.Context, path, settings string, replace bool, progress store.Progress) (Result, error) {
	a, err := open(ctx, path, progress)
	if err != nil {
		return Result{}, err
	}
	r := &restoration{archive: a, Result: Result{Node: a.Node, Made: a.Made}, settings: settings}
	err = r.run(ctx, replace)
	return r.Result, errors.Join(err, a.Close())
}

func (r *restoration) run(ctx context.Context, replace bool) (err error) {
	if !exists(r.settings) {
		if err := disk.Create(r.settings, r.content(ctx, settingsName)); err != nil {
			return err
		}
	}
	if r.places, err = config.ReadPlaces(r.settings); err != nil {
		return err
	}
	if !strings.EqualFold(r.places.Node, r.manifest.Node) {
		return message.Phrasef("バックアップは %s のものですが、%s の node は %s です", "the backup is of %s, but the node of %s is %s", r.manifest.Node, r.settings, r.places.Node)
	}
	lock, err := store.Lock(ctx, r.places.Data)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Close()) }()
	if slices.ContainsFunc(r.replaced(), func(name string) bool { return exists(filepath.Join(r.places.Data, name)) }) && !replace {
		return message.Phrasef("%s にはすでにデータがあります。--replace を付けると、消さずに脇へ移してから復元します",
			"%s holds data already; with --replace it is set aside, not deleted, and the backup takes its place", r.places.Data)
	}
	return inScratch(r.places.Data, func(scratch string) error {
		for _, step := range []func(context.Context, string) error{r.unpackData, r.readyDatabase, r.readyKeys, r.placeFiles, r.swap} {
			if err := step(ctx, scratch); err != nil {
				return err
			}
		}
		return nil
	})
}

// replaced names the data folder's files that the backup has others for.
func (r *restoration) replaced() (names []string) {
	if r.has(databaseName()) {
		names = store.Files()
	}
	if r.has(dataFolder + auth.KeyFile) {
		names = append(names, auth.KeyFile)
	}
	return names
}

// readyDatabase goes on past a fault in the records: in a disaster, flawed data is better than none.
func (r *restoration) readyDatabase(ctx context.Context, scratch string) (err error) {
	if !r.has(databaseName()) {
		r.note("このバックアップは設定と鍵だけです。伝達は pg_restore で戻します", "this backup holds only the settings and keys; the messages come from pg_restore")
		return nil
	}
	if r.Audit, err = auditCopy(ctx, scratch, nil, r.progress); err != nil {
		return err
	}
	s, err := store.Open(ctx, scratch)
	if err != nil {
		return err
	}
	return errors.Join(Mark(ctx, s, r.Result), s.Close())
}

// Mark readies a restored database for use, and says so in its chronology.
func Mark(ctx context.Context, s *store.Store, from Result) error {
	what := message.Phrasef("%s のバックアップから復元した。それ以降の記録はここにはない", "restored from the backup of %s; what happened since is not here", from.Made.In(message.Japan).Format("2006-01-02 15:04"))
	return s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		return errors.Join(tx.MarkRestored(ctx, from.Made, time.Now()), tx.Append(ctx, store.Entry{At: time.Now(), Kind: "restored", From: from.Node, Phrase: what}))
	})
}

// readyKeys lets no old backup undo a revocation, or a rotation, that this folder knows of.
func (r *restoration) readyKeys(_ context.Context, scratch string) error {
	revoked, errHere := auth.Revoked(r.places.Data)
	revokedThen, errThen := auth.Revoked(scratch)
	if err := errors.Join(errHere, errThen); err != nil {
		return err
	}
	if err := auth.Revoke(r.places.Data, revokedThen...); err != nil || !r.has(dataFolder+auth.KeyFile) {
		return err
	}
	then, err := auth.ReadKeys(scratch)
	if err != nil {
		return err
	}
	own, _ := auth.ReadKeys(r.places.Data) // missing or damaged, the backup's must serve
	if len(own) > 1 {
		revoked = append(revoked, own[1].Public())
	}
	if len(own) > 0 && (own[0].Public() == then[0].Public() || slices.Contains(revoked, then[0].Public())) {
		return auth.WriteKeys(scratch, own...)
	}
	return nil
}

// swap moves the database before its log, which must never meet another database.
func (r *restoration) swap(_ context.Context, scratch string) error {
	data, aside := r.places.Data, ""
	for _, name := range r.replaced() {
		if !exists(filepath.Join(data, name)) {
			continue
		}
		if aside == "" {
			var err error
			if aside, err = os.MkdirTemp(data, asidePrefix+time.Now().In(message.Japan).Format("20060102-150405-")); err != nil {
				return err
			}
			disk.Adopt(aside)
			r.note("元のデータは %s に移しました。purge の対象外です。不要になったら消してください", "the earlier data is in %s; purge leaves it alone, so delete it once it is not needed", aside)
		}
		if err := os.Rename(filepath.Join(data, name), filepath.Join(aside, name)); err != nil {
			return err
		}
	}
	for _, name := range slices.Backward(r.replaced()) {
		if err := os.Rename(filepath.Join(scratch, name), filepath.Join(data, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		disk.Adopt(filepath.Join(data, name))
	}
	disk.Sync(data)
	return nil
}
