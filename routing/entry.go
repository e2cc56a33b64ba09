package routing

// EntryKind is what a line of the chronology records.
type EntryKind string

// The kinds of entry. They are stored, and shown in the API.
const (
	EntryRouted      EntryKind = "routed"
	EntryHeld        EntryKind = "held" // for review
	EntryAttempt     EntryKind = "attempt"
	EntryTaken       EntryKind = "taken"
	EntryFailed      EntryKind = "failed"
	EntryUnknown     EntryKind = "unknown" // it may have gone
	EntryBounced     EntryKind = "bounced"
	EntryUnconfirmed EntryKind = "unconfirmed"
	EntryRelayed     EntryKind = "relayed" // a relay stored it; the addressee has not
	EntryStored      EntryKind = "stored"
	EntryFact        EntryKind = "fact"
	EntryReminded    EntryKind = "reminded"
	EntryUnreachable EntryKind = "unreachable"
	EntryOverdue     EntryKind = "overdue"
	EntryAbandoned   EntryKind = "abandoned"
	EntryReplaced    EntryKind = "replaced"
)

// Entry is one thing that happened, for the chronology and for channel health.
type Entry struct {
	Kind    EntryKind
	Parcel  ParcelKind
	To      string // the body concerned
	Next    string // the body at the other end of the channel
	Channel string
	Fact    Fact
	ForGood bool
}

func (s *step) note(kind EntryKind, to string) {
	s.out.Entries = append(s.out.Entries, Entry{Kind: kind, To: to})
}

func (s *step) noteAttempt(kind EntryKind, d *delivery, a *attempt) {
	s.out.Entries = append(s.out.Entries, Entry{
		Kind: kind, Parcel: d.Parcel.Kind, To: d.Parcel.To, Next: a.Next, Channel: a.Channel, ForGood: a.Outcome == Refused,
	})
}

func (s *step) noteDelivery(kind EntryKind, d *delivery) {
	s.out.Entries = append(s.out.Entries, Entry{Kind: kind, Parcel: d.Parcel.Kind, To: d.Parcel.To})
}
