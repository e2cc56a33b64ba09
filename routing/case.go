package routing

import (
	"encoding/json"
	"slices"
	"time"

	"denrei/codecs/message"
)

// Case is all that one gateway knows about one message's journey. The zero
// value is a message that it has not seen. Its JSON is a stored format.
type Case struct{ ledger ledger }

type ledger struct {
	Sender   string           `json:"sender,omitempty"`
	Priority message.Priority `json:"priority,omitempty"`
	Request  bool             `json:"request,omitempty"`
	Size     int              `json:"size,omitempty"`
	Files    []Stored         `json:"files,omitempty"`
	Privacy  Privacy          `json:"privacy,omitempty"`
	Formless bool             `json:"formless,omitempty"`
	// FilesWanted lets attachments take narrow ways. Bulky marks a frame in transit as one that may not.
	FilesWanted bool `json:"files_wanted,omitempty"`
	Bulky       bool `json:"bulky,omitempty"`
	// The sender wrote to this gateway by hand, and is told how things go.
	TellSender bool   `json:"tell_sender,omitempty"`
	ReplyTo    string `json:"reply_to,omitempty"`

	Reviewing     bool      `json:"reviewing,omitempty"`
	ReviewDue     time.Time `json:"review_due,omitzero"`
	ReviewOverdue bool      `json:"review_overdue,omitempty"`
	Replaced      bool      `json:"replaced,omitempty"`

	Duties     []*duty     `json:"duties,omitempty"`
	Deliveries []*delivery `json:"deliveries,omitempty"`
	Attempts   int         `json:"attempts,omitempty"`
}

// Stored is an attachment whose bytes this gateway holds.
type Stored struct {
	Index int `json:"index"`
	Size  int `json:"size"`
}

// duty is one first addressee's obligation to respond, with all who have come to share it.
type duty struct {
	Addressee string    `json:"addressee"`
	Holders   []*holder `json:"holders"`
	Facts     []Fact    `json:"facts,omitempty"`
	Peers     []*peer   `json:"peers,omitempty"`
	// Since is when the deadlines last started.
	Since     time.Time `json:"since"`
	Due       time.Time `json:"due,omitzero"`
	Reminders int       `json:"reminders,omitempty"`
	AtTop     bool      `json:"at_top,omitempty"` // overdue, with nobody left above
	Told      int       `json:"told,omitempty"`   // how many facts people have been told of by letter
}

type holder struct {
	Body   string `json:"body"`
	Stored bool   `json:"stored,omitempty"` // its own gateway has the message
	// Watched holders are in another gateway's care: we step in only if that one fails.
	Watched bool     `json:"watched,omitempty"`
	Mailed  bool     `json:"mailed,omitempty"` // this gateway sent its people a letter
	Trail   []string `json:"trail,omitempty"`
}

// peer is another gateway that is known to hold the message for this duty.
type peer struct {
	Gateway  string   `json:"gateway"`
	Upstream bool     `json:"upstream,omitempty"` // it gave the message to us
	Knows    []uint32 `json:"knows,omitempty"`    // the parts it has, or that are on their way
}

// FactKind is a message.Response, or one of those below.
type FactKind string

// The facts that are not a person's response.
const (
	Taken     FactKind = "taken" // a channel took it for a body that has no gateway
	Escalated FactKind = "escalated"
	// Unanswered is only ever a letter to the sender: each gateway sees it for itself.
	Unanswered FactKind = "unanswered"
)

// Fact is something that happened to a duty, of which every gateway that
// shares the duty is told.
type Fact struct {
	Kind   FactKind `json:"kind"`
	Body   string   `json:"body"`
	Serial int      `json:"serial,omitempty"`
	Person string   `json:"person,omitempty"`
	Note   string   `json:"note,omitempty"`
}

func (f Fact) isResponse() bool { return f.Kind != Taken && f.Kind != Escalated }

func (f Fact) isAnswer() bool {
	return f.Kind == FactKind(message.Accepted) || f.Kind == FactKind(message.Declined)
}

func (d *duty) state() State {
	state := Sending
	if slices.ContainsFunc(d.Holders, func(h *holder) bool { return h.Stored }) {
		state = Delivered
	}
	for _, f := range d.Facts {
		switch {
		case f.Kind == FactKind(message.Done):
			return Done
		case f.isAnswer():
			state = Answered
		case f.isResponse() && state != Answered:
			state = Acknowledged
		}
	}
	return state
}

func (d *duty) holder(body string) *holder {
	return find(d.Holders, func(h *holder) bool { return h.Body == body })
}

func (d *duty) peer(gateway string) *peer {
	return find(d.Peers, func(p *peer) bool { return p.Gateway == gateway })
}

func (d *duty) responded(body string) bool {
	return slices.ContainsFunc(d.Facts, func(f Fact) bool { return f.Body == body && f.isResponse() })
}

