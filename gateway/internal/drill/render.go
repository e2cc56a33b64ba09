package drill

import (
	"slices"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/routing"
)

// render follows the engine's render.go, less attachments and what an amateur link withholds.
func (g *gateway) render(s *send) parcel {
	p := parcel{to: g.Site(s.Next), Outbound: channels.Outbound{
		To: s.Address, Peer: s.Next, Urgent: s.Priority == message.S, Rank: s.Rank(), Final: s.Parcel.Kind == routing.Receipt && s.Next == s.Parcel.To, Resume: s.Resume,
	}}
	if s.Framed {
		p.Frame = g.frame(s, p.to)
	} else {
		p.arrive = g.letter(s, p.to)
	}
	return p
}

// letter returns what happens when it is in the mailbox. Only the message itself moves anyone to act.
func (g *gateway) letter(s *send, to *scenario.Site) func() {
	if s.Parcel.Kind != routing.Copy {
		return func() {}
	}
	f, awaited := g.fateOf[s.of.id], s.of.Awaits(to.ID)
	return func() {
		if f.mailedBy(g, place{to, s.Address}); s.Parcel.Reminder == 0 {
			f.show(to, s.Address)
		}
		if awaited {
			g.prompt(f, to, func(r routing.Responded) { g.mail(to, g.site, func() { g.step(s.of, r) }) })
		}
	}
}

func (g *gateway) frame(s *send, next *scenario.Site) []byte {
	to := g.Site(s.Parcel.To)
	label, relayLabel := wire.Label{ID: s.of.id, Part: s.Parcel.Part()}, wire.Label{ID: s.of.id, Part: s.Parcel.RelayPart()}
	switch {
	case s.Parcel.Kind == routing.Transit:
		return g.seal(next, s.Priority, wire.Forward{Label: relayLabel, Trail: names(slices.Concat(s.Trail, []string{g.site.ID})), Frame: s.of.bytes})
	case !to.HasGateway(): // the relay itself is given the message, to mail it
		return g.seal(next, s.Priority, g.payload(s, relayLabel))
	case next == to:
		return g.seal(to, s.Priority, g.payload(s, label))
	}
	return g.seal(next, s.Priority, wire.Forward{Label: relayLabel, Trail: names([]string{g.site.ID}), Frame: g.seal(to, s.Priority, g.payload(s, label))})
}

func (g *gateway) payload(s *send, label wire.Label) wire.Payload {
	p, h := s.Parcel, s.of
	if p.Kind == routing.Receipt {
		return wire.Receipt{Label: p.Confirms}
	}
	if p.Fact.Kind != "" {
		n := g.engine.Notice(p.Fact, p.Addressee)
		n.Label = label
		return n
	}
	c := wire.Copy{
		Label: label, From: wire.NameOf(h.record.From), To: names(h.record.To), Addressee: wire.NameOf(p.Addressee), Holder: wire.NameOf(p.To),
		Reminder: p.Reminder, Content: h.bytes,
	}
	if c.Content == nil {
		c.Content = g.fateOf[h.id].Content
	}
	if h.record.Group {
		c.To = []wire.Name{c.Addressee}
	}
	for _, fact := range h.Story(p.Addressee, p.To) {
		c.Story = append(c.Story, g.engine.Notice(fact, fact.Body))
	}
	if !g.Site(p.To).HasGateway() {
		c.Trail = names(s.Trail)
	}
	return c
}

func (g *gateway) seal(to *scenario.Site, priority message.Priority, payload wire.Payload) []byte {
	return g.pair(to).Seal(wire.Header{From: wire.NameOf(g.site.ID), To: wire.NameOf(to.ID), Priority: priority}, payload)
}

func (g *gateway) pair(peer *scenario.Site) *wire.Pair {
	if g.pairs[peer] == nil {
		pair, err := wire.NewPair(g.site.Secret, peer.Key)
		if err != nil {
			panic(err) // both keys are the drill's own
		}
		g.pairs[peer] = pair
	}
	return g.pairs[peer]
}

func names(ids []string) (named []wire.Name) {
	for _, id := range ids {
		named = append(named, wire.NameOf(id))
	}
	return named
}
