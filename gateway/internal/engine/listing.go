package engine

import (
	"context"
	"errors"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// standing is what the lists need of a case. It is stored only when it changes.
type standing struct {
	store.Listing
	parties map[string]bool
}

func (e *Engine) standingOf(c *routing.Case) standing {
	if c.InTransit() {
		return standing{}
	}
	s := standing{store.Listing{State: c.State(), Alarm: c.Alarm(), Drill: c.IsDrill(), Priority: c.Priority().Rank(), Deadline: store.NoDeadline}, c.Parties()}
	if deadline := c.Deadline(); !deadline.IsZero() {
		s.Deadline = deadline.Unix()
	}
	s.Attention = s.Alarm != "" || s.State == routing.Review || s.parties[e.self]
	if request := c.Standing(); request != nil {
		s.Wanting = s.State != routing.Done && request.Result != routing.Met
	}
	return s
}

func (e *Engine) relist(ctx context.Context, tx *store.Tx, id message.ID, before, after standing) (err error) {
	if after.Listing != before.Listing {
		err = tx.PutListing(ctx, id, after.Listing)
	}
	for body, awaited := range after.parties {
		if was, known := before.parties[body]; !known || was != awaited {
			err = errors.Join(err, tx.PutParty(ctx, id, body, awaited))
		}
	}
	return err
}

// listOlder lists the messages of a data folder from before there were listings.
func (e *Engine) listOlder(ctx context.Context) error {
	for {
		older, err := e.store.Unlisted(ctx)
		if err != nil || len(older) == 0 {
			return err
		}
		err = e.write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
			for _, t := range older {
				now := e.standingOf(t.Case)
				now.Drill = t.Drill
				err = errors.Join(err, tx.PutListing(ctx, t.ID, now.Listing), e.relist(ctx, tx, t.ID, standing{Listing: now.Listing}, now))
			}
			return err
		})
		if err != nil {
			return err
		}
	}
}
