package doctor

import "golang.org/x/sys/unix"

func volumeOf(folder string) (volume, error) {
	var s unix.Statfs_t
	if err := unix.Statfs(folder, &s); err != nil {
		return volume{}, err
	}
	v := volume{free: s.Bavail * uint64(max(s.Bsize, 0))}
	switch uint32(s.Type) { //nolint:gosec // the magic numbers have 32 bits, and the field's type varies
	case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC:
		v.remote = true
	case unix.TMPFS_MAGIC, unix.RAMFS_MAGIC:
		v.memory = true
	}
	return v, nil
}

// clockInStep only reads, since no mode is set.
func clockInStep() (inStep, known bool) {
	state, err := unix.Adjtimex(&unix.Timex{})
	return state != unix.TIME_ERROR, err == nil
}
