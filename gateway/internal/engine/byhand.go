package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/letter"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Tasks lists the bodies that no channel reaches or that have not reported, the one with the most urgent message first.
func (e *Engine) Tasks(ctx context.Context) ([]view.Task, error) {
	const most = 500
	alarmed, err := e.store.Messages(ctx, store.Filter{Alarmed: true, Limit: most})
	slices.SortStableFunc(alarmed, func(a, b store.Tracked) int {
		return cmp.Or(a.Priority.Rank()-b.Priority.Rank(), cmp.Compare(a.Seq, b.Seq))
	})
	tasks := []view.Task{}
	for _, t := range alarmed {
		bodies := t.Case.Unreached()
		if t.Call != nil {
			bodies = t.To[:1]
		}
		for _, id := range bodies {
			if id == e.self {
				continue
			}
			i := slices.IndexFunc(tasks, func(task view.Task) bool { return task.Body == id })
			if i < 0 {
				body := cmp.Or(e.directory().Body(id), &routing.Body{Name: id})
				listed := func(addresses []string) []string { return append([]string{}, addresses...) }
				i, tasks = len(tasks), append(tasks, view.Task{Body: id, Name: body.Name, Gateway: body.HasGateway(), Fax: listed(body.Fax), Radio: listed(body.Radio), Satellite: listed(body.Satellite)})
			}
			errand := view.Errand{ID: t.ID, Priority: t.Priority, Title: e.view().Title(t.Record), FromName: e.directory().NameOf(t.From), Drill: t.Drill, Silent: t.Call != nil}
			for _, send := range t.Case.Waiting(id) {
				if fact := send.Parcel.Fact; fact.IsAnswer() || fact.Kind == routing.FactKind(message.Cancelled) {
					errand.Answer = new(e.view().FactWords(fact, e.view().Needs(t.Record)).JA)
				}
			}
			tasks[i].Errands = append(tasks[i].Errands, errand)
		}
	}
	return tasks, err
}

// Voice gives a message as it is read aloud.
func (e *Engine) Voice(ctx context.Context, id message.ID) (view.Voice, error) {
	t, err := e.store.Message(ctx, id)
	if err != nil {
		return view.Voice{}, err
	}
	spoken, err := letter.Spoken(e.view(), t.Record)
	if err != nil {
		return spoken, ConflictError{err}
	}
	return spoken, nil
}

// Sheet gives a message as a PDF.
func (e *Engine) Sheet(ctx context.Context, id message.ID) ([]byte, error) {
	t, err := e.store.Message(ctx, id)
	if err != nil {
		return nil, err
	}
	return e.site.Print(letter.Printed(e.view(), t.Record))
}

// Transcribe sends what an operator read off a message's pictures, as its
// sender's, and closes the message that had only the pictures. own is the operator's body, if not the gateway's.
func (e *Engine) Transcribe(ctx context.Context, id message.ID, data []byte, own, operator string) (view.Message, error) {
	var written message.ID
	_, err := e.change(ctx, id, func(ctx context.Context, tx *store.Tx, t store.Tracked) error {
		sender := e.directory().Body(t.From)
		switch {
		case sender == nil:
			return ConflictError{message.Phrase{JA: "先に発信元を確認してください", EN: "name its sender first"}}
		case t.ReplacedBy != message.ID{}:
			return ConflictError{message.Phrasef("この伝達は転記済みです（%s）", "it has been transcribed already, as %s", t.ReplacedBy.String())}
		case !slices.ContainsFunc(t.Attachments, func(file message.Attachment) bool { return file.Pages > 0 }):
			return ConflictError{message.Phrase{JA: "この伝達に転記する画像はありません", EN: "it has no pages to transcribe"}}
		}
		// The pages may be another body's, sent from a neighbour's machine.
		r, _, err := e.reader().Entered(data, sender, e.clock.wall())
		if err != nil {
			return InvalidError{err}
		}
		if !e.mayEnterFor(cmp.Or(own, e.self), r.From) {
			return ErrForbidden
		}
		r.Via, r.Proof, r.Source, r.ReplyTo, r.Drill = t.Via, store.ByOperator, operator, id, r.Drill || t.Drill
		r.EnteredBy, r.WrittenAt = &message.Proxy{Body: cmp.Or(own, e.self), Person: operator}, t.ReceivedAt
		if r.Quiet = t.Quiet; t.Priority == message.S {
			r.Priority = message.S
		}
		r.Corrects, r.Desk = message.ID{}, t.Desk
		written, t.ReplacedBy = r.ID, r.ID
		_, err = tx.AddOriginal(ctx, store.Original{ID: r.ID, Case: r.ID, Format: channels.JSON, Data: data})
		if err = errors.Join(err, tx.PutMessage(ctx, t.Record), tx.DropReport(ctx, id, t.From, t.Drill), e.submit(ctx, tx, r)); err != nil {
			return err
		}
		closing := routing.Responded{Body: t.From, Response: message.Done, Operator: true, Person: strings.TrimSpace("代行入力: " + operator), Note: "転記して、伝達 " + r.ID.String() + " として送り直しました"}
		_, err = e.step(ctx, tx, id, closing, cause{channel: "api"})
		return err
	})
	if err != nil {
		return view.Message{}, err
	}
	return e.Message(ctx, written)
}
