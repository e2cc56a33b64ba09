package satellite

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"slices"
	"time"

	"denrei/channels"
)

// Frames protect themselves. The handshake only keeps a stranger from taking
// a peer's place on the line, and so from swallowing what is sent to it.
const (
	nonceSize = 16
	proofSize = 16

	handshakeWait   = 40 * time.Second
	handshakeRepeat = 5 * time.Second
	handshakeBytes  = 16 << 10
)

var (
	errNoGateway = channels.Failure(channels.Unreachable, "つながりましたが、相手がゲートウェイとして応答しません", "connected, but no gateway answers")
	errWrongKey  = channels.Failure(channels.Denied, "相手を認証できません。双方の名簿の鍵を確認してください", "the two gateways do not know each other; check the keys in both directories")
)

// prove binds both nonces, the role and both names to the pair's secret.
func prove(secret []byte, role byte, nonces []byte, caller, answerer string) []byte {
	mac := hmac.New(sha256.New, secret)
	mac.Write(slices.Concat([]byte{role}, nonces, []byte(caller), []byte{0}, []byte(answerer)))
	return mac.Sum(nil)[:proofSize]
}

func newNonce() []byte {
	nonce := make([]byte, nonceSize)
	_, _ = rand.Read(nonce) // crypto/rand never returns an error
	return nonce
}

// exchange sends a packet, if there is one, until the awaited kind comes. The start of a call often loses bytes.
func (c *conversation) exchange(ctx context.Context, send []byte, awaited byte, least int) ([]byte, error) {
	var sent time.Time
	for began := time.Now(); time.Since(began) < handshakeWait && c.received < handshakeBytes; {
		if send != nil && time.Since(sent) >= handshakeRepeat {
			sent = time.Now()
			if err := c.write(ctx, send); err != nil {
				return nil, err
			}
		}
		switch packet, err := c.read(ctx); {
		case err != nil:
			return nil, err
		case len(packet) > least && packet[0] == awaited:
			return packet[1:], nil
		case len(packet) == 1 && packet[0] == firstRefusal:
			return nil, errWrongKey
		}
	}
	return nil, errNoGateway
}

// introduce is the handshake of the side that connected or dialled.
func (c *conversation) introduce(ctx context.Context, peer string) error {
	c.peer = peer
	secrets, ours := c.host.Secrets(peer), newNonce()
	welcome, err := c.exchange(ctx, slices.Concat([]byte{firstHello}, ours, []byte(c.Node)), firstWelcome, nonceSize+proofSize)
	if err != nil {
		return err
	}
	nonces := slices.Concat(ours, welcome[:nonceSize])
	chosen := slices.IndexFunc(secrets, func(secret []byte) bool {
		return hmac.Equal(welcome[nonceSize:], prove(secret, firstWelcome, nonces, c.Node, peer))
	})
	if chosen < 0 {
		return errWrongKey
	}
	c.proof = append([]byte{firstProof}, prove(secrets[chosen], firstProof, nonces, c.Node, peer)...)
	return c.write(ctx, c.proof)
}

// admit is the handshake of the side that answered.
func (c *conversation) admit(ctx context.Context) error {
	hello, err := c.exchange(ctx, nil, firstHello, nonceSize)
	if err != nil {
		return err
	}
	caller, ours := string(hello[nonceSize:]), newNonce()
	secrets, nonces := c.host.Secrets(caller), slices.Concat(hello[:nonceSize], ours)
	if len(secrets) == 0 {
		_ = c.write(ctx, []byte{firstRefusal}) // it is turned away in any case
		return errWrongKey
	}
	proof, err := c.exchange(ctx, slices.Concat([]byte{firstWelcome}, ours, prove(secrets[0], firstWelcome, nonces, caller, c.Node)), firstProof, proofSize)
	if err != nil {
		return err
	}
	if !hmac.Equal(proof, prove(secrets[0], firstProof, nonces, caller, c.Node)) {
		return errWrongKey
	}
	c.peer = caller
	return nil
}
