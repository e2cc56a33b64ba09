package engine

import (
	"context"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

func (h *health) takeChanges() (changes, unsaved []store.Health) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for key := range h.unsaved {
		unsaved = append(unsaved, h.peers[key].Health)
	}
	changes, h.changes = h.changes, nil
	clear(h.unsaved)
	return changes, unsaved
}

// recordHealth stores and logs changes of health, away from the channels that report them.
func (e *Engine) recordHealth(ctx context.Context) {
	for alive := true; alive; {
		alive = e.health.changed.wait(ctx, idlePause)
		changes, unsaved := e.health.takeChanges()
		if len(changes)+len(unsaved) == 0 {
			continue
		}
		for _, c := range changes {
			e.log.Info().Str("channel", c.Channel).Str("peer", c.Peer).Str("state", string(c.State)).Str("reason", c.Why.EN).Msg("health")
		}
		e.persist(ctx, "record health", func(ctx context.Context, tx *store.Tx) error {
			for _, c := range changes {
				if known, err := e.isRecorded(ctx, tx, c); err != nil {
					return err
				} else if known {
					continue
				}
				state := c.State.Phrase()
				what := message.Phrase{JA: c.Channel + " " + e.directory().NameOf(c.Peer) + " " + state.JA + ": " + c.Why.JA, EN: c.Channel + " " + c.Peer + " " + state.EN + ": " + c.Why.EN}
				if err := e.chronicle(ctx, tx, store.Entry{Kind: "health", To: c.Peer, Channel: c.Channel, Phrase: what}); err != nil {
					return err
				}
			}
			for _, p := range unsaved {
				if err := tx.PutHealth(ctx, p); err != nil {
					return err
				}
			}
			if len(unsaved) == 0 {
				return nil
			}
			return revise(ctx, tx, peersRevision)
		})
	}
}

// isRecorded reports whether another process has already written a channel's change down, as each sees it.
func (e *Engine) isRecorded(ctx context.Context, tx *store.Tx, change store.Health) (bool, error) {
	if change.Peer != "" || e.cluster == nil {
		return false, nil
	}
	last, err := tx.LastState(ctx, change.Channel)
	return last == change.State, err
}
