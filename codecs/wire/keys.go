package wire

import (
	"bytes"
	"crypto/ecdh"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"strings"

	"denrei/codecs/message"
)

// Keys are written in letters and digits only, so that a spreadsheet never
// takes one for a formula, and end in a checksum, so that a slip is caught.
const (
	publicPrefix  = "dk1"
	privatePrefix = "dsecret1"
	keySize       = 32
	checksumSize  = 3
)

var keyAlphabet = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567").WithPadding(base32.NoPadding)

// PublicKey is a gateway's X25519 public key. The zero value is no key.
type PublicKey [keySize]byte

// PrivateKey is a gateway's X25519 secret.
type PrivateKey struct{ key *ecdh.PrivateKey }

// GenerateKey makes a new key pair.
func GenerateKey() (PrivateKey, error) {
	key, err := ecdh.X25519().GenerateKey(rand.Reader)
	return PrivateKey{key}, err
}

// Public returns the half that goes into the directory.
func (k PrivateKey) Public() PublicKey { return PublicKey(k.key.PublicKey().Bytes()) }

// Export writes the secret for its file.
func (k PrivateKey) Export() string { return writeKey(privatePrefix, k.key.Bytes()) }

// ParsePrivateKey reads what Export wrote.
func ParsePrivateKey(s string) (PrivateKey, error) {
	raw, ok := readKey(privatePrefix, s)
	if !ok {
		return PrivateKey{}, message.Phrase{JA: "秘密鍵が壊れています", EN: "the private key is damaged"}
	}
	key, err := ecdh.X25519().NewPrivateKey(raw)
	return PrivateKey{key}, err
}

func (k PublicKey) String() string { return writeKey(publicPrefix, k[:]) }

// ParsePublicKey reads what String wrote.
func ParsePublicKey(s string) (PublicKey, error) {
	raw, ok := readKey(publicPrefix, s)
	if !ok {
		return PublicKey{}, message.Phrase{
			JA: "鍵が正しくありません。denrei key の出力をそのまま写してください",
			EN: "not a valid key; copy the output of denrei key exactly",
		}
	}
	return PublicKey(raw), nil
}

func writeKey(prefix string, key []byte) string {
	sum := sha256.Sum256(key)
	return prefix + keyAlphabet.EncodeToString(append(bytes.Clone(key), sum[:checksumSize]...))
}

func readKey(prefix, s string) ([]byte, bool) {
	s = strings.ToLower(strings.TrimSpace(s))
	raw, err := keyAlphabet.DecodeString(strings.TrimPrefix(s, prefix))
	if err != nil || len(raw) != keySize+checksumSize {
		return nil, false
	}
	return raw[:keySize], writeKey(prefix, raw[:keySize]) == s
}
