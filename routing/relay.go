package routing

import (
	"iter"
	"slices"
	"time"

	"denrei/codecs/message"
)

const (
	// This many gateways are asked before a round ends.
	relaysPerRound = 4
	// Relaying costs a narrow link several packets for one. With this much queued, what no life hangs on waits.
	crowded = 2 * time.Minute
)

// What counts against a relay. Each time that it has been asked adds one, so in time every gateway has its turn.
const (
	// Of a gateway that stands above neither end:
	costUnheard  = 2 // it has not been heard lately
	costDeadEnd  = 6 // it is known to have lost its wide links, or on a narrow way has reported no other
	costStranger = 3 // it is not in the addressee's area, so hardly on its radio

	costHolding  = 3 // it has had the parcel already
	costDoubtful = 12
	costDown     = 1 << 20
)

// Gateways yields the bodies that run one, in the order of the file.
func (d *Directory) Gateways() iter.Seq[*Body] {
	return func(yield func(*Body) bool) {
		for _, id := range d.gateways {
			if !yield(d.Body(id)) {
				return
			}
		}
	}
}

// mayRelay reports whether a parcel may be given to one more relay now.
func (s *step) mayRelay(d *delivery) bool {
	if d.Courtesy || d.DirectOnly || len(d.Trail) >= s.Policy.HopLimit || d.letterTaken() && !s.Directory.hasGateway(d.Parcel.To) {
		return false
	}
	return d.Relays == 0 || !s.now.Before(s.nextRelayAt(d))
}

// anyRelayFrom is when a gateway that comes back, whichever it is, may be of use to a parcel; zero if never.
func (l *ledger) anyRelayFrom(d *delivery) time.Time {
	if d.Courtesy || d.DirectOnly || d.Near {
		return time.Time{}
	}
	return l.nextRelayAt(d)
}

// nextRelayAt leaves a parcel for a while with the relay that has taken it. That
// one keeps trying, so asking one after another would put a copy in every gateway.
func (l *ledger) nextRelayAt(d *delivery) time.Time {
	if d.Relays == 0 {
		return d.Started
	}
	doublings := min(d.Relays-1, 8)
	trust := 30 * time.Minute << min(5*doublings, 10)
	if matters := l.matters(d); matters && l.Priority == message.S && d.Parcel.Kind == Copy {
		trust = min(2*time.Minute<<doublings, time.Hour)
	} else if matters {
		trust = min(10*time.Minute<<doublings, 4*time.Hour)
	}
	return d.RelayedAt.Add(trust)
}

// bestRelay picks the gateway that is likeliest to pass a parcel on, and the way to it.
func (s *step) bestRelay(d *delivery) (best rung, found bool) {
	if !s.mayRelay(d) {
		return best, false
	}
	to := d.Parcel.To
	var asked []string
	for _, a := range d.Attempts {
		if a.Next != to && a.Round == d.Round && !slices.Contains(asked, a.Next) {
			asked = append(asked, a.Next)
		}
	}
	if len(asked) >= relaysPerRound {
		return best, false
	}
	above := s.Directory.Above(to)
	area := above[:max(len(above)-1, min(len(above), 1))] // the top stands above everyone
	line, direct, least := slices.Concat([]string{d.CameFrom}, above, s.Directory.Above(s.Self)), s.waysFor(d.Parcel, to), 0
	consider := func(gateway string, inLine bool, cost int) {
		if found && cost >= least || gateway == s.Self || gateway == to || slices.Contains(asked, gateway) || slices.Contains(d.Trail, gateway) {
			return
		}
		if r, more, usable := s.wayToRelay(d, gateway, inLine, direct); usable && (!found || cost+more < least) {
			best, least, found = r, cost+more, true
		}
	}
	for _, gateway := range line {
		if s.Directory.hasGateway(gateway) {
			consider(gateway, true, 0)
		}
	}
	if d.Near = !s.matters(d) && s.hasComeNear(d, area, direct); d.Near || found && least == 0 {
		return best, found
	}
	others := s.Directory.gateways
	if s.InReach != nil {
		others = s.InReach(s.matters(d))
	}
	// Any gateway can mail a body that has none.
	var strangers []string
	for _, gateway := range others {
		switch {
		case slices.Contains(line, gateway):
		case !s.Directory.hasGateway(to) || s.isUnder(gateway, to, area):
			consider(gateway, false, 0)
		default:
			strangers = append(strangers, gateway)
		}
	}
	for _, gateway := range strangers {
		consider(gateway, false, costStranger)
	}
	return best, found
}

func (s *step) isUnder(gateway, body string, area []string) bool {
	for b := s.Directory.Body(gateway); b != nil && b.Parent != ""; b = s.Directory.Body(b.Parent) {
		if b.Parent == body || slices.Contains(area, b.Parent) {
			return true
		}
	}
	return false
}

