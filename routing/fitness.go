package routing

import "slices"

// Privacy is how far something must be kept off a link that anyone can read.
// These numbers are stored.
type Privacy int

// The degrees of privacy.
const (
	Public   Privacy = iota // ticks, counts and the names of things
	Worded                  // what someone typed freely, which may name anyone
	Personal                // a form that holds patients
	sealed                  // another gateway's ciphertext, which an amateur station may not send
)

// NoteWithheld stands in for a response's note that an open link could not
// carry. A note may qualify an answer, so its absence must not pass unseen.
const NoteWithheld = "（添え書きがありますが、この無線では送れません。条件がないか確認してください / it has a remark that this radio link may not carry; ask what it says）"

func (s *step) privacyOf(p Parcel) Privacy {
	switch {
	case p.carriesMessage(), p.Kind == Transit:
		return s.Privacy
	case p.Kind == File, p.Fact.Note != "" && p.Fact.Note != NoteWithheld:
		return max(s.Privacy, Worded)
	}
	return Public
}

// withholds reports whether a way may not carry all of a parcel.
func (s *step) withholds(way Way, p Parcel) bool {
	return way.Withholds != Public && s.privacyOf(p) >= way.Withholds
}

func (s *step) isBulky(p Parcel) bool {
	return p.Kind == File && !s.FilesWanted || p.Kind == Transit && s.Bulky
}

// waysFor lists the ways to a body that are fit for a parcel. A copy or a
// notice may take any: it goes with as much as that way allows.
func (s *step) waysFor(p Parcel, body string) []Way {
	divisible := p.Kind == Copy || p.Kind == Notice
	unfit := func(way Way) bool { return way.NoFiles && s.isBulky(p) || !divisible && s.withholds(way, p) }
	ways := s.ways
	if body != s.waysTo {
		if ways = s.Network.Ways(body); body == p.To {
			s.waysTo, s.ways = body, ways
		}
	}
	if slices.ContainsFunc(ways, unfit) {
		return slices.DeleteFunc(slices.Clone(ways), unfit)
	}
	return ways
}

// sendTheRest follows up each finished delivery that may have arrived with something withheld.
func (s *step) sendTheRest() {
	for _, d := range slices.Clone(s.Deliveries) {
		if !d.Done || !d.Partial {
			continue
		}
		d.Partial = false
		rest := Parcel{Kind: Rest, To: d.Parcel.To, Addressee: d.Parcel.Addressee, Fact: d.Parcel.Fact}
		if s.delivery(rest) == nil && !d.GivenUp {
			started := s.start(rest)
			started.Trail = d.Trail
			s.advance(started)
		}
	}
}

// complete passes the whole of a message on to all who were given only the part that we had.
func (s *step) complete(about About) {
	about.Files = s.Files
	s.describe(about)
	s.Deliveries = slices.DeleteFunc(s.Deliveries, func(d *delivery) bool { return d.Done && d.Parcel.Kind == Rest && d.Parcel.carriesMessage() })
	for _, d := range slices.Clone(s.Deliveries) {
		switch {
		case d.Parcel.Kind != Copy:
		case d.Courtesy:
			s.write(Parcel{Kind: Rest, To: d.Parcel.To, Addressee: d.Parcel.Addressee})
		case len(d.Attempts) > 0:
			d.Partial = true
		}
	}
}
