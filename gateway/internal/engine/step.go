package engine

import (
	"context"
	"errors"
	"slices"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// cause is what the chronology should add about an event: routing knows that
// a send failed, but not why.
type cause struct {
	why      message.Phrase
	channel  string
	original message.ID
}

// step gives an event to routing and stores all that follows from it: the
// case with its timer, the outbox rows and the chronology.
func (e *Engine) step(ctx context.Context, tx *store.Tx, id message.ID, event routing.Event, because cause) (routing.Decision, error) {
	c, err := tx.Case(ctx, id)
	isNew := errors.Is(err, store.ErrNotFound)
	if isNew {
		c = &routing.Case{}
	} else if err != nil {
		return routing.Decision{}, err
	}
	before := e.standingOf(c)

	var errRead error
	router := routing.Router{Self: e.self, Directory: e.directory(), Policy: e.site.Policy, Network: network{e, func(channel string) int {
		bytes, err := tx.QueuedBytes(ctx, channel, routing.Send{Priority: c.Priority()}.Rank())
		errRead = errors.Join(errRead, err)
		return bytes
	}}}
	router.Region, router.Skew = e.region(), e.clock.offset().Round(time.Second)
	router.Floor, router.InReach = e.floor, e.inReach
	router.Phase, _ = e.situation(false)
	router.DrillPhase, _ = e.situation(true)
	router.Reported = func(body, field string, drill bool) (uint32, bool) {
		count, known, err := e.reported(ctx, tx.Queries, body, field, drill)
		errRead = errors.Join(errRead, err)
		return count, known
	}
	decision, err := router.Step(c, event, e.clock.now())
	if err = errors.Join(err, errRead); err != nil {
		return decision, err
	}
	if err := errors.Join(tx.PutCase(ctx, id, c), e.fillOutbox(ctx, tx, id, c.Sender(), decision), e.chronicleDecision(ctx, tx, id, decision, because)); err != nil {
		return decision, err
	}
	after := e.standingOf(c)
	if err := e.relist(ctx, tx, id, before, after); err != nil {
		return decision, err
	}
	answered := slices.ContainsFunc(decision.Entries, func(entry routing.Entry) bool { return entry.Fact.IsAnswer() })
	if !c.InTransit() && (isNew || answered || before.State != after.State || before.Alarm != after.Alarm) {
		err = e.announce(ctx, tx, id)
	}
	if !isNew && before.State != routing.Done && after.State == routing.Done {
		err = errors.Join(err, tx.EndCall(ctx, id))
	}
	if c.Cancelled() {
		err = errors.Join(err, tx.DropReport(ctx, id, c.Sender(), c.IsDrill()))
	}
	if due := c.Due(); !due.IsZero() {
		tx.OnCommit(func() { e.timerSet(due) })
	}
	tx.OnCommit(func() { e.weigh(decision) })
	return decision, err
}

func (e *Engine) fillOutbox(ctx context.Context, tx *store.Tx, id message.ID, origin string, decision routing.Decision) error {
	for _, send := range decision.Sends {
		if err := tx.Enqueue(ctx, store.Outgoing{Case: id, Send: send, Origin: origin}); err != nil {
			return err
		}
		l := e.link(send.Channel)
		tx.OnCommit(l.work.raise)
		if send.Rank() <= urgentRank {
			tx.OnCommit(l.urgentWork.raise)
		}
	}
	for _, attempt := range decision.Withdrawn {
		if err := tx.Withdraw(ctx, id, attempt); err != nil {
			return err
		}
		for _, l := range e.links {
			tx.OnCommit(func() { l.underWay.withdraw(id, attempt) })
		}
	}
	return nil
}

// weigh takes what a stored decision shows about the peers and for the metrics.
func (e *Engine) weigh(decision routing.Decision) {
	for _, entry := range decision.Entries {
		switch {
		case entry.Kind == routing.EntryAttempt:
			e.health.tried(entry)
		case entry.Kind == routing.EntryUnconfirmed:
			e.health.missed(entry.Channel, entry.Next)
		case entry.Kind == routing.EntryBounced:
			e.addressFailed(entry.Channel, entry.Next, message.Phrase{JA: "送ったものが戻ってきました", EN: "what we sent bounced"})
		case entry.Kind == routing.EntryFact && entry.Fact.Kind == routing.Escalated:
			e.metrics.escalations.Inc()
		}
	}
}

// addressFailed marks a peer down, or degraded if it has other addresses there.
func (e *Engine) addressFailed(channel, peer string, why message.Phrase) {
	state := channels.Down
	if body := e.directory().Body(peer); body != nil && !body.HasGateway() && len(body.Email) > 1 {
		state = channels.Degraded
	}
	e.health.ofPeer(channel, peer, state, why)
}
