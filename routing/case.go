package routing

import (
	"encoding/json"
	"slices"
	"time"

	"denrei/codecs/form"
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
	Matter   Matter           `json:"matter,omitzero"`
	Needs    []form.Need      `json:"needs,omitempty"`
	Copies   []string         `json:"copies,omitempty"`
	For      string           `json:"for,omitempty"`
	Group    bool             `json:"group,omitempty"`
	Drill    bool             `json:"drill,omitempty"`
	Call     time.Duration    `json:"call,omitempty"`
	Chased   bool             `json:"chased,omitempty"`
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
	Copies    []string  `json:"copies,omitempty"`
	// Heard is the Story that came with a copy. It counts in the tally, and is passed on only as a Story.
	Heard []Fact `json:"heard,omitempty"`
	// Driving is true while it is for this gateway to move the request on, through Queue first.
	Driving bool     `json:"driving,omitempty"`
	Queue   []string `json:"queue,omitempty"`
	// Bystander is true if this gateway has only a copy, or is one candidate of another's.
	Bystander bool      `json:"bystander,omitempty"`
	Opened    time.Time `json:"opened,omitzero"`
	Nudge     time.Time `json:"nudge,omitzero"` // when to tell the sender that it takes long
	// Since is when the deadlines last started.
	Since     time.Time `json:"since"`
	Due       time.Time `json:"due,omitzero"`
	Reminders int       `json:"reminders,omitempty"`
	AtTop     bool      `json:"at_top,omitempty"`  // overdue, with nobody left above
	CutOff    bool      `json:"cut_off,omitempty"` // overdue, and climbing no further until it gets out
	Told      int       `json:"told,omitempty"`    // how many facts people have been told of by letter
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
	Offered  int      `json:"offered,omitempty"`  // how many of the facts are in Knows for certain
	Briefly  bool     `json:"briefly,omitempty"`  // or else were left out, since it has only candidates
	Guessed  bool     `json:"guessed,omitempty"`  // it is told because the way back is cut, and may not have the message
}

func (d *duty) state() State {
	state := Sending
	if slices.ContainsFunc(d.Holders, func(h *holder) bool { return h.Stored && !d.informed(h.Body) }) {
		state = Delivered
	}
	for _, f := range d.Facts {
		switch {
		case f.closes():
			return Done
		case f.IsAnswer():
			state = Answered
		case f.IsResponse() && state != Answered && !d.informed(f.Body):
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
	return slices.ContainsFunc(d.Facts, func(f Fact) bool { return f.Body == body && f.IsResponse() })
}

func (d *duty) taken(body string) bool {
	return slices.Contains(d.Facts, Fact{Kind: Taken, Body: body})
}

func (l *ledger) duty(addressee string) *duty {
	return find(l.Duties, func(d *duty) bool { return d.Addressee == addressee })
}

// settled reports whether a duty asks nothing more of anyone.
func (l *ledger) settled(d *duty) bool {
	switch {
	case l.closed(d):
		return true
	case l.Call > 0:
		return false
	case !l.Request:
		return d.state().reached(Acknowledged)
	case l.Group:
		return d.state().reached(Answered)
	}
	_, ranOut := d.ranOut()
	return l.met(d) || ranOut && len(d.pending()) == 0
}

// closed is true after 済 or 取消, or once all who met a request between them have said 済.
func (l *ledger) closed(d *duty) bool {
	owes := func(f Fact) bool { return f.Kind == accepted && !d.has(Supplied, f.Body) }
	return l.Replaced || d.state() == Done || d.has(Supplied, "") && l.met(d) && !slices.ContainsFunc(answersIn(d), owes)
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
		if !c.ledger.closed(d) && state.reached(d.state()) {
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
	for _, d := range c.ledger.Duties {
		due = earlier(due, d.Nudge)
	}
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
	open := func(fits func(*duty) bool) bool {
		return slices.ContainsFunc(l.Duties, func(d *duty) bool { return !l.closed(d) && fits(d) })
	}
	switch {
	case l.Call > 0 && open(func(d *duty) bool { return d.AtTop || d.has(Escalated, "") }):
		return Silent
	case slices.ContainsFunc(l.Deliveries, func(d *delivery) bool { return d.Stalled && l.matters(d) }):
		return Unreachable
	case l.pursued() && open(func(d *duty) bool { _, over := l.balance(d); return over && (!d.Bystander || d.has(accepted, "")) }):
		return Doubled
	case l.ReviewOverdue || open(func(d *duty) bool { return d.AtTop }):
		return Overdue
	case l.pursued() && open(func(d *duty) bool {
		last, ranOut := d.ranOut()
		return ranOut && !l.met(d) && !d.Bystander && !d.has(Supplied, last.Body)
	}):
		return Wanting
	}
	return ""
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
