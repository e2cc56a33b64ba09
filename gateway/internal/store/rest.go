package store

import (
	"context"

	"modernc.org/libc"
	"modernc.org/libc/sys/types"
)

// Rest gives back the memory of SQLite's caches.
func (s *Store) Rest(ctx context.Context) error {
	if s.Shared() {
		return nil
	}
	s.readers.SetMaxIdleConns(0)
	s.readers.SetMaxIdleConns(readers)
	defer trimAllocator()
	return s.Write(ctx, func(ctx context.Context, tx *Tx) error { return tx.sql.exec(ctx, `PRAGMA shrink_memory`) })
}

// trimAllocator stands in for the Trim that libc does not pass on. Of each size of
// region, its allocator keeps the 4 MiB that were freed last resident, and gives the
// rest back. So twice that is taken and freed unused, which pushes the used ones out.
func trimAllocator() {
	const kept, smallest, largest, header = 4 << 20, 64 << 10, 512 << 10, 64
	thread := libc.NewTLS()
	defer thread.Close()
	for size := types.Size_t(smallest); size <= largest; size *= 2 {
		blocks := make([]uintptr, 2*kept/size)
		for i := range blocks {
			blocks[i] = libc.Xmalloc(thread, size-header)
		}
		for _, block := range blocks {
			libc.Xfree(thread, block)
		}
	}
}
