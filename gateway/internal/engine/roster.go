package engine

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// roster is all that follows from the directory and the keys. It is replaced whole, never changed.
type roster struct {
	site   *config.Site
	view   view.Site
	reader *intake.Reader
	keys   *keyring
	// keyStamp is that of the key files as they were read.
	keyStamp string
	// refusal is why the file on disk is not the one in force.
	refusal error
}

func (e *Engine) directory() *routing.Directory { return e.roster.Load().site.Directory }
func (e *Engine) region() *routing.Region       { return e.roster.Load().site.Region }
func (e *Engine) node() *routing.Body           { return e.roster.Load().site.Node }
func (e *Engine) view() view.Site               { return e.roster.Load().view }
func (e *Engine) reader() *intake.Reader        { return e.roster.Load().reader }

func (e *Engine) adoptRoster(ctx context.Context, site *config.Site) (err error) {
	r := &roster{site: site, view: view.SiteOf(site.Region, site.Directory), reader: intake.NewReader(site.Region, site.Directory, site.FaxPatterns), keyStamp: keyStamp(site)}
	r.reader.Follow(e.self, e.situation)
	if r.keys, err = e.readKeys(ctx, site); err != nil {
		return err
	}
	e.roster.Store(r)
	site.Enforce()
	return nil
}

func keyStamp(site *config.Site) string {
	return config.Stamp(os.Stat(filepath.Join(site.Data, auth.KeyFile))) + config.Stamp(os.Stat(filepath.Join(site.Data, auth.RevokedFile)))
}

// watchDirectory reloads the directory once its file has changed and then
// stood still, so that one that is being saved is not taken for a shorter one.
// The key files are read on their own: a broken directory must not delay a revocation.
func (e *Engine) watchDirectory(ctx context.Context) {
	const glance = 2 * time.Second
	loaded := e.site.DirectoryStamp
	for last := loaded; signal(nil).wait(ctx, glance); {
		e.reloadKeys(ctx)
		now := config.Stamp(os.Stat(e.site.DirectoryPath))
		if now == last && now != loaded {
			loaded = now
			e.reload(ctx)
		}
		last = now
	}
}

func (e *Engine) reloadKeys(ctx context.Context) {
	if r, stamp := *e.roster.Load(), keyStamp(e.site); stamp != r.keyStamp {
		if keys, err := e.readKeys(ctx, r.site); err != nil {
			e.log.Error().Err(err).Msg("cannot read the keys, and the old ones stay in force")
		} else {
			r.keys, r.keyStamp = keys, stamp
			e.roster.Store(&r)
			e.log.Info().Msg("reloaded the keys")
		}
	}
	if err := e.recordStandings(ctx); err != nil && ctx.Err() == nil && e.store.Failure() == nil {
		e.log.Error().Err(err).Msg("cannot record which peers have the new key")
	}
}

func (e *Engine) reload(ctx context.Context) {
	site, err := e.site.Reload()
	if err == nil {
		err = e.adoptRoster(ctx, site)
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
		e.health.opened("")
	}
	if err := e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		return e.chronicle(ctx, tx, store.Entry{Kind: "directory", Phrase: what})
	}); err != nil {
		e.log.Error().Err(err).Msg("cannot record a change of the directory")
	}
}
