package routing

import (
	"slices"
	"time"

	"denrei/codecs/message"
)

const (
	// What is not an unread message or an answer is given up, visibly, after this long.
	patience = 72 * time.Hour
	// A sender that misses a receipt asks again, so an old one is not worth keeping.
	receiptPatience = time.Hour
	// What an amateur link could not carry waits for lines that may take weeks to mend.
	restPatience = 30 * 24 * time.Hour
	// A letter that nothing hangs on may bounce this often: each fax is paid for.
	courtesyTries = 3
)

// delivery is one parcel on its way up the ladder.
type delivery struct {
	Parcel   Parcel     `json:"parcel"`
	Started  time.Time  `json:"started"`
	Attempts []*attempt `json:"attempts,omitempty"` // the latest on each way
	Round    int        `json:"round,omitempty"`
	RetryAt  time.Time  `json:"retry_at,omitzero"`
	Stalled  bool       `json:"stalled,omitempty"` // a whole round has passed without success
	Done     bool       `json:"done,omitempty"`
	Trail    []string   `json:"trail,omitempty"`
	// Courtesy parcels are letters to people; they are never framed or relayed.
	Courtesy    bool `json:"courtesy,omitempty"`
	MayHaveLeft bool `json:"may_have_left,omitempty"`
	// Partial is true from when it first goes with something withheld until its Rest is started.
	Partial bool `json:"partial,omitempty"`
	GivenUp bool `json:"given_up,omitempty"`

	// Relays is how often a relay has taken it, the last time at RelayedAt.
	Relays    int       `json:"relays,omitempty"`
	RelayedAt time.Time `json:"relayed_at,omitzero"`
	// Near is true while a gateway that comes back is no use as a relay.
	Near bool `json:"near,omitempty"`
	// Mailer is the one Next by which a body with no gateway may get it as a new message.
	Mailer string `json:"mailer,omitempty"`

	// For a receipt or a frame in transit: how the frame came, and how often it has come again.
	CameBy     string `json:"came_by,omitempty"`
	CameFrom   string `json:"came_from,omitempty"`
	Repeats    int    `json:"repeats,omitempty"`
	DirectOnly bool   `json:"direct_only,omitempty"`
}

type attempt struct {
	Number   int     `json:"number"`
	Channel  string  `json:"channel"`
	Address  string  `json:"address"`
	Next     string  `json:"next"`
	Framed   bool    `json:"framed,omitempty"`
	Narrow   bool    `json:"narrow,omitempty"`
	Round    int     `json:"round,omitempty"`
	Tries    int     `json:"tries"`
	Outcome  Outcome `json:"outcome,omitempty"`
	Held     bool    `json:"held,omitempty"` // the relay gave its receipt
	Doubtful bool    `json:"doubtful,omitempty"`
	Likely   bool    `json:"likely,omitempty"`
	Repeats  bool    `json:"repeats,omitempty"` // an earlier try on this way may have arrived
	// A letter that is refused with its attachments is tried once more without them.
	WithFiles    bool `json:"with_files,omitempty"`
	WithoutFiles bool `json:"without_files,omitempty"`
	// The ladder waits for this attempt until Due, which is Wait after it was taken.
	Wait time.Duration `json:"wait"`
	Due  time.Time     `json:"due,omitzero"`
}

// mayHaveArrived is false only if every try is known to have failed. A narrow link can fail with the frame already across.
func (a *attempt) mayHaveArrived() bool {
	return a.Repeats || a.Held || a.Narrow && a.Framed || a.Outcome != Failed && a.Outcome != Refused
}

func (d *delivery) any(fits func(*attempt) bool) bool { return slices.ContainsFunc(d.Attempts, fits) }

// letterTaken leaves out a letter that was only put on the air: nobody may have been listening.
func (d *delivery) letterTaken() bool {
	return d.any(func(a *attempt) bool { return !a.Framed && !a.Narrow && a.Outcome == Accepted })
}

func (d *delivery) due() time.Time {
	due := d.RetryAt
	for _, a := range d.Attempts {
		due = earlier(due, a.Due)
	}
	return due
}

func (s *step) delivery(parcel Parcel) *delivery {
	return find(s.Deliveries, func(d *delivery) bool { return d.Parcel == parcel })
}