func (d *duty) taken(body string) bool {
	return slices.Contains(d.Facts, Fact{Kind: Taken, Body: body})
}

func (l *ledger) duty(addressee string) *duty {
	return find(l.Duties, func(d *duty) bool { return d.Addressee == addressee })
}

// settled reports whether a duty asks nothing more of anyone.
func (l *ledger) settled(d *duty) bool {
	return l.Replaced || d.state().reached(Answered) || !l.Request && d.state().reached(Acknowledged)
}

func find[T any](list []*T, fits func(*T) bool) *T {
	if i := slices.IndexFunc(list, fits); i >= 0 {
		return list[i]
	}
	return nil
}

// State is that of the addressee who has come least far, so that a message
// never looks finished while someone has yet to read it.
func (c *Case) State() State {
	if c.ledger.Reviewing {
		return Review
	}
	state := Done
	for _, d := range c.ledger.Duties {
		if !c.ledger.Replaced && state.reached(d.state()) {
			state = d.state()
		}
	}
	return state
}

// Deadline is when a person's response is next overdue; zero if none is awaited.
func (c *Case) Deadline() time.Time {
	due := c.ledger.ReviewDue
	for _, d := range c.ledger.Duties {
		due = earlier(due, d.Due)
	}
	return due
}

// Due is when the case next needs a Tick; zero if it never will.
func (c *Case) Due() time.Time {
	due := c.Deadline()
	for _, d := range c.ledger.Deliveries {
		due = earlier(due, d.due())
	}
	return due
}

func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// Stalled reports whether something waits for a way to open.
func (c *Case) Stalled() bool {
	return slices.ContainsFunc(c.ledger.Deliveries, func(d *delivery) bool { return !d.RetryAt.IsZero() })
}

// Alarm says whether the case needs an operator.
func (c *Case) Alarm() Alarm {
	l := &c.ledger
	if slices.ContainsFunc(l.Deliveries, func(d *delivery) bool { return d.Stalled && l.matters(d) }) {
		return Unreachable
	}
	if l.ReviewOverdue || slices.ContainsFunc(l.Duties, func(d *duty) bool { return d.AtTop }) {
		return Overdue
	}
	return ""
}

// Progress is how far a message has come with one holder. The four
// confirmations are kept apart.
type Progress struct {
	Addressee, Body string
	Taken           bool // a channel took it
	Stored          bool // the body's gateway stored it
	Partial         bool // what an open link may not carry has yet to follow
	Unreachable     bool
	Responses       []Fact // what its people said, in order
}

// Progress lists every holder, in the order in which they were given the message.
func (c *Case) Progress() []Progress {
	var all []Progress
	for _, d := range c.ledger.Duties {
		for _, h := range d.Holders {
			p := Progress{Addressee: d.Addressee, Body: h.Body, Stored: h.Stored, Taken: d.taken(h.Body)}
			for _, dv := range c.ledger.Deliveries {
				if dv.Parcel.Kind == Copy && dv.Parcel.To == h.Body && dv.Parcel.Addressee == d.Addressee {
					p.Taken = p.Taken || dv.any(func(a *attempt) bool { return a.Outcome == Accepted })
					p.Unreachable = p.Unreachable || dv.Stalled && !dv.Courtesy
				}
				if dv.Parcel == (Parcel{Kind: Rest, To: h.Body, Addressee: d.Addressee}) && !dv.Done && !dv.Courtesy {
					p.Partial, p.Unreachable = true, p.Unreachable || dv.Stalled && c.ledger.matters(dv)
				}
			}
			if h.Mailed && !p.Stored && p.Unreachable { // it bounced
				p.Taken = false
			}
			for _, f := range d.Facts {
				if f.Body == h.Body && f.isResponse() {
					p.Responses = append(p.Responses, f)
				}
			}
			slices.SortStableFunc(p.Responses, func(a, b Fact) int { return a.Serial - b.Serial })
			all = append(all, p)
		}
	}
	return all
}

// MarshalJSON implements json.Marshaler.
func (c *Case) MarshalJSON() ([]byte, error) { return json.Marshal(&c.ledger) }

// UnmarshalJSON implements json.Unmarshaler.
func (c *Case) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &c.ledger) }

// InTransit reports whether the case is that of another gateway's sealed frame
// rather than of a message.
func (c *Case) InTransit() bool { return len(c.ledger.Duties) == 0 && !c.ledger.Reviewing }

// HasFile reports whether this gateway holds the bytes of an attachment.
func (c *Case) HasFile(index int) bool {
	return slices.ContainsFunc(c.ledger.Files, func(f Stored) bool { return f.Index == index })
}

// Priority is that of the message.
func (c *Case) Priority() message.Priority { return c.ledger.Priority }
