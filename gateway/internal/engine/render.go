package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"denrei/channels"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/letter"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// wireNews gives each kind of fact its number on the wire.
var wireNews = map[routing.FactKind]wire.News{
	routing.Taken:                          wire.Taken,
	routing.Escalated:                      wire.Escalated,
	routing.FactKind(message.Acknowledged): wire.Acknowledged,
	routing.FactKind(message.Accepted):     wire.Accepted,
	routing.FactKind(message.Declined):     wire.Declined,
	routing.FactKind(message.Done):         wire.Done,
}

// render makes the bytes or the words of a send. That happens only now, so
// the outbox holds no second copy, and a frame is sealed with today's keys.
func (e *Engine) render(ctx context.Context, o store.Outgoing, reference mail.Reference) (out channels.Outbound, err error) {
	out = channels.Outbound{To: o.Address, Reference: string(reference), Attempt: o.Attempt, Urgent: o.Priority == message.S && o.Parcel.Kind == routing.Copy}
	if o.Framed {
		out.Frame, err = e.renderFrame(ctx, o)
	} else {
		out.Letter, err = e.renderLetter(ctx, o, reference)
	}
	return out, err
}

func (e *Engine) renderLetter(ctx context.Context, o store.Outgoing, reference mail.Reference) (channels.Letter, error) {
	t, err := e.store.Message(ctx, o.Case)
	if err != nil {
		return channels.Letter{}, err
	}
	var files []message.Attachment
	for i := 0; !o.WithoutFiles && o.Parcel.Kind == routing.Copy && i < len(t.Attachments); i++ {
		file := t.Attachments[i]
		if file.Data, err = e.store.Attachment(ctx, o.Case, i); err == nil {
			files = append(files, file)
		} else if !errors.Is(err, store.ErrNotFound) {
			return channels.Letter{}, err
		}
	}
	out := letter.Write(letter.Order{
		Site: e.view, Self: e.self, Message: t, Parcel: o.Parcel, Reference: reference, Deadline: e.clock.toWall(t.Case.Deadline()),
		FilesMissing: o.Parcel.Kind == routing.Copy && len(files) < len(t.Attachments),
	})
	out.Attachments = files
	return out, nil
}

func (e *Engine) renderFrame(ctx context.Context, o store.Outgoing) ([]byte, error) {
	label, relayLabel := wire.Label{ID: o.Case, Part: o.Parcel.Part()}, wire.Label{ID: o.Case, Part: o.Parcel.RelayPart()}
	if o.Parcel.Kind == routing.Transit {
		sealed, err := e.store.Original(ctx, o.Case)
		if err != nil {
			return nil, err
		}
		return e.seal(o.Next, o.Priority, wire.Forward{Label: relayLabel, Trail: wireNames(slices.Concat(o.Trail, []string{e.self})), Frame: sealed.Data})
	}
	// For a body with no gateway, the relay itself is given the message, to mail it.
	handsOver := e.pairs[o.Parcel.To] == nil && o.Parcel.Kind == routing.Copy
	if handsOver {
		label = relayLabel
	}
	payload, err := e.payload(ctx, o, label)
	if err != nil {
		return nil, err
	}
	if o.Next == o.Parcel.To || handsOver {
		return e.seal(o.Next, o.Priority, payload)
	}
	sealed, err := e.seal(o.Parcel.To, o.Priority, payload)
	if err != nil {
		return nil, err
	}
	return e.seal(o.Next, o.Priority, wire.Forward{Label: relayLabel, Trail: wireNames([]string{e.self}), Frame: sealed})
}

func (e *Engine) seal(to string, priority message.Priority, payload wire.Payload) ([]byte, error) {
	pair := e.pairs[to]
	if pair == nil {
		return nil, fmt.Errorf("the directory has no key for %s", to)
	}
	return pair.Seal(wire.Header{From: wire.NameOf(e.self), To: wire.NameOf(to), Priority: priority}, payload), nil
}

func (e *Engine) payload(ctx context.Context, o store.Outgoing, label wire.Label) (wire.Payload, error) {
	p := o.Parcel
	switch p.Kind {
	case routing.Receipt:
		return wire.Receipt{Label: p.Confirms}, nil
	case routing.Notice:
		return wire.Notice{
			Label: label, News: wireNews[p.Fact.Kind], Addressee: wire.NameOf(p.Addressee), Body: wire.NameOf(p.Fact.Body),
			Serial: p.Fact.Serial, Person: p.Fact.Person, Note: p.Fact.Note,
		}, nil
	case routing.File:
		data, err := e.store.Attachment(ctx, o.Case, p.File)
		return wire.File{Label: label, Index: p.File, Data: data}, err
	default:
	}
	t, err := e.store.Message(ctx, o.Case)
	if err != nil {
		return nil, err
	}
	c := wire.Copy{
		Label: label, From: wire.NameOf(t.From), To: wireNames(t.To), Addressee: wire.NameOf(p.Addressee), Holder: wire.NameOf(p.To),
		Reminder: p.Reminder, Partial: t.Partial, Content: e.content(t.Record),
	}
	if e.pairs[p.To] == nil {
		c.Trail = wireNames(o.Trail)
	}
	return c, nil
}

// content is what another gateway sent, byte for byte, or else our own packing.
func (e *Engine) content(r *store.Record) []byte {
	if len(r.Content) > 0 {
		return r.Content
	}
	return wire.Pack(&r.Message, e.view.Forms)
}

func wireNames(ids []string) []wire.Name {
	var names []wire.Name
	for _, id := range ids {
		names = append(names, wire.NameOf(id))
	}
	return names
}
