package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/jma"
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

func (h host) readJSON(in channels.Inbound) store.Work {
	from := h.directory().Body(in.Sender)
	if !in.Truncated && !json.Valid(in.Data) && jma.Is(in.Data) {
		b, err := jma.Read(in.Data)
		if err != nil {
			return h.unreadable(in, message.Phrase{JA: err.Error(), EN: err.Error()})
		}
		return h.readBulletin(b, channels.Inbound{Format: channels.Text, Data: in.Data}, in.Sender, from != nil)
	}
	switch {
	case in.Truncated:
		return h.unreadable(in, message.Phrase{JA: "JSON が 1 MiB を超えています", EN: "the JSON is over 1 MiB"})
	case from == nil:
		return h.unreadable(in, message.Phrasef("発信元「%s」は名簿にありません", "the sender %q is not in the directory", clip(in.Sender, 200)))
	}
	r, err := h.reader().JSON(in.Data, from, h.clock.wall())
	if err != nil {
		return h.unreadable(in, message.Phrase{JA: err.Error(), EN: err.Error()})
	}
	r.Via, r.Proof, r.Source = h.channel, store.ByTopic, in.Sender
	return func(ctx context.Context, tx *store.Tx) error {
		if err := h.admit(ctx, tx, r, r.ID, in); err != nil {
			return err
		}
		h.heard(tx, from.ID)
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

// submit stores a message that enters the system here, and routes it.
func (e *Engine) submit(ctx context.Context, tx *store.Tx, r *store.Record) error {
	if e.reader().IsReport(r) && r.ReportedAt.IsZero() && r.WrittenAt.IsZero() {
		r.WrittenAt = r.ReceivedAt
	}
	if err := errors.Join(e.doubtUnmarked(ctx, tx, r), e.keep(ctx, tx, r)); err != nil {
		return err
	}
	for i, file := range r.Attachments {
		if err := tx.AddAttachment(ctx, r.ID, i, file.Data); err != nil {
			return err
		}
	}
	if err := e.route(ctx, tx, r); err != nil {
		return err
	}
	return e.replaceOlder(ctx, tx, r)
}

// keep stores a new message, linked to a recent one that says the same.
func (e *Engine) keep(ctx context.Context, tx *store.Tx, r *store.Record) (err error) {
	const recent = 6 * time.Hour
	if r.SimilarTo == (message.ID{}) && r.From != "" && (r.Text != "" || len(r.Fields) > 0) {
		if r.SimilarTo, err = tx.LookAlike(ctx, r, r.ReceivedAt.Add(-recent)); err != nil && !errors.Is(err, store.ErrNotFound) {
			return err
		}
	}
	if err := tx.PutMessage(ctx, r); err != nil {
		return err
	}
	received := message.Phrasef("%[1]sから %[3]s で受信", "received from %[2]s by %[3]s", e.directory().NameOf(r.From), r.From, r.Via)
	if r.Via == ownVia {
		received = message.Phrase{JA: "ゲートウェイが作成して発信", EN: "written and sent by the gateway"}
	} else if r.From == "" {
		received = message.Phrasef("発信元不明のものを %s で受信", "received from an unknown sender by %s", r.Via)
	}
	err = e.chronicle(ctx, tx, store.Entry{Case: r.ID, Kind: "received", From: r.From, To: e.self, Channel: r.Via, Original: r.ID, Phrase: received})
	if by := r.EnteredBy; by != nil && err == nil {
		what := message.Phrasef("%[1]s（%[3]s）が代行入力", "%[2]s (%[3]s) entered it for the sender", e.directory().NameOf(by.Body), by.Body, by.Person)
		err = errors.Join(tx.PutParty(ctx, r.ID, by.Body, false), e.chronicle(ctx, tx, store.Entry{Case: r.ID, Kind: "proxy", From: by.Body, To: r.From, Channel: r.Via, Phrase: what}))
	}
	return err
}

func (e *Engine) route(ctx context.Context, tx *store.Tx, r *store.Record) error {
	about := e.about(r)
	for i, file := range r.Attachments {
		about.Files = append(about.Files, routing.Stored{Index: i, Size: file.Size})
	}
	if _, err := e.step(ctx, tx, r.ID, routing.Submitted{About: about, To: r.To, Ask: r.Ask, TellSender: !r.Quiet, ReplyTo: r.Source}, cause{}); err != nil {
		return err
	}
	return errors.Join(e.supersede(ctx, tx, r), e.observe(ctx, tx, r))
}

func (e *Engine) about(r *store.Record) routing.About {
	const overhead = 64 // an upper estimate is enough: the size only scales a wait
	f := e.view().Forms.Find(r.Form)
	about := routing.About{
		Sender: r.From, Priority: r.Priority, Request: f.NeedsAnswer(r.Fields), Needs: f.Needs(r.Fields), Privacy: e.privacyOf(r), Formless: f == nil && !r.Unchanged,
		Matter: routing.Matter{Topic: r.Topic, Form: r.Form}, Copies: r.Copies, For: r.For, Group: r.Group, Drill: r.Drill,
		Size: overhead + max(len(r.Content), len(r.Subject)+len(r.Text)+4*len(r.Fields)),
	}
	if r.Call != nil {
		about.Call, about.Chased = r.Call.Within, r.Call.Duty != ""
	}
	return about
}

const maxNote = 4 << 10 // bytes of a remark that travel with a response

func clip(s string, most int) string {
	if len(s) <= most {
		return strings.ToValidUTF8(s, "\ufffd")
	}
	return strings.ToValidUTF8(s[:most], "") + "…"
}
