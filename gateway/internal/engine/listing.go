package engine

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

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

// watchSearch indexes messages a little after they came, away from the intake path.
func (e *Engine) watchSearch(ctx context.Context) {
	for seen := uint64(0); ctx.Err() == nil; signal(nil).wait(ctx, retryPause) {
		seen = e.changes.after(ctx, seen)
		for more := true; more && ctx.Err() == nil; {
			// Intake goes first, but a burst that never ends must not stop search for good.
			for began := time.Now(); e.store.Busy() && time.Since(began) < retryPause; {
				if !signal(nil).wait(ctx, retryPause/10) {
					return
				}
			}
			var err error
			if more, err = e.indexFew(ctx); err != nil && ctx.Err() == nil && e.store.Failure() == nil {
				e.log.Error().Err(err).Msg("cannot index messages for search")
			}
		}
	}
}

// indexSome lets a search find what has only just come.
func (e *Engine) indexSome(ctx context.Context) (indexed bool, err error) {
	const turns = 5
	for turn := 0; turn == 0 || indexed && turn < turns; turn++ {
		indexed, err = e.indexFew(ctx)
	}
	return indexed, err
}

func (e *Engine) indexFew(ctx context.Context) (indexed bool, err error) {
	if done, err := e.store.AllSearchable(ctx); err != nil || done {
		return false, err
	}
	err = e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		waiting, err := tx.Unsearchable(ctx)
		for _, t := range waiting {
			m := e.view().Record(t)
			texts := []string{m.FromName, m.Title, m.Subject, m.Text, t.Desk, t.ID.String(), t.Suggestion}
			for _, line := range m.Lines {
				texts = append(texts, line.Label+line.Value)
			}
			for _, file := range m.Attachments {
				texts = append(texts, file.Name)
			}
			err = errors.Join(err, tx.Index(ctx, t.Seq, slices.Compact(texts)))
		}
		return err
	})
	return err == nil, err
}

// changes lets pages and the indexer wait for anything new.
type changes struct {
	mu      sync.Mutex
	version uint64
	next    chan struct{}
	// A shared store's version is the chronology's length, so a page may ask any process.
	shared bool
}

// newChanges starts from the time, so that a page sees a restart as a change.
func newChanges() *changes {
	return &changes{version: uint64(max(time.Now().UnixMilli(), 1)), next: make(chan struct{})}
}

func (c *changes) bump() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.shared {
		c.become(c.version + 1)
	}
}

func (c *changes) set(version uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if version != c.version {
		c.become(version)
	}
}

func (c *changes) become(version uint64) {
	close(c.next)
	c.version, c.next = version, make(chan struct{})
}

// after waits until the version is another than seen, or ctx ends.
func (c *changes) after(ctx context.Context, seen uint64) uint64 {
	for {
		c.mu.Lock()
		version, next := c.version, c.next
		c.mu.Unlock()
		// A page that has seen more than this process yet has must not be told of a change.
		if version > seen || version < seen && !c.shared || ctx.Err() != nil {
			return version
		}
		select {
		case <-next:
		case <-ctx.Done():
		}
	}
}

// Changed waits until anything has changed since a version, or ctx ends, and returns the version then.
func (e *Engine) Changed(ctx context.Context, seen uint64) uint64 { return e.changes.after(ctx, seen) }
