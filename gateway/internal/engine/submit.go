package engine

import (
	"context"
	"errors"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// submit stores a message that enters the system here, and routes it.
func (e *Engine) submit(ctx context.Context, tx *store.Tx, r *store.Record) error {
	e.date(r)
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

// date gives a report with no time of its own the time at which it came.
func (e *Engine) date(r *store.Record) {
	if r.ReportedAt.IsZero() && r.WrittenAt.IsZero() && e.reader().IsReport(r) {
		r.WrittenAt = r.ReceivedAt
	}
}

// keep stores a new message, linked to a recent one that says the same.
func (e *Engine) keep(ctx context.Context, tx *store.Tx, r *store.Record) (err error) {
	const recent = 6 * time.Hour
	if r.SimilarTo == (message.ID{}) && r.From != "" && (r.Text != "" || len(r.Fields) > 0) {
		err = tx.PutLinked(ctx, r, r.ReceivedAt.Add(-recent))
	} else {
		err = tx.PutMessage(ctx, r)
	}
	if err != nil {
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
