package engine

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// clock is the time that deadlines run on. It starts from the wall clock and
// then follows the monotonic one, so that setting the date neither fires every
// timer nor silences them. Its distance from the wall clock is stored, and so
// holds across a restart. Processes that share a database measure that from its clock.
type clock struct {
	wall    func() time.Time
	started time.Time // with a monotonic reading
	base    time.Time
	shift   atomic.Int64 // towards the clock of another process
}

const clockMemo = "clock"

func startClock(ctx context.Context, s *store.Store, wall func() time.Time) (*clock, error) {
	if wall == nil {
		wall = time.Now
	}
	stored, err := s.Memo(ctx, clockMemo)
	var offset time.Duration
	var last int64
	_, _ = fmt.Sscan(stored, &offset, &last) // none stored is a first start
	base, errBase := reference(ctx, s, wall)
	base = base.Add(offset)
	// A board with no battery wakes up in the past. Time goes on from where it stopped.
	if stopped := time.UnixMilli(last); base.Before(stopped) {
		base = stopped
	}
	return &clock{wall: wall, started: time.Now(), base: base.UTC()}, errors.Join(err, errBase)
}

// reference reads the clock that the stored distance is from.
func reference(ctx context.Context, s *store.Store, wall func() time.Time) (time.Time, error) {
	if !s.Shared() {
		return wall().Round(0), nil
	}
	ctx, cancel := context.WithTimeout(ctx, noticeable) // a later answer would look like a jump
	defer cancel()
	return s.Now(ctx)
}

const noticeable = 2 * time.Second

func (c *clock) now() time.Time {
	return c.base.Add(time.Since(c.started) + time.Duration(c.shift.Load()))
}

// follow goes over to another process's time, if that is further off than its age explains.
func (c *clock) follow(other time.Time) {
	if ahead := other.Sub(c.now()); ahead.Abs() >= noticeable {
		c.shift.Add(int64(ahead))
	}
}

func (c *clock) offset() time.Duration { return c.now().Sub(c.wall().Round(0)) }

func (c *clock) toWall(t time.Time) time.Time {
	if t.IsZero() {
		return t
	}
	return t.Add(-c.offset().Round(time.Second))
}

// watchClock stores the clock's state each minute, and at once after a jump.
func (e *Engine) watchClock(ctx context.Context) {
	const glance = 2 * time.Second
	var saved time.Time
	var known time.Duration
	for alive, first := true, true; alive; alive = signal(nil).wait(ctx, glance) {
		wall, err := reference(ctx, e.store, e.clock.wall)
		if err != nil {
			continue
		}
		now := e.clock.now()
		offset := now.Sub(wall)
		if first {
			known, first = offset, false
		}
		jump := (known - offset).Round(time.Second)
		if jump.Abs() < noticeable && now.Sub(saved) < time.Minute {
			continue
		}
		err = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
			if jump.Abs() >= noticeable {
				why := message.Phrasef("時計が %s 動きました。期限は変わりません", "the clock jumped by %s; deadlines are unchanged", jump.String())
				if err := e.chronicle(ctx, tx, store.Entry{Kind: "clock", Phrase: why}); err != nil {
					return err
				}
			}
			return tx.PutMemo(ctx, clockMemo, fmt.Sprint(int64(offset), now.UnixMilli()))
		})
		if err == nil {
			saved, known = now, offset
		}
	}
}
