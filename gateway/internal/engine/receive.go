package engine

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// errRepeat rolls back the storing of an input that has come before.
var errRepeat = errors.New("a repeat")

// Receive implements channels.Host.
func (h host) Receive(ctx context.Context, in channels.Inbound) error {
	started := time.Now()
	err := h.take(ctx, in)
	result := "stored"
	switch {
	case errors.Is(err, errRepeat):
		result, err = "repeat", nil
	case errors.Is(err, errIgnored):
		result, err = "ignored", nil
	case errors.Is(err, channels.ErrBusy):
		result = "deferred"
	case err != nil:
		result = "failed"
		h.log.Error().Err(err).Str("channel", h.channel).Msg("cannot store an input; its sender must try again")
	}
	h.metrics.inputs.WithLabelValues(h.channel, result).Inc()
	h.metrics.intake.Observe(time.Since(started).Seconds())
	return err
}

func (h host) take(ctx context.Context, in channels.Inbound) error {
	done, err := h.awaitTurn(ctx, in)
	if err != nil {
		return err
	}
	defer done()
	var r reading
	// Reading happens here, outside the one writer.
	if fault := guard(func() error { r = h.read(in); return nil }); fault != nil {
		h.log.Error().Err(fault).Str("channel", h.channel).Msg("cannot read an input; it is kept for review")
		r.work = h.unreadable(in, message.Phrase{JA: "読み取れませんでした。原本を確認してください", EN: "it could not be read; see the original"})
	}
	size := len(in.Data) + r.unpacked
	if size <= lightInput {
		done()
	}
	copied, err := h.limiter.awaitCopying(ctx, size)
	if err != nil {
		return err
	}
	defer copied()
	if r.repeatable && size <= lightInput && h.cluster == nil {
		ctx, cancel := context.WithTimeout(ctx, longestQueueing)
		defer cancel()
		return h.store.WriteRepeatable(ctx, r.work)
	}
	return h.write(ctx, r.work)
}

func (h host) read(in channels.Inbound) reading {
	switch in.Format {
	case channels.Frame:
		return reading{work: h.readFrame(in)}
	case channels.JSON:
		return reading{work: h.readJSON(in)}
	case channels.Text:
		return reading{work: h.readTyped(in)}
	default:
		return h.readMail(in)
	}
}

// unreadable keeps an input for review.
func (h host) unreadable(in channels.Inbound, why message.Phrase) store.Work {
	r := &store.Record{Via: h.channel, ReceivedAt: h.clock.wall(), Source: in.Sender, Quiet: true}
	r.Message = message.Message{ID: message.DeriveID([]byte("unreadable"), in.Data), Priority: message.A, Problems: []message.Problem{{Phrase: why}}}
	if in.Format == channels.JSON {
		r.Text = clip(string(in.Data), maxNote)
	}
	return func(ctx context.Context, tx *store.Tx) error {
		if err := h.admit(ctx, tx, r, r.ID, in); err != nil {
			return err
		}
		return h.submit(ctx, tx, r)
	}
}

// admit keeps an input's bytes under a case, unless it is a repeat or over its sender's rate.
func (e *Engine) admit(ctx context.Context, tx *store.Tx, r *store.Record, caseID message.ID, in channels.Inbound) error {
	if e.limiter.exhausted(r.From, r.Priority) { // the one writer's time is not spent on what would be rolled back
		if repeat, err := tx.HasOriginal(ctx, r.ID); repeat || err != nil {
			return cmp.Or(err, errRepeat)
		}
		return channels.ErrBusy
	}
	err := keepOriginal(ctx, tx, r, caseID, in)
	if err == nil && !e.limiter.allow(r.From, r.Priority) {
		return channels.ErrBusy
	}
	return err
}

// admit puts no rate on a submission by MQTT. The broker has one queue for all
// senders, so deferring one would hold up the others.
func (h host) admit(ctx context.Context, tx *store.Tx, r *store.Record, caseID message.ID, in channels.Inbound) error {
	if l := h.link(h.channel); l != nil && l.Type == "mqtt" && (in.Format == channels.JSON || in.Format == channels.Text) {
		return keepOriginal(ctx, tx, r, caseID, in)
	}
	return h.Engine.admit(ctx, tx, r, caseID, in)
}

func keepOriginal(ctx context.Context, tx *store.Tx, r *store.Record, caseID message.ID, in channels.Inbound) error {
	fresh, err := tx.AddOriginal(ctx, store.Original{ID: r.ID, Case: caseID, Format: in.Format, Data: in.Data})
	if err == nil && !fresh {
		return errRepeat
	}
	return err
}

func (h host) heard(tx *store.Tx, body string) {
	if body != "" && body != h.self && h.channel != routing.Runner {
		tx.OnCommit(func() {
			h.lastHeard.Store(peerKey{h.channel, body}, h.clock.now())
			h.health.ofPeer(h.channel, body, channels.Up, message.Phrase{JA: "受信がありました", EN: "we have heard from it"})
		})
	}
}

const maxNote = 4 << 10 // bytes of a remark that travel with a response

func clip(s string, most int) string {
	if len(s) <= most {
		return strings.ToValidUTF8(s, "\ufffd")
	}
	return strings.ToValidUTF8(s[:most], "") + "…"
}