// start begins to deliver a parcel. It returns nil if that is under way already.
func (s *step) start(parcel Parcel) *delivery {
	if old := s.delivery(parcel); old != nil && !old.Done {
		return nil
	}
	d := &delivery{Parcel: parcel, Started: s.now}
	s.Deliveries = append(slices.DeleteFunc(s.Deliveries, func(old *delivery) bool { return old.Parcel == parcel }), d)
	return d
}

// write begins a letter, if the body has any address that people read.
func (s *step) write(parcel Parcel) {
	if slices.ContainsFunc(s.Network.Ways(parcel.To), func(w Way) bool { return !w.Framed }) {
		if d := s.start(parcel); d != nil {
			d.Courtesy = true
		}
	}
}

// rest stops the ladder, and lets what is in the outbox go.
func (d *delivery) rest() {
	d.Done, d.Stalled, d.RetryAt = true, false, time.Time{}
	for _, a := range d.Attempts {
		a.Due = time.Time{}
	}
}

// finish stops the ladder and takes back what has not been sent.
func (s *step) finish(d *delivery) {
	d.rest()
	for _, a := range d.Attempts {
		if a.Outcome == "" {
			s.out.Withdrawn = append(s.out.Withdrawn, a.Number)
		}
	}
}

// matters reports whether a life may hang on a delivery: it is a message that
// nobody has read, or the answer to a request. Such a one raises an alarm
// when it stalls, and is never given up.
func (l *ledger) matters(d *delivery) bool {
	owner := l.duty(d.Parcel.Addressee)
	switch {
	case owner == nil:
		return false
	case d.Parcel.Kind == Copy, d.Parcel.carriesMessage() && l.Formless: // of free text, an open link carries nothing
		return !d.Courtesy && !l.settled(owner) && !owner.responded(d.Parcel.To) && !owner.informed(d.Parcel.To)
	case d.Parcel.Kind == Notice && d.Parcel.Fact.Kind == cancelled: // or a helicopter flies for nothing
		return owner.answerOf(d.Parcel.To).Kind == accepted
	case d.Parcel.Kind != Notice || !d.Parcel.Fact.IsAnswer() || l.closed(owner):
		return false
	}
	p := owner.peer(d.Parcel.To)
	return d.Parcel.To == l.Sender && (p == nil || !p.Guessed) || p != nil && p.Upstream && !p.Guessed
}

// needless reports whether events have overtaken a copy.
func (s *step) needless(d *delivery) bool {
	if d.Parcel.Kind != Copy {
		return d.Parcel.Kind == Rest && s.Replaced
	}
	owner := s.duty(d.Parcel.Addressee)
	h := owner.holder(d.Parcel.To)
	switch {
	case s.closed(owner):
		return true
	case d.Parcel.Reminder > 0:
		return s.settled(owner) || owner.responded(h.Body) && !s.Request && s.Call == 0
	case owner.responded(h.Body):
		// Its gateway still gets the message, so that its inbox is whole.
		return d.Courtesy || h.Stored || !s.Directory.hasGateway(h.Body)
	case d.Courtesy:
		return false
	case h.Stored, owner.taken(h.Body) && !h.Mailed:
		return true
	}
	// The first addressee gets its copy even when another has dealt with it.
	return s.settled(owner) && h.Body != owner.Addressee && !owner.informed(h.Body)
}

// ended records how a send ended.
func (s *step) ended(d *delivery, a *attempt, outcome Outcome) {
	a.Outcome = outcome
	s.noteAttempt(map[Outcome]EntryKind{Accepted: EntryTaken, Failed: EntryFailed, Refused: EntryFailed, Unknown: EntryUnknown, Unconfirmed: EntryUnconfirmed}[outcome], d, a)
	d.MayHaveLeft = d.MayHaveLeft || outcome == Accepted || outcome == Unknown || outcome == Unconfirmed
	if outcome == Accepted && !a.Framed && d.Parcel.Kind == Copy && !d.Courtesy {
		owner := s.duty(d.Parcel.Addressee)
		// A letter that was on its way out when the message was cancelled is followed by that news.
		if h := owner.holder(d.Parcel.To); !h.Mailed {
			h.Mailed = true
			if i := slices.IndexFunc(owner.Facts, func(f Fact) bool { return f.Kind == cancelled }); i >= 0 && s.Call == 0 {
				s.write(noticeOf(owner, owner.Facts[i], h.Body))
			}
		}
		if fact := (Fact{Kind: Taken, Body: d.Parcel.To}); !a.Narrow && !s.Directory.hasGateway(d.Parcel.To) && !owner.taken(d.Parcel.To) {
			owner.Facts, d.Stalled = append(owner.Facts, fact), false
		}
	}
	awaitsReceipt := !d.Courtesy && d.Parcel.Kind != Receipt
	switch {
	case d.Done:
	case outcome == Accepted && !awaitsReceipt:
		d.rest()
	case outcome == Accepted, outcome == Unknown && a.Framed && !a.Narrow && awaitsReceipt: // on a narrow way, asking is cheaper than waiting
		a.Due = s.now.Add(a.Wait)
		d.Stalled = d.Stalled && (a.Framed || a.Narrow || s.Directory.hasGateway(d.Parcel.To))
	default:
		a.Due = time.Time{}
	}
}

