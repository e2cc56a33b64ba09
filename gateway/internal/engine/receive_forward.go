package engine

import (
	"context"
	"errors"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// readForward takes custody of a sealed frame. If it is for this gateway, it is opened too.
func (h host) readForward(outer opened, forward wire.Forward) store.Work {
	header, err := wire.ReadHeader(forward.Frame)
	trail := h.bodies(forward.Trail)
	if err != nil || len(trail) == 0 || trail[len(trail)-1] != outer.from || forward.Trail[0] != header.From {
		return h.refuse(outer.raw, message.Phrasef("%s からの中継依頼が壊れています", "the relay request from %s is malformed", outer.from))
	}
	id, to := message.DeriveID([]byte("transit"), forward.Frame), h.directory().IDOf(header.To)
	arrival := routing.Arrival{From: outer.from, Next: outer.from, Channel: h.channel, Label: forward.Label}
	inner := func(ctx context.Context, tx *store.Tx) error {
		_, err := tx.AddOriginal(ctx, store.Original{ID: id, Case: id, Format: channels.Frame, Data: forward.Frame})
		return err
	}
	if to == h.self {
		if frame, err := h.open(forward.Frame); err != nil {
			inner = h.refuse(forward.Frame, err)
		} else {
			inner = h.readPayload(frame, outer.from)
		}
	}
	return func(ctx context.Context, tx *store.Tx) error {
		if _, err := tx.Case(ctx, id); errors.Is(err, store.ErrNotFound) {
			h.heard(tx, outer.from)
		}
		// The relay has done its part even if we have no use for what it brought.
		if err := tx.Try(ctx, inner); err != nil && !errors.Is(err, errIgnored) && !errors.Is(err, errRepeat) {
			return err
		}
		return h.stepFrame(ctx, tx, id, arrival, routing.Entrusted{Arrival: arrival, To: to, Priority: header.Priority, Size: len(forward.Frame), Trail: trail, Clear: header.Clear, Bulky: forward.Bulky})
	}
}
