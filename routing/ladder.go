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
	// In one round, this many relays that are near or known to be up are
	// tried, and one other, so that in time every gateway has its turn.
	nearRelaysPerRound = 3
	// Even "for good" is tried again after this many rounds, about five hours
	// (one for priority S): a mailbox that was full may have been emptied.
	refusalRounds = 36
	smallParcel   = 64 // bytes, for the airtime of a receipt or notice
)

// rung is a way, and the body that it leads to.
type rung struct {
	Way
	next string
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
	case File, Rest, Want:
		return false
	default:
		return s.Priority == message.S && !d.Courtesy && !s.Bulky
	}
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
	a := d.attemptOn(r)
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
		Round: d.Round, Tries: a.Tries + 1, Wait: wait, Due: s.now.Add(wait),
		WithFiles: !r.Framed && !r.Narrow && d.Parcel.carriesMessage() && len(s.Files) > 0 && !withoutFiles, WithoutFiles: withoutFiles,
	}
	s.noteAttempt(EntryAttempt, d, a)
	s.out.Sends = append(s.out.Sends, Send{
		Attempt: a.Number, Parcel: d.Parcel, Priority: s.Priority, Channel: r.Channel, Address: r.Address,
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
	d.RetryAt = s.now.Add(s.pause(d.Round))
}

func (d *delivery) attemptOn(r rung) *attempt {
	return find(d.Attempts, func(a *attempt) bool { return a.Channel == r.Channel && a.Address == r.Address && a.Next == r.next })
}

// open reports whether a rung may be tried in this round.
func (d *delivery) open(r rung) bool {
	a := d.attemptOn(r)
	if r.ChannelDown || a == nil {
		return !r.ChannelDown
	}
	if a.Outcome == Refused {
		return a.WithFiles || d.Round-a.Round >= refusalRounds
	}
	return a.Round != d.Round && a.Outcome != "" && (a.Framed || a.Outcome != Accepted)
}

// rungs lists what is left to try in this round, best first: direct ways,
// then relays, and last the ways on which the peer is known to be down.
func (s *step) rungs(d *delivery) []rung {
	rungs := s.directRungs(d)
	cameByRelay := d.CameFrom != "" && d.CameFrom != d.Parcel.To
	if len(rungs) == 0 || rungs[0].PeerDown || cameByRelay {
		rungs = append(rungs, s.relayRungs(d)...)
	}
	slices.SortStableFunc(rungs, func(a, b rung) int { return cmp.Compare(d.order(a), d.order(b)) })
	return rungs
}

func (d *delivery) order(r rung) int {
	switch {
	case r.next == d.CameFrom && r.Channel == d.CameBy:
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
	var rungs []rung
	for _, way := range ways {
		fits := way.Framed && !d.Courtesy || !way.Framed && byLetter
		if r := (rung{way, d.Parcel.To}); fits && d.open(r) && (!replies || way.Address == s.ReplyTo) {
			rungs = append(rungs, r)
		}
	}
	slices.SortStableFunc(rungs, func(a, b rung) int { return cmp.Compare(d.order(a), d.order(b)) })
	return rungs
}

// relayRungs lists one way to each gateway that might pass the parcel on.
func (s *step) relayRungs(d *delivery) []rung {
	to := d.Parcel.To
	if d.Courtesy || d.DirectOnly || len(d.Trail) >= s.Policy.HopLimit || d.letterTaken() && !s.Directory.hasGateway(to) {
		return nil
	}
	tried, tries := map[string]bool{}, map[string]int{}
	for _, a := range d.Attempts {
		if a.Next != to {
			tried[a.Next], tries[a.Next] = tried[a.Next] || a.Round == d.Round, tries[a.Next]+a.Tries
		}
	}
	neighbours := slices.Concat([]string{d.CameFrom}, s.Directory.successors(to), s.Directory.successors(s.Self))
	var near, far []rung
	nearLeft, farLeft, seen := nearRelaysPerRound, 1, map[string]bool{s.Self: true, to: true}
	for _, gateway := range slices.Concat(neighbours, s.Directory.gateways) {
		if seen[gateway] || !s.Directory.hasGateway(gateway) || slices.Contains(d.Trail, gateway) {
			continue
		}
		seen[gateway] = true
		ways := s.waysFor(d.Parcel, gateway)
		isNear := slices.Contains(neighbours, gateway) || slices.ContainsFunc(ways, func(w Way) bool { return w.PeerUp })
		r, found := d.bestWayTo(gateway, ways)
		switch {
		case tried[gateway] && isNear:
			nearLeft--
		case tried[gateway]:
			farLeft--
		case found && isNear:
			near = append(near, r)
		case found:
			far = append(far, r)
		}
	}
	leastTried := func(rungs []rung, most int) []rung {
		slices.SortStableFunc(rungs, func(a, b rung) int { return cmp.Compare(tries[a.next], tries[b.next]) })
		return rungs[:min(len(rungs), max(most, 0))]
	}
	return append(leastTried(near, nearLeft), leastTried(far, farLeft)...)
}

// bestWayTo picks the way to a relay that has worked, or else the least tried.
func (d *delivery) bestWayTo(gateway string, ways []Way) (best rung, found bool) {
	cost := func(r rung) int {
		tries := 0
		if a := d.attemptOn(r); a != nil && !a.Held {
			tries = a.Tries
		}
		return 5*tries + d.order(r)
	}
	for _, way := range ways {
		if r := (rung{way, gateway}); way.Framed && d.open(r) && (!found || cost(r) < cost(best)) {
			best, found = r, true
		}
	}
	return best, found
}
