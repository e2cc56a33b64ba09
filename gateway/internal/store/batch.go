package store

import (
	"context"
	"errors"
	"slices"
	"time"
)

const maxBatch = 128

// batch is the writes that share one commit, and so one sync. One that fails takes
// no other with it: it has a savepoint of its own, or else those before it run again.
type batch struct {
	jobs []*job
	more chan *job // nil if no others may join
}

func (b *batch) take(j *job) {
	if j.taken.CompareAndSwap(false, true) {
		b.jobs = append(b.jobs, j)
	}
}

// takeWaiting reports whether any joined. Those without a savepoint go first, so that no other is undone with them.
func (b *batch) takeWaiting() bool {
	had := len(b.jobs)
	for len(b.more) > 0 && len(b.jobs) < maxBatch {
		b.take(<-b.more)
	}
	slices.SortStableFunc(b.jobs[had:], func(x, y *job) int { return bit(y.bare) - bit(x.bare) })
	return len(b.jobs) > had
}

func (w *writer) finish(ctx context.Context, b *batch) {
	err := w.commit(ctx, b)
	if err != nil && len(b.jobs) > 1 && !errors.Is(err, ErrAway) {
		// A large mail that fills the disk must not cost a small one its place.
		for _, j := range b.jobs {
			w.finish(ctx, &batch{jobs: []*job{j}})
		}
		return
	}
	for _, j := range b.jobs {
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

func (w *writer) commit(ctx context.Context, b *batch) error {
	if w.sql.shared {
		return w.commitShared(ctx, b)
	}
	before := w.changes(ctx)
	err := w.sql.exec(ctx, "BEGIN IMMEDIATE")
	if err == nil {
		err = w.apply(ctx, b)
	}
	if began := time.Now(); err == nil {
		err = w.sql.direct.Commit()
		w.commitTook = time.Since(began)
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
// Latecomers join until the work has taken half as long again as a commit. A larger
// batch would save little more, and leave the senders nothing to do meanwhile.
func (w *writer) apply(ctx context.Context, b *batch) error {
	var inherited lasting
	began := time.Now()
	for i := 0; i < len(b.jobs) || time.Since(began) < w.commitTook*3/2 && b.takeWaiting(); i++ {
		j, before := b.jobs[i], w.sql.changes.Load()
		j.tx = Tx{Queries: Queries{w.sql}, known: known{lasting: inherited}}
		if j.bare = j.bare && (i == 0 || b.jobs[i-1].bare); j.bare {
			j.err = j.tx.run(ctx, j.work)
		} else {
			j.err = j.tx.Try(ctx, j.work)
		}
		switch {
		case IsFault(j.err):
			return j.err
		case j.err == nil:
			inherited = j.tx.lasting
		case j.bare && w.sql.changes.Load() != before:
			return w.applyAgain(ctx, b)
		}
	}
	return nil
}

// applyAgain starts SQLite's transaction over, now with a savepoint for every job.
func (w *writer) applyAgain(ctx context.Context, b *batch) error {
	b.jobs[0].bare = false
	if err := errors.Join(w.sql.exec(ctx, "ROLLBACK"), w.sql.exec(ctx, "BEGIN IMMEDIATE")); err != nil {
		return err
	}
	return w.apply(ctx, b)
}
