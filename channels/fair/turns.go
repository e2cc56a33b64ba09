// Package fair shares what a gateway has little of, connections and memory,
// so that one sender cannot keep it from the others.
package fair

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"
)

// Turns lets senders use some room, each for one thing at a time. However much
// one sender has waiting, another waits behind at most one thing of it.
type Turns struct {
	size int64
	room *semaphore.Weighted

	mu    sync.Mutex
	lines map[string]*line
}

// line is one sender's queue.
type line struct {
	head    chan struct{}
	waiting int
}

// NewTurns shares room of that size, in whatever unit Take is given.
func NewTurns(size int64) *Turns {
	return &Turns{size: size, room: semaphore.NewWeighted(size), lines: map[string]*line{}}
}

// Take waits for a sender's turn and for room, until ctx ends. A need above the
// whole size takes all of it. done may be called more than once.
func (t *Turns) Take(ctx context.Context, sender string, need int64) (done func(), err error) {
	l := t.join(sender)
	select {
	case l.head <- struct{}{}:
	case <-ctx.Done():
		t.leave(sender, l)
		return nil, ctx.Err()
	}
	next := func() {
		<-l.head
		t.leave(sender, l)
	}
	need = min(need, t.size)
	if err := t.room.Acquire(ctx, need); err != nil {
		next()
		return nil, err
	}
	return sync.OnceFunc(func() {
		t.room.Release(need)
		next()
	}), nil
}

func (t *Turns) join(sender string) *line {
	t.mu.Lock()
	defer t.mu.Unlock()
	l := t.lines[sender]
	if l == nil {
		l = &line{head: make(chan struct{}, 1)}
		t.lines[sender] = l
	}
	l.waiting++
	return l
}

func (t *Turns) leave(sender string, l *line) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if l.waiting--; l.waiting == 0 {
		delete(t.lines, sender)
	}
}
