package engine

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// watchTimers gives a Tick to each case that is due. The timers are rows in
// the store, so a restart only reads them again.
func (e *Engine) watchTimers(ctx context.Context) {
	for ctx.Err() == nil {
		e.timersWake.Store(math.MaxInt64) // what is committed from here on may be missed by the reads below
		due, err := e.store.DueCases(ctx, e.clock.now())
		if err == nil && len(due) > 0 {
			if err = e.stepAll(ctx, due, routing.Tick{}); err == nil {
				continue
			}
		}
		if err != nil {
			if ctx.Err() == nil {
				e.log.Error().Err(err).Msg("cannot run the timers")
			}
			signal(nil).wait(ctx, retryPause)
			continue
		}
		pause := idlePause
		if next, err := e.store.NextDue(ctx); err == nil {
			pause = min(pause, next.Sub(e.clock.now()))
		}
		e.timersWake.Store(e.clock.now().Add(pause).UnixMilli())
		e.timersChanged.wait(ctx, pause)
	}
}

// timerSet wakes watchTimers only if it would otherwise sleep past due.
func (e *Engine) timerSet(due time.Time) {
	if due.UnixMilli() <= e.timersWake.Load() {
		e.timersChanged.raise()
	}
}

// watchWays retries what was stalled as soon as a channel or a peer is back,
// and once at the start, since the settings may have changed.
func (e *Engine) watchWays(ctx context.Context) {
	for afresh := true; ; afresh = false {
		opened := e.health.openings.take(afresh)
		stalled, err := e.store.StalledCases(ctx)
		if err == nil {
			err = e.stepAll(ctx, stalled, opened)
		}
		if err != nil && ctx.Err() == nil {
			e.log.Error().Err(err).Msg("cannot retry stalled messages early; their timers stand")
		}
		signal(nil).wait(ctx, retryPause) // a link that flaps must not keep the store busy
		select {
		case <-ctx.Done():
			return
		case <-e.wayOpened:
		}
	}
}

// stepAll gives one event to many cases, several to a commit. A case that
// fails is put off, so that it cannot hold up the others.
func (e *Engine) stepAll(ctx context.Context, ids []message.ID, event routing.Event) error {
	const together = 32
	for batch := range slices.Chunk(ids, together) {
		faults := make([]error, len(batch))
		var steps sync.WaitGroup
		for i, id := range batch {
			steps.Go(func() {
				err := e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
					_, err := e.step(ctx, tx, id, event, cause{})
					return err
				})
				if err != nil && ctx.Err() == nil && e.store.Failure() == nil {
					e.log.Error().Err(err).Stringer("id", id).Msg("cannot advance a message; it is put off")
					err = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
						return tx.Postpone(ctx, id, e.clock.now().Add(idlePause))
					})
				}
				faults[i] = err
			})
		}
		steps.Wait()
		if err := errors.Join(faults...); err != nil {
			return err
		}
	}
	return nil
}
