package engine

import (
	"context"
	"time"

	"denrei/channels"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// A channel has its own, shorter deadlines; this one is for a channel that hangs.
const longestSend = 30 * time.Minute

// attempt sends, and returns the write that stores how that ended.
func (e *Engine) attempt(ctx context.Context, l *link, c claimed) (ending store.Work) {
	outcome, why := e.send(ctx, l, c.Outgoing, c.reference)
	return func(ctx context.Context, tx *store.Tx) error { return e.endSend(ctx, tx, c.Outgoing, outcome, why) }
}

func (e *Engine) record(s shift, ending store.Work) {
	e.persist(s.recording, "record the end of a send", ending)
}

func (e *Engine) send(ctx context.Context, l *link, o store.Outgoing, reference mail.Reference) (outcome routing.Outcome, why message.Phrase) {
	ctx, cancel := context.WithTimeout(ctx, longestSend+2*l.allowance(o.Size))
	defer cancel()
	err := guard(func() error {
		out, err := e.render(ctx, l, o, reference)
		if err != nil {
			return &channels.Error{Cause: channels.Deferred, Err: err}
		}
		return l.Send(ctx, out)
	})
	outcome, level := routing.Accepted, e.log.Debug()
	if err != nil {
		failure := channels.Classify(err)
		outcome, why, level = routing.Failed, failure.Phrase(), e.log.Warn().Str("cause", string(failure.Cause))
		switch {
		case failure.Cause == channels.Interrupted:
			outcome = routing.Unknown
		case failure.Cause == channels.Unanswered:
			outcome = routing.Unconfirmed
		case failure.Cause.ForGood():
			outcome = routing.Refused
		}
		if failure.Cause == channels.Rejected {
			e.addressFailed(l.Name, o.Next, why)
		}
	}
	level.Stringer("id", o.Case).Str("channel", l.Name).Str("to", o.Next).Str("parcel", string(o.Parcel.Kind)).Str("outcome", string(outcome)).Msg("send")
	e.metrics.sends.WithLabelValues(l.Name, string(outcome)).Inc()
	return outcome, why
}

func (e *Engine) endSend(ctx context.Context, tx *store.Tx, o store.Outgoing, outcome routing.Outcome, why message.Phrase) error {
	// Another process may have given this one up for dead, and settled the send.
	if queued, err := tx.Dequeue(ctx, o); err != nil || !queued {
		return err
	}
	err := tx.Try(ctx, func(ctx context.Context, tx *store.Tx) error {
		_, err := e.step(ctx, tx, o.Case, routing.Sent{Attempt: o.Attempt, Outcome: outcome}, cause{why: why})
		return err
	})
	if err == nil || store.IsFault(err) {
		return err
	}
	// A damaged case must not stop the queue. Its timer still stands, and reports it.
	return e.chronicle(ctx, tx, store.Entry{Case: o.Case, Kind: string(routing.EntryUnknown), To: o.Next, Channel: o.Channel,
		Phrase: message.Phrase{JA: "送信の結果を記録できませんでした", EN: "the end of a send could not be recorded: " + err.Error()}})
}
