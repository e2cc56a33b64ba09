package engine

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"sync"

	"denrei/channels"
	linklayer "denrei/channels/link"
	"denrei/gateway/internal/store"
)

// follow takes in what the other processes have done. Nothing is pushed to a
// process, so there is nothing that it could miss.
func (e *Engine) follow(ctx context.Context, roll store.Roll) error {
	others, keeper := e.cluster.members(), roll.Leases[choresLease] == e.store.Process()
	e.followClock(roll, others)
	e.followChannels(others)

	head, err := e.store.Head(ctx)
	if err != nil {
		return err
	}
	e.changes.set(uint64(max(head.Line, 0)) + 1)
	err = errors.Join(e.followIncidents(ctx, e.store.Queries), e.followPeers(ctx), e.followOutbox(ctx, keeper))
	if !keeper {
		return err
	}
	e.timersChanged.raise()
	for stage, queued := range e.scans {
		waiting, errScans := e.store.Scans(ctx, stage)
		if err = errors.Join(err, errScans); waiting > 0 {
			queued.raise()
		}
	}
	return err
}

// followClock keeps deadlines on the clock of the process that has run longest.
func (e *Engine) followClock(roll store.Roll, others []member) {
	if len(others) == 0 {
		return
	}
	eldest := slices.MaxFunc(others, func(a, b member) int { return int(a.Beat - b.Beat) })
	own := slices.IndexFunc(roll.Processes, func(p store.Process) bool { return p.ID == e.store.Process() })
	if own >= 0 && eldest.fresh && eldest.Beat > roll.Processes[own].Beat {
		e.clock.follow(eldest.Clock)
	}
}

func (e *Engine) followOutbox(ctx context.Context, keeper bool) error {
	withdrawn, err := e.store.Withdrawn(ctx, e.store.Process())
	for _, o := range withdrawn {
		if l := e.link(o.Channel); l != nil {
			l.underWay.withdraw(o.Case, o.Attempt)
		}
	}
	for _, l := range e.links {
		l.news.raise()
		waiting, errWaiting := e.store.HasWaiting(ctx, l.Name)
		if err = errors.Join(err, errWaiting); !waiting {
			continue
		}
		for range workers {
			l.work.raise()
		}
		l.urgentWork.raise()
		if !e.isServed(l.Name) {
			e.cluster.sweep.raise()
		}
	}
	if keeper {
		abandoned, errAbandoned := e.store.Abandoned(ctx)
		if err = errors.Join(err, errAbandoned); len(abandoned) > 0 {
			e.cluster.sweep.raise()
		}
	}
	return err
}

// replica is the revision of something that each process keeps in memory.
type replica struct {
	mu       sync.Mutex
	revision string
}

// The memos that hold the revisions.
const (
	incidentsRevision = "revision/incidents"
	peersRevision     = "revision/peers"
)

// revise tells the other processes, if there can be any, that their copy is out of date.
func revise(ctx context.Context, tx *store.Tx, memo string) error {
	if !tx.Shared() {
		return nil
	}
	return tx.PutMemo(ctx, memo, rand.Text())
}

// refresh calls read if the stored revision is another, and then adopt.
func (r *replica) refresh(ctx context.Context, q store.Queries, memo string, read func() (adopt func(), err error)) error {
	for {
		r.mu.Lock()
		was := r.revision
		r.mu.Unlock()
		now, err := q.Memo(ctx, memo)
		if err != nil || now == was {
			return err
		}
		adopt, err := read()
		if err != nil {
			return err
		}
		r.mu.Lock()
		if r.revision == was { // otherwise a beat and a write have crossed, and either may have the later
			r.revision = now
			adopt()
			r.mu.Unlock()
			return nil
		}
		r.mu.Unlock()
	}
}

// followIncidents also begins each write, so that nothing is routed by a phase that another process has ended.
func (e *Engine) followIncidents(ctx context.Context, q store.Queries) error {
	return e.cluster.incidents.refresh(ctx, q, incidentsRevision, func() (func(), error) {
		all, err := q.Incidents(ctx)
		return func() { e.incidents.Store(&all) }, err
	})
}

func (e *Engine) followPeers(ctx context.Context) error {
	return e.cluster.peers.refresh(ctx, e.store.Queries, peersRevision, func() (func(), error) {
		evidence, errHealth := e.store.PeerHealth(ctx)
		reports, err := e.storedReports(ctx)
		return func() {
			e.health.adopt(evidence)
			e.probes.adopt(reports)
		}, errors.Join(err, errHealth)
	})
}

// sharedFragments puts a frame together from pieces that came to different processes.
type sharedFragments struct {
	*linklayer.Pool
	store *store.Store
}

func (f sharedFragments) Add(ctx context.Context, piece channels.Fragment) (held []channels.Span, frame []byte, err error) {
	// Each stores its piece before it looks, so of two that come at once, one sees both.
	if held, frame, err = f.Pool.Add(ctx, piece); frame != nil || err != nil {
		return held, frame, err
	}
	elsewhere, err := f.store.FragmentsOf(ctx, piece.Transfer, held)
	for i := 0; i < len(elsewhere) && frame == nil && err == nil; i++ {
		held, frame, err = f.Pool.Add(ctx, elsewhere[i])
	}
	return held, frame, err
}
