package store

import (
	"context"
	"testing"

	"denrei/codecs/message"
)

func sendersTakeTurns(t *testing.T, s *Store) {
	given(t, s, func(ctx context.Context, tx *Tx) (faults []error) {
		enqueue := func(origin string, numbers ...byte) {
			for _, n := range numbers {
				o := queued(n, message.S)
				o.Origin = origin
				faults = append(faults, tx.Enqueue(ctx, o))
			}
		}
		var order []byte
		claim := func(most int) {
			for range most {
				if o, err := tx.ClaimAbreast(ctx, Claimant{}, "vhf", 9, 1, 1); err == nil {
					order = append(order, o.Case[0])
				}
			}
		}
		enqueue("flood", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
		claim(2)
		enqueue("other", 101, 102)
		claim(20)
		enqueue("other", 103)
		claim(20)
		reads(t, order, "[1 2 3 4 101 5 102 6 7 8 103]")
		reads(t, sure(tx.Claim(ctx, Claimant{}, "vhf", 9)).Case[0], "9")
		return faults
	})
}
