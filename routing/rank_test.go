package routing_test

import (
	"testing"

	"denrei/codecs/message"
	"denrei/routing"
)

func TestTheOrderOfAQueue(t *testing.T) {
	rank := func(kind routing.ParcelKind, priority message.Priority) int {
		return routing.Send{Parcel: routing.Parcel{Kind: kind}, Priority: priority}.Rank()
	}
	order := []int{
		rank(routing.Receipt, message.C), rank(routing.Confirmation, message.S), rank(routing.Copy, message.A), rank(routing.Copy, message.B),
		rank(routing.Confirmation, message.A), rank(routing.File, message.S),
	}
	for i := 1; i < len(order); i++ {
		if order[i] <= order[i-1] {
			t.Errorf("item %d does not come after the one before: %v", i, order)
		}
	}
}
