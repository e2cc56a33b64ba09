// Package routing decides where a message goes and what happens when it does
// not arrive. It opens no socket, touches no database and reads no clock:
// Router.Step is a function of a stored Case, an Event and the time.
package routing

import (
	"maps"
	"time"

	"denrei/codecs/message"
)

// Policy is how patient a gateway is.
type Policy struct {
	// ReceiptWithin is the wait before the next channel is tried.
	ReceiptWithin     time.Duration
	AcknowledgeWithin Deadlines
	AnswerWithin      Deadlines
	// AnswerBy gives a priority a calendar deadline instead: the midnight so many days after the first.
	AnswerBy map[message.Priority]int
	// HopLimit is how many gateways may stand between sender and addressee.
	HopLimit int
}

// Policy returns the region's defaults.
func (r *Region) Policy() Policy {
	byCalendar := map[message.Priority]int{}
	for priority, word := range r.profile.Deadlines.AnswerBy {
		byCalendar[priority] = calendarDays[word]
	}
	return Policy{
		AnswerBy:          byCalendar,
		ReceiptWithin:     2 * time.Minute,
		AcknowledgeWithin: maps.Clone(r.profile.Deadlines.Acknowledge),
		AnswerWithin:      maps.Clone(r.profile.Deadlines.Answer),
		HopLimit:          3,
	}
}

// Network tells a Router how things stand now.
type Network interface {
	// Ways lists the direct ways to a body, in the ladder's order.
	Ways(body string) []Way
}

// Way is one address of a body on one channel.
type Way struct {
	Channel string
	Address string
	// Framed ways lead to the body's gateway; the others to a person.
	Framed bool
	// ChannelDown ways are not tried. PeerDown ways are tried last.
	ChannelDown, PeerDown bool
	// PeerUp says that the body was heard on this channel lately.
	PeerUp bool
	// On a PeerDown way, LastTried is when anything was last sent to this body,
	// and LastSearched when any that is down on this channel was last asked to relay.
	LastTried, LastSearched time.Time
	// On a Narrow way, Backlog is the wait before anything new is confirmed and
	// PerByte what each byte adds. Nothing shows that a letter on one was seen.
	Narrow           bool
	Backlog, PerByte time.Duration
	// LeadsOn says that the gateway at the end of a Narrow way has reported a working link of another kind.
	LeadsOn bool
	// NoFiles ways carry attachments only when an operator wants them.
	NoFiles bool
	// Withholds is the least private thing that may not go this way; Public if all may.
	Withholds Privacy
}

// Router makes the decisions of one gateway.
type Router struct {
	Self      string
	Directory *Directory
	Policy    Policy
	Network   Network
	// InReach lists the gateways on any channel that is not down, to spare asking for the ways
	// to each. Unless evenDown, it may leave out those that are down on all. It may be nil.
	InReach func(evenDown bool) []string
	// Region may be nil, and then everything climbs by the directory alone.
	Region *Region
	// Phase is that of the real incident, and DrillPhase that of the drill.
	Phase, DrillPhase string
	// Reported gives the count that a body last reported in a field. It may be nil.
	Reported func(body, field string, drill bool) (count uint32, known bool)
	// Skew is how far the time given to Step is ahead of the wall clock.
	Skew time.Duration
	// Floor is the least number for an attempt or a response. After a restore it lies above those that were lost.
	Floor int
}

// Decision is what a gateway must do after a step. It must be stored in one
// transaction with the Case.
type Decision struct {
	Sends []Send
	// Withdrawn lists attempts that need not be made after all.
	Withdrawn []int
	Entries   []Entry
}

// Send is one attempt to make.
type Send struct {
	Attempt  int              `json:"attempt"`
	Parcel   Parcel           `json:"parcel"`
	Priority message.Priority `json:"priority"`
	Channel  string           `json:"channel"`
	Address  string           `json:"address"`
	Framed   bool             `json:"framed,omitempty"`
	// Next is whose address that is: the parcel's addressee, or a relay.
	Next string `json:"next"`
	// Trail lists the gateways that have handed the parcel on before this one.
	Trail []string `json:"trail,omitempty"`
	Size  int      `json:"size"`
	// WithoutFiles is set on a letter that was refused with its attachments.
	WithoutFiles bool `json:"without_files,omitempty"`
	// Resume is set when part of the frame may have crossed a narrow way already.
	Resume bool `json:"resume,omitempty"`
	// Bulky is set on an attachment that must wait for a wide link, at a relay too.
	Bulky bool `json:"bulky,omitempty"`
}

// Rank orders a channel's queue, lowest first: receipts, then by priority,
// and attachments after every message. Telling a sender that its message
// came can wait for messages to be passed on, unless it was priority S.
func (s Send) Rank() int {
	switch {
	case s.Parcel.Kind == Receipt:
		return 0
	case s.Parcel.Kind == File || s.Bulky:
		return 5 + s.Priority.Rank()
	case s.Parcel.Kind == Confirmation && s.Priority != message.S:
		return 1 + message.C.Rank()
	default:
		return 1 + s.Priority.Rank()
	}
}

// step is one event being applied to one case.
type step struct {
	*Router
	*ledger
	now time.Time
	out Decision
	// These are asked for many times in a step, and cannot change during it.
	succession map[string][]string
	waysTo     string
	ways       []Way
}

// Step applies an event to a case, changing it, and returns what to do. On an
// error the event was refused and the case is as it was.
func (r *Router) Step(c *Case, event Event, now time.Time) (Decision, error) {
	s := &step{Router: r, ledger: &c.ledger, now: now}
	if err := event.apply(s); err != nil {
		return Decision{}, err
	}
	s.pursue()
	s.watchDeadlines()
	// Giving up on one delivery, or starting it, never creates news, so one pass settles all.
	s.spreadNews()
	for _, d := range s.Deliveries {
		s.advance(d)
	}
	s.sendTheRest()
	s.bypass()
	s.prune()
	return s.out, nil
}