// hasComeNear is true if this gateway is online and the parcel has been to the
// office of its addressee's area. No stranger is then likely to know a way.
func (s *step) hasComeNear(d *delivery, area []string, direct []Way) bool {
	holds := func(id string) bool {
		return id == s.Self || slices.Contains(d.Trail, id) || d.any(func(a *attempt) bool { return a.Next == id && a.Held })
	}
	online := func(w Way) bool { return w.Framed && !w.Narrow && !w.ChannelDown }
	return slices.ContainsFunc(area, holds) && slices.ContainsFunc(direct, online)
}

// wayToRelay picks the best way to one relay. It is in line if it stands above either end, or brought the frame that a receipt is for.
func (s *step) wayToRelay(d *delivery, gateway string, inLine bool, direct []Way) (best rung, least int, found bool) {
	ways := s.waysFor(d.Parcel, gateway)
	offline := seemsOffline(ways)
	for _, way := range ways {
		r := rung{Way: way, next: gateway, doubtful: way.PeerDown || s.isUrgent(d) && offline && !way.Narrow}
		if !way.Framed || way.ChannelDown || !s.open(d, r) {
			continue
		}
		if way.Backlog > crowded && !s.matters(d) && d.Parcel.Kind != Transit && !d.cameBy(r) {
			continue
		}
		deadEnd := !inLine && (way.Narrow && !way.LeadsOn || !way.Narrow && offline)
		// A neighbour on the addressee's own radio may be a way out of it. Otherwise it helps only
		// if it hears what we do not, which is worth the air once the origin insists.
		sameRadio := way.Narrow && slices.ContainsFunc(direct, func(w Way) bool { return w.Channel == way.Channel })
		if sameRadio && d.Parcel.Kind == Transit && d.Repeats == 0 && (deadEnd || d.CameBy != way.Channel) {
			continue
		}
		cost := 0
		if a := d.attemptOn(r); a != nil && !a.Held && !way.PeerUp {
			cost = a.Tries
		}
		if !inLine && !way.PeerUp {
			cost += costUnheard
		}
		if deadEnd {
			cost += costDeadEnd
		}
		switch {
		case d.cameBy(r):
			return r, 0, true
		case way.PeerDown:
			cost += costDown
		case r.doubtful:
			cost += costDoubtful
		}
		if !found || cost < least {
			best, least, found = r, cost, true
		}
	}
	if held := find(d.Attempts, func(a *attempt) bool { return a.Next == gateway && a.Held }); held != nil {
		least += costHolding + held.Tries
	}
	return best, least, found
}

// seemsOffline is true if a gateway is down on a wide channel. Its other wide ones then mostly hang on the same cable.
func seemsOffline(ways []Way) bool {
	return slices.ContainsFunc(ways, func(w Way) bool { return w.Framed && !w.Narrow && w.PeerDown })
}

// heldByRelay handles a relay's receipt, which is not the addressee's and so
// does not stop the other channels.
func (s *step) heldByRelay(d *delivery, relay, channel string) {
	a := find(d.Attempts, func(a *attempt) bool { return a.Next == relay && a.Channel == channel })
	if a == nil {
		a = find(d.Attempts, func(a *attempt) bool { return a.Next == relay })
	}
	if a == nil || a.Held {
		return
	}
	a.Held, d.MayHaveLeft, d.Relays, d.RelayedAt = true, true, d.Relays+1, s.now
	s.noteAttempt(EntryRelayed, d, a)
	switch {
	case d.Parcel.Kind == Transit:
		// Custody has passed. But a neighbour on the addressee's radio may be the only one to hear it come back.
		if d.DirectOnly = true; !slices.ContainsFunc(s.waysFor(d.Parcel, d.Parcel.To), func(w Way) bool { return w.Framed && w.Narrow }) {
			s.finish(d)
		}
	case d.Parcel.Kind == Notice && d.Parcel.Fact.isTurn():
		s.finish(d) // no receipt will come; a gateway that never hears of a turn only keeps watching
	case d.Parcel.carriesMessage() && !s.Directory.hasGateway(d.Parcel.To):
		d.DirectOnly = len(d.Trail) > 0 // only the origin asks a second relay
		owner := s.duty(d.Parcel.Addressee)
		s.meet(owner, relay)
		if d.Parcel.Kind == Rest || d.Parcel.Reminder > 0 && owner.taken(d.Parcel.To) {
			s.finish(d)
		}
	}
}

// parcelFor is the parcel as it goes on a rung. A mailbox drops no repeats, and
// gateways that are cut off from each other cannot agree on who mails it. So
// only the first that may have done so sends it as new, and any other as a reminder.
func (s *step) parcelFor(d *delivery, r rung) Parcel {
	if d.Parcel.Kind != Copy || d.Courtesy || s.Directory.hasGateway(d.Parcel.To) {
		return d.Parcel
	}
	if !d.any(func(a *attempt) bool { return a.Next == d.Mailer && a.mayHaveArrived() }) {
		d.Mailer = r.next
	}
	if d.Mailer == r.next {
		return d.Parcel
	}
	return d.Parcel.asReminder()
}
