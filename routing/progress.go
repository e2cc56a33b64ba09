package routing

import "slices"

// Progress is how far a message has come with one holder. The four
// confirmations are kept apart.
type Progress struct {
	Addressee, Body string
	Taken           bool // a channel took it
	Stored          bool // the body's gateway stored it
	Partial         bool // what an open link may not carry has yet to follow
	Unreachable     bool
	Informed        bool   // it has a copy, and need not respond
	Turn            Fact   // why it holds the message, if it is no first addressee
	Responses       []Fact // what its people said, in order
}

// Progress lists every holder, in the order in which they were given the message.
func (c *Case) Progress() []Progress {
	var all []Progress
	for _, d := range c.ledger.Duties {
		for _, h := range d.Holders {
			p := Progress{Addressee: d.Addressee, Body: h.Body, Stored: h.Stored, Taken: d.taken(h.Body), Informed: d.informed(h.Body), Turn: d.turn(h.Body)}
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
				if f.Body == h.Body && f.IsResponse() {
					p.Responses = append(p.Responses, f)
				}
			}
			slices.SortStableFunc(p.Responses, func(a, b Fact) int { return a.Serial - b.Serial })
			all = append(all, p)
		}
	}
	return all
}

// Awaits reports whether a response is still wanted from a body.
func (c *Case) Awaits(body string) bool { return c.Parties()[body] }

// Parties lists the sender and every holder, each with whether a response is still wanted from it.
func (c *Case) Parties() map[string]bool {
	l, parties := &c.ledger, map[string]bool{}
	if l.Sender != "" {
		parties[l.Sender] = false
	}
	for _, d := range l.Duties {
		settled := l.settled(d)
		for _, h := range d.Holders {
			asked := !settled && !d.informed(h.Body)
			parties[h.Body] = parties[h.Body] || asked && (!l.pursued() || slices.Contains(d.pending(), h.Body) || d.turn("").Body == h.Body && !d.answered(h.Body))
		}
	}
	return parties
}

// IsDrill reports whether the message is marked 訓練.
func (c *Case) IsDrill() bool { return c.ledger.Drill }

// Sender is the message's.
func (c *Case) Sender() string { return c.ledger.Sender }

// Revision grows with each answer, hand-over and close.
func (c *Case) Revision() (revision int) {
	for _, d := range c.ledger.Duties {
		for _, f := range d.Facts {
			if f.IsResponse() && f.Kind != acknowledged || f.By != "" {
				revision++
			}
		}
	}
	return revision
}
