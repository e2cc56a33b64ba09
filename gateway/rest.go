package gateway

import (
	"context"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"denrei/gateway/internal/store"
)

// restWhenIdle gives memory back once the start, or a burst, is over. Left to
// itself the runtime keeps several times the heap that it uses, and SQLite its whole cache.
func restWhenIdle(ctx context.Context, s *store.Store) {
	const (
		glance = 3 * time.Second
		// Less than this allocated between two glances is idle, and more than worthwhile since the last rest is a burst.
		idle, worthwhile = 1 << 20, 8 << 20
	)
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	ticker := time.NewTicker(glance)
	defer ticker.Stop()
	for before, rested := uint64(0), uint64(0); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		metrics.Read(sample)
		allocated := sample[0].Value.Uint64()
		if allocated-before < idle && allocated-rested > worthwhile {
			_ = s.Rest(ctx) // a store that fails says so elsewhere
			runtime.GC()    // a sync.Pool takes two to empty
			debug.FreeOSMemory()
			rested = allocated
		}
		before = allocated
	}
}
