//go:build unix

package disk

import (
	"io/fs"
	"os"
	"syscall"
)

func giveTo(like fs.FileInfo, path string) {
	// Whoever owns a folder that all may write in has no claim on what is put there.
	if owner, known := like.Sys().(*syscall.Stat_t); known && like.Mode()&fs.ModeSticky == 0 {
		_ = os.Lchown(path, int(owner.Uid), int(owner.Gid)) // only root may, and only root needs to
	}
}
