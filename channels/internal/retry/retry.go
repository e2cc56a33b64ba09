// Package retry paces the loops in which a channel keeps a connection up.
package retry

import (
	"context"
	"time"
)

// Until runs try until it returns true or ctx ends, and reports which. The
// pause between two runs doubles, but stays short: in a disaster a link may
// be back for only a minute.
func Until(ctx context.Context, try func() bool) bool {
	const shortest, longest = 250 * time.Millisecond, 15 * time.Second
	for pause := shortest; ctx.Err() == nil; pause = min(2*pause, longest) {
		started := time.Now()
		if try() {
			return true
		}
		if time.Since(started) > 2*longest { // that was a connection that had worked
			pause = shortest
		}
		timer := time.NewTimer(pause)
		select {
		case <-ctx.Done():
			timer.Stop()
		case <-timer.C:
		}
	}
	return false
}
