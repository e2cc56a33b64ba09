package webhook

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"strings"

	"denrei/codecs/message"
)

// ParseSecret returns the signing key: what follows whsec_ in base64, as the
// specification writes it, or else the secret's own bytes.
func ParseSecret(secret string) ([]byte, error) {
	const shortest = 16
	key := []byte(secret)
	if encoded, isEncoded := strings.CutPrefix(secret, "whsec_"); isEncoded {
		var err error
		if key, err = base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "=")); err != nil {
			return nil, message.Phrase{JA: "whsec_ の後は base64 で書きます", EN: "what follows whsec_ must be base64"}
		}
	}
	if len(key) < shortest {
		return nil, message.Phrase{JA: "16バイト以上の秘密の値が必要です", EN: "it needs a secret of at least 16 bytes"}
	}
	return key, nil
}

func sign(key []byte, id, timestamp string, event []byte) string {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(id + "." + timestamp + "."))
	mac.Write(event)
	return "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil))
}
