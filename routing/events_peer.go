package routing

import (
	"slices"

	"denrei/codecs/message"
	"denrei/codecs/wire"
)

// Arrival is how a frame came, and what its receipt must echo.
type Arrival struct {
	From    string // the gateway that sealed it
	Next    string // the gateway that sent it over the last hop
	Channel string
	Label   wire.Label
}

// Handed is a copy of the message from another gateway.
type Handed struct {
	Arrival
	About
	Addressee, Holder string
	Trail             []string
	Reminder          int
	Story             []Fact
	// Completes is true when it replaces a copy from which something was withheld.
	Completes bool
}

func (e Handed) apply(s *step) error {
	if slices.Contains(e.Trail, s.Self) || len(e.Trail) > maxTrail {
		return ErrNotInvolved
	}
	if len(s.Duties) == 0 {
		s.describe(e.About)
		s.endReview()
	}
	if e.Completes {
		s.complete(e.About)
	}
	d := s.duty(e.Addressee)
	if d == nil {
		d = s.openDuty(e.Addressee)
	}
	from := s.meet(d, e.From)
	// What first comes from a gateway is no reminder to us, though it may be marked as one for a mailbox.
	reminds := e.Reminder > 0 && (from.Upstream || e.Holder == s.Self)
	from.Upstream, from.Guessed = true, false
	for _, f := range e.Story {
		if len(d.Heard) < maxFacts && !slices.Contains(d.Heard, f) {
			if d.Heard = append(d.Heard, f); f.isTurn() {
				d.Since = s.now
			}
		}
	}
	if !slices.Contains(from.Knows, e.Label.Part) { // a repeat changes nothing
		from.Knows = append(from.Knows, e.Label.Part)
		if e.Holder != e.Addressee {
			s.watch(d, e.Addressee) // so that escalation does not go back to it
		}
		trail := append(slices.Clone(e.Trail), e.From)
		if h := d.holder(e.Holder); h == nil || h.Watched {
			s.takeOver(d, e.Holder, trail, e.Reminder)
		} else if reminds && !s.settled(d) {
			s.remind(d, h)
		}
	}
	s.confirm(e.Arrival, true)
	return nil
}

// Told is a notice from another gateway.
type Told struct {
	Arrival
	Addressee string
	Fact      Fact
}

func (e Told) apply(s *step) error {
	d := s.duty(e.Addressee)
	if d == nil {
		return ErrNotInvolved
	}
	sentTo := func(dv *delivery) bool {
		return dv.Parcel.Kind == Copy && dv.Parcel.Addressee == e.Addressee &&
			(dv.Parcel.To == e.From || !s.Directory.hasGateway(dv.Parcel.To) && dv.any(func(a *attempt) bool { return a.Next == e.From }))
	}
	// One further up may write to us when the gateway between has been cut off.
	inLine := func(h *holder) bool { return h.Body == e.From || slices.Contains(s.successors(h.Body), e.From) }
	if d.peer(e.From) == nil && !slices.ContainsFunc(s.Deliveries, sentTo) && (!s.pursued() || !slices.ContainsFunc(d.Holders, inLine)) {
		return ErrNotInvolved
	}
	if len(d.Facts) >= maxFacts && !slices.Contains(d.Facts, e.Fact) {
		return ErrLimit
	}
	// News of a message shows that it arrived, even if the receipt did not.
	from := s.meet(d, e.From)
	from.Guessed = false
	if h := d.holder(e.From); h != nil {
		s.markStored(d, h, e.Channel)
	}
	if part := noticeOf(d, e.Fact, e.From).Part(); !slices.Contains(from.Knows, part) {
		from.Knows = append(from.Knows, part)
	}
	if s.learn(d, e.Fact); e.Next == e.From || !e.Fact.isTurn() { // for a turn, the relay's receipt has been enough
		s.confirm(e.Arrival, true)
	}
	return nil
}

