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
func (c *Case) Awaits(body string) bool {
	return slices.ContainsFunc(c.ledger.Duties, func(d *duty) bool {
		asked := d.holder(body) != nil && !d.informed(body) && !c.ledger.settled(d)
		return asked && (!c.ledger.pursued() || slices.Contains(d.pending(), body) || d.turn("").Body == body && !d.answered(body))
	})
}
