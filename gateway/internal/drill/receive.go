package drill

import (
	"fmt"
	"slices"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/routing"
)

// receive follows the engine's receive_frame.go.
func (p *port) receive(frame []byte) {
	if p.g.alive() {
		p.open(frame, "")
	}
}

// open takes in a frame, which the relay next brought unless that is empty.
func (p *port) open(frame []byte, next string) {
	g := p.g
	header, err := wire.ReadHeader(frame)
	from := g.byName[header.From]
	var payload wire.Payload
	if err == nil {
		payload, err = g.pair(from).Open(frame)
	}
	if err != nil {
		g.err = fmt.Errorf("%s cannot open a frame: %w", g.site.ID, err)
		return
	}
	if next == "" {
		next = from.ID
	}
	arrival := func(label wire.Label) routing.Arrival {
		return routing.Arrival{From: from.ID, Next: next, Channel: p.Name, Label: label}
	}
	switch payload := payload.(type) {
	case wire.Copy:
		p.takeCopy(payload, header.Priority, arrival(payload.Label))
	case wire.Receipt:
		p.stepFrame(g.cases[payload.ID], arrival(payload.Label), routing.Confirmed{By: from.ID, Channel: p.Name, Part: payload.Part})
	case wire.Notice:
		told := routing.Told{Arrival: arrival(payload.Label), Addressee: g.Directory.IDOf(payload.Addressee), Fact: g.engine.Fact(payload)}
		p.stepFrame(g.cases[payload.ID], told.Arrival, told)
	case wire.Forward:
		p.takeCustody(payload, arrival(payload.Label))
	case wire.Probe:
		p.hearProbe(from, payload)
	}
}

func (p *port) stepFrame(h *held, arrival routing.Arrival, event routing.Event) {
	decision, _ := p.g.step(h, event)
	bringsNews := slices.ContainsFunc(decision.Entries, func(e routing.Entry) bool {
		return e.Kind == routing.EntryStored || e.Kind == routing.EntryFact || e.Kind == routing.EntryRelayed || e.Kind == routing.EntryAttempt && e.Parcel == routing.Copy
	})
	if bringsNews && arrival.From == arrival.Next {
		p.g.report(p, arrival.From, channels.Up)
	}
}

func (p *port) takeCopy(c wire.Copy, priority message.Priority, arrival routing.Arrival) {
	g := p.g
	h := g.cases[c.ID]
	if h == nil {
		m, err := g.engine.Read(c, arrival.From, priority)
		if written := g.fateOf[c.ID]; err != nil || m.Text != written.Text || !m.Fields.Equal(written.Fields) {
			g.err = fmt.Errorf("%s was given message %s with other contents than were written", g.site.ID, c.ID)
			return
		}
		h = &held{id: c.ID, record: m, bytes: c.Content}
	}
	event := routing.Handed{
		Arrival: arrival, About: g.engine.About(h.record, c.Content), Addressee: g.Directory.IDOf(c.Addressee), Holder: g.Directory.IDOf(c.Holder),
		Trail: g.ids(c.Trail), Reminder: c.Reminder,
	}
	for _, n := range c.Story {
		event.Story = append(event.Story, g.engine.Fact(n))
	}
	p.stepFrame(h, arrival, event)
}

func (p *port) takeCustody(forward wire.Forward, arrival routing.Arrival) {
	g := p.g
	header, _ := wire.ReadHeader(forward.Frame) // its addressee fails the run if it is malformed
	id, to := message.DeriveID([]byte("transit"), forward.Frame), g.Directory.IDOf(header.To)
	h := g.cases[id]
	if h == nil {
		h = &held{id: id, bytes: forward.Frame}
		g.report(p, arrival.From, channels.Up)
	}
	if to == g.site.ID {
		p.open(forward.Frame, arrival.From)
	}
	p.stepFrame(h, arrival, routing.Entrusted{Arrival: arrival, To: to, Priority: header.Priority, Size: len(forward.Frame), Trail: g.ids(forward.Trail)})
}

func (w *world) ids(named []wire.Name) (ids []string) {
	for _, name := range named {
		ids = append(ids, w.Directory.IDOf(name))
	}
	return ids
}
