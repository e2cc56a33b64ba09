package routing

import "slices"

// Runner is the name of the channel on which a person carries frames.
const Runner = "runner"

// Unreached lists the bodies for which the case has the alarm Unreachable.
func (c *Case) Unreached() (bodies []string) {
	for _, d := range c.ledger.Deliveries {
		if d.Stalled && c.ledger.matters(d) && !slices.Contains(bodies, d.Parcel.To) {
			bodies = append(bodies, d.Parcel.To)
		}
	}
	return bodies
}

// Waiting lists what a runner could take to a body, in the order in which it
// must be opened. Taking it changes nothing: a runner may not arrive, so the
// ladder goes on until a receipt comes.
func (c *Case) Waiting(body string) []Send {
	var sends []Send
	add := func(p Parcel, trail []string) {
		if !slices.ContainsFunc(sends, func(s Send) bool { return s.Parcel == p }) {
			sends = append(sends, Send{Parcel: p, Priority: c.ledger.Priority, Channel: Runner, Framed: true, Next: body, Trail: trail})
		}
	}
	for _, d := range c.ledger.Deliveries {
		// A channel that took a receipt may have lost it, and the runner came because channels fail.
		owed := d.Parcel.Kind == Receipt && d.CameBy == Runner
		if d.Parcel.To != body || d.Courtesy || d.Done && !owed {
			continue
		}
		if add(d.Parcel, d.Trail); d.Parcel.carriesMessage() {
			for _, file := range c.ledger.Files { // a second trip would be needed otherwise
				add(Parcel{Kind: File, To: body, File: file.Index}, nil)
			}
		}
	}
	return sends
}

// WasSentTo reports whether something was given to a channel for that address.
func (c *Case) WasSentTo(channel, address string) bool {
	return slices.ContainsFunc(c.ledger.Deliveries, func(d *delivery) bool {
		return d.any(func(a *attempt) bool { return a.Channel == channel && a.Address == address })
	})
}
