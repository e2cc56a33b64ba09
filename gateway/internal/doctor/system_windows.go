package doctor

import (
	"io/fs"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func volumeOf(folder string) (v volume, err error) {
	if folder, err = filepath.Abs(folder); err != nil {
		return v, err
	}
	path, err := windows.UTF16PtrFromString(folder + `\`)
	if err != nil {
		return v, err
	}
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(folder) + `\`)
	if err != nil {
		return v, err
	}
	drive := windows.GetDriveType(root)
	v.remote, v.memory = drive == windows.DRIVE_REMOTE, drive == windows.DRIVE_RAMDISK
	err = windows.GetDiskFreeSpaceEx(path, &v.free, nil, nil)
	return v, err
}

func clockInStep() (inStep, known bool) { return false, false }

// ownerOf knows nothing on Windows, where files inherit their folder's permissions.
func ownerOf(fs.FileInfo) (id int, known bool) { return 0, false }
