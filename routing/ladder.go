package routing

import (
	"cmp"
	"slices"
	"time"

	"denrei/codecs/message"
)

const (
	// maxTrail bounds what a peer with a larger hop limit can ask of us.
	maxTrail = 16
	// Even "for good" is tried again after this many rounds, about five hours
	// (one for priority S): a mailbox that was full may have been emptied.
	refusalRounds = 36
	smallParcel   = 64 // bytes, for the airtime of a receipt or notice
)

// rung is a way, and the body that it leads to.
type rung struct {
	Way
	next string
	// doubtful is true if there is reason to think that nobody is at the far end.
	doubtful bool
}

// advance moves a delivery up the ladder as far as the time allows.
func (s *step) advance(d *delivery) {
	if d.Done {
		return
	}
	if s.needless(d) {
		s.finish(d)
		return
	}
	waiting := s.expire(d)
	if s.outOfPatience(d) {
		d.GivenUp = true
		s.noteDelivery(EntryAbandoned, d)
		s.finish(d)
		return
	}
	if !d.RetryAt.IsZero() {
		if s.now.Before(d.RetryAt) {
			return
		}
		d.Round, d.RetryAt = d.Round+1, time.Time{}
	}
	if len(waiting) == 0 {
		waiting = s.climb(d, s.rungs(d))
	}
	if len(waiting) == 1 && s.wantsTwoChannels(d) {
		second := slices.DeleteFunc(s.directRungs(d), func(r rung) bool { return r.Channel == waiting[0] || r.PeerDown })
		s.climb(d, rotate(second, d.Repeats))
	}
	if len(waiting) == 0 {
		s.endRound(d)
	} else if s.isUrgent(d) && !d.any(func(a *attempt) bool { return !a.Due.IsZero() && !a.Doubtful }) {
		// Priority S does not sit out the wait for a receipt that will hardly come.
		s.climb(d, slices.DeleteFunc(s.rungs(d), func(r rung) bool { return r.doubtful }))
	}
}

// expire stops waiting for attempts whose time is up, and returns the
// channels that are still waited for.
func (s *step) expire(d *delivery) (waiting []string) {
	for _, a := range d.Attempts {
		switch {
		case a.Due.IsZero():
		case s.now.Before(a.Due):
			if !slices.Contains(waiting, a.Channel) {
				waiting = append(waiting, a.Channel)
			}
		default:
			a.Due = time.Time{}
			if a.Framed && a.Outcome != "" && !a.Held {
				s.noteAttempt(EntryUnconfirmed, d, a)
			}
		}
	}
	return waiting
}

// wantsTwoChannels holds for priority S, and for a receipt that has evidently
// been lost before: the way back may not be the way here.
func (s *step) wantsTwoChannels(d *delivery) bool {
	switch d.Parcel.Kind {
	case Receipt:
		return d.Repeats > 0
	case Transit: // its origin repeats it, so a way that is known to work is enough
		return s.isUrgent(d) && !d.any(func(a *attempt) bool { return !a.Due.IsZero() && a.Likely })
	default:
		return s.isUrgent(d) && s.matters(d)
	}
}

func (s *step) isUrgent(d *delivery) bool {
	kind := d.Parcel.Kind
	return s.priorityOf(d) == message.S && !d.Courtesy && !s.Bulky && (kind == Copy || kind == Notice || kind == Transit)
}

// priorityOf keeps the news of one priority S message from holding up the next.
// Only what a deadline or a life hangs on goes as S.
func (s *step) priorityOf(d *delivery) message.Priority {
	if s.Priority != message.S || d.Courtesy || d.Parcel.Kind != Notice || d.Parcel.Fact.Kind == accepted || d.Parcel.Fact.closes() {
		return s.Priority
	}
	if p := s.duty(d.Parcel.Addressee).peer(d.Parcel.To); p != nil && p.Upstream || s.matters(d) {
		return message.S
	}
	return message.A
}

