package engine

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// roster is all that follows from the directory. It is replaced whole, never changed.
type roster struct {
	site   *config.Site
	view   view.Site
	reader *intake.Reader
	pairs  map[string]*wire.Pair // by the other gateway's id
	// refusal is why the file on disk is not the one in force.
	refusal error
}

func (e *Engine) directory() *routing.Directory { return e.roster.Load().site.Directory }
func (e *Engine) region() *routing.Region       { return e.roster.Load().site.Region }
func (e *Engine) node() *routing.Body           { return e.roster.Load().site.Node }
func (e *Engine) view() view.Site               { return e.roster.Load().view }
func (e *Engine) reader() *intake.Reader        { return e.roster.Load().reader }
func (e *Engine) pairs() map[string]*wire.Pair  { return e.roster.Load().pairs }

func (e *Engine) adoptRoster(site *config.Site) (err error) {
	r := &roster{site: site, view: view.SiteOf(site.Region, site.Directory), reader: intake.NewReader(site.Region, site.Directory, site.FaxPatterns), pairs: map[string]*wire.Pair{}}
	r.reader.Follow(e.self, e.situation)
	for _, body := range site.Directory.Bodies() {
		if body.HasGateway() && body.ID != e.self {
			if r.pairs[body.ID], err = wire.NewPair(e.key, body.Key); err != nil {
				return fmt.Errorf("the key of %s: %w", body.ID, err)
			}
		}
	}
	e.roster.Store(r)
	site.Enforce()
	return nil
}

// watchDirectory reloads the directory once its file has changed and then
// stood still, so that one that is being saved is not taken for a shorter one.
func (e *Engine) watchDirectory(ctx context.Context) {
	const glance = 2 * time.Second
	loaded := e.site.DirectoryStamp
	for last := loaded; signal(nil).wait(ctx, glance); {
		now := config.Stamp(os.Stat(e.site.DirectoryPath))
		if now == last && now != loaded {
			loaded = now
			e.reload(ctx)
		}
		last = now
	}
}

func (e *Engine) reload(ctx context.Context) {
	site, err := e.site.Reload()
	if err == nil {
		err = e.adoptRoster(site)
	}
	var what message.Phrase
	if err != nil {
		kept := *e.roster.Load()
		kept.refusal = err
		e.roster.Store(&kept)
		what = message.Phrasef("名簿を読み直せません。前の名簿で続けます: %s", "the directory was refused, and the old one stays in force: %s", clip(err.Error(), 1000))
		e.log.Error().Msg("the directory was refused, and the old one stays in force; see denrei check")
	} else {
		what = message.Phrasef("名簿を読み直した（%s 機関）", "reloaded the directory (%s bodies)", strconv.Itoa(len(site.Directory.Bodies())))
		e.log.Info().Msg("reloaded the directory")
		e.wayOpened.raise()
	}
	if err := e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		return e.chronicle(ctx, tx, store.Entry{Kind: "directory", Phrase: what})
	}); err != nil {
		e.log.Error().Err(err).Msg("cannot record a change of the directory")
	}
}
