package engine

import (
	"context"
	"errors"
	"io/fs"
	"sync"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/store"
)

// keyring is the gateway's keys, paired with each peer's.
type keyring struct {
	current  wire.PublicKey
	rotating bool                   // it still has a previous key
	pairs    map[string]*auth.Pairs // by the other gateway's id
	*acquaintance
}

// acquaintance is what has been seen of the peers since the current key was made.
type acquaintance struct {
	mu        sync.Mutex
	standings map[string]auth.Standing
	shownKey  map[string]time.Time
}

func (e *Engine) keys() *keyring                { return e.roster.Load().keys }
func (e *Engine) pairs() map[string]*auth.Pairs { return e.keys().pairs }

func (e *Engine) readKeys(ctx context.Context, site *config.Site) (*keyring, error) {
	own, err := auth.ReadKeys(site.Data)
	if errors.Is(err, fs.ErrNotExist) && (e.roster.Load() == nil || e.keys().current == e.key.Public()) {
		own, err = []wire.PrivateKey{e.key}, nil
	}
	revoked, errRevoked := auth.Revoked(site.Data)
	if err := errors.Join(err, errRevoked); err != nil {
		return nil, err
	}
	k := &keyring{own[0].Public(), len(own) > 1, map[string]*auth.Pairs{}, &acquaintance{standings: map[string]auth.Standing{}, shownKey: map[string]time.Time{}}}
	if old := e.roster.Load(); old != nil && old.keys.current == k.current {
		k.acquaintance = old.keys.acquaintance
	}
	for _, body := range site.Directory.Bodies() {
		if pairs, err := auth.PairsWith(body, own, revoked); err != nil {
			return nil, err
		} else if pairs != nil && body.ID != e.self {
			k.pairs[body.ID] = pairs
		}
	}
	_, err = k.recall(ctx, e.store.Queries)
	return k, err
}

// see takes in evidence of how a peer stands, and returns how it stands now.
func (a *acquaintance) see(peer string, evidence auth.Standing) auth.Standing {
	a.mu.Lock()
	defer a.mu.Unlock()
	if evidence != "" && a.standings[peer] != auth.Learned {
		a.standings[peer] = evidence
	}
	return a.standings[peer]
}

// with lists the pairs that a peer may be using, the one to seal with first.
func (k *keyring) with(peer string) []*wire.Pair {
	if k.pairs[peer] == nil {
		return nil
	}
	return k.pairs[peer].For(k.see(peer, ""))
}

// recall takes in what `key rotate` and other processes have stored, and returns what they do not know yet.
func (k *keyring) recall(ctx context.Context, q store.Queries) (unstored map[string]auth.Standing, err error) {
	if !k.rotating {
		return nil, nil
	}
	unstored = map[string]auth.Standing{}
	for peer := range k.pairs {
		stored, err := auth.StandingOf(ctx, q, k.current, peer)
		if err != nil {
			return nil, err
		}
		if now := k.see(peer, stored); now != stored {
			unstored[peer] = now
		}
	}
	return unstored, nil
}

// recordStandings stores which peers have learned the new key. One that a crash forgets shows it again with its next frame.
func (e *Engine) recordStandings(ctx context.Context) error {
	k := e.keys()
	unstored, err := k.recall(ctx, e.store.Queries)
	if len(unstored) == 0 {
		return err
	}
	return e.write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
		for peer, standing := range unstored {
			if err = errors.Join(err, auth.PutStanding(ctx, tx, k.current, peer, standing)); standing == auth.Learned {
				what := message.Phrasef("%[1]sが新しい鍵を使い始めた", "%[2]s now uses this gateway's new key", e.directory().NameOf(peer), peer)
				err = errors.Join(err, e.chronicle(ctx, tx, store.Entry{Kind: "key", From: peer, To: e.self, Phrase: what}))
			}
		}
		return err
	})
}

// showKey probes a peer whose frame did not open. If it has a new key, and went
// on with the old only for our sake, the probe tells it that we have the new.
func (h host) showKey(peer string) {
	const atMostEvery = 10 * time.Minute // anyone can forge a frame
	k, l := h.keys(), h.link(h.channel)
	k.mu.Lock()
	defer k.mu.Unlock()
	if l != nil && k.pairs[peer] != nil && time.Since(k.shownKey[peer]) >= atMostEvery {
		k.shownKey[peer] = time.Now()
		l.order(probeOrder{to: peer})
	}
}

// Secrets implements channels.Host.
func (h host) Secrets(peer string) (secrets [][]byte) {
	for _, pair := range h.keys().with(peer) {
		secrets = append(secrets, pair.LinkSecret())
	}
	return secrets
}
