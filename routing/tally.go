package routing

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"denrei/codecs/form"
)

type amounts = map[uint32]uint32

// pursued is true for a request whose remainder is followed. In an order to a group, each answers for itself.
func (l *ledger) pursued() bool { return l.Request && !l.Group }

func (l *ledger) needs() []form.Need {
	if len(l.Needs) == 0 {
		return []form.Need{{Amount: 1}}
	}
	return l.Needs
}

func (l *ledger) amounts(s Shares) amounts {
	if s != "" {
		return s.Amounts()
	}
	whole := amounts{}
	for _, need := range l.needs() {
		whole[need.Key] = need.Amount
	}
	return whole
}

func (l *ledger) shares(some amounts) Shares {
	if maps.Equal(some, l.amounts("")) {
		return ""
	}
	return SharesOf(some)
}

func (d *duty) known() iter.Seq[*Fact] {
	return func(yield func(*Fact) bool) {
		for _, facts := range [...][]Fact{d.Facts, d.Heard} {
			for i := range facts {
				if !yield(&facts[i]) {
					return
				}
			}
		}
	}
}

// answersIn lists each body's latest answer, which replaces its earlier ones.
func answersIn(duties ...*duty) (latest []Fact) {
	for _, d := range duties {
		for f := range d.known() {
			if !f.IsAnswer() {
				continue
			}
			switch i := slices.IndexFunc(latest, func(other Fact) bool { return other.Body == f.Body }); {
			case i < 0:
				latest = append(latest, *f)
			case cmp.Or(f.Serial-latest[i].Serial, cmp.Compare(f.Kind, latest[i].Kind), cmp.Compare(latest[i].Shares, f.Shares)) > 0:
				latest[i] = *f // in a tie between two gateways, all pick the same one, and 不可 wins
			}
		}
	}
	return latest
}

func (d *duty) answerOf(body string) Fact {
	for _, f := range answersIn(d) {
		if f.Body == body {
			return f
		}
	}
	return Fact{}
}

func (d *duty) answered(body string) bool { return d.answerOf(body).Kind != "" }

func (d *duty) has(kind FactKind, body string) bool {
	return slices.ContainsFunc(d.Facts, func(f Fact) bool { return f.Kind == kind && (body == "" || f.Body == body) })
}

// balance gives what is still wanted, and whether anything has been accepted twice over.
func (l *ledger) balance(duties ...*duty) (left amounts, over bool) {
	left = l.amounts("")
	for _, f := range answersIn(duties...) {
		if f.Kind != accepted {
			continue
		}
		for key, given := range l.amounts(f.Shares) {
			if wanted, known := left[key]; known {
				left[key], over = wanted-min(wanted, given), over || given > wanted
			}
		}
	}
	maps.DeleteFunc(left, func(_, amount uint32) bool { return amount == 0 })
	return left, over
}

func (l *ledger) met(d *duty) bool {
	isAcceptance := func(f Fact) bool { return f.Kind == accepted }
	if !slices.ContainsFunc(d.Facts, isAcceptance) && !slices.ContainsFunc(d.Heard, isAcceptance) && l.needs()[len(l.needs())-1].Amount > 0 {
		return false // spares the tally, which every step would otherwise make many times
	}
	left, _ := l.balance(d)
	return len(left) == 0
}

// turn is the latest that made a body, or with "" any body, the one to act. It is zero if there is none.
func (d *duty) turn(body string) (latest Fact) {
	for f := range d.known() {
		if f.isTurn() && (body == "" || f.Body == body) && (latest.Kind == "" || cmp.Or(f.Serial-latest.Serial, cmp.Compare(f.Body, latest.Body)) > 0) {
			latest = *f
		}
	}
	return latest
}

// informed is true for a body that has only been given a copy.
func (d *duty) informed(body string) bool {
	return slices.Contains(d.Copies, body) && body != d.Addressee && d.turn(body).Kind == ""
}

