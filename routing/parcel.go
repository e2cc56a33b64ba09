package routing

import (
	"encoding/binary"
	"fmt"

	"denrei/codecs/message"
	"denrei/codecs/wire"
)

// ParcelKind is what a parcel holds.
type ParcelKind string

// The kinds of parcel.
const (
	Copy         ParcelKind = "copy"         // the message, or a reminder of it
	File         ParcelKind = "file"         // one of its attachments
	Notice       ParcelKind = "notice"       // a Fact about it
	Receipt      ParcelKind = "receipt"      // tells a gateway that its parcel is stored
	Confirmation ParcelKind = "confirmation" // tells the person who wrote it what was understood
	Transit      ParcelKind = "transit"      // another gateway's sealed frame
	Rest         ParcelKind = "rest"         // a copy or notice in full, after one from which something was withheld
	Want         ParcelKind = "want"         // asks a gateway for the attachments
)

// Parcel is one thing that must get to one body.
type Parcel struct {
	Kind      ParcelKind `json:"kind"`
	To        string     `json:"to"`
	Addressee string     `json:"addressee,omitempty"` // whose duty it belongs to
	Reminder  int        `json:"reminder,omitempty"`
	Fact      Fact       `json:"fact,omitzero"`
	File      int        `json:"file,omitempty"`
	// Confirms is what a Receipt is for.
	Confirms wire.Label `json:"confirms,omitzero"`
}

// carriesMessage is true for the message itself, the first time or in full.
func (p Parcel) carriesMessage() bool { return p.Kind == Copy || p.Kind == Rest && p.Fact.Kind == "" }

func (p Parcel) asReminder() Parcel {
	p.Reminder = max(p.Reminder, 1)
	return p
}

// Part is the number that a receipt for this parcel echoes. It follows from
// what the parcel says rather than from a counter, so after a restore from
// backup an old receipt cannot confirm something new.
func (p Parcel) Part() uint32 {
	if p == (Parcel{Kind: Copy, To: p.To, Addressee: p.To}) {
		return 0
	}
	return p.RelayPart()
}

// RelayPart is the number that a relay's receipt echoes. It is never 0, which
// the relay may use for its own copy of the same message.
func (p Parcel) RelayPart() uint32 {
	sum := message.DeriveID(fmt.Appendf(nil, "%s %q %q %d %s %q %d %q %q %d %s %d%s%s", p.Kind, p.To, p.Addressee, p.Reminder,
		p.Fact.Kind, p.Fact.Body, p.Fact.Serial, p.Fact.Person, p.Fact.Note, p.File, p.Confirms.ID, p.Confirms.Part, p.Fact.By, p.Fact.Shares))
	return max(binary.BigEndian.Uint32(sum[:]), 1)
}
