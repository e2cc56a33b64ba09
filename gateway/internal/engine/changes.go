package engine

import (
	"context"
	"sync"
	"time"
)

// changes lets pages and the indexer wait for anything new.
type changes struct {
	mu      sync.Mutex
	version uint64
	next    chan struct{} // nil while nobody waits
	// A shared store's version is the chronology's length, so a page may ask any process.
	shared bool
}

// newChanges starts from the time, so that a page sees a restart as a change.
func newChanges() *changes {
	return &changes{version: uint64(max(time.Now().UnixMilli(), 1))}
}

func (c *changes) bump() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.shared {
		c.become(c.version + 1)
	}
}

func (c *changes) set(version uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if version != c.version {
		c.become(version)
	}
}

func (c *changes) become(version uint64) {
	if c.next != nil {
		close(c.next)
	}
	c.version, c.next = version, nil
}

// after waits until the version is another than seen, or ctx ends.
func (c *changes) after(ctx context.Context, seen uint64) uint64 {
	for {
		c.mu.Lock()
		if c.next == nil {
			c.next = make(chan struct{})
		}
		version, next := c.version, c.next
		c.mu.Unlock()
		// A page that has seen more than this process yet has must not be told of a change.
		if version > seen || version < seen && !c.shared || ctx.Err() != nil {
			return version
		}
		select {
		case <-next:
		case <-ctx.Done():
		}
	}
}

// Changed waits until anything has changed since a version, or ctx ends, and returns the version then.
func (e *Engine) Changed(ctx context.Context, seen uint64) uint64 { return e.changes.after(ctx, seen) }
