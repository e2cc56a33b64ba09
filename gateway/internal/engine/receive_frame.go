package engine

import (
	"context"
	"errors"
	"slices"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// errIgnored is for a frame that changes nothing and gets no receipt. If it
// matters, its sender still has it and will say so.
var errIgnored = errors.New("ignored")

// opened is an authentic frame.
type opened struct {
	from     string
	priority message.Priority
	payload  wire.Payload
	raw      []byte
}

func (e *Engine) open(frame []byte) (opened, error) {
	header, err := wire.ReadHeader(frame)
	if err != nil {
		return opened{}, message.Phrase{JA: "ゲートウェイの通信として読めません", EN: "it is not a gateway's frame"}
	}
	from, to := e.directory().IDOf(header.From), e.directory().IDOf(header.To)
	keys := e.keys()
	switch {
	case to != e.self:
		return opened{}, message.Phrasef("%[1]s から %[2]s あての通信がここに届きました。名簿の宛先を確認してください", "a frame from %[1]s for %[2]s came here; check the directory's addresses", from, to)
	case keys.pairs[from] == nil:
		return opened{}, message.Phrasef("%s のゲートウェイの鍵が名簿にないか、失効しています", "the directory has no key for the gateway of %s, or it is revoked", from)
	}
	payload, standing, err := keys.pairs[from].Open(frame)
	keys.see(from, standing)
	switch {
	case errors.Is(err, wire.ErrNewer):
		return opened{}, message.Phrasef("%s の通信は新しい形式です。denrei を更新してください", "%s uses a newer format; upgrade denrei", from)
	case err != nil:
		return opened{}, message.Phrasef("%s を名乗る通信を認証できません。双方の名簿の鍵を確認してください", "a frame that claims to be from %s fails authentication; check the keys in both directories", from)
	}
	return opened{from, header.Priority, payload, frame}, nil
}

// refuse keeps a bad frame for review, since it usually means a wrong key.
// Past the rate for strangers they are dropped, not deferred, so that forgeries
// cannot hold up the frames behind them.
func (h host) refuse(frame []byte, err error) store.Work {
	why, _ := errors.AsType[message.Phrase](err)
	if header, err := wire.ReadHeader(frame); err == nil && header.To == wire.NameOf(h.self) {
		h.showKey(h.directory().IDOf(header.From))
	}
	const kept = 4 << 10 // it cannot be read anyway
	keep := h.unreadable(channels.Inbound{Format: channels.Frame, Data: frame[:min(len(frame), kept)]}, why)
	return func(ctx context.Context, tx *store.Tx) error {
		if err := keep(ctx, tx); !errors.Is(err, channels.ErrBusy) {
			return err
		}
		return errIgnored
	}
}

func (h host) readFrame(in channels.Inbound) store.Work {
	frame, err := h.open(in.Data)
	if err != nil {
		return h.refuse(in.Data, err)
	}
	if forward, isForward := frame.payload.(wire.Forward); isForward {
		return h.readForward(frame, forward)
	}
	return h.readPayload(frame, frame.from)
}

// readPayload takes in a frame for this gateway. next sent it over the last hop.
func (h host) readPayload(frame opened, next string) store.Work {
	arrival := func(label wire.Label) routing.Arrival {
		return routing.Arrival{From: frame.from, Next: next, Channel: h.channel, Label: label}
	}
	switch p := frame.payload.(type) {
	case wire.Copy:
		return h.readCopy(frame, p, arrival(p.Label))
	case wire.Receipt:
		return func(ctx context.Context, tx *store.Tx) error {
			return h.stepKnown(ctx, tx, arrival(p.Label), func(*routing.Case) routing.Event {
				return routing.Confirmed{By: frame.from, Channel: h.channel, Part: p.Part}
			})
		}
	case wire.Notice:
		fact := h.factOf(p)
		return func(ctx context.Context, tx *store.Tx) error {
			if len(fact.Person)+len(fact.Note) > 2*maxNote {
				return errIgnored
			}
			return h.stepKnown(ctx, tx, arrival(p.Label), func(c *routing.Case) routing.Event {
				return routing.Told{Arrival: arrival(p.Label), Addressee: h.directory().IDOf(p.Addressee), Fact: c.AsHeld(fact)}
			})
		}
	case wire.File:
		return func(ctx context.Context, tx *store.Tx) error { return h.storeFile(ctx, tx, p, arrival(p.Label)) }
	case wire.Want:
		return func(ctx context.Context, tx *store.Tx) error {
			t, err := tx.Message(ctx, p.ID)
			if errors.Is(err, store.ErrNotFound) {
				return errIgnored
			} else if err != nil {
				return err
			}
			return h.stepFrame(ctx, tx, p.ID, arrival(p.Label), routing.FilesWanted{Arrival: arrival(p.Label), Listed: len(t.Attachments)})
		}
	case wire.Probe:
		if next == frame.from && h.link(h.channel) != nil {
			return h.readProbe(frame.from, p)
		}
	}
	return func(context.Context, *store.Tx) error { return errIgnored } // what a Forward may not hold
}

// stepKnown applies a frame's event to a case that must exist already.
func (h host) stepKnown(ctx context.Context, tx *store.Tx, arrival routing.Arrival, event func(*routing.Case) routing.Event) error {
	c, err := tx.Case(ctx, arrival.Label.ID)
	if errors.Is(err, store.ErrNotFound) {
		return errIgnored
	} else if err != nil {
		return err
	}
	return h.stepFrame(ctx, tx, arrival.Label.ID, arrival, event(c))
}

func (h host) stepFrame(ctx context.Context, tx *store.Tx, id message.ID, arrival routing.Arrival, event routing.Event) error {
	decision, err := h.step(ctx, tx, id, event, cause{channel: h.channel})
	if errors.Is(err, routing.ErrNotInvolved) || errors.Is(err, routing.ErrLimit) {
		return errIgnored
	}
	if h.channel == routing.Runner && err == nil {
		err = tx.NoteRunner(ctx, arrival.From, id, h.clock.now())
	}
	// Only a frame that brings news shows that its sender is alive: anyone can replay an old one.
	bringsNews := slices.ContainsFunc(decision.Entries, func(e routing.Entry) bool {
		return e.Kind == routing.EntryStored || e.Kind == routing.EntryFact || e.Kind == routing.EntryRelayed || e.Kind == routing.EntryAttempt && e.Parcel == routing.Copy
	})
	if bringsNews && arrival.From == arrival.Next {
		h.heard(tx, arrival.From)
	}
	return err
}

func (h host) readCopy(frame opened, c wire.Copy, arrival routing.Arrival) store.Work {
	arrived, err := h.reader().Copy(c, frame.from, frame.priority, h.clock.wall())
	if err != nil {
		return h.refuse(frame.raw, err)
	}
	directory := h.directory()
	arrived.Via = h.channel
	event := routing.Handed{
		Arrival: arrival, About: h.about(arrived), Addressee: directory.IDOf(c.Addressee), Holder: directory.IDOf(c.Holder), Trail: h.bodies(c.Trail), Reminder: c.Reminder,
	}
	for _, n := range c.Story {
		event.Story = append(event.Story, h.factOf(n))
	}
	return func(ctx context.Context, tx *store.Tx) error {
		r, event, isNews := *arrived, event, true
		held, err := tx.Message(ctx, r.ID)
		switch {
		case errors.Is(err, store.ErrNotFound):
			if _, err = tx.AddOriginal(ctx, store.Original{ID: r.ID, Case: r.ID, Format: channels.Frame, Data: frame.raw}); err == nil {
				err = h.keep(ctx, tx, &r)
			}
		case err == nil && (held.Partial && !r.Partial || held.Case.State() == routing.Review && !r.Partial):
			// This copy is fuller, or its gateway knew the sender where we did not.
			r.Via, r.ReceivedAt, event.Completes = held.Via, held.ReceivedAt, held.Partial
			err = tx.PutMessage(ctx, &r)
		default:
			isNews = false
		}
		if err == nil {
			err = h.stepFrame(ctx, tx, r.ID, arrival, event)
		}
		if err != nil || !isNews {
			return err
		}
		return errors.Join(h.supersede(ctx, tx, &r), h.observe(ctx, tx, &r))
	}
}

func (h host) storeFile(ctx context.Context, tx *store.Tx, file wire.File, arrival routing.Arrival) error {
	t, err := tx.Message(ctx, file.ID)
	if errors.Is(err, store.ErrNotFound) || err == nil && (file.Index >= len(t.Attachments) || t.Attachments[file.Index].Size != len(file.Data)) {
		return errIgnored
	} else if err != nil {
		return err
	}
	if err := tx.AddAttachment(ctx, file.ID, file.Index, file.Data); err != nil {
		return err
	}
	return h.stepFrame(ctx, tx, file.ID, arrival, routing.FileArrived{Arrival: arrival, File: routing.Stored{Index: file.Index, Size: len(file.Data)}})
}

func (e *Engine) bodies(names []wire.Name) []string {
	var ids []string
	for _, name := range names {
		ids = append(ids, e.directory().IDOf(name))
	}
	return ids
}
