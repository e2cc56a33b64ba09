package routing

import (
	"slices"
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
	before, wasSettled := d.state(), s.settled(d)
	supersedes := fact.IsAnswer() && d.answerOf(fact.Body).Kind == accepted
	d.Facts = append(d.Facts, fact)
	s.out.Entries = append(s.out.Entries, Entry{Kind: EntryFact, To: d.Addressee, Fact: fact})
	isNew := d.holder(fact.Body) == nil
	if closedBySender := fact.Body == s.Sender && fact.closes(); isNew && !closedBySender {
		s.watch(d, fact.Body)
	}
	movesOn := fact.isTurn() && (isNew || fact.Serial > 0 && fact.Serial == d.turn("").Serial)
	if movesOn || fact.IsAnswer() && (wasSettled || fact.Body == s.front(d).Body) {
		d.Since, d.AtTop = s.now, false
	}
	if turn := d.turn(""); movesOn && d.Driving && turn.Kind != Asked {
		d.Driving, d.Queue = false, nil
	}
	if fact.IsResponse() && d.state() != before && s.Call == 0 {
		d.AtTop = false
	}
	// Several first addressees share one need, so each hears what another has promised.
	if s.pursued() && (fact.Kind == accepted || supersedes || fact.Kind == Supplied) {
		for _, other := range s.Duties {
			s.learn(other, fact)
		}
	}
}

func (s *step) markStored(d *duty, h *holder, channel string) {
	if !h.Stored {
		if h.Stored = true; d.CutOff {
			d.Since, d.CutOff = s.now, false // its readers get their time
		}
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
	for n, d := range s.Duties {
		for _, p := range d.Peers {
			s.tellFacts(d, p)
			for _, file := range s.Files {
				if !p.Upstream {
					s.tell(p, Parcel{Kind: File, To: p.Gateway, File: file.Index})
				}
			}
		}
		// The letter about an answer says where the rest has gone.
		answered := slices.ContainsFunc(d.Facts[d.Told:], Fact.IsAnswer)
		for _, fact := range d.Facts[d.Told:] {
			toldAlready := slices.ContainsFunc(s.Duties[:n], func(other *duty) bool { return s.pursued() && fact.IsResponse() && slices.Contains(other.Facts, fact) })
			if fact.Kind != Taken && (fact.IsResponse() || !answered) {
				s.tellPeople(d, fact, toldAlready)
			}
		}
		d.Told = len(d.Facts)
	}
}

// tellFacts passes on what a peer lacks. A gateway that was only asked as a
// candidate hears what bears on its answer, and not each turn of the search.
func (s *step) tellFacts(d *duty, p *peer) {
	if p.Offered == len(d.Facts) && !p.Briefly {
		return
	}
	briefly := s.isCandidates(d, p)
	if p.Briefly && !briefly {
		p.Offered = 0
	}
	for _, fact := range d.Facts[min(p.Offered, len(d.Facts)):] {
		changesNeed := fact.closes() || fact.Kind == Supplied || fact.IsAnswer() && d.has(accepted, fact.Body)
		if !briefly || changesNeed || fact.Body == p.Gateway {
			s.tell(p, noticeOf(d, fact, p.Gateway))
		}
	}
	p.Offered, p.Briefly = len(d.Facts), briefly
}

// isCandidates is true if we gave a peer the message only for candidates: its own body, or those that it mails.
func (s *step) isCandidates(d *duty, p *peer) (only bool) {
	if p.Upstream || !s.pursued() {
		return false
	}
	for _, dv := range s.Deliveries {
		to := dv.Parcel.To
		if dv.Parcel.Kind != Copy || dv.Parcel.Addressee != d.Addressee {
			continue
		}
		if to == p.Gateway || !s.Directory.hasGateway(to) && dv.any(func(a *attempt) bool { return a.Next == p.Gateway }) {
			if only = d.turn(to).Kind == Asked; !only {
				return false
			}
		}
	}
	return only
}

func (s *step) tell(p *peer, parcel Parcel) {
	if part := parcel.Part(); !slices.Contains(p.Knows, part) {
		p.Knows = append(p.Knows, part)
		s.start(parcel)
	}
}

func (s *step) tellPeople(d *duty, fact Fact, senderKnows bool) {
	firstAsked := fact.Kind == Asked && fact.Body == d.Addressee
	if s.TellSender && !senderKnows && fact.Body != s.Sender && !firstAsked && (!d.informed(fact.Body) || fact.Kind != acknowledged) {
		s.write(noticeOf(d, fact, s.Sender))
	}
	for _, h := range d.Holders {
		wrote := h.Mailed || h.Body == s.Self && !h.Watched && fact.Kind == cancelled
		if wrote && h.Body != fact.Body && s.concerns(d, fact, h.Body) {
			s.write(noticeOf(d, fact, h.Body))
		}
	}
}

// concerns reports whether a holder must hear of a fact: an answer goes back
// down every hop, lest two of them meet one need.
func (s *step) concerns(d *duty, fact Fact, body string) bool {
	if d.turn(body).Kind == Asked && (fact.Kind == declined || d.answerOf(body).Kind == declined) {
		return false
	}
	return fact.Kind == cancelled && s.Call == 0 || s.Request && (fact.IsAnswer() || fact.closes()) || s.Call > 0 && fact.closes() && body != d.Addressee
}

// bypass tells the gateways further down of an answer that cannot get back the way that the request came.
func (s *step) bypass() {
	guessed := false
	for _, dv := range s.Deliveries {
		d := s.duty(dv.Parcel.Addressee)
		if dv.Parcel.Kind != Notice || dv.Courtesy || !dv.Stalled || !s.matters(dv) {
			continue
		}
		for _, body := range append(mapped(d.Holders, func(h *holder) string { return h.Body }), s.Sender) {
			if body != s.Self && s.Directory.hasGateway(body) && d.peer(body) == nil && (body == s.Sender || d.answered(body)) {
				d.Peers = append(d.Peers, &peer{Gateway: body, Upstream: true, Guessed: true})
				guessed = true
			}
		}
	}
	if !guessed {
		return
	}
	known := slices.Clone(s.Deliveries)
	s.spreadNews()
	for _, dv := range s.Deliveries {
		if !slices.Contains(known, dv) {
			s.advance(dv)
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
	if earlier == nil {
		return
	}
	// Priority S comes on two channels at once, which shows no loss.
	if d.Repeats = earlier.Repeats; earlier.CameBy == d.CameBy || s.now.Sub(earlier.Started) >= s.Policy.ReceiptWithin {
		d.Repeats++
	}
}
