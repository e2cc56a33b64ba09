package routing

import (
	"slices"
	"time"
)

const maxFacts = 200

func (s *step) openDuty(addressee string) *duty {
	d := &duty{Addressee: addressee, Since: s.now}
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
	h := s.watch(d, body)
	h.Watched, h.Trail = false, trail
	s.sendCopy(d, h, 0)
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

// watchDeadlines escalates what is overdue, and sets each duty's next deadline.
func (s *step) watchDeadlines() {
	if s.Reviewing && !s.now.Before(s.ReviewDue) {
		s.ReviewOverdue, s.ReviewDue = true, s.now.Add(s.Policy.AcknowledgeWithin[s.Priority])
		s.note(EntryOverdue, s.Self)
	}
	for _, d := range s.Duties {
		if s.settled(d) {
			d.Due, d.AtTop = time.Time{}, false
			continue
		}
		if d.Due = s.deadline(d); !s.now.Before(d.Due) {
			s.escalate(d)
			d.Due = s.deadline(d)
		}
	}
}

func (s *step) deadline(d *duty) time.Time {
	within := s.Policy.AnswerWithin[s.Priority]
	if acknowledge := s.Policy.AcknowledgeWithin[s.Priority]; !d.state().reached(Acknowledged) && (!s.Request || acknowledge < within) {
		within = acknowledge
	}
	// The gateway that has the latest holder in its care runs the same clock.
	// It gets time to act first and say so; we act only if it has been lost.
	latest := s.latest(d)
	if latest.Body != s.Self && (latest.Stored || latest.Watched || d.taken(latest.Body) && !latest.Mailed) {
		within += min(within/2, 2*s.Policy.ReceiptWithin)
	}
	return d.Since.Add(within)
}

func (s *step) escalate(d *duty) {
	latest := s.latest(d)
	next := s.successor(d, latest)
	for _, h := range d.Holders {
		// Whoever has read a request and not answered it is reminded as well.
		if h == latest || d.responded(h.Body) {
			s.remind(d, h)
		}
	}
	d.Since = s.now
	if next == "" {
		if !d.AtTop && s.TellSender {
			s.write(noticeOf(d, Fact{Kind: Unanswered, Body: latest.Body}, s.Sender))
		}
		d.AtTop = true
		s.note(EntryOverdue, latest.Body)
		return
	}
	s.learn(d, Fact{Kind: Escalated, Body: next})
	s.give(d, next, nil)
}

// latest is the holder that the message has climbed to. A gateway may hear of
// earlier holders after later ones, so their order alone does not tell.
func (s *step) latest(d *duty) *holder {
	for _, h := range slices.Backward(d.Holders) {
		if !slices.ContainsFunc(s.Directory.successors(h.Body), func(id string) bool { return d.holder(id) != nil }) {
			return h
		}
	}
	return d.Holders[len(d.Holders)-1]
}

// successor returns who gets the message next: the latest holder's stand-in
// or, with none, the nearest body above it that does not have it yet.
func (s *step) successor(d *duty, latest *holder) string {
	for _, h := range slices.Backward(append(slices.Clone(d.Holders), latest)) {
		for _, id := range s.Directory.successors(h.Body) {
			if id != s.Sender && d.holder(id) == nil {
				return id
			}
		}
	}
	return ""
}
