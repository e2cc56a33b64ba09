package engine

import (
	"context"
	"encoding/json"
	"errors"
	"time"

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

// The pause between tries doubles up to this. It stays short, since a link may be back for only a minute.
const longestEventPause = 30 * time.Second

func (e *Engine) publishEvents(ctx context.Context, l *link, announcer channels.Announcer) {
	for pause := retryPause; ctx.Err() == nil; {
		next, err := e.store.NextAnnouncement(ctx, l.Name)
		if errors.Is(err, store.ErrNotFound) {
			l.news.wait(ctx, idlePause)
			continue
		}
		if err == nil {
			err = e.publishEvent(ctx, announcer, next)
		}
		if err == nil {
			pause = retryPause
			continue
		}
		signal(nil).wait(ctx, pause) // the channel's health says why
		pause = min(2*pause, longestEventPause)
	}
}

// publishEvent returns nil once the event has left the queue.
func (e *Engine) publishEvent(ctx context.Context, announcer channels.Announcer, next store.Announcement) error {
	m, err := e.Message(ctx, next.ID)
	if errors.Is(err, store.ErrDamaged) || errors.Is(err, store.ErrNotFound) {
		return e.giveUpEvent(ctx, next, channels.Failure(channels.Rejected, "保存された伝達を読めません", "the stored message cannot be read"))
	} else if err != nil {
		return err
	}
	event, err := json.Marshal(e.view().Event(m))
	if err != nil {
		return err
	}
	if err := guard(func() error { return announcer.Announce(ctx, event) }); err != nil {
		if failure := channels.Classify(err); failure.Cause.ForGood() {
			return e.giveUpEvent(ctx, next, failure)
		}
		return err
	}
	return e.write(ctx, func(ctx context.Context, tx *store.Tx) error { return tx.Announced(ctx, next) })
}

// giveUpEvent lets later events pass one that will never be taken, and says so.
func (e *Engine) giveUpEvent(ctx context.Context, refused store.Announcement, failure *channels.Error) error {
	e.log.Warn().Stringer("id", refused.ID).Str("channel", refused.Channel).Str("cause", string(failure.Cause)).Msg("an event was refused")
	why := failure.Phrase()
	what := message.Phrasef("他システムへの通知を断念した: %[1]s", "gave up telling another system of it: %[2]s", why.JA, why.EN)
	return e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		return errors.Join(tx.Announced(ctx, refused), e.chronicle(ctx, tx, store.Entry{Case: refused.ID, Kind: "unannounced", From: e.self, Channel: refused.Channel, Phrase: what}))
	})
}
