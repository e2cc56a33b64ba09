package gateway

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/disk"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// keyChange is the keys as they are, which a command turns into the keys as they are to be.
type keyChange struct {
	site    *config.Site
	store   *store.Store
	own     []wire.PrivateKey
	revoked []wire.PublicKey

	revoke []wire.PublicKey
	// peer, if it is set, is to have peerKeys in the directory.
	peer     *routing.Body
	peerKeys []wire.PublicKey
	what     message.Phrase
}

// changeKeys carries out what decide asks for, in the key files, the directory
// and the chronology. The gateway's own row always ends up with its own keys.
func (g *Gateway) changeKeys(ctx context.Context, decide func(*keyChange) error) error {
	if _, err := g.PublicKey(); err != nil {
		return err
	}
	unlock, err := lockKeys(ctx, g.site.Data)
	if err != nil {
		return err
	}
	defer unlock()
	return g.withStore(ctx, func(s *store.Store) error {
		site, errSite := g.site.Reload()
		own, errOwn := auth.ReadKeys(g.site.Data)
		revoked, errRevoked := auth.Revoked(g.site.Data)
		if err := errors.Join(errSite, errOwn, errRevoked); err != nil {
			return err
		}
		c := &keyChange{site: site, store: s, own: own, revoked: revoked}
		if err := decide(c); err != nil {
			return err
		}
		if err := errors.Join(c.write(own), g.shareKeys(ctx, s, nil)); err != nil {
			return err
		}
		return record(ctx, s, store.Entry{Kind: "key", From: g.Node(), Phrase: c.what})
	})
}

// lockKeys keeps two commands from each losing the other's change to the directory.
func lockKeys(ctx context.Context, folder string) (unlock func(), err error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	lock := flock.New(filepath.Join(folder, "keys.lock"))
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return nil, errors.Join(message.Phrase{JA: "別のコマンドが鍵を変更中か、データフォルダーに書けません", EN: "another command is changing the keys, or the data folder cannot be written"}, err)
	}
	disk.Adopt(lock.Path())
	return func() { _ = lock.Unlock() }, nil // it ends with the process in any case
}

// write begins with what refuses a key, so that no failure leaves a stolen one trusted.
func (c *keyChange) write(ownBefore []wire.PrivateKey) error {
	if own := publicHalves(c.own); !slices.Equal(own, publicHalves(ownBefore)) {
		if err := auth.WriteKeys(c.site.Data, c.own...); err != nil {
			return err
		}
	}
	if err := auth.Revoke(c.site.Data, c.revoke...); err != nil {
		return err
	}
	before, err := os.ReadFile(c.site.DirectoryPath)
	after := before
	if own := publicHalves(c.own); err == nil && !slices.Equal(own, c.site.Node.Keys()) {
		after, err = routing.WithKeys(after, c.site.Region, c.site.Node.ID, own...)
	}
	if err == nil && c.peer != nil && !slices.Equal(c.peerKeys, c.peer.Keys()) {
		after, err = routing.WithKeys(after, c.site.Region, c.peer.ID, c.peerKeys...)
	}
	if err == nil && !slices.Equal(before, after) {
		err = disk.Replace(c.site.DirectoryPath, disk.Bytes(after))
	}
	if err != nil {
		return errors.Join(message.Phrasef("名簿 %s を書き換えられません。Excel で開いていれば閉じてください。失効と、このゲートウェイの鍵の変更は有効です",
			"cannot change the directory %s; close it if it is open in Excel. Any revocation, and any change of this gateway's own key, is in force", c.site.DirectoryPath), err)
	}
	return nil
}

// record adds a line to the chronology on behalf of a command.
func record(ctx context.Context, s *store.Store, entry store.Entry) error {
	entry.At = time.Now()
	return s.Write(ctx, func(ctx context.Context, tx *store.Tx) error { return tx.Append(ctx, entry) })
}
