// Package wire is the compact, authenticated format in which gateways talk to
// one another over any channel. docs/wire.md specifies it.
package wire

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/ecdh"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"strings"

	"denrei/codecs/message"
)

const (
	headerSize = 9
	tagSize    = 12
	// The first byte is 0b10000cpp: version 1, the clear bit and the priority.
	// All other first bytes are left to the link layer and to later versions.
	version     = 0x80
	versionMask = 0xf8
	clearBit    = 0x04

	// MaxFrame is the size of the largest frame.
	MaxFrame = 32 << 20
)

// Why a frame is refused.
var (
	ErrMalformed = errors.New("wire: malformed frame")
	ErrForged    = errors.New("wire: the frame fails authentication")
)

// Name is the short hash by which the wire names a body.
type Name [4]byte

// NameOf returns a body's name on the wire. It undoes Name.String, so that a
// body missing from the local directory can still be passed on.
func NameOf(id string) Name {
	if digits, unlisted := strings.CutPrefix(id, "#"); unlisted {
		if raw, err := hex.DecodeString(digits); err == nil && len(raw) == len(Name{}) {
			return Name(raw)
		}
	}
	sum := sha256.Sum256([]byte(id))
	return Name(sum[:])
}

// String returns the stand-in id of a body that is known only by this name.
func (n Name) String() string { return "#" + hex.EncodeToString(n[:]) }

// Header is the part of a frame that anyone can read and nobody can change.
type Header struct {
	From, To Name
	Priority message.Priority
	// Clear frames are authenticated but not encrypted, for amateur radio.
	Clear bool
}

// ReadHeader reads a frame's header without checking it.
func ReadHeader(frame []byte) (Header, error) {
	if len(frame) <= headerSize+tagSize || len(frame) > MaxFrame || frame[0]&versionMask != version {
		return Header{}, ErrMalformed
	}
	return Header{
		From:     Name(frame[1:5]),
		To:       Name(frame[5:9]),
		Priority: message.Priorities()[frame[0]&0x03],
		Clear:    frame[0]&clearBit != 0,
	}, nil
}

func (h Header) bytes() []byte {
	first := version | byte(max(h.Priority.Rank(), 0)&0x03)
	if h.Clear {
		first |= clearBit
	}
	return slices.Concat([]byte{first}, h.From[:], h.To[:])
}

// Pair holds the keys that two gateways share.
type Pair struct {
	sending, receiving direction
	linkSecret         []byte
}

type direction struct {
	mac    []byte
	cipher cipher.Block
}

// NewPair derives the keys between this gateway and a peer.
func NewPair(own PrivateKey, peer PublicKey) (*Pair, error) {
	remote, err := ecdh.X25519().NewPublicKey(peer[:])
	if err != nil {
		return nil, err
	}
	secret, err := own.key.ECDH(remote)
	if err != nil {
		return nil, err
	}
	sending, errSending := newDirection(secret, own.Public(), peer)
	receiving, errReceiving := newDirection(secret, peer, own.Public())
	linkSecret, err := hkdf.Key(sha256.New, secret, nil, "denrei/1 link", keySize)
	return &Pair{sending, receiving, linkSecret}, errors.Join(errSending, errReceiving, err)
}

// LinkSecret lets the two gateways prove who they are when they connect. It
// opens no frame.
func (p *Pair) LinkSecret() []byte { return slices.Clone(p.linkSecret) }

func newDirection(secret []byte, from, to PublicKey) (direction, error) {
	keys, err := hkdf.Key(sha256.New, secret, nil, "denrei/1"+string(from[:])+string(to[:]), 2*keySize)
	if err != nil {
		return direction{}, err
	}
	block, err := aes.NewCipher(keys[keySize:])
	return direction{mac: keys[:keySize], cipher: block}, err
}

// Seal makes a frame. The tag is computed over the plaintext and then serves
// as the cipher's IV (the SIV construction), so there is no nonce to store or
// to repeat after a restore, and a payload gives the same frame on every channel.
func (p *Pair) Seal(h Header, payload Payload) []byte {
	header, body := h.bytes(), payload.encode(h)
	tag := p.sending.tag(header, body)
	if !h.Clear {
		p.sending.crypt(tag, body)
	}
	return slices.Concat(header, tag, body)
}

// Open authenticates a frame and reads its payload.
func (p *Pair) Open(frame []byte) (Payload, error) {
	h, err := ReadHeader(frame)
	if err != nil {
		return nil, err
	}
	tag, body := frame[headerSize:headerSize+tagSize], slices.Clone(frame[headerSize+tagSize:])
	if !h.Clear {
		p.receiving.crypt(tag, body)
	}
	if !hmac.Equal(tag, p.receiving.tag(frame[:headerSize], body)) {
		return nil, ErrForged
	}
	return decodePayload(h, body)
}

func (d direction) tag(header, body []byte) []byte {
	mac := hmac.New(sha256.New, d.mac)
	mac.Write(header)
	mac.Write(body)
	return mac.Sum(nil)[:tagSize]
}

func (d direction) crypt(tag, body []byte) {
	iv := make([]byte, aes.BlockSize)
	copy(iv, tag)
	cipher.NewCTR(d.cipher, iv).XORKeyStream(body, body)
}
