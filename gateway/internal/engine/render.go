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

// rendering is one send being made into bytes or words. That happens only now,
// so the outbox holds no second copy, and a frame is sealed with today's keys.
type rendering struct {
	*Engine
	store.Outgoing
	link *link
}

func (e *Engine) render(ctx context.Context, l *link, o store.Outgoing, reference mail.Reference) (out channels.Outbound, err error) {
	out = channels.Outbound{
		To: o.Address, Peer: o.Next, Reference: string(reference), Attempt: o.Attempt, Urgent: o.Priority == message.S,
		Rank: o.Rank(), Final: o.Parcel.Kind == routing.Receipt && o.Next == o.Parcel.To, Resume: o.Resume,
	}
	r := rendering{e, o, l}
	if err := r.checkFit(ctx); err != nil {
		return out, err
	}
	if o.Framed {
		var loaded func()
		if loaded, err = r.awaitRoom(ctx, o.Size); err != nil {
			return out, err
		}
		defer loaded()
		out.Frame, err = r.frame(ctx)
	} else {
		out.Letter, err = r.letter(ctx, reference)
	}
	return out, err
}

func (r rendering) letter(ctx context.Context, reference mail.Reference) (channels.Letter, error) {
	t, err := r.store.Message(ctx, r.Case)
	if err != nil {
		return channels.Letter{}, err
	}
	order := letter.Order{Site: r.view(), Self: r.self, Message: t, Parcel: r.Parcel, Reference: reference, Deadline: r.clock.toWall(t.Case.Deadline())}
	if narrow := r.link.Narrow(); narrow != nil {
		order.Message.Record, order.Parcel.Fact.Note = r.disclosed(t.Record), r.disclosedNote(t.Record)
		return letter.Brief(order, len(t.Problems) > 0, narrow.Traits().LetterBytes), nil
	}
	var files []message.Attachment
	carriesFiles := r.Parcel.Kind == routing.Copy || r.Parcel.Kind == routing.Rest
	loaded := func() {}
	if carriesFiles && !r.WithoutFiles {
		if loaded, err = r.awaitRoom(ctx, 0, t.Attachments...); err != nil {
			return channels.Letter{}, err
		}
		defer loaded()
	}
	for i := 0; !r.WithoutFiles && carriesFiles && i < len(t.Attachments); i++ {
		file := t.Attachments[i]
		if file.Data, err = r.store.Attachment(ctx, r.Case, i); err == nil {
			files = append(files, file)
		} else if !errors.Is(err, store.ErrNotFound) {
			return channels.Letter{}, err
		}
	}
	loaded()
	order.FilesMissing = carriesFiles && len(files) < len(t.Attachments)
	if printer := r.link.Printer(); printer != nil {
		return r.fax(ctx, order, files, printer.Printing())
	}
	out := letter.Write(order)
	out.Attachments = files
	return out, nil
}

func (r rendering) frame(ctx context.Context) ([]byte, error) {
	seal := func(to string, payload wire.Payload) ([]byte, error) { return r.seal(r.link, to, r.Priority, payload) }
	label, relayLabel := wire.Label{ID: r.Case, Part: r.Parcel.Part()}, wire.Label{ID: r.Case, Part: r.Parcel.RelayPart()}
	if r.Parcel.Kind == routing.Transit {
		sealed, err := r.store.Original(ctx, r.Case)
		if err != nil {
			return nil, err
		}
		return seal(r.Next, wire.Forward{Label: relayLabel, Trail: wireNames(slices.Concat(r.Trail, []string{r.self})), Frame: sealed.Data, Bulky: r.Bulky})
	}
	// For a body with no gateway, the relay itself is given the message, to mail it.
	handsOver := r.pairs()[r.Parcel.To] == nil && (r.Parcel.Kind == routing.Copy || r.Parcel.Kind == routing.Rest)
	if handsOver {
		label = relayLabel
	}
	payload, err := r.payload(ctx, label)
	if err != nil {
		return nil, err
	}
	if r.Next == r.Parcel.To || handsOver {
		return seal(r.Next, payload)
	}
	sealed, err := seal(r.Parcel.To, payload)
	if err != nil {
		return nil, err
	}
	return seal(r.Next, wire.Forward{Label: relayLabel, Trail: wireNames([]string{r.self}), Frame: sealed, Bulky: r.Bulky})
}

func (e *Engine) seal(l *link, to string, priority message.Priority, payload wire.Payload) ([]byte, error) {
	pairs := e.keys().with(to)
	if len(pairs) == 0 {
		return nil, fmt.Errorf("the directory has no key for %s", to)
	}
	return pairs[0].Seal(wire.Header{From: wire.NameOf(e.self), To: wire.NameOf(to), Priority: priority, Clear: l.traits().Amateur}, payload), nil
}

func (r rendering) payload(ctx context.Context, label wire.Label) (wire.Payload, error) {
	p := r.Parcel
	switch p.Kind {
	case routing.Receipt:
		return wire.Receipt{Label: p.Confirms}, nil
	case routing.Want:
		return wire.Want{Label: label}, nil
	case routing.File:
		data, err := r.store.Attachment(ctx, r.Case, p.File)
		return wire.File{Label: label, Index: p.File, Data: data}, err
	default:
	}
	t, err := r.store.Message(ctx, r.Case)
	if err != nil {
		return nil, err
	}
	if p.Fact.Kind != "" {
		p.Fact.Note = r.disclosedNote(t.Record)
		n := noticeOf(p.Fact, p.Addressee)
		n.Label = label
		return n, nil
	}
	shown := r.disclosed(t.Record)
	c := wire.Copy{
		Label: label, From: wire.NameOf(t.From), To: wireNames(t.To), Addressee: wire.NameOf(p.Addressee), Holder: wire.NameOf(p.To),
		Reminder: p.Reminder, Partial: shown.Partial, Content: r.content(shown),
	}
	if t.Group { // each member's list would otherwise cost four bytes for every other
		c.To = []wire.Name{c.Addressee}
	}
	for _, fact := range t.Case.Story(p.Addressee, p.To) {
		c.Story = append(c.Story, noticeOf(fact, fact.Body))
	}
	if r.pairs()[p.To] == nil {
		c.Trail = wireNames(r.Trail)
	}
	return c, nil
}

// content is what another gateway sent, byte for byte, or else our own packing.
func (e *Engine) content(r *store.Record) []byte {
	if len(r.Content) > 0 {
		return r.Content
	}
	return wire.Pack(&r.Message, e.view().Forms)
}

func wireNames(ids []string) []wire.Name {
	var names []wire.Name
	for _, id := range ids {
		names = append(names, wire.NameOf(id))
	}
	return names
}
