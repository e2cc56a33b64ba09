package routing

import (
	"cmp"
	"slices"
	"time"
)

// watchDeadlines escalates what is overdue, and sets each duty's next deadline.
func (s *step) watchDeadlines() {
	if s.Reviewing && !s.now.Before(s.ReviewDue) {
		s.ReviewOverdue, s.ReviewDue = true, s.now.Add(s.Policy.AcknowledgeWithin[s.Priority])
		s.note(EntryOverdue, s.Self)
	}
	for _, d := range s.Duties {
		d.Bystander = s.isBystander(d)
		if s.timed(d) && !s.now.Before(s.deadline(d)) {
			s.escalate(d)
		}
		if d.Due, d.Nudge = (time.Time{}), (time.Time{}); s.timed(d) {
			d.Due = s.deadline(d)
			s.nudge(d)
		} else {
			d.AtTop = false
		}
	}
}

// isBystander is true when another gateway gave this one the message, and only for its own body to read or answer.
func (s *step) isBystander(d *duty) bool {
	given := slices.ContainsFunc(d.Peers, func(p *peer) bool { return p.Upstream && !p.Guessed })
	cares := slices.ContainsFunc(d.Holders, func(h *holder) bool {
		return !h.Watched && !d.informed(h.Body) && d.turn(h.Body).Kind != Asked && (s.Call == 0 || h.Body != d.Addressee)
	})
	return given && !cares && !d.Driving && !s.TellSender && s.Sender != s.Self
}

func (s *step) timed(d *duty) bool {
	return !s.settled(d) && (!d.Bystander || d.holder(s.Self) != nil && !d.informed(s.Self) && !d.answered(s.Self))
}

func (s *step) deadline(d *duty) time.Time {
	front := s.front(d)
	within, read := s.answerWithin(d), d.state().reached(Acknowledged)
	if d.turn("").Serial > 0 || len(answersIn(d)) > 0 {
		read = d.responded(front.Body) && !d.answered(front.Body)
	}
	if acknowledge := s.Policy.AcknowledgeWithin[s.Priority]; !read && (!s.Request || acknowledge < within) {
		within = acknowledge
	}
	if s.Call > 0 {
		const longest = 3 // a facility that is gone must not draw a fax each half hour for weeks
		within = s.Call << min(max(d.Reminders-2, 0), longest)
	}
	// The gateway that has the front holder in its care runs the same clock.
	// It gets time to act first and say so; we act only if it has been lost.
	elsewhere := front.Body != s.Self && (front.Stored || front.Watched || d.taken(front.Body) && !front.Mailed)
	if elsewhere && !d.Driving && !d.Bystander && !s.Group && (s.Call == 0 || front.Body != d.Addressee) {
		within += min(within/2, 2*s.Policy.ReceiptWithin)
	}
	return d.Since.Add(within)
}

// answerWithin runs to the calendar deadline, if there is one and it has not
// passed, but never leaves less time to answer than to read.
func (s *step) answerWithin(d *duty) time.Duration {
	days, byCalendar := s.Policy.AnswerBy[s.Priority]
	if end := midnight(cmp.Or(d.Opened, d.Since).Add(-s.Skew)).AddDate(0, 0, days+1).Add(s.Skew); byCalendar && end.After(d.Since) {
		return max(end.Sub(d.Since), s.Policy.AcknowledgeWithin[s.Priority])
	}
	return s.Policy.AnswerWithin[s.Priority]
}

// nudge tells the sender, once for each holder, when half the time to answer has passed with only a 了解.
func (s *step) nudge(d *duty) {
	front := s.front(d).Body
	letter := noticeOf(d, Fact{Kind: Delayed, Body: front}, s.Sender)
	if !s.TellSender || !s.pursued() || d.AtTop || !d.responded(front) || d.answered(front) || s.delivery(letter) != nil {
		return
	}
	if at := d.Since.Add(s.answerWithin(d) / 2); at.After(s.now) {
		d.Nudge = at
	} else {
		s.write(letter)
	}
}

