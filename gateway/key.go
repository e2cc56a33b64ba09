package gateway

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/store"
)

func (g *Gateway) checkKey() error {
	key, err := auth.ReadKey(g.site.Data)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if node := g.site.Node; node.HasGateway() && (err != nil || key.Public() != node.Key) {
		return message.Phrasef("名簿の %s の key が、このゲートウェイの鍵と違います。denrei key の出力に直してください",
			"the directory's key for %s is not this gateway's; replace it with the output of denrei key", node.ID)
	}
	revoked, err := auth.Revoked(g.site.Data)
	for _, body := range g.site.Directory.Bodies() {
		if slices.Contains(revoked, body.Key) {
			return message.Phrasef("名簿の %[1]s の key は失効しています。denrei peer add %[1]s で新しい鍵を入れてください",
				"the directory's key for %[1]s is revoked; give it a new one with denrei peer add %[1]s", body.ID)
		}
	}
	return err
}

// pairsWith is nil if the keys to open a body's frames are not here.
func (g *Gateway) pairsWith(id string) *auth.Pairs {
	own, err := auth.ReadKeys(g.site.Data)
	revoked, errRevoked := auth.Revoked(g.site.Data)
	body := g.site.Directory.Body(id)
	if err != nil || errRevoked != nil || body == nil {
		return nil
	}
	pairs, _ := auth.PairsWith(body, own, revoked) // a key that is no good gives none
	return pairs
}

// PublicKey returns the key for the directory, making the pair if there is none.
func (g *Gateway) PublicKey() (string, error) {
	if err := g.fetchKeys(context.Background()); err != nil {
		return "", err
	}
	key, err := auth.Key(g.site.Data)
	if err != nil {
		return "", err
	}
	return key.Public().String(), nil
}

// Node returns the id of the body that this gateway serves.
func (g *Gateway) Node() string { return g.site.Node.ID }

// RotateKey makes a new key and returns its public half. The old one goes on
// serving each peer until that is heard to use the new, unless it was stolen:
// then it is dropped at once. A running daemon follows within seconds.
func (g *Gateway) RotateKey(ctx context.Context, stolen bool) (string, error) {
	fresh, err := wire.GenerateKey()
	if err != nil {
		return "", err
	}
	return fresh.Public().String(), g.changeKeys(ctx, func(c *keyChange) error {
		switch {
		case stolen:
			c.revoke, c.own = publicHalves(c.own), []wire.PrivateKey{fresh}
			c.what = message.Phrasef("鍵を盗まれたものとして失効させ、%s に替えた", "revoked this gateway's key as stolen; it is now %s", fresh.Public().String())
		case len(c.own) > 1:
			return message.Phrase{JA: "前の鍵がまだ残っています。先に denrei key retire を実行してください", EN: "the previous key is still kept; run denrei key retire first"}
		default:
			c.own = []wire.PrivateKey{fresh, c.own[0]}
			c.what = message.Phrasef("鍵を %s に替えた。前の鍵も当面は使う", "changed this gateway's key to %s; the old one serves on for now", fresh.Public().String())
			return c.store.Write(ctx, func(ctx context.Context, tx *store.Tx) (err error) {
				for _, body := range c.site.Directory.Bodies() {
					if body.HasGateway() {
						err = errors.Join(err, auth.PutStanding(ctx, tx, fresh.Public(), body.ID, auth.Behind))
					}
				}
				return err
			})
		}
		return nil
	})
}

// RetireKey ends a rotation by dropping the previous key. Unless forced, it
// refuses while a peer has not been heard to use the new one.
func (g *Gateway) RetireKey(ctx context.Context, force bool) error {
	return g.changeKeys(ctx, func(c *keyChange) error {
		if len(c.own) == 1 {
			return message.Phrase{JA: "前の鍵はありません", EN: "there is no previous key"}
		}
		behind, err := c.peersBehind(ctx)
		if err == nil && len(behind) > 0 && !force {
			return message.Phrasef("%s は新しい鍵をまだ使っていません。先方で denrei peer add の後、何か送るか denrei ping をしてもらってください。待たないなら --force",
				"%s has not yet used the new key; have them run denrei peer add and then send anything, or denrei ping. --force does not wait", strings.Join(behind, ", "))
		}
		c.revoke, c.own = publicHalves(c.own[1:]), c.own[:1]
		c.what = message.Phrase{JA: "前の鍵を廃止した", EN: "retired this gateway's previous key"}
		return err
	})
}

func (c *keyChange) peersBehind(ctx context.Context) (behind []string, err error) {
	for _, body := range c.site.Directory.Bodies() {
		if !body.HasGateway() || body == c.site.Node {
			continue
		}
		if standing, err := auth.StandingOf(ctx, c.store.Queries, c.own[0].Public(), body.ID); err != nil {
			return nil, err
		} else if standing == auth.Behind {
			behind = append(behind, body.ID)
		}
	}
	return behind, nil
}

func publicHalves(keys []wire.PrivateKey) (public []wire.PublicKey) {
	for _, key := range keys {
		public = append(public, key.Public())
	}
	return public
}