// FileArrived is an attachment's bytes from another gateway.
type FileArrived struct {
	Arrival
	File Stored
}

func (e FileArrived) apply(s *step) error {
	if !s.sharedWith(e.From) {
		return ErrNotInvolved
	}
	if !slices.Contains(s.Files, e.File) {
		s.Files = append(s.Files, e.File)
	}
	s.confirm(e.Arrival, true)
	return nil
}

func (s *step) sharedWith(gateway string) bool {
	return slices.ContainsFunc(s.Duties, func(d *duty) bool { return d.peer(gateway) != nil })
}

// FilesWanted is an operator asking for the attachments, however narrow the
// way. The Arrival is zero if that was at this gateway.
type FilesWanted struct {
	Arrival
	Listed int // how many attachments the message has
}

func (e FilesWanted) apply(s *step) error {
	if e.From != "" {
		if !s.sharedWith(e.From) {
			return ErrNotInvolved
		}
		if s.confirm(e.Arrival, true); s.FilesWanted {
			return nil
		}
	}
	s.FilesWanted = true
	for _, d := range slices.Clone(s.Deliveries) {
		switch {
		case d.Parcel.Kind != File:
		case d.GivenUp:
			s.start(d.Parcel)
		default:
			if d.Relays = 0; !d.RetryAt.IsZero() { // a relay that has it is holding it back
				d.RetryAt = s.now
			}
		}
	}
	for _, d := range s.Duties {
		for _, p := range d.Peers {
			if p.Upstream && len(s.Files) < e.Listed {
				s.start(Parcel{Kind: Want, To: p.Gateway})
			}
		}
	}
	return nil
}

// Entrusted is a sealed frame that a neighbour asks this gateway to pass on.
// It has a Case of its own.
type Entrusted struct {
	Arrival
	To       string
	Priority message.Priority
	Size     int
	Trail    []string // the origin first, the neighbour last
	// Clear is true if it is not encrypted, and Bulky if it must wait for a wide link.
	Clear, Bulky bool
}

func (e Entrusted) apply(s *step) error {
	// A frame may pass a gateway once. That, with the hop limit, rules out loops.
	if slices.Contains(e.Trail, s.Self) || len(e.Trail) > maxTrail {
		return ErrNotInvolved
	}
	s.Priority, s.Size, s.Bulky, s.Privacy = e.Priority, e.Size, e.Bulky, sealed
	if e.Clear {
		s.Privacy = Public
	}
	if e.To != s.Self {
		// The origin sends again only when it has had no receipt, so a repeat starts afresh.
		parcel := Parcel{Kind: Transit, To: e.To}
		earlier := s.delivery(parcel)
		if d := s.start(parcel); d != nil {
			d.Trail, d.CameBy, d.DirectOnly = e.Trail, e.Channel, len(e.Trail) >= s.Policy.HopLimit
		} else if !earlier.RetryAt.IsZero() {
			earlier.Started, earlier.RetryAt = s.now, s.now
		}
		if d := s.delivery(parcel); earlier != nil && slices.Equal(earlier.Trail, e.Trail) {
			d.Repeats = earlier.Repeats + 1
		}
	}
	s.confirm(e.Arrival, false)
	return nil
}

// Confirmed is another gateway's receipt.
type Confirmed struct {
	By      string
	Channel string
	Part    uint32
}

func (e Confirmed) apply(s *step) error {
	for _, d := range s.Deliveries {
		switch {
		case d.Parcel.Kind == Receipt || d.Courtesy:
		case d.Parcel.To == e.By && d.Parcel.Part() == e.Part:
			s.arrived(d, e.Channel)
		case d.Parcel.To == e.By || !d.any(func(a *attempt) bool { return a.Next == e.By }):
		case d.Parcel.RelayPart() == e.Part, d.Mailer != "" && d.Mailer != e.By && d.Parcel.asReminder().RelayPart() == e.Part:
			s.heldByRelay(d, e.By, e.Channel)
		}
	}
	return nil
}
