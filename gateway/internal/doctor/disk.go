package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"denrei/codecs/message"
)

// volume is what the system says of the disk under a folder.
type volume struct {
	free   uint64
	remote bool // SQLite's locks and shared memory do not work there
	memory bool // a power cut empties it
}

// A few of the largest mails fill the first; a day of faxes may fill the second.
const leastRoom, ampleRoom = 100 << 20, 1 << 30

// Disk writes and syncs a file where the records are, or will be, kept.
func Disk(data string) Finding {
	folder := data
	for _, err := os.Stat(folder); errors.Is(err, fs.ErrNotExist) && filepath.Dir(folder) != folder; _, err = os.Stat(folder) {
		folder = filepath.Dir(folder)
	}
	v, err := volumeOf(folder)
	if err = errors.Join(err, tryWriting(folder)); err != nil {
		return Finding{
			"disk", Failed, message.Phrasef("%[1]s に書き込めません", "cannot write to %[1]s (%[2]s)", folder, err.Error()),
			phrase{JA: "空きと権限を確認します。サービスと同じユーザーで実行します", EN: "check its room and permissions, and run this as the service's user"},
		}
	}
	if err := tryWriting(os.TempDir()); err != nil { // SQLite needs it even for one report
		return Finding{
			"disk", Failed, message.Phrasef("一時フォルダー %[1]s に書き込めません", "cannot write to the temporary folder %[1]s (%[2]s)", os.TempDir(), err.Error()),
			phrase{JA: "書き込めるフォルダーを TMPDIR（Windows では TMP）に指定します", EN: "name one that can be written in TMPDIR, or on Windows in TMP"},
		}
	}
	return v.judge(data)
}

func (v volume) judge(data string) Finding {
	const check = "disk"
	room := message.Phrasef("%s の空きは %s です", "%s has %s free", data, fmt.Sprintf("%.2f GiB", float64(v.free)/(1<<30)))
	makeRoom := phrase{JA: "ディスクを空けます。満杯になると報告を受け付けません", EN: "make room; on a full disk no report is taken"}
	move := phrase{JA: "data をこの端末のディスクに移します", EN: "move data to a disk of this machine"}
	switch {
	case v.memory:
		return Finding{check, Failed, message.Phrasef("%s はメモリー上にあり、停電で消えます", "%s is in memory, and a power cut empties it", data), move}
	case v.free < leastRoom:
		return Finding{check, Failed, room, makeRoom}
	case v.remote:
		return Finding{check, Warning, message.Phrasef("%s はネットワーク上にあり、記録が壊れるおそれがあります", "%s is on the network, which can corrupt the records", data), move}
	case v.free < ampleRoom:
		return Finding{check, Warning, room, makeRoom}
	}
	return ok(check, room)
}

func tryWriting(folder string) error {
	file, err := os.CreateTemp(folder, ".doctor-*")
	if err != nil {
		return err
	}
	_, err = file.Write(make([]byte, 4096))
	return errors.Join(err, file.Sync(), file.Close(), os.Remove(file.Name()))
}

// Owner finds the files that a command run as root has left where the service cannot open them.
// mayOpen is false if the folder is missing, or opening the store now could leave more.
func Owner(data string) (findings []Finding, mayOpen bool) {
	folder, err := os.Stat(data)
	if err != nil {
		return nil, false
	}
	owner, known := ownerOf(folder)
	if !known {
		return nil, true
	}
	entries, _ := os.ReadDir(data) // Disk reports on the folder
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && entry.Name() != "lost+found" {
			if other, _ := ownerOf(info); other != owner {
				return []Finding{{
					"disk", Failed, message.Phrasef("%s の所有者がフォルダーと違い、サービスが開けません", "%s has another owner than its folder, so the service cannot open it", filepath.Join(data, entry.Name())),
					phrase{JA: fmt.Sprintf("chown -R %d %s", owner, data)},
				}}, false
			}
		}
	}
	return nil, owner == os.Geteuid()
}

// Locked reports whether a gateway has the data folder.
func Locked(data string) bool {
	lock := flock.New(filepath.Join(data, "lock"), flock.SetFlag(os.O_RDONLY))
	free, err := lock.TryRLock()
	_ = lock.Unlock() // the process's end would free it too
	return err == nil && !free
}
