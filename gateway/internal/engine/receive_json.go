package engine

import (
	"context"
	"encoding/json"

	"denrei/channels"
	"denrei/codecs/jma"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
)

// readJSON takes what another system submitted by MQTT: a message, or an earthquake bulletin.
func (h host) readJSON(in channels.Inbound) store.Work {
	from := h.directory().Body(in.Sender)
	if !in.Truncated && !json.Valid(in.Data) && jma.Is(in.Data) {
		b, err := jma.Read(in.Data)
		if err != nil {
			return h.unreadable(in, message.Phrase{JA: err.Error(), EN: err.Error()})
		}
		return h.readBulletin(b, channels.Inbound{Format: channels.Text, Data: in.Data}, in.Sender, from != nil)
	}
	switch {
	case in.Truncated:
		return h.unreadable(in, message.Phrase{JA: "JSON が 1 MiB を超えています", EN: "the JSON is over 1 MiB"})
	case from == nil:
		return h.unreadable(in, message.Phrasef("発信元「%s」は名簿にありません", "the sender %q is not in the directory", clip(in.Sender, 200)))
	}
	r, err := h.reader().JSON(in.Data, from, h.clock.wall())
	if err != nil {
		return h.unreadable(in, message.Phrase{JA: err.Error(), EN: err.Error()})
	}
	r.Via, r.Proof, r.Source = h.channel, store.ByTopic, in.Sender
	return func(ctx context.Context, tx *store.Tx) error {
		if err := h.admit(ctx, tx, r, r.ID, in); err != nil {
			return err
		}
		h.heard(tx, from.ID)
		return h.submit(ctx, tx, r)
	}
}
