package wire

import (
	"encoding/binary"
	"errors"
	"slices"

	"denrei/codecs/message"
)

// ErrNewer means that a frame is authentic but of a kind that this version
// does not know. It must get no receipt, so that its sender keeps it.
var ErrNewer = errors.New("wire: the frame is from a newer version")

// Payload is a Copy, Receipt, Notice, File, Forward, Want or Probe.
type Payload interface{ encode(Header) []byte }

// Label is what a Receipt echoes: the message, and which of its parcels.
type Label struct {
	ID message.ID
	// Part is 0 for the first copy to an addressee. Otherwise it is chosen by
	// the sender, and means nothing to the receiver.
	Part uint32
}

// Copy gives a message to a holder.
type Copy struct {
	Label
	From      Name   // the body that wrote it
	To        []Name // its first addressees
	Addressee Name   // the first addressee whose duty this is
	Holder    Name   // who is to act: the addressee, or one it was escalated to
	Trail     []Name // gateways that handed it on for want of a way to the holder
	Reminder  int
	// Partial says that text or personal fields were withheld from an unfit
	// link; a later, whole copy replaces this one.
	Partial bool
	// Story is the answers so far and the holder's turn, so that it is never asked for more than is left.
	Story   []Notice
	Content []byte // from Pack; passed on byte for byte
}

// Receipt says that the frame's sender has stored a parcel.
type Receipt struct{ Label }

// File carries the bytes of an attachment that a Copy listed.
type File struct {
	Label
	Index int
	Data  []byte
}

// Forward carries a frame that is sealed for another gateway.
type Forward struct {
	Label
	Trail []Name // the gateways that it has passed, the origin first
	Frame []byte
	// Bulky marks an attachment that nobody has asked for: it waits for a wide link.
	Bulky bool
}

// Want asks for a message's attachments, even over a narrow link.
type Want struct{ Label }

// Payload kinds, and the item numbers of each.
const (
	kindCopy = iota + 1
	kindReceipt
	kindNotice
	kindFile
	kindForward
	kindWant
	kindProbe

	itemPart = 1

	itemFrom      = 2
	itemTo        = 3
	itemAddressee = 4
	itemHolder    = 5
	itemTrail     = 6
	itemReminder  = 7
	itemPartial   = 8
	itemNews      = 9
	itemBody      = 10
	itemSerial    = 11
	itemPerson    = 12
	itemNote      = 13
	itemIndex     = 14
	itemBulky     = 15
	itemBy        = 16
	itemShares    = 17
	itemStory     = 18
)

// assemble writes kind, id, the items, and then the bulk, which runs to the end.
// The items' length shares the kind's varint, so a bare receipt spends nothing on it.
func assemble(kind uint64, label Label, w items, bulk []byte) []byte {
	if label.Part != 0 {
		w.bytes(itemPart, binary.BigEndian.AppendUint32(nil, label.Part))
	}
	return slices.Concat(binary.AppendUvarint(nil, uint64(len(w))<<4|kind), label.ID[:], w, bulk)
}

func (c Copy) encode(h Header) []byte {
	var w items
	w.name(itemFrom, c.From, h.From)
	w.name(itemHolder, c.Holder, h.To)
	w.name(itemAddressee, c.Addressee, c.Holder)
	w.names(itemTo, c.To, c.Addressee)
	w.names(itemTrail, c.Trail)
	w.count(itemReminder, c.Reminder)
	w.mark(itemPartial, c.Partial)
	for _, n := range c.Story {
		w.bytes(itemStory, n.items(h))
	}
	return assemble(kindCopy, c.Label, w, c.Content)
}

func (r Receipt) encode(Header) []byte { return assemble(kindReceipt, r.Label, nil, nil) }

func (f File) encode(Header) []byte {
	var w items
	w.count(itemIndex, f.Index)
	return assemble(kindFile, f.Label, w, f.Data)
}

func (f Forward) encode(h Header) []byte {
	var w items
	w.names(itemTrail, f.Trail, h.From)
	w.mark(itemBulky, f.Bulky)
	return assemble(kindForward, f.Label, w, f.Frame)
}

func (w Want) encode(Header) []byte { return assemble(kindWant, w.Label, nil, nil) }

func decodePayload(h Header, body []byte) (Payload, error) {
	var label Label
	first, rest, ok := cutVarint(body)
	if !ok || len(rest) < len(label.ID) {
		return nil, ErrMalformed
	}
	label.ID, rest = message.ID(rest), rest[len(label.ID):]
	if first>>4 > uint64(len(rest)) {
		return nil, ErrMalformed
	}
	l, bulk := readList(rest[:first>>4]), rest[first>>4:]
	if part := l.bytes(itemPart); len(part) == 4 {
		label.Part = binary.BigEndian.Uint32(part)
	} else if part != nil {
		return nil, ErrMalformed
	}

	var payload Payload
	switch first & 0x0f {
	case kindCopy:
		c := Copy{Label: label, From: l.name(itemFrom, h.From), Holder: l.name(itemHolder, h.To), Content: bulk}
		c.Addressee = l.name(itemAddressee, c.Holder)
		c.To, c.Trail = l.names(itemTo, c.Addressee), l.names(itemTrail)
		c.Reminder, c.Partial = l.count(itemReminder), l.flag(itemPartial)
		for _, entry := range l.each(itemStory) {
			n, err := decodeNotice(h, Label{}, entry)
			if err != nil {
				return nil, err
			}
			c.Story = append(c.Story, n)
		}
		payload = c
	case kindReceipt:
		payload = Receipt{label}
	case kindNotice:
		n, err := decodeNotice(h, label, l)
		if err != nil {
			return nil, err
		}
		payload = n
	case kindFile:
		payload = File{Label: label, Index: l.count(itemIndex), Data: bulk}
	case kindForward:
		payload = Forward{Label: label, Trail: l.names(itemTrail, h.From), Frame: bulk, Bulky: l.flag(itemBulky)}
	case kindWant:
		payload = Want{label}
	case kindProbe:
		payload = decodeProbe(label.ID, l)
	default:
		return nil, ErrNewer
	}
	if l.state.err != nil {
		return nil, l.state.err
	}
	return payload, nil
}