func rotate(rungs []rung, by int) []rung {
	if len(rungs) == 0 {
		return nil
	}
	by %= len(rungs)
	return slices.Concat(rungs[by:], rungs[:by])
}

// climb takes the first rung. Letters go to all of a body's addresses on that channel at once.
func (s *step) climb(d *delivery, rungs []rung) (channels []string) {
	for i, r := range rungs {
		if first := rungs[0]; i == 0 || !first.Framed && !r.Framed && r.Channel == first.Channel {
			s.try(d, r)
			channels = []string{r.Channel}
		}
	}
	return channels
}

func (s *step) try(d *delivery, r rung) {
	resume := d.any(func(a *attempt) bool { return a.Narrow && a.Framed })
	d.Partial = d.Partial || !d.Courtesy && s.withholds(r.Way, d.Parcel)
	parcel, a := s.parcelFor(d, r), d.attemptOn(r)
	if a == nil {
		a = &attempt{}
		d.Attempts = append(d.Attempts, a)
	}
	size := s.sizeOf(d.Parcel)
	wait := s.Policy.ReceiptWithin + r.Backlog + time.Duration(size+smallParcel)*r.PerByte
	withoutFiles := a.WithoutFiles || a.Outcome == Refused
	s.Attempts = max(s.Attempts+1, s.Floor)
	*a = attempt{
		Number: s.Attempts, Channel: r.Channel, Address: r.Address, Next: r.next, Framed: r.Framed, Narrow: r.Narrow,
		Round: d.Round, Tries: a.Tries + 1, Wait: wait, Due: s.now.Add(wait), Doubtful: r.doubtful, Likely: r.PeerUp && !r.doubtful, Repeats: a.Tries > 0 && a.mayHaveArrived(),
		WithFiles: !r.Framed && !r.Narrow && d.Parcel.carriesMessage() && len(s.Files) > 0 && !withoutFiles, WithoutFiles: withoutFiles,
	}
	s.noteAttempt(EntryAttempt, d, a)
	s.out.Sends = append(s.out.Sends, Send{
		Attempt: a.Number, Parcel: parcel, Priority: s.priorityOf(d), Channel: r.Channel, Address: r.Address,
		Framed: r.Framed, Next: r.next, Trail: d.Trail, Size: size, WithoutFiles: withoutFiles,
		Resume: resume, Bulky: s.isBulky(d.Parcel),
	})
}

func (s *step) sizeOf(p Parcel) int {
	switch {
	case p.carriesMessage(), p.Kind == Transit:
		return s.Size
	case p.Kind == File:
		return s.Files[slices.IndexFunc(s.Files, func(f Stored) bool { return f.Index == p.File })].Size
	default:
		return smallParcel + len(p.Fact.Note)
	}
}

func (s *step) endRound(d *delivery) {
	// A person sends no receipt: a letter that was taken is as far as the ladder goes.
	if d.letterTaken() && !s.Directory.hasGateway(d.Parcel.To) {
		d.rest()
		return
	}
	if d.Courtesy && !s.matters(d) && len(d.Attempts) > 0 && !d.any(func(a *attempt) bool { return a.Outcome != Refused || a.Tries < courtesyTries }) {
		d.GivenUp = true
		s.noteDelivery(EntryAbandoned, d)
		d.rest()
		return
	}
	if !d.Stalled {
		d.Stalled = true
		s.noteDelivery(EntryUnreachable, d)
	}
	d.RetryAt = s.now.Add(s.pause(d))
	if end := d.Started.Add(d.patience()); end.After(s.now) {
		d.RetryAt = earlier(d.RetryAt, end)
	}
}

func (d *delivery) attemptOn(r rung) *attempt {
	return find(d.Attempts, func(a *attempt) bool { return a.Channel == r.Channel && a.Address == r.Address && a.Next == r.next })
}

