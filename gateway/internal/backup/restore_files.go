package backup

import (
	"context"
	"io"
	"os"
	"path/filepath"

	"denrei/gateway/internal/disk"
)

// placeFiles puts back the settings and the files that they name.
func (r *restoration) placeFiles(ctx context.Context, _ string) error {
	for _, m := range r.Members {
		var err error
		if m.Name == settingsName {
			err = r.place(ctx, m, r.settings)
		} else if m.Path != "" {
			err = r.place(ctx, m, r.places.Resolve(m.Path))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// place writes only within the folders of the settings and the data, whatever path a backup gives.
func (r *restoration) place(ctx context.Context, m member, wanted string) error {
	if r.isThere(ctx, m, wanted) {
		return nil
	}
	if !exists(wanted) && (within(filepath.Dir(r.settings), wanted) || within(r.places.Data, wanted)) {
		return disk.Create(wanted, r.content(ctx, m.Name))
	}
	spare := filepath.Join(r.places.Data, "from-backup", filepath.Base(m.Name))
	if exists(wanted) {
		r.note("%s はバックアップのものと違いますが、そのまま使います。バックアップのものは %s です", "%s differs from the backup's, and stays in force; the backup's is %s", wanted, spare)
	} else {
		r.note("%[2]s を %[1]s へ手で移してください。設定とデータのフォルダーの外には書きません", "move %[2]s to %[1]s by hand; nothing is written outside the folders of the settings and the data", wanted, spare)
	}
	return disk.Replace(spare, r.content(ctx, m.Name))
}

func (r *restoration) isThere(ctx context.Context, m member, file string) bool {
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() || info.Size() > maxFile {
		return false
	}
	opened, err := os.Open(filepath.Clean(file))
	if err != nil {
		return false
	}
	sum, err := (&meter{ctx: ctx, progress: r.progress, stage: stageReading}).digest(io.Discard, opened)
	return err == nil && sum == m.SHA256
}

func within(folder, file string) bool {
	folder, errFolder := filepath.Abs(folder)
	file, errFile := filepath.Abs(file)
	relative, err := filepath.Rel(folder, file)
	return errFolder == nil && errFile == nil && err == nil && filepath.IsLocal(relative)
}
