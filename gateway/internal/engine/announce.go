package engine

import (
	"context"
	"encoding/json"
	"errors"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// announce notes, in the transaction that changed a message, that other systems must be told.
func (e *Engine) announce(ctx context.Context, tx *store.Tx, id message.ID) error {
	for _, l := range e.links {
		if l.Announcer() != nil {
			if err := tx.Announce(ctx, l.Name, id); err != nil {
				return err
			}
			tx.OnCommit(l.news.raise)
		}
	}
	return nil
}

func (e *Engine) publishEvents(ctx context.Context, l *link, announcer channels.Announcer) {
	for ctx.Err() == nil {
		next, err := e.store.NextAnnouncement(ctx, l.Name)
		if errors.Is(err, store.ErrNotFound) {
			l.news.wait(ctx, idlePause)
			continue
		}
		if err == nil {
			err = e.publishEvent(ctx, announcer, next)
		}
		if err != nil { // the channel's health says why
			signal(nil).wait(ctx, retryPause)
		}
	}
}

func (e *Engine) publishEvent(ctx context.Context, announcer channels.Announcer, next store.Announcement) error {
	m, err := e.Message(ctx, next.ID)
	if err != nil {
		return err
	}
	event, err := json.Marshal(e.view().Event(m))
	if err != nil {
		return err
	}
	if err := announcer.Announce(ctx, event); err != nil {
		return err
	}
	return e.write(ctx, func(ctx context.Context, tx *store.Tx) error { return tx.Announced(ctx, next) })
}
