package gateway

import (
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// openStore opens the store for the daemon. After a power cut the database
// may be the last to start, so one that is away is waited for until ctx ends.
func (g *Gateway) openStore(ctx context.Context, log zerolog.Logger) (*store.Store, error) {
	if !g.site.Shared {
		return store.Open(context.WithoutCancel(ctx), g.site.Data)
	}
	address, err := g.site.Database()
	if err != nil {
		return nil, err
	}
	for said := ""; ; {
		s, err := store.OpenShared(ctx, g.site.Data, address)
		if !errors.Is(err, store.ErrAway) {
			return s, err
		}
		if err.Error() != said && ctx.Err() == nil {
			said = err.Error()
			log.Error().Err(err).Msg("waiting for the database")
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(time.Second):
		}
	}
}

// openBeside opens the store for a command.
func (g *Gateway) openBeside(ctx context.Context) (*store.Store, error) {
	if !g.site.Shared {
		return store.OpenBeside(ctx, g.site.Data)
	}
	address, err := g.site.Database()
	if err != nil {
		return nil, err
	}
	return store.OpenSharedBeside(ctx, g.site.Data, address)
}

// Move is the result of MoveToDatabase.
type Move struct {
	// Rows counts what each table held.
	Rows map[string]int64
	// Kept is where the SQLite file now is.
	Kept string
}

// MoveToDatabase copies the data folder's SQLite store into the empty database
// of the settings, and compares the two. The daemon must be stopped.
func (g *Gateway) MoveToDatabase(ctx context.Context) (Move, error) {
	if !g.site.Shared {
		return Move{}, message.Phrase{JA: "先に、移す先を設定の database に書きます", EN: "first give the database to move to, under database in the settings"}
	}
	address, err := g.site.Database()
	if err != nil {
		return Move{}, err
	}
	var move Move
	if move.Rows, move.Kept, err = store.Move(ctx, g.site.Data, address); err != nil {
		return move, err
	}
	return move, g.fetchKeys(ctx) // or the first other machine to start would make a new one
}
