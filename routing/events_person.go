package routing

import (
	"cmp"
	"slices"

	"denrei/codecs/message"
)

// Responded is a person's 了解, 応諾, 不可, 済 or 取消.
type Responded struct {
	Body     string
	Response message.Response
	Person   string
	Note     string
	// Shares limits a 応諾, by the needs' keys. An amount above the need stands for all that the body was asked for.
	Shares map[uint32]uint32
	// Operator is true for someone signed in to this gateway, who may take up
	// any message that it holds, or record what another body said by voice.
	Operator bool
}

func (e Responded) apply(s *step) error {
	duties := slices.DeleteFunc(slices.Clone(s.Duties), func(d *duty) bool { return d.holder(e.Body) == nil })
	closesOwn := e.Body == s.Sender && Fact{Kind: FactKind(e.Response)}.closes()
	switch {
	case e.Response == message.Cancelled && !closesOwn:
		return ErrNotInvolved
	case s.Reviewing && e.Operator:
		s.endReview()
		duties = []*duty{s.openDuty(e.Body)}
	case closesOwn, len(duties) == 0 && e.Operator && e.Body != s.Sender && !s.Group:
		duties = s.Duties
	}
	if len(duties) == 0 {
		return ErrNotInvolved
	}
	if slices.ContainsFunc(duties, func(d *duty) bool { return len(d.Facts) >= maxFacts }) {
		return ErrLimit
	}
	for _, fact := range e.facts(s, duties[0]) {
		s.record(fact, duties...)
	}
	return nil
}

// facts says what a response means for the request as it stands.
func (e Responded) facts(s *step, d *duty) []Fact {
	fact := Fact{Kind: FactKind(e.Response), Body: e.Body, Person: e.Person, Note: e.Note}
	own := d.answerOf(e.Body)
	switch {
	case s.Call > 0 && (fact.IsAnswer() || fact.Kind == done && e.Body == d.Addressee && !e.Operator):
		fact.Kind = acknowledged // only a report answers a call
	case fact.Kind == accepted && e.Shares == nil && own.Kind == accepted:
		fact.Shares = own.Shares // saying it again must not turn 3 of 10 into all 10
	case fact.Kind == accepted:
		fact.Kind, fact.Shares = e.accept(s, d)
	case fact.Kind == done && s.pursued() && e.Body != s.Sender && s.othersHaveAPart(d, e.Body):
		if fact.Kind = Supplied; own.Kind == "" && s.front(d).Body == e.Body && !s.met(d) {
			kind, shares := e.accept(s, d)
			return []Fact{{Kind: kind, Body: e.Body, Person: e.Person, Shares: shares}, fact}
		}
	}
	return []Fact{fact}
}

// accept writes out how much a 応諾 is for, so that every gateway counts the same.
func (e Responded) accept(s *step, d *duty) (FactKind, Shares) {
	asked, whole := s.amounts(d.turn(e.Body).Shares), s.amounts("")
	if left, _ := s.balance(d); len(left) > 0 && e.Body != d.Addressee && d.turn(e.Body).Kind == "" {
		asked = left
	}
	if e.Shares == nil {
		return accepted, s.shares(asked)
	}
	given := amounts{}
	for key, amount := range e.Shares {
		if amount > whole[key] {
			amount = cmp.Or(asked[key], whole[key])
		}
		if amount > 0 {
			given[key] = amount
		}
	}
	if len(given) == 0 {
		return declined, ""
	}
	return accepted, s.shares(given)
}

// othersHaveAPart reports whether a body's 済 would close what another has promised, or is being asked for.
func (s *step) othersHaveAPart(d *duty, body string) bool {
	return slices.ContainsFunc(answersIn(d), func(f Fact) bool { return f.Body != body && f.Kind == accepted }) ||
		!s.met(d) && (d.answered(body) || d.turn("").Serial > 0 && d.turn("").Body != body)
}

// record numbers a response, and learns it unless it says nothing new.
func (s *step) record(fact Fact, duties ...*duty) {
	fact.Serial = s.Floor
	for _, d := range s.Duties {
		for f := range d.known() {
			if f.Body == fact.Body && f.IsResponse() {
				fact.Serial = max(fact.Serial, f.Serial+1)
			}
		}
	}
	for _, d := range duties {
		var last Fact
		for _, f := range d.Facts {
			if f.Body == fact.Body && f.IsResponse() && f.Serial >= last.Serial {
				last = f
			}
		}
		if last.Kind == fact.Kind && last.Note == fact.Note && last.Shares == fact.Shares || last.Kind != "" && fact.Kind == acknowledged && fact.Note == "" {
			continue
		}
		first := !d.answered(fact.Body)
		s.learn(d, fact)
		// A candidate's answer is for whoever asked it to follow up.
		if front := s.front(d).Body; s.pursued() && fact.IsAnswer() && d.turn(front).Kind != Asked && d.answered(front) {
			if d.Driving = true; first && front == fact.Body {
				d.Queue = s.candidates(d, front)
			}
		}
	}
}

// Forwarded is a holder, or the sender, handing a message on by hand.
type Forwarded struct {
	By string
	// To is the one body that is to take it over; with none, it goes up. With
	// Ask, To are candidates to ask in turn; with none, the region's are.
	To           []string
	Ask          bool
	Person, Note string
	Operator     bool
}

func (e Forwarded) apply(s *step) error {
	d := find(s.Duties, func(d *duty) bool { return d.holder(e.By) != nil })
	holds := d != nil
	if !holds && len(s.Duties) > 0 && (e.Operator || e.By == s.Sender) {
		d = s.Duties[0]
	}
	switch {
	case d == nil, s.Group, s.Call > 0:
		return ErrNotInvolved
	case d.has(cancelled, ""), s.Replaced, s.Request && (s.closed(d) || s.met(d)):
		return ErrTooLate
	case len(d.Facts) >= maxFacts, len(s.Duties) >= maxFacts:
		return ErrLimit
	}
	to := slices.DeleteFunc(e.targets(s, d, holds), func(id string) bool {
		return id == s.Sender || e.Ask && d.answered(id) || !s.Request && s.duty(id) != nil
	})
	if len(to) == 0 || e.Ask && !s.Request {
		return ErrNobody
	}
	if e.By != s.Sender && holds {
		s.record(Fact{Kind: acknowledged, Body: e.By, Person: e.Person}, d)
	}
	turn := Fact{Kind: Passed, Body: to[0], By: e.By, Person: e.Person, Note: e.Note}
	if d.Driving, d.Queue = false, nil; e.Ask {
		d.Queue = to
		s.askNext(d, turn)
	} else if s.Request {
		s.takeTurn(d, turn)
	} else {
		s.takeTurn(s.openDuty(to[0]), turn) // its 了解 is wanted as well, not instead
	}
	return nil
}

func (e Forwarded) targets(s *step, d *duty, holds bool) []string {
	from := e.By
	switch {
	case len(e.To) > 0:
		return slices.Clone(e.To)
	case e.Ask:
		return s.candidates(d, from)
	case !holds:
		from = s.tier(d)
	}
	return slices.DeleteFunc(append(s.chain(from), s.successors(from)...), func(id string) bool { return !s.isFresh(d, id) })
}
