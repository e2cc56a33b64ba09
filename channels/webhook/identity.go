package webhook

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"strings"
)

// identity is the id that an event was given.
type identity struct{ digest, id string }

const identityMemo = "latest"

// identify keeps the latest event's id on disk, so that a retry has it after a
// restart too. A digest alone would not do for an id: an alarm that clears and
// returns gives the same bytes again, and the receiver would drop them.
func (c *Channel) identify(ctx context.Context, event []byte) (string, error) {
	if c.latest == (identity{}) {
		stored, err := c.host.Recall(ctx, identityMemo)
		if err != nil {
			return "", err
		}
		c.latest.digest, c.latest.id, _ = strings.Cut(stored, " ")
	}
	sum := sha256.Sum256(event)
	if digest := hex.EncodeToString(sum[:]); digest != c.latest.digest {
		fresh := identity{digest, "msg_" + rand.Text()}
		if err := c.host.Remember(ctx, identityMemo, fresh.digest+" "+fresh.id); err != nil {
			return "", err
		}
		c.latest = fresh
	}
	return c.latest.id, nil
}
