package engine

import (
	"context"
	"errors"
	"math"
	"sync"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

const (
	// urgentRank is that of priority S; receipts rank before it.
	urgentRank = 1
	workers    = 3
)

// shift is a span in which a channel's workers run. When taking ends they take
// no more work, sending cuts off the sends they have begun, and recording
// ends their tries to store how those went.
type shift struct {
	taking, sending, recording context.Context
	loops                      *sync.WaitGroup
}

func (e *Engine) startDispatch(s shift, l *link) {
	if announcer := l.Announcer(); announcer != nil {
		s.loops.Go(func() {
			e.alone(s.taking, l, "events", func(ctx context.Context) { e.publishEvents(ctx, l, announcer) })
		})
	}
	s.loops.Go(func() { e.sendProbes(s.taking, l) })
	if narrow := l.Narrow(); narrow != nil {
		s.loops.Go(func() { e.dispatchNarrow(s, l) })
		if every := narrow.Traits().Probe; every > 0 {
			s.loops.Go(func() { e.tellPeers(s.taking, l, every) })
		}
		return
	}
	for range workers {
		s.loops.Go(func() { e.dispatch(s, l, l.work, math.MaxInt32) })
	}
	// One more takes only what is urgent, so that slow attachments cannot occupy them all.
	s.loops.Go(func() { e.dispatch(s, l, l.urgentWork, urgentRank) })
}

// dispatch is one worker. Each send that is queued wakes one, which goes on until none is left.
func (e *Engine) dispatch(s shift, l *link, work signal, worstRank int) {
	for s.taking.Err() == nil {
		if e.health.leavesToOthers(l.Name) {
			work.wait(s.taking, retryPause)
			continue
		}
		c, found := e.claim(s, l, work, worstRank, nil)
		for found {
			ending := e.attempt(s.sending, l, c)
			if s.taking.Err() != nil || e.health.leavesToOthers(l.Name) {
				e.record(s, ending)
				break
			}
			c, found = e.claim(s, l, work, worstRank, ending)
		}
	}
}

// claimed is a send whose attempt is on disk, so that a crash leaves it unknown rather than forgotten.
type claimed struct {
	store.Outgoing
	reference mail.Reference
}

// claim takes a channel's next send or, if there is none, waits for work.
// It first stores the ending of the last, if given one, which so needs no sync of its own.
func (e *Engine) claim(s shift, l *link, work signal, worstRank int, ending store.Work) (c claimed, found bool) {
	ctx, by := s.taking, e.claimant()
	err := e.write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
		if ending != nil {
			if err := ending(ctx, tx); err != nil {
				return err
			}
		}
		c, found, err = takeNext(ctx, tx, by, l, worstRank)
		return err
	})
	if err != nil && ending != nil {
		e.record(s, ending)
	}
	switch {
	case errors.Is(err, store.ErrAway):
		// The claim may have been committed, and nobody takes a send from a process that is alive.
		e.persist(s.recording, "put a send back", func(ctx context.Context, tx *store.Tx) error { return tx.Unclaim(ctx, by) })
	case err != nil:
		if ctx.Err() == nil {
			e.log.Error().Err(err).Str("channel", l.Name).Msg("cannot take from the outbox")
		}
		signal(nil).wait(ctx, retryPause)
	case !found:
		work.wait(ctx, idlePause)
	}
	return c, found && err == nil
}

func takeNext(ctx context.Context, tx *store.Tx, by store.Claimant, l *link, worstRank int) (c claimed, found bool, err error) {
	if narrow := l.Narrow(); narrow != nil {
		c.Outgoing, err = tx.ClaimAbreast(ctx, by, l.Name, worstRank, urgentRank, max(narrow.Traits().Abreast, 1))
	} else {
		c.Outgoing, err = tx.Claim(ctx, by, l.Name, worstRank)
	}
	if errors.Is(err, store.ErrNotFound) {
		return c, false, nil
	}
	if err == nil {
		c.reference, err = tx.ReferenceFor(ctx, c.Case, c.Next)
	}
	return c, err == nil, err
}

func (e *Engine) claimant() store.Claimant {
	return store.Claimant{Process: e.store.Process(), Serial: e.claims.Add(1)}
}

// resumeOutbox settles what a process that is gone has left: sends that were
// under way, and sends for a channel that no process has.
func (e *Engine) resumeOutbox(ctx context.Context, tx *store.Tx) error {
	started, errStarted := tx.Abandoned(ctx)
	queues, err := tx.Queues(ctx)
	if err = errors.Join(err, errStarted); err != nil {
		return err
	}
	for _, o := range started {
		if err := e.endSend(ctx, tx, o, routing.Unknown, message.Phrase{JA: "送信中にゲートウェイが止まりました", EN: "the gateway stopped in mid-send"}); err != nil {
			return err
		}
	}
	for _, queue := range queues {
		why := message.Phrase{JA: "この回線は設定から外されました", EN: "the channel was removed from the settings"}
		if l := e.link(queue.Channel); l != nil {
			why = hostIsAway(l)
		}
		for !e.isServed(queue.Channel) {
			o, err := tx.Claim(ctx, e.claimant(), queue.Channel, math.MaxInt32)
			if errors.Is(err, store.ErrNotFound) {
				break
			}
			if err == nil {
				err = e.endSend(ctx, tx, o, routing.Failed, why)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
