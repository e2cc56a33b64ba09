package wire

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
)

// News is the kind of a Notice.
type News uint8

// The kinds of news. These numbers are on the wire.
const (
	Taken News = iota + 1 // a channel took it for a body that has no gateway
	Escalated
	Acknowledged
	Accepted
	Declined
	Done
	Cancelled
	Supplied // one body's share is done
	Passed   // it, or what is left of it, was handed on
	Asked    // a candidate was asked
	Unmet    // nobody is left to ask
)

// Notice tells another gateway what has become of a message.
type Notice struct {
	Label
	News      News
	Addressee Name
	Body      Name // who gave the response, or was given the message
	By        Name // who handed it on; zero if nobody did
	Serial    int  // orders one body's responses, or a request's turns
	Person    string
	Note      string
	// Shares is how much of each need was accepted or asked for; nil for the whole request.
	Shares map[uint32]uint32
	// Partial says that the note was withheld from an unfit link, and follows.
	Partial bool
}

func (n Notice) encode(h Header) []byte { return assemble(kindNotice, n.Label, n.items(h), nil) }

func (n Notice) items(h Header) (w items) {
	w.count(itemNews, int(n.News))
	w.name(itemBody, n.Body, h.From)
	w.name(itemAddressee, n.Addressee, n.Body)
	w.name(itemBy, n.By, Name{})
	w.count(itemSerial, n.Serial)
	w.text(itemPerson, n.Person)
	w.text(itemNote, n.Note)
	w.mark(itemPartial, n.Partial)
	var pairs []byte
	for _, key := range slices.Sorted(maps.Keys(n.Shares)) {
		pairs = binary.AppendUvarint(binary.AppendUvarint(pairs, uint64(key)), uint64(n.Shares[key]))
	}
	if len(pairs) > 0 {
		w.bytes(itemShares, pairs)
	}
	return w
}

func decodeNotice(h Header, label Label, l list) (Notice, error) {
	news := l.count(itemNews)
	if news < int(Taken) || news > int(Unmet) {
		return Notice{}, ErrNewer
	}
	n := Notice{Label: label, News: News(news), Body: l.name(itemBody, h.From), By: l.name(itemBy, Name{}), Serial: l.count(itemSerial), Partial: l.flag(itemPartial)}
	n.Addressee, n.Person, n.Note = l.name(itemAddressee, n.Body), l.text(itemPerson), l.text(itemNote)
	const mostShares = 4096
	for pairs := l.bytes(itemShares); len(pairs) > 0; {
		key, rest, _ := cutVarint(pairs)
		amount, rest, ok := cutVarint(rest)
		if !ok || key > math.MaxUint32 || amount > math.MaxUint32 || len(n.Shares) >= mostShares {
			return n, ErrMalformed
		}
		if n.Shares == nil {
			n.Shares = map[uint32]uint32{}
		}
		n.Shares[uint32(key)], pairs = uint32(amount), rest
	}
	return n, nil
}
