package intake

import (
	"slices"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/sbd"
	"denrei/codecs/text"
	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
)

// Typed reads what a person typed at a radio terminal or a satellite
// messenger. Like Mail, it leaves the addressees open.
func (rd *Reader) Typed(in channels.Inbound, now time.Time) *store.Record {
	r := &store.Record{ReceivedAt: now, Source: in.Address}
	if r.ID = message.NewID(); in.Serial != "" {
		r.ID = message.DeriveID([]byte("typed"), []byte(in.Serial), in.Data)
	}
	var clean bool
	if r.Text, clean = text.Decode(in.Data, ""); !clean {
		problem(r, "文字化けがあります。発信元に確認してください", "some characters were garbled; check with the sender")
	}
	if in.Truncated {
		problem(r, "最後まで届いていないかもしれません", "it may not have come to its end")
	}
	named := rd.readText(r, now)
	switch users := rd.directory.WithStation(in.Address); {
	case len(users) == 1:
		r.From, r.Proof = users[0].ID, store.ByAddress
	case slices.Contains(users, named):
		r.From, r.Proof = named.ID, store.ByAddress
	case len(users) > 1:
		unknownSender(r, "%s は複数の機関のもので、どの機関からか分かりません", "%s belongs to several bodies, and the text names none of them", in.Address)
	case in.Address != "":
		unknownSender(r, "「%s」は名簿にありません", "%q is not in the directory", cut(in.Address, 40))
	case named != nil: // a call sign would be no more than a claim either
		r.From, r.Proof = named.ID, store.ByName
	default:
		unknownSender(r, "コールサインも機関名もなく、発信元が分かりません", "it gives neither a call sign nor the name of a body")
	}
	rd.takeAsProxy(r, named)
	rd.compareSender(r, named)
	if from := rd.directory.Body(r.From); from != nil && r.EnteredBy == nil && !sbd.IsIMEI(in.Address) {
		r.Source = append(slices.Clone(from.Radio), from.ID)[0] // where a radio channel answers it
	}
	if strings.TrimSpace(r.Text) == "" {
		problem(r, "本文がありません", "it has no text")
	}
	return r
}

// Copy reads a message that the gateway of a body has sent.
func (rd *Reader) Copy(c wire.Copy, gateway string, priority message.Priority, now time.Time) (*store.Record, error) {
	m, err := wire.Unpack(c.Content, rd.region.Forms())
	if err != nil {
		return nil, message.Phrasef("%s からの内容が壊れています", "the content from %s is malformed", gateway)
	}
	rd.resolve(m)
	m.ID, m.From, m.Priority = c.ID, rd.directory.IDOf(c.From), priority
	for _, name := range c.To {
		m.To = append(m.To, rd.directory.IDOf(name))
	}
	r := &store.Record{Message: *m, ReceivedAt: now, Proof: store.ByKey, Source: gateway, Quiet: true, Plain: m.Text == "", Partial: c.Partial, Content: c.Content}
	if rd.directory.Body(m.From) == nil {
		problem(r, "発信元はこの名簿にありません。%s のゲートウェイから届きました", "the sender is not in this directory; the gateway of %s sent it", gateway)
	}
	if c.Partial {
		problem(r, "氏名や自由記述はアマチュア無線で送れないため、別の回線が戻ってから届きます。急ぐときは発信元に確認してください",
			"names and free text may not cross amateur radio, and follow when another channel returns; if it is urgent, ask the sender")
	}
	return r, nil
}
