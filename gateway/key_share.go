package gateway

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"denrei/codecs/wire"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/disk"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// keySet is a gateway's own keys, the current one first, and the keys that it
// refuses. Processes that share a database keep one set there, and each a copy in its data folder.
type keySet struct {
	own     []wire.PrivateKey
	revoked []wire.PublicKey
}

const ownKeysMemo, revokedKeysMemo = "keys/own", "keys/revoked"

func storedKeys(ctx context.Context, q store.Queries) (k keySet, err error) {
	memos, err := q.Memos(ctx, "keys/")
	for word := range strings.FieldsSeq(memos[ownKeysMemo]) {
		key, errKey := wire.ParsePrivateKey(word)
		k.own, err = append(k.own, key), errors.Join(err, errKey)
	}
	for word := range strings.FieldsSeq(memos[revokedKeysMemo]) {
		key, errKey := wire.ParsePublicKey(word)
		k.revoked, err = append(k.revoked, key), errors.Join(err, errKey)
	}
	return k, err
}

func (k keySet) written() (memos [2]string) {
	var own, revoked []string
	for _, key := range k.own {
		own = append(own, key.Export())
	}
	for _, key := range k.revoked {
		revoked = append(revoked, key.String())
	}
	slices.Sort(revoked)
	return [2]string{strings.Join(own, " "), strings.Join(slices.Compact(revoked), " ")}
}

// merged is what a folder's set and the stored one come to. A revocation
// anywhere holds. The stored keys prevail, unless the folder's follow from them
// by a rotation, or listed has the folder's key and none of theirs.
func merged(local, stored keySet, listed *routing.Body) keySet {
	revoked := slices.Concat(stored.revoked, local.revoked)
	valid := func(keys []wire.PrivateKey) []wire.PrivateKey {
		return slices.DeleteFunc(slices.Clone(keys), func(key wire.PrivateKey) bool { return slices.Contains(revoked, key.Public()) })
	}
	isListed := func(key wire.PrivateKey) bool { return listed != nil && slices.Contains(listed.Keys(), key.Public()) }
	here, there := valid(local.own), valid(stored.own)
	switch {
	case len(there) == 0, len(here) == 2 && here[1].Public() == there[0].Public(), slices.ContainsFunc(here, isListed) && !slices.ContainsFunc(there, isListed):
		return keySet{here, revoked}
	}
	return keySet{there, revoked}
}

// shareKeys makes the folder and a shared database agree. The caller has the lock on the keys.
func (g *Gateway) shareKeys(ctx context.Context, s *store.Store, listed *routing.Body) error {
	if !s.Shared() {
		return nil
	}
	own, errOwn := auth.ReadKeys(g.site.Data)
	if errors.Is(errOwn, fs.ErrNotExist) {
		errOwn = nil
	}
	revoked, errRevoked := auth.Revoked(g.site.Data)
	local := keySet{own, revoked}
	agreed, err := storedKeys(ctx, s.Queries)
	if err = errors.Join(err, errOwn, errRevoked); err != nil || len(own) > 0 && agreed.written() == local.written() {
		return err
	}
	err = s.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		stored, err := storedKeys(ctx, tx.Queries)
		if agreed = merged(local, stored, listed); err == nil && len(agreed.own) == 0 {
			agreed.own = make([]wire.PrivateKey, 1)
			agreed.own[0], err = wire.GenerateKey()
		}
		if err != nil {
			return err
		}
		memos := agreed.written()
		return errors.Join(tx.PutMemo(ctx, ownKeysMemo, memos[0]), tx.PutMemo(ctx, revokedKeysMemo, memos[1]))
	})
	// A key that this machine had from before it joined may be the only copy.
	if err == nil && len(own) > 0 && !slices.Contains(slices.Concat(publicHalves(agreed.own), agreed.revoked), own[0].Public()) {
		err = disk.Replace(filepath.Join(g.site.Data, auth.KeyFile+".replaced"), disk.Bytes([]byte(local.written()[0]+"\n")))
	}
	if err != nil {
		return err
	}
	return errors.Join(auth.WriteKeys(g.site.Data, agreed.own...), auth.Revoke(g.site.Data, agreed.revoked...))
}

func (g *Gateway) lockAndShareKeys(ctx context.Context, s *store.Store, listed *routing.Body) error {
	if !s.Shared() {
		return nil
	}
	unlock, err := lockKeys(ctx, g.site.Data)
	if err != nil {
		return err
	}
	defer unlock()
	return g.shareKeys(ctx, s, listed)
}

// fetchKeys gives a command on a shared site the gateway's keys, making the first if there is none.
func (g *Gateway) fetchKeys(ctx context.Context) error {
	if !g.site.Shared {
		return nil
	}
	if err := os.MkdirAll(g.site.Data, 0o700); err != nil {
		return err
	}
	return g.withStore(ctx, func(s *store.Store) error { return g.lockAndShareKeys(ctx, s, g.site.Node) })
}

// followKeys brings in what is changed on other machines, until ctx ends. The engine then reads the files.
func (g *Gateway) followKeys(ctx context.Context, s *store.Store, log zerolog.Logger) {
	for failed := false; s.Shared(); {
		select {
		case <-ctx.Done():
			return
		case <-time.After(2 * time.Second):
		}
		// The directory is left out here, or two that disagree would trade keys for ever.
		err := g.lockAndShareKeys(ctx, s, nil)
		if err != nil && !failed && ctx.Err() == nil {
			log.Error().Err(err).Msg("cannot compare the keys with the database's")
		}
		failed = err != nil
	}
}
