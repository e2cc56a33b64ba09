package routing

import (
	"slices"

	"denrei/codecs/message"
)

func (s *step) meet(d *duty, gateway string) *peer {
	p := d.peer(gateway)
	if p == nil {
		p = &peer{Gateway: gateway}
		d.Peers = append(d.Peers, p)
	}
	return p
}

// learn records a fact, unless it is known already.
func (s *step) learn(d *duty, fact Fact) {
	fuller := func(f Fact) bool {
		return fact.Note == NoteWithheld && f.Kind == fact.Kind && f.Body == fact.Body && f.Serial == fact.Serial
	}
	if slices.Contains(d.Facts, fact) || slices.ContainsFunc(d.Facts, fuller) {
		return
	}
	before := d.state()
	d.Facts = append(d.Facts, fact)
	s.out.Entries = append(s.out.Entries, Entry{Kind: EntryFact, To: d.Addressee, Fact: fact})
	closedBySender := fact.Body == s.Sender && fact.Kind == FactKind(message.Done)
	if isNew := d.holder(fact.Body) == nil; isNew && !closedBySender {
		s.watch(d, fact.Body)
		if fact.Kind == Escalated {
			d.Since = s.now
		}
	}
	if fact.isResponse() && d.state() != before {
		d.AtTop = false
	}
}

func (s *step) markStored(d *duty, h *holder, channel string) {
	if !h.Stored {
		h.Stored = true
		s.out.Entries = append(s.out.Entries, Entry{Kind: EntryStored, Parcel: Copy, To: h.Body, Channel: channel})
	}
	s.meet(d, h.Body)
}

func noticeOf(d *duty, fact Fact, to string) Parcel {
	return Parcel{Kind: Notice, To: to, Addressee: d.Addressee, Fact: fact}
}

// spreadNews starts a delivery for whatever a gateway or a person that shares
// the message has not been told. Each fact crosses each link once.
func (s *step) spreadNews() {
	for _, d := range s.Duties {
		for _, p := range d.Peers {
			for _, fact := range d.Facts {
				s.tell(p, noticeOf(d, fact, p.Gateway))
			}
			for _, file := range s.Files {
				if !p.Upstream {
					s.tell(p, Parcel{Kind: File, To: p.Gateway, File: file.Index})
				}
			}
		}
		for _, fact := range d.Facts[d.Told:] {
			s.tellPeople(d, fact)
		}
		d.Told = len(d.Facts)
	}
}

func (s *step) tell(p *peer, parcel Parcel) {
	if part := parcel.Part(); !slices.Contains(p.Knows, part) {
		p.Knows = append(p.Knows, part)
		s.start(parcel)
	}
}

func (s *step) tellPeople(d *duty, fact Fact) {
	if fact.Kind == Taken {
		return
	}
	if s.TellSender && fact.Body != s.Sender {
		s.write(noticeOf(d, fact, s.Sender))
	}
	// The other holders hear of an answer, lest two of them meet one need.
	if s.Request && (fact.isAnswer() || fact.Kind == FactKind(message.Done)) {
		for _, h := range d.Holders {
			if h.Mailed && h.Body != fact.Body {
				s.write(noticeOf(d, fact, h.Body))
			}
		}
	}
}

// confirm sends a receipt, first by the way that the frame came.
func (s *step) confirm(arrival Arrival, mayRelay bool) {
	parcel := Parcel{Kind: Receipt, To: arrival.From, Confirms: arrival.Label}
	earlier := s.delivery(parcel)
	d := s.start(parcel)
	if d == nil {
		earlier.CameBy, earlier.CameFrom = arrival.Channel, arrival.Next
		if !earlier.RetryAt.IsZero() {
			earlier.RetryAt = s.now
		}
		return
	}
	d.CameBy, d.CameFrom, d.DirectOnly = arrival.Channel, arrival.Next, !mayRelay
	if earlier != nil {
		d.Repeats = earlier.Repeats + 1
	}
}