func (s *step) escalate(d *duty) {
	front := s.front(d)
	d.Since = s.now
	if d.Driving && d.turn(front.Body).Kind == Asked {
		s.moveOn(d)
		return
	}
	next := s.successor(d)
	if d.CutOff = next != "" && s.isCutOff(d, next); d.CutOff {
		s.note(EntryOverdue, front.Body)
		return
	}
	chases := s.Call > 0 && !s.Chased && !d.Bystander && d.Reminders == 0 && !d.has(Escalated, "")
	for _, h := range d.Holders {
		// Whoever has read a request and not answered it is reminded as well.
		owes := h == front || d.responded(h.Body) || next == "" && (s.Call > 0 || d.answered(front.Body)) && slices.Contains(d.pending(), h.Body)
		if d.Bystander {
			owes = h.Body == s.Self
		}
		if owes && !d.answered(h.Body) && !d.informed(h.Body) {
			s.remind(d, h)
		}
	}
	switch {
	case chases:
		d.Reminders = max(d.Reminders, 1) // even if the first call is still on its way
	case next != "":
		d.Driving, d.Queue = false, nil
		s.takeTurn(d, Fact{Kind: Escalated, Body: next})
	case d.answered(front.Body) && len(d.pending()) == 0:
		s.learn(d, Fact{Kind: Unmet, Body: front.Body, Serial: d.turn("").Serial})
	default:
		if !d.AtTop && s.TellSender {
			s.write(noticeOf(d, Fact{Kind: Unanswered, Body: front.Body}, s.Sender))
		}
		d.AtTop = true
		s.note(EntryOverdue, front.Body)
	}
}

// isCutOff is true if the message has found no way to three holders in a row, and
// would find none to the next. Were it to climb on, the link's return would
// bring one request to every office at once, and each would set about meeting it.
func (s *step) isCutOff(d *duty, next string) bool {
	const mostUnreached = 3
	unreached := 0
	for _, dv := range s.Deliveries {
		if dv.Parcel.Addressee == d.Addressee && dv.Parcel.Kind == Copy && s.matters(dv) && dv.Stalled && dv.Relays == 0 {
			unreached++
		}
	}
	return unreached >= mostUnreached && next != s.Self && !slices.ContainsFunc(s.Network.Ways(next), func(w Way) bool { return !w.ChannelDown && !w.PeerDown })
}

// front is the holder that the message has come to. A gateway may hear of
// earlier holders after later ones, so their order alone does not tell.
func (s *step) front(d *duty) *holder {
	if turn := d.turn(""); turn.Serial > 0 && d.holder(turn.Body) != nil {
		return d.holder(turn.Body)
	}
	acts := func(id string) bool {
		return d.holder(id) != nil && (id == d.Addressee || d.turn(id).Kind != "" || !s.Request && !d.informed(id))
	}
	for _, h := range slices.Backward(d.Holders) {
		alone := !slices.ContainsFunc(d.Holders, func(other *holder) bool { return other != h && acts(other.Body) })
		if (acts(h.Body) || !h.Watched && !d.informed(h.Body)) && (alone || !slices.ContainsFunc(s.successors(h.Body), acts)) {
			return h
		}
	}
	return d.Holders[len(d.Holders)-1]
}

// successor returns who gets the message when time runs out: the front holder's
// stand-in or, with none, the nearest body after it that does not have it yet.
func (s *step) successor(d *duty) string {
	front := s.front(d).Body
	if s.Group || d.Bystander || s.Call > 0 && front != d.Addressee && d.responded(front) {
		return ""
	}
	from := []string{s.tier(d)}
	for _, h := range slices.Backward(d.Holders) {
		if d.turn("").Serial == 0 && !d.informed(h.Body) || slices.Contains(d.pending(), h.Body) {
			from = append(from, h.Body)
		}
	}
	for _, body := range from {
		for _, id := range s.successors(body) {
			if id == s.Sender && s.Call > 0 {
				return "" // the task is the caller's own
			} else if id != s.Sender && !d.answered(id) && (d.holder(id) == nil || d.informed(id)) {
				return id
			}
		}
	}
	return ""
}