// open reports whether a rung may be tried in this round.
func (s *step) open(d *delivery, r rung) bool {
	a := d.attemptOn(r)
	switch {
	case r.ChannelDown || s.isQueued(d, r) || s.awaitsTurn(d, r, a == nil):
		return false
	case a == nil:
		return true
	case a.Outcome == Refused:
		return a.WithFiles || d.Round-a.Round >= refusalRounds
	}
	return a.Round != d.Round && a.Outcome != "" && (a.Framed || a.Outcome != Accepted)
}

// isQueued is true if the parcel still waits to cross a narrow channel. A second
// try would stand in the same queue, and lengthen the wait that prompted it.
// An urgent message may have a second, since the first may be calling into silence.
func (s *step) isQueued(d *delivery, r rung) bool {
	room := 1
	if s.isUrgent(d) && s.matters(d) {
		room = 2
	}
	for _, a := range d.Attempts {
		if a.Narrow && a.Channel == r.Channel && a.Outcome == "" {
			room--
		}
	}
	return r.Framed && room <= 0
}

// awaitsTurn is true if something else has lately been sent to a gateway that is
// down. One parcel finds out for all whether it is back; each trying for itself would jam a radio.
func (s *step) awaitsTurn(d *delivery, r rung, isFirstTry bool) bool {
	if !r.Framed || !r.PeerDown || d.cameBy(r) {
		return false
	}
	if r.next != d.Parcel.To {
		return !s.matters(d) || s.now.Sub(r.LastSearched) < s.longestPause(d)
	}
	// A server keeps it until the gateway returns, and an urgent message is worth one try anywhere.
	if isFirstTry && (!r.Narrow || s.Priority == message.S) && s.matters(d) {
		return false
	}
	turn := s.longestPause(d)
	if !r.Narrow && turn == s.usualPause(d) { // a site that expects quick receipts also looks again sooner
		turn = min(turn, 5*s.Policy.ReceiptWithin)
	}
	return s.now.Sub(r.LastTried) < turn
}

// rungs lists what to try next in this round, best first: direct ways, then a
// relay, and last the ways on which the peer is known to be down.
func (s *step) rungs(d *delivery) []rung {
	rungs := s.directRungs(d)
	cameByRelay := d.CameFrom != "" && d.CameFrom != d.Parcel.To
	if cameByRelay || !slices.ContainsFunc(rungs, func(r rung) bool { return !r.doubtful }) {
		if relay, found := s.bestRelay(d); found {
			rungs = append(rungs, relay)
		}
	}
	slices.SortStableFunc(rungs, d.compare)
	return rungs
}

func (d *delivery) cameBy(r rung) bool { return r.next == d.CameFrom && r.Channel == d.CameBy }

func (d *delivery) compare(a, b rung) int { return cmp.Compare(d.order(a), d.order(b)) }

func (d *delivery) order(r rung) int {
	switch {
	case d.cameBy(r):
		return 0
	case r.PeerDown:
		return 4
	case r.next != d.Parcel.To:
		return 3
	case !r.Framed, d.Parcel.Kind == Transit && !r.PeerUp: // it is relayed because the usual ways are failing
		return 2
	}
	return 1
}

func (s *step) directRungs(d *delivery) []rung {
	ways := s.waysFor(d.Parcel, d.Parcel.To)
	byLetter := d.Courtesy || d.Parcel.Kind == Copy || d.Parcel.carriesMessage() && !s.Directory.hasGateway(d.Parcel.To)
	replies := d.Courtesy && d.Parcel.To == s.Sender && slices.ContainsFunc(ways, func(w Way) bool { return !w.Framed && w.Address == s.ReplyTo })
	offline := s.isUrgent(d) && seemsOffline(ways)
	var rungs []rung
	for _, way := range ways {
		fits := way.Framed && !d.Courtesy || !way.Framed && byLetter
		r := rung{Way: way, next: d.Parcel.To, doubtful: way.PeerDown || offline && way.Framed && !way.Narrow}
		if fits && s.open(d, r) && (!replies || way.Address == s.ReplyTo) {
			rungs = append(rungs, r)
		}
	}
	slices.SortStableFunc(rungs, d.compare)
	return rungs
}
