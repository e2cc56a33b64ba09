package engine

import (
	"context"

	"denrei/channels"
	linklayer "denrei/channels/link"
	"denrei/gateway/internal/store"
)

// host is the engine as one channel sees it.
type host struct {
	*Engine
	channel string
}

func (h host) Report(evidence channels.Evidence) {
	if evidence.Peer == "" {
		h.health.ofSide(h.channel, evidence.Side, evidence.State, evidence.Why)
		return
	}
	if h.directory().Body(evidence.Peer) == nil {
		return
	}
	h.health.ofPeer(h.channel, evidence.Peer, evidence.State, evidence.Why)
	// A peer that has just connected may stay only a moment, and may not have had an address before.
	if l := h.link(h.channel); evidence.State == channels.Up && l.traits().Greets {
		h.health.opened(evidence.Peer)
		l.order(probeOrder{to: evidence.Peer, greeting: true})
	}
}

func (h host) Recall(ctx context.Context, key string) (string, error) {
	return h.store.Memo(ctx, "channel/"+h.channel+"/"+key)
}

func (h host) Remember(ctx context.Context, key, value string) error {
	return h.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		return tx.PutMemo(ctx, "channel/"+h.channel+"/"+key, value)
	})
}

func (h host) Fragments() channels.Fragments { return h.fragments }

func (e *Engine) loadFragments(ctx context.Context) (channels.Fragments, error) {
	shelved, err := e.store.Fragments(ctx)
	pool := linklayer.NewPool(shelf{e}, shelved)
	if e.cluster != nil {
		return sharedFragments{pool, e.store}, err
	}
	return pool, err
}

// shelf keeps fragments in the store.
type shelf struct{ *Engine }

func (s shelf) Shelve(ctx context.Context, piece channels.Fragment) error {
	return s.write(ctx, func(ctx context.Context, tx *store.Tx) error { return tx.AddFragment(ctx, piece) })
}

func (s shelf) Unshelve(ctx context.Context, transfer uint32) {
	if err := s.write(ctx, func(ctx context.Context, tx *store.Tx) error { return tx.DropFragments(ctx, transfer) }); err != nil && ctx.Err() == nil {
		s.log.Error().Err(err).Msg("cannot drop fragments that are no longer needed")
	}
}
