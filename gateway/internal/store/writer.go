package store

import (
	"context"
	"database/sql"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

var errClosed = errors.New("store: closed")

type job struct {
	work  Work
	bare  bool // it is first tried without a savepoint
	tx    Tx
	err   error
	taken atomic.Bool // by the writer, or back by a caller that gave up
	done  chan struct{}
}

type writer struct {
	// db and conn are a shared store's.
	db   *sql.DB
	conn *sql.Conn

	sql     *statements
	jobs    chan *job
	closing chan struct{}
	stopped sync.WaitGroup
	failure atomic.Pointer[error]
	crowded atomic.Pointer[time.Time] // when a large batch last ended
	// commitTook is how long SQLite's last commit took.
	commitTook time.Duration
}

func runWriter(ctx context.Context, w *writer) *writer {
	w.jobs, w.closing = make(chan *job, maxBatch), make(chan struct{})
	w.stopped.Go(func() { w.run(context.WithoutCancel(ctx)) })
	return w
}

func (w *writer) close() error {
	close(w.closing)
	w.stopped.Wait()
	err := w.sql.close()
	if w.hangUp(); w.db != nil {
		err = errors.Join(err, w.db.Close())
	}
	return err
}

// Write runs work in a transaction and returns when that is on disk. After an
// error nothing of it is stored, unless a shared store went away while it was
// committing. ctx bounds the wait for its turn.
func (s *Store) Write(ctx context.Context, work Work) error {
	return s.await(ctx, &job{work: work, done: make(chan struct{})})
}

// WriteRepeatable is Write for work that comes in floods, seldom fails once it
// has changed a row, and may well be run again when other such work does.
// That spares SQLite a savepoint, which copies every page that is changed.
func (s *Store) WriteRepeatable(ctx context.Context, work Work) error {
	return s.await(ctx, &job{work: work, bare: !s.Shared(), done: make(chan struct{})})
}

func (s *Store) await(ctx context.Context, j *job) error {
	queue := s.writer.jobs
	for {
		var gaveUp error
		select {
		case queue <- j:
			queue = nil
			continue
		case <-j.done:
			return j.err
		case <-ctx.Done():
			gaveUp = ctx.Err()
		case <-s.writer.closing:
			gaveUp = errClosed
		}
		if j.taken.CompareAndSwap(false, true) {
			return gaveUp
		}
		<-j.done
		return j.err
	}
}

// Failure is why writes are failing, such as a full disk, or nil.
func (s *Store) Failure() error { return s.writer.lastFailure() }

func (w *writer) lastFailure() error {
	if failure := w.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

func (w *writer) run(ctx context.Context) {
	if !w.sql.shared { // else it comes back from each sync on whichever thread is free, which slows intake
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
	}
	for {
		var b batch
		select {
		case <-w.closing:
			return
		case j := <-w.jobs:
			b.take(j)
		}
		if len(w.jobs) == 0 {
			runtime.Gosched() // workers that one commit has woken then share the next
		}
		b.more = w.jobs
		b.takeWaiting()
		if w.finish(ctx, &b); len(b.jobs) >= crowd {
			w.crowded.Store(new(time.Now()))
		}
	}
}

// crowd is more writes than the engine's own loops make at once.
const crowd = 8

// Busy reports whether writes are queueing, so that work which can wait should.
func (s *Store) Busy() bool {
	const lately = 200 * time.Millisecond
	at := s.writer.crowded.Load()
	return at != nil && time.Since(*at) < lately
}
