package routing

import (
	"errors"
	"slices"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// Event is something that happened to a message.
type Event interface{ apply(*step) error }

// Why an event is refused.
var (
	// ErrNotInvolved means that the body or gateway has no part in this message.
	ErrNotInvolved = errors.New("routing: that body has no part in this message")
	// ErrTooLate means that the message has moved past the point where this was possible.
	ErrTooLate = errors.New("routing: the message has already moved on")
	// ErrLimit means that the message has gathered as many responses or holders as it may.
	ErrLimit = errors.New("routing: too many responses to one message")
	// ErrNobody means that there is no body to hand the message on to.
	ErrNobody = errors.New("routing: nobody is left to hand it to")
)

// About is what routing needs to know of a message.
type About struct {
	Sender   string
	Priority message.Priority
	Request  bool // it needs an answer, not only an acknowledgement
	Size     int
	Files    []Stored
	Privacy  Privacy
	Formless bool // it is free text only
	Matter   Matter
	Needs    []form.Need
	// Copies, For and Group are the message's own.
	Copies []string
	For    string
	Group  bool
	Drill  bool
	// Call is how long a report that is called for may take. Chased is true if it is overdue already.
	Call   time.Duration
	Chased bool
}

func (s *step) describe(a About) {
	s.Sender, s.Priority, s.Request, s.Size, s.Files = a.Sender, a.Priority, a.Request, a.Size, a.Files
	s.Privacy, s.Formless, s.Matter, s.Needs = a.Privacy, a.Formless, a.Matter, a.Needs
	s.Drill = a.Drill
	s.Copies, s.For, s.Group, s.Call, s.Chased = a.Copies, a.For, a.Group, a.Call, a.Chased
}

// Submitted is a message entering the system at this gateway. With no
// addressee it waits for review, and may be submitted again with some.
type Submitted struct {
	About
	To []string
	// Ask makes the one addressee a candidate, and lists those to ask after it.
	Ask []string
	// TellSender asks for letters to the sender, at ReplyTo if that is one of its addresses.
	TellSender bool
	ReplyTo    string
}

func (e Submitted) apply(s *step) error {
	if len(s.Duties) > 0 {
		return ErrTooLate
	}
	s.describe(e.About)
	if len(e.To) == 0 {
		s.Reviewing, s.ReviewDue = true, s.now.Add(s.Policy.AcknowledgeWithin[s.Priority])
		s.note(EntryHeld, s.Self)
		return nil
	}
	s.endReview()
	s.TellSender, s.ReplyTo = e.TellSender, e.ReplyTo
	for _, addressee := range e.To {
		if s.duty(addressee) != nil {
			continue
		}
		s.note(EntryRouted, addressee)
		d := s.openDuty(addressee)
		if len(e.Ask) > 0 {
			d.Queue = append([]string{addressee}, e.Ask...)
		}
		if !s.askNext(d, Fact{By: s.Sender}) {
			s.give(d, addressee, nil)
		}
	}
	for _, body := range s.Copies {
		if s.duty(body) == nil {
			s.give(s.Duties[0], body, nil)
		}
	}
	if s.TellSender {
		s.write(Parcel{Kind: Confirmation, To: s.Sender})
	}
	return nil
}

// Outcome is how a send ended.
type Outcome string

// The outcomes. An attempt with none is still in the outbox.
const (
	Accepted Outcome = "accepted"
	Failed   Outcome = "failed"  // for now
	Refused  Outcome = "refused" // for good
	Unknown  Outcome = "unknown" // it may have gone
	// Unconfirmed may have gone too, but the channel has already waited for word of it.
	Unconfirmed Outcome = "unconfirmed"
)

// Sent is the end of an attempt.
type Sent struct {
	Attempt int
	Outcome Outcome
}

func (e Sent) apply(s *step) error {
	for _, d := range s.Deliveries {
		if a := find(d.Attempts, func(a *attempt) bool { return a.Number == e.Attempt && a.Outcome == "" }); a != nil {
			s.ended(d, a, e.Outcome)
		}
	}
	return nil
}

// Bounced is a report that something sent to a body did not arrive.
type Bounced struct {
	Body string
	// Attempt is the send that the report quotes. If it quotes none, every
	// send to one of Addresses is taken to have failed.
	Attempt   int
	Addresses []string
	ForGood   bool
}

func (e Bounced) apply(s *step) error {
	for _, d := range s.Deliveries {
		for _, a := range d.Attempts {
			meant := a.Number == e.Attempt || e.Attempt == 0 && slices.Contains(e.Addresses, a.Address)
			if meant && a.Next == e.Body && a.Outcome != Refused && a.Outcome != Failed {
				s.bounced(d, a, e.ForGood)
			}
		}
	}
	return nil
}

// Replaced says that a newer status report makes this one needless. It is
// refused unless the report has certainly not left this gateway.
type Replaced struct{}

func (Replaced) apply(s *step) error {
	mayHaveLeft := func(d *delivery) bool { return d.Parcel.Kind == Copy && d.MayHaveLeft }
	moved := func(d *duty) bool { return d.state() != Sending }
	if s.Request || s.Reviewing || s.Replaced || slices.ContainsFunc(s.Deliveries, mayHaveLeft) || slices.ContainsFunc(s.Duties, moved) {
		return ErrTooLate
	}
	s.Replaced = true
	s.note(EntryReplaced, "")
	return nil
}

// Tick says that time has passed.
type Tick struct{}

func (Tick) apply(*step) error { return nil }

// WayOpened says that a channel or a peer has come back, so whatever waits
// for its next round need wait no longer.
type WayOpened struct {
	// Afresh also reopens the ways that were refused for good, because the
	// settings behind the refusal may have been mended.
	Afresh bool
	// Peers lists who has come back, unless it may be anyone.
	Peers []string
}

// Waits is which WayOpened events would wake something in a case.
type Waits struct {
	Peers []string
	// AnyRelay is from when the return of any other gateway would too; zero if never.
	AnyRelay time.Time
}

// Waits is zero unless the case is Stalled.
func (c *Case) Waits() (w Waits) {
	for _, d := range c.ledger.Deliveries {
		if !d.RetryAt.IsZero() {
			w.Peers, w.AnyRelay = append(w.Peers, d.Parcel.To), earlier(w.AnyRelay, c.ledger.anyRelayFrom(d))
		}
	}
	return w
}

func (e WayOpened) wakes(s *step, d *delivery) bool {
	if d.RetryAt.IsZero() || len(e.Peers) == 0 || slices.Contains(e.Peers, d.Parcel.To) {
		return !d.RetryAt.IsZero()
	}
	from := s.anyRelayFrom(d)
	return !from.IsZero() && !s.now.Before(from)
}

func (e WayOpened) apply(s *step) error {
	for _, d := range s.Deliveries {
		if e.wakes(s, d) {
			d.RetryAt = s.now
		}
		for _, a := range d.Attempts {
			if e.Afresh && a.Outcome == Refused {
				a.Outcome, a.WithoutFiles = Failed, false
			}
		}
	}
	return nil
}