func (s *step) bounced(d *delivery, a *attempt, forGood bool) {
	a.Outcome, a.Due = Failed, time.Time{}
	if forGood || d.Courtesy && !s.matters(d) && a.Tries >= courtesyTries {
		a.Outcome = Refused
	}
	s.noteAttempt(EntryBounced, d, a)
	if !a.Framed && !d.letterTaken() {
		d.Done = false
	}
}

// arrived handles the receipt of the parcel's own addressee.
func (s *step) arrived(d *delivery, channel string) {
	if d.Parcel.Kind == Copy {
		owner := s.duty(d.Parcel.Addressee)
		s.markStored(owner, owner.holder(d.Parcel.To), channel)
	} else if !d.Done {
		s.out.Entries = append(s.out.Entries, Entry{Kind: EntryStored, Parcel: d.Parcel.Kind, To: d.Parcel.To, Channel: channel})
	}
	s.finish(d)
}

func (d *delivery) patience() time.Duration {
	switch {
	case d.Parcel.Kind == Receipt:
		return receiptPatience
	case d.Parcel.Kind == Rest && !d.Courtesy:
		return restPatience
	}
	return patience
}

func (s *step) outOfPatience(d *delivery) bool {
	return d.Stalled && s.now.Sub(d.Started) >= d.patience() && !s.matters(d)
}

// pause is the wait between two rounds. It grows, so that a dead link is not
// hammered; a link that comes back ends it at once.
func (s *step) pause(d *delivery) time.Duration {
	doubling := min(s.Policy.ReceiptWithin, 10*time.Second) << min(d.Round, 16)
	switch {
	case !s.isKnownDown(d):
		return min(doubling, s.usualPause(d))
	case s.matters(d):
		return min(doubling, s.longestPause(d))
	}
	return s.longestPause(d)
}

// isKnownDown is true if every direct way is down in a manner that ends with a WayOpened.
func (s *step) isKnownDown(d *delivery) bool {
	mayWork := func(w Way) bool { return !w.ChannelDown && (!w.PeerDown || !w.Framed) }
	return !d.Courtesy && !slices.ContainsFunc(s.waysFor(d.Parcel, d.Parcel.To), mayWork)
}

func (s *step) usualPause(d *delivery) time.Duration {
	if s.priorityOf(d) == message.S {
		return 2 * time.Minute
	}
	return 10 * time.Minute
}

// longestPause grows with the age of all but an unread message: thousands of parcels may wait for an office that is gone.
func (s *step) longestPause(d *delivery) time.Duration {
	switch age := s.now.Sub(d.Started); {
	case d.Parcel.Kind == Rest:
	case !s.matters(d):
		return min(max(s.usualPause(d), age), 12*time.Hour)
	case d.Parcel.Kind == Notice: // an answer, which is repeated for ever
		return min(max(s.usualPause(d), age/12), time.Hour)
	}
	return s.usualPause(d)
}

// prune forgets the oldest finished receipts and reminders of a case that has
// been alarming for long. The chronology keeps their story.
func (s *step) prune() {
	const most = 64
	excess := len(s.Deliveries) - most
	s.Deliveries = slices.DeleteFunc(s.Deliveries, func(d *delivery) bool {
		if excess > 0 && d.Done && (d.Parcel.Kind == Receipt || d.Parcel.Reminder > 0) {
			excess--
			return true
		}
		return false
	})
}
