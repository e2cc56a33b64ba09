package auth

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// Pairs is every way in which this gateway and one peer may share keys: up to
// two of its own by up to two of the peer's.
type Pairs struct {
	// Current and Previous are by this gateway's key. Each lists the peer's newest key first.
	Current, Previous []*wire.Pair
}

// PairsWith pairs this gateway's keys with a body's. It is nil if the body has no key that is not revoked.
func PairsWith(body *routing.Body, own []wire.PrivateKey, revoked []wire.PublicKey) (*Pairs, error) {
	var p Pairs
	for _, theirs := range body.Keys() {
		for i := 0; i < len(own) && !slices.Contains(revoked, theirs); i++ {
			pair, err := wire.NewPair(own[i], theirs)
			switch {
			case err != nil:
				return nil, fmt.Errorf("the key of %s: %w", body.ID, err)
			case i == 0:
				p.Current = append(p.Current, pair)
			default:
				p.Previous = append(p.Previous, pair)
			}
		}
	}
	if len(p.Current) == 0 {
		return nil, nil
	}
	return &p, nil
}

// Open opens a frame by whichever pair fits, and says how the peer stood when it sealed it.
func (p *Pairs) Open(frame []byte) (payload wire.Payload, standing Standing, err error) {
	for i, pair := range slices.Concat(p.Current, p.Previous) {
		if payload, err = pair.Open(frame); errors.Is(err, wire.ErrForged) {
			continue
		}
		if i >= len(p.Current) {
			return payload, Behind, err
		}
		return payload, Learned, err
	}
	return nil, "", err
}

// For lists the pairs, first the one that a peer of that standing is sure to have.
func (p *Pairs) For(standing Standing) []*wire.Pair {
	if standing == Behind {
		return slices.Concat(p.Previous, p.Current)
	}
	return slices.Concat(p.Current, p.Previous)
}

// Standing says whether a peer has this gateway's current key. It is empty
// for one that joined after the rotation and has yet to be heard.
type Standing string

// The standings. These words are stored.
const (
	Behind  Standing = "behind"
	Learned Standing = "learned"
)

// The key is part of the name, so each rotation starts afresh.
func standingMemo(key wire.PublicKey, peer string) string { return "key/" + key.String() + "/" + peer }

// StandingOf returns what is stored of whether a peer has a key.
func StandingOf(ctx context.Context, q store.Queries, key wire.PublicKey, peer string) (Standing, error) {
	stored, err := q.Memo(ctx, standingMemo(key, peer))
	return Standing(stored), err
}

// PutStanding stores it. Learned is final, so that a late or replayed frame cannot undo it.
func PutStanding(ctx context.Context, tx *store.Tx, key wire.PublicKey, peer string, standing Standing) error {
	if was, err := StandingOf(ctx, tx.Queries, key, peer); err != nil || was == Learned {
		return err
	}
	return tx.PutMemo(ctx, standingMemo(key, peer), string(standing))
}