// pending lists the tiers that hold a request and have neither answered it nor handed it on.
func (d *duty) pending() (bodies []string) {
	for _, h := range d.Holders {
		turn := d.turn(h.Body)
		handsOn := func(f Fact) bool { return f.By == h.Body && f.Serial > turn.Serial }
		handedOn := slices.ContainsFunc(d.Facts, handsOn) || slices.ContainsFunc(d.Heard, handsOn)
		if (turn.Kind != "" || h.Body == d.Addressee) && turn.Kind != Asked && !handedOn && !d.answered(h.Body) {
			bodies = append(bodies, h.Body)
		}
	}
	return bodies
}

// ranOut is the fact that nobody is left to ask, unless someone has been asked since.
func (d *duty) ranOut() (Fact, bool) {
	last := d.turn("").Serial
	i := slices.IndexFunc(d.Facts, func(f Fact) bool { return f.Kind == Unmet && f.Serial >= last })
	if i < 0 {
		return Fact{}, false
	}
	return d.Facts[i], true
}

// Result is how a request has come out so far.
type Result string

// The results.
const (
	Open      Result = "open"     // nothing is accepted yet, and someone is still being asked
	Partial   Result = "partial"  // some is accepted, and someone is being asked for the rest
	Met       Result = "met"      // all is accepted
	Short     Result = "unmet"    // something is left, and nobody is left to ask
	Conflict  Result = "conflict" // something has been accepted twice
	Withdrawn Result = "cancelled"
)

// Standing is a request's one answer, gathered from every tier.
type Standing struct {
	Result Result
	// Answers has each body's latest, with Shares written out even for the whole.
	Answers []Fact
	Left    map[uint32]uint32
	// Waiting lists who is being asked now.
	Waiting []string
}

// Standing returns nil unless the case is a request, to other than a group.
func (c *Case) Standing() *Standing {
	l := &c.ledger
	if !l.pursued() || len(l.Duties) == 0 {
		return nil
	}
	left, over := l.balance(l.Duties...)
	s := &Standing{Result: Open, Answers: answersIn(l.Duties...), Left: left}
	for i, f := range s.Answers {
		if f.Kind == accepted {
			s.Result, s.Answers[i].Shares = Partial, SharesOf(l.amounts(f.Shares))
		}
	}
	for _, d := range l.Duties {
		asking := d.pending()
		if _, ranOut := d.ranOut(); !ranOut && d.turn("").Kind != "" && !d.answered(d.turn("").Body) {
			asking = append(asking, d.turn("").Body)
		}
		for _, body := range asking {
			if !l.settled(d) && !slices.Contains(s.Waiting, body) {
				s.Waiting = append(s.Waiting, body)
			}
		}
	}
	switch {
	case c.Cancelled():
		s.Result = Withdrawn
	case over:
		s.Result = Conflict
	case len(left) == 0:
		s.Result = Met
	case c.State() != Done && !slices.ContainsFunc(l.Duties, func(d *duty) bool { return !l.settled(d) }):
		s.Result = Short
	}
	return s
}

// Cancelled reports whether the sender has taken the message back.
func (c *Case) Cancelled() bool {
	return slices.ContainsFunc(c.ledger.Duties, func(d *duty) bool { return d.has(cancelled, "") })
}

// Turn says why a body holds the message, and what it was asked for. It is
// zero for a first addressee, and for one that has only a copy.
func (c *Case) Turn(addressee, body string) Fact {
	if d := c.ledger.duty(addressee); d != nil {
		return d.turn(body)
	}
	return Fact{}
}

// Story is what another gateway must know of a request from the moment it
// holds it, before the notices have followed: the answers, and the holder's turn.
func (c *Case) Story(addressee, holder string) (story []Fact) {
	d := c.ledger.duty(addressee)
	if d == nil {
		return nil
	}
	for _, f := range append(answersIn(d), d.turn(holder)) {
		if f.Person, f.Note = "", ""; f.IsAnswer() || f.Serial > 0 {
			story = append(story, f)
		}
	}
	return story
}
