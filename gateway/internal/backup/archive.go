// Package backup writes one file with all that a replacement machine needs,
// checks such a file, and puts it back.
package backup

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/disk"
	"denrei/gateway/internal/store"
)

// A backup is a zip. These names, and the manifest's JSON, are a stored format.
const (
	format       = 1
	manifestName = "denrei-backup.json"
	settingsName = "settings.yaml"
	dataFolder   = "data/"
	filesFolder  = "files/"

	maxManifest = 1 << 20
	maxFile     = 256 << 20 // any but the database
)

type manifest struct {
	Format  int       `json:"format"`
	Node    string    `json:"node"`
	Made    time.Time `json:"made"`
	Members []member  `json:"members"`
}

type member struct {
	Name string `json:"name"`
	// Path is set on a file that the settings name, and is as they write it.
	Path   string `json:"path,omitempty"`
	SHA256 string `json:"sha256"`
}

func databaseName() string { return dataFolder + store.Files()[0] }

var stageReading = message.Phrase{JA: "バックアップを読んでいます", EN: "reading the backup"}

// meter reports the bytes that pass, and lets a copy be interrupted.
type meter struct {
	ctx         context.Context
	progress    store.Progress
	stage       message.Phrase
	done, total int64
}

func (m *meter) Write(data []byte) (int, error) {
	m.done += int64(len(data))
	m.progress(m.stage, m.done, m.total)
	return len(data), m.ctx.Err()
}

// digest copies, and returns the SHA-256.
func (m *meter) digest(to io.Writer, from io.ReadCloser) (string, error) {
	sum := sha256.New()
	_, err := io.Copy(io.MultiWriter(m, sum, to), from)
	return hex.EncodeToString(sum.Sum(nil)), errors.Join(err, from.Close())
}

// archive is a backup that is open for reading.
type archive struct {
	manifest
	*zip.ReadCloser
	path     string
	progress store.Progress
}

// open also reads every member, so that nothing is begun with a backup that is damaged.
func open(ctx context.Context, path string, progress store.Progress) (*archive, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	files, err := zip.OpenReader(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil, err
	} else if err != nil {
		return nil, message.Phrasef("%s はバックアップではないか、途中で切れています", "%s is no backup, or is cut short", path)
	}
	a := &archive{ReadCloser: files, path: path, progress: progress}
	if err := a.check(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

func (a *archive) check(ctx context.Context) error {
	document, err := a.Open(manifestName)
	if err == nil {
		err = errors.Join(json.NewDecoder(io.LimitReader(document, maxManifest)).Decode(&a.manifest), document.Close())
	}
	switch {
	case err == nil && a.Format > format:
		return message.Phrasef("%s は新しい denrei のバックアップです（形式 %s）。denrei を更新してください", "%s is from a newer denrei (format %s); upgrade this one", a.path, strconv.Itoa(a.Format))
	case err != nil || a.Format < 1 || !a.has(settingsName):
		return message.Phrasef("%s は denrei のバックアップではないか、目録が壊れています", "%s is no backup of denrei, or its manifest is damaged", a.path)
	}
	for _, m := range a.Members {
		if err := a.content(ctx, m.Name)(io.Discard); err != nil {
			return err
		}
	}
	return nil
}

func (a *archive) index(name string) int {
	return slices.IndexFunc(a.Members, func(m member) bool { return m.Name == name })
}

func (a *archive) has(name string) bool { return a.index(name) >= 0 }

// content writes a member out, and fails if that is not what was backed up.
func (a *archive) content(ctx context.Context, name string) func(io.Writer) error {
	return func(w io.Writer) error {
		damaged := message.Phrasef("%s の中の %s が壊れているか、書き換えられています", "in %s, %s is damaged or was changed", a.path, name)
		file, err := a.Open(name)
		if err != nil {
			return damaged
		}
		info, err := file.Stat() // zip lets no member exceed its stated size
		if err != nil || info.Size() > maxFile && name != databaseName() {
			return errors.Join(damaged, file.Close())
		}
		m := meter{ctx: ctx, progress: a.progress, stage: stageReading, total: info.Size()}
		sum, err := m.digest(w, file)
		if _, ofDisk := errors.AsType[*fs.PathError](err); ofDisk || ctx.Err() != nil {
			return err
		} else if err != nil || sum != a.Members[a.index(name)].SHA256 {
			return damaged
		}
		return nil
	}
}

// unpackData writes those of a data folder's files that the backup has.
func (a *archive) unpackData(ctx context.Context, folder string) error {
	for _, name := range dataFiles() {
		if a.has(dataFolder + name) {
			if err := disk.Create(filepath.Join(folder, name), a.content(ctx, dataFolder+name)); err != nil {
				return err
			}
		}
	}
	return nil
}

// inScratch runs work in a private folder under parent, or under the system's with "".
func inScratch(parent string, work func(folder string) error) error {
	folder, err := os.MkdirTemp(parent, scratchPrefix)
	if err != nil {
		return err
	}
	return errors.Join(work(folder), os.RemoveAll(folder))
}
