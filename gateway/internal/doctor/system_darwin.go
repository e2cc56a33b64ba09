package doctor

import "golang.org/x/sys/unix"

func volumeOf(folder string) (volume, error) {
	var s unix.Statfs_t
	err := unix.Statfs(folder, &s)
	return volume{free: s.Bavail * uint64(s.Bsize), remote: s.Flags&unix.MNT_LOCAL == 0}, err
}

func clockInStep() (inStep, known bool) { return false, false }
