package routing

import "time"

const maxFacts = 200

func (s *step) openDuty(addressee string) *duty {
	d := &duty{Addressee: addressee, Since: s.now, Opened: s.now, Copies: s.Copies}
	s.Duties = append(s.Duties, d)
	return d
}

func (s *step) endReview() {
	s.Reviewing, s.ReviewDue, s.ReviewOverdue = false, time.Time{}, false
}

// watch makes a body a holder without sending it anything.
func (s *step) watch(d *duty, body string) *holder {
	h := d.holder(body)
	if h == nil {
		h = &holder{Body: body, Watched: true}
		d.Holders = append(d.Holders, h)
	}
	if body == s.Self && !h.Stored {
		h.Stored = true
		s.note(EntryStored, body)
	}
	return h
}

// give makes a body a holder and starts sending it the message.
func (s *step) give(d *duty, body string, trail []string) {
	s.takeOver(d, body, trail, 0)
}

// takeOver is give, for another gateway. What that one marks as a reminder stays one: the body may have had its letter.
func (s *step) takeOver(d *duty, body string, trail []string, reminder int) {
	h := s.watch(d, body)
	if h.Watched, h.Trail = false, trail; s.Directory.hasGateway(body) {
		reminder = 0
	}
	d.Reminders = max(d.Reminders, reminder)
	s.sendCopy(d, h, reminder)
}

func (s *step) sendCopy(d *duty, h *holder, reminder int) {
	parcel := Parcel{Kind: Copy, To: h.Body, Addressee: d.Addressee, Reminder: reminder}
	if h.Body != s.Self {
		if dv := s.start(parcel); dv != nil {
			dv.Trail = h.Trail
		}
	} else if s.Sender != s.Self {
		s.write(parcel) // it is in the inbox; the desk's mailbox hears of it too
	}
}

// remind sends the message again, unless an earlier copy is still on its way.
func (s *step) remind(d *duty, h *holder) {
	for _, dv := range s.Deliveries {
		if dv.Parcel.Kind != Copy || dv.Parcel.To != h.Body || dv.Parcel.Addressee != d.Addressee || dv.Done {
			continue
		}
		if !dv.any(func(a *attempt) bool { return !a.Framed && a.Outcome == Accepted }) {
			return
		}
		s.finish(dv)
	}
	d.Reminders++
	h.Watched = false
	s.note(EntryReminded, h.Body)
	s.sendCopy(d, h, d.Reminders)
}
