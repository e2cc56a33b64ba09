package routing

import "slices"

// forgotten stands for a name or a note that a purge has removed.
const forgotten = "（消去済み）"

// Closed reports whether nothing more is to happen: no timer or alarm stands,
// and a request has had its 済 or 取消.
func (c *Case) Closed() bool {
	awaitsDone := c.ledger.Request && !c.ledger.Group && c.State() != Done
	return c.Due().IsZero() && c.Alarm() == "" && !c.ledger.Reviewing && !awaitsDone
}

func (f Fact) nameless() Fact {
	if f.Person != "" {
		f.Person = forgotten
	}
	if f.Note != "" && f.Note != NoteWithheld {
		f.Note = forgotten
	}
	return f
}

// Forget removes every person's name, note and address from a closed case, and its attachments.
func (c *Case) Forget() {
	l := &c.ledger
	l.ReplyTo, l.Files = "", nil
	for _, d := range l.Duties {
		for i, fact := range d.Heard {
			d.Heard[i] = fact.nameless()
		}
		for i, fact := range d.Facts {
			d.Facts[i] = fact.nameless()
			// A part follows from the words, so each peer would otherwise be told again.
			for _, p := range d.Peers {
				if part := noticeOf(d, d.Facts[i], p.Gateway).Part(); !slices.Contains(p.Knows, part) {
					p.Knows = append(p.Knows, part)
				}
			}
		}
	}
	l.Deliveries = slices.DeleteFunc(l.Deliveries, func(d *delivery) bool { return d.Parcel.Kind == File })
	for _, d := range l.Deliveries {
		d.Parcel.Fact = d.Parcel.Fact.nameless()
		for _, a := range d.Attempts {
			a.Address = ""
		}
	}
}

// AsHeld returns a fact as the case has it, so that a replay cannot bring back what was forgotten.
func (c *Case) AsHeld(fact Fact) Fact {
	if slices.ContainsFunc(c.ledger.Duties, func(d *duty) bool { return slices.Contains(d.Facts, fact.nameless()) }) {
		return fact.nameless()
	}
	return fact
}
