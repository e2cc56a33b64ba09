package backup

import (
	"archive/zip"
	"compress/flate"
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/disk"
	"denrei/gateway/internal/store"
)

// Result is what a backup, or a data folder, was found to hold.
type Result struct {
	store.Audit
	Node string
	// Made is zero for a data folder.
	Made time.Time
	// Notes are what the operator must know or do.
	Notes []message.Phrase
}

func (r *Result) note(ja, en string, args ...string) {
	r.Notes = append(r.Notes, message.Phrasef(ja, en, args...))
}

func dataFiles() []string { return []string{store.Files()[0], auth.KeyFile, auth.RevokedFile} }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// Write backs up the site of a settings file, whether or not its daemon runs.
// It never replaces a file, and leaves the data's schema as it is.
func Write(ctx context.Context, settings, output string, progress store.Progress) (r Result, err error) {
	places, err := config.ReadPlaces(settings)
	if err != nil {
		return r, err
	}
	if exists(output) {
		return r, message.Phrasef("%s はすでにあります。別の名前にしてください", "%s exists already; give another name", output)
	}
	if _, err := os.Stat(filepath.Dir(output)); err != nil { // perhaps the stick is not mounted
		return r, message.Phrasef("フォルダー %s がありません", "there is no folder %s", filepath.Dir(output))
	}
	r.Node, r.Made = places.Node, time.Now()
	if len(places.Variables) > 0 {
		r.note("環境変数 %s はバックアップに入りません", "the environment variables %s are not in the backup", strings.Join(places.Variables, ", "))
	}
	if places.Shared {
		r.Notes = append(r.Notes, noteUsePgDump)
	}
	// The copy goes beside the backup, so that it cannot fill the daemon's disk.
	err = inScratch(filepath.Dir(output), func(scratch string) error {
		members, err := gather(ctx, settings, places, scratch, progress)
		if err == nil {
			err = disk.Create(output, func(w io.Writer) error { return pack(ctx, w, manifest{format, r.Node, r.Made, nil}, members, progress) })
		}
		if err == nil && !places.Shared {
			r.Audit, err = auditCopy(ctx, scratch, nil, progress)
		}
		return err
	})
	return r, err
}

var noteUsePgDump = message.Phrase{
	JA: "このバックアップは設定と鍵だけです。PostgreSQL の伝達は pg_dump で保存してください",
	EN: "this backup holds only the settings and keys; save the messages, which are in PostgreSQL, with pg_dump",
}

// source is a member, and the file that it is read from.
type source struct {
	member
	file string
}

func gather(ctx context.Context, settings string, places config.Places, scratch string, progress store.Progress) (sources []source, err error) {
	sources = []source{{member{Name: settingsName}, settings}}
	for i, path := range places.Files {
		sources = append(sources, source{member{Name: filesFolder + strconv.Itoa(i+1) + "-" + filepath.Base(path), Path: path}, places.Resolve(path)})
	}
	for _, name := range []string{auth.KeyFile, auth.RevokedFile} {
		if path := filepath.Join(places.Data, name); exists(path) {
			sources = append(sources, source{member{Name: dataFolder + name}, path})
		}
	}
	if places.Shared {
		return sources, nil
	}
	progress(message.Phrase{JA: "データベースを写しています", EN: "copying the database"}, 0, 0)
	file, err := store.OpenFile(places.Data)
	if err != nil {
		return nil, err
	}
	return append(sources, source{member{Name: databaseName()}, filepath.Join(scratch, store.Files()[0])}), errors.Join(file.CopyTo(ctx, scratch), file.Close())
}

func pack(ctx context.Context, out io.Writer, list manifest, sources []source, progress store.Progress) error {
	w := zip.NewWriter(out)
	// The daemon shares a small machine with this.
	w.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	create := func(name string) (io.Writer, error) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: list.Made}
		header.SetMode(0o600)
		return w.CreateHeader(header)
	}
	for _, s := range sources {
		info, err := os.Stat(s.file)
		if err != nil {
			return err
		} else if info.Size() > maxFile && s.Name != databaseName() {
			return message.Phrasef("%s は 256 MiB を超えています", "%s is over 256 MiB", s.file)
		}
		to, err := create(s.Name)
		if err != nil {
			return err
		}
		from, err := os.Open(s.file)
		if err != nil {
			return err
		}
		m := meter{ctx: ctx, progress: progress, stage: message.Phrase{JA: "バックアップを書いています", EN: "writing the backup"}, total: info.Size()}
		if s.SHA256, err = m.digest(to, from); err != nil {
			return err
		}
		list.Members = append(list.Members, s.member)
	}
	to, err := create(manifestName)
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(to).Encode(list), w.Close())
}
