package intake

import (
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// Correct makes a sender's reply the correction of its earlier message, if it is
// one, and addresses it. said is true if it opens with 訂正.
func (rd *Reader) Correct(r, original *store.Record, said bool) bool {
	if !said || r.Form != original.Form || original.ReplacedBy != (message.ID{}) {
		return false
	}
	r.From, r.Corrects, r.Drill = original.From, original.ID, original.Drill
	r.To, r.Copies, r.For, r.Topic, r.Group = original.To, original.Copies, original.For, original.Topic, original.Group
	if original.Priority.Rank() < r.Priority.Rank() {
		r.Priority = original.Priority
	}
	return true
}
