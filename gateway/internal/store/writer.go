package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"denrei/codecs/message"
	"denrei/routing"
)

// Waiting writes share one commit, and so one sync. Each has a savepoint of
// its own, so that one that fails takes no other with it.
const maxBatch = 128

var (
	errClosed = errors.New("store: closed")
	errBroken = errors.New("store: the transaction failed")
)

// Tx is one write's view of the store.
type Tx struct {
	Queries
	committed []func()
	known
}

// known is what a write has just stored, and so need not read back.
type known struct {
	head       *Head
	caseID     message.ID
	latestCase *routing.Case
}

// OnCommit runs f once the write is on disk, and not at all if it fails.
// It runs on the writer's goroutine, so it must be quick.
func (tx *Tx) OnCommit(f func()) { tx.committed = append(tx.committed, f) }

// Work is one write. It may be run again if its batch fails. Its context is
// the writer's, which a caller that gives up does not cancel.
type Work func(context.Context, *Tx) error

type job struct {
	work  Work
	tx    Tx
	err   error
	taken atomic.Bool // by the writer, or back by a caller that gave up
	done  chan struct{}
}

type writer struct {
	db      *sql.DB
	conn    *sql.Conn
	sql     *statements
	jobs    chan *job
	closing chan struct{}
	stopped sync.WaitGroup
	failure atomic.Pointer[error]
	crowded atomic.Pointer[time.Time] // when a large batch last began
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
	w.hangUp()
	return errors.Join(err, w.db.Close())
}

// Write runs work in a transaction and returns when that is on disk. After an
// error nothing of it is stored, unless a shared store went away while it was
// committing. ctx bounds the wait for its turn.
func (s *Store) Write(ctx context.Context, work Work) error {
	j := &job{work: work, done: make(chan struct{})}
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

// Rest gives back the memory of SQLite's caches.
func (s *Store) Rest(ctx context.Context) error {
	if s.Shared() {
		return nil
	}
	s.readers.SetMaxIdleConns(0)
	s.readers.SetMaxIdleConns(readers)
	return s.Write(ctx, func(ctx context.Context, tx *Tx) error { return tx.sql.exec(ctx, `PRAGMA shrink_memory`) })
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
	for {
		var batch []*job
		take := func(j *job) {
			if j.taken.CompareAndSwap(false, true) {
				batch = append(batch, j)
			}
		}
		select {
		case <-w.closing:
			return
		case j := <-w.jobs:
			take(j)
		}
		if len(w.jobs) == 0 {
			runtime.Gosched() // workers that one commit has woken then share the next
		}
		for len(w.jobs) > 0 && len(batch) < maxBatch {
			take(<-w.jobs)
		}
		if len(batch) >= crowd {
			w.crowded.Store(new(time.Now()))
		}
		w.finish(ctx, batch)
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

func (w *writer) finish(ctx context.Context, batch []*job) {
	err := w.commit(ctx, batch)
	if err != nil && len(batch) > 1 && !errors.Is(err, ErrAway) {
		// A large mail that fills the disk must not cost a small one its place.
		for _, j := range batch {
			w.finish(ctx, []*job{j})
		}
		return
	}
	for _, j := range batch {
		if err != nil { // even "this is a repeat" may have rested on a write that is now undone
			j.err = err
		}
		if j.err == nil {
			for _, f := range j.tx.committed {
				f()
			}
		}
		close(j.done)
	}
}

func (w *writer) commit(ctx context.Context, batch []*job) error {
	if w.sql.shared {
		return w.commitShared(ctx, batch)
	}
	before := w.changes(ctx)
	err := w.sql.exec(ctx, "BEGIN IMMEDIATE")
	if err == nil {
		err = w.apply(ctx, batch)
	}
	if err == nil {
		err = w.sql.exec(ctx, "COMMIT")
	}
	if err != nil {
		_ = w.sql.exec(ctx, "ROLLBACK") // SQLite may have rolled back already
		w.failure.Store(&err)
	} else if w.failure.Load() != nil && w.changes(ctx) != before { // a commit of nothing proves nothing
		w.failure.Store(nil)
	}
	return err
}

// changes counts the rows ever written, but only while there is a failure to clear.
func (w *writer) changes(ctx context.Context) int64 {
	if w.failure.Load() == nil {
		return 0
	}
	n, _ := one(ctx, w.sql, column[int64], "SELECT total_changes()") // on an error the failure stands
	return n
}

// apply runs the jobs. Each one's failure stays with it; the error returned is the transaction's.
func (w *writer) apply(ctx context.Context, batch []*job) error {
	var head *Head
	for _, j := range batch {
		j.tx = Tx{Queries: Queries{w.sql}, known: known{head: head}}
		if j.err = j.tx.Try(ctx, j.work); IsFault(j.err) {
			return j.err
		}
		head = j.tx.head
	}
	return nil
}

// Try runs part of a write, and undoes just that part if it fails.
func (tx *Tx) Try(ctx context.Context, work Work) (err error) {
	if err := tx.sql.exec(ctx, "SAVEPOINT part"); err != nil {
		return errors.Join(errBroken, err)
	}
	hooks := len(tx.committed)
	defer func() {
		if fault := recover(); fault != nil { // one bad record must not stop the queue
			err = fmt.Errorf("store: a write panicked: %v", fault)
		}
		var errEnd error
		if err != nil {
			tx.known = known{}
			tx.committed, errEnd = tx.committed[:hooks], tx.sql.exec(ctx, "ROLLBACK TO SAVEPOINT part")
		}
		if errEnd = errors.Join(errEnd, tx.sql.exec(ctx, "RELEASE SAVEPOINT part")); errEnd != nil && !IsFault(err) {
			err = errors.Join(errBroken, errEnd)
		}
	}()
	return work(ctx, tx)
}

// IsFault reports whether an error is the store's own, such as a full disk,
// rather than one write's. The transaction cannot go on after it.
func IsFault(err error) bool {
	const ioError, full = 10, 13 // SQLite's primary result codes
	var coded interface{ Code() int }
	return errors.Is(err, errBroken) || isServerFault(err) || errors.As(err, &coded) && (coded.Code()&0xff == ioError || coded.Code()&0xff == full)
}
