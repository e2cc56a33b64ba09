package gateway

import (
	"context"
	"slices"

	"golang.org/x/text/width"

	"denrei/codecs/message"
	"denrei/codecs/wire"
)

// AddPeer puts another gateway's key in the directory's file, and this
// gateway's own too if it is not there. If the peer had another key, that one is
// still accepted, for what is on its way; with revokeOld it is refused for good.
// It reports whether an old key is still accepted.
func (g *Gateway) AddPeer(ctx context.Context, body, publicKey string, revokeOld bool) (keptOld bool, err error) {
	key, err := wire.ParsePublicKey(width.Fold.String(publicKey))
	if err != nil {
		return false, err
	}
	err = g.changeKeys(ctx, func(c *keyChange) error {
		if err := c.choosePeer(body); err != nil {
			return err
		}
		if err := c.checkPeerKey(key); err != nil {
			return err
		}
		old := slices.DeleteFunc(c.peer.Keys(), func(k wire.PublicKey) bool { return k == key || slices.Contains(c.revoked, k) })
		kept := min(len(old), 1)
		c.what = message.Phrasef("%[1]sの鍵 %[3]s を名簿に入れた", "put the key %[3]s of %[2]s in the directory", c.peer.Name, c.peer.ID, key.String())
		if revokeOld && len(old) > 0 {
			kept, c.what.JA, c.what.EN = 0, c.what.JA+"。前の鍵は失効", c.what.EN+", and revoked its old one"
		}
		keptOld, c.peerKeys, c.revoke = kept > 0, append([]wire.PublicKey{key}, old[:kept]...), old[kept:]
		return nil
	})
	return keptOld, err
}

// RevokePeer refuses a gateway's keys for good, and takes them out of the
// directory. What waits for that body then goes to its people by mail or fax.
func (g *Gateway) RevokePeer(ctx context.Context, body string) error {
	return g.changeKeys(ctx, func(c *keyChange) error {
		if err := c.choosePeer(body); err != nil {
			return err
		}
		if c.revoke = c.peer.Keys(); len(c.revoke) == 0 {
			return message.Phrasef("名簿に %s の鍵はありません", "the directory has no key for %s", c.peer.ID)
		}
		c.what = message.Phrasef("%[1]sのゲートウェイの鍵を失効させた", "revoked the key of the gateway of %[2]s", c.peer.Name, c.peer.ID)
		return nil
	})
}

func (c *keyChange) choosePeer(written string) error {
	switch c.peer = c.site.Directory.Find(written); c.peer {
	case nil:
		return message.Phrasef("「%s」は名簿にありません。先にその機関の行を加えてください", "%q is not in the directory; add its row first", written)
	case c.site.Node:
		return message.Phrasef("「%s」はこのゲートウェイ自身です。自分の鍵は denrei key rotate で替えます", "%q is this gateway itself; denrei key rotate changes its key", written)
	}
	return nil
}

func (c *keyChange) checkPeerKey(key wire.PublicKey) error {
	_, errPair := wire.NewPair(c.own[0], key)
	switch {
	case errPair != nil:
		return message.Phrase{JA: "この鍵は使えません", EN: "no gateway can have this key"}
	case slices.Contains(c.revoked, key):
		return message.Phrase{JA: "この鍵は失効しています。先方で denrei key rotate --stolen を実行してください", EN: "this key is revoked; have them run denrei key rotate --stolen"}
	case slices.Contains(publicHalves(c.own), key):
		return message.Phrase{JA: "これはこのゲートウェイ自身の鍵です。先方の denrei key の出力を指定してください", EN: "that is this gateway's own key; give the output of denrei key at the other end"}
	case key == c.peer.PreviousKey:
		return message.Phrasef("これは %s の一つ前の鍵です。新しい鍵は名簿に入っています", "that is the previous key of %s; the directory has its newer one", c.peer.ID)
	}
	for _, other := range c.site.Directory.Bodies() {
		if other != c.peer && slices.Contains(other.Keys(), key) {
			return message.Phrasef("これは %s の鍵です", "that is the key of %s", other.ID)
		}
	}
	return nil
}
