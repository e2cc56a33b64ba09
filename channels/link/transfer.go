package link

import (
	"cmp"
	"time"

	"denrei/channels"
	"denrei/codecs/wire"
)

// transfer is one attempt to get one frame to one peer.
type transfer struct {
	channels.Outbound
	id     uint32
	to     wire.Name
	serial byte
	// A whole transfer is one packet, which the frame's own header addresses.
	whole bool
	done  func(error)

	unsent spans // what is not known to be held, and has not been sent since that was learnt
	asks   bool  // the next packet is a poll with no data
	spare  int   // polls still to send in case the first is lost
	talked time.Duration

	round      byte
	roundEnded bool              // its poll has gone, so more data starts another
	pollEnded  [rounds]time.Time // when each round's poll should have left the air
	began      time.Time         // when its first poll was sent
	overdue    time.Time         // when the awaited report is; zero if none is awaited
	notBefore  time.Time
	backOff    backOff

	answered bool
	misses   int // polls in a row that drew no report
	stalls   int // reports in a row that showed no progress
	mostHeld int
}

func newTransfer(out channels.Outbound, p Profile) *transfer {
	t := &transfer{Outbound: out, id: transferOf(out.Frame), to: wire.NameOf(out.Peer)}
	header, err := wire.ReadHeader(out.Frame)
	t.whole = err == nil && header.To == t.to && len(out.Frame)+int(bit(!p.Confirmed, wholeOverhead)) <= p.Packet
	t.unsent = spans{{To: len(out.Frame)}}
	// Asking costs about as much as sending a packet or two again.
	t.asks = out.Resume && len(out.Frame) > 2*p.Packet
	return t
}

// compare puts first the transfer that should have the next packet.
func (t *transfer) compare(other *transfer) int {
	// A small frame never waits for a large one of its own rank, nor one that
	// is being answered for one whose peer may be gone.
	return cmp.Or(cmp.Compare(t.Rank, other.Rank), cmp.Compare(bit(!t.whole, 1), bit(!other.whole, 1)), cmp.Compare(t.silence(), other.silence()))
}

func (t *transfer) silence() int {
	if t.answered {
		return 0
	}
	return t.misses
}

// take returns the transfer's next packet.
func (t *transfer) take(p Profile) offer {
	o := offer{to: t.to, whole: t.whole, bare: t.whole && p.Confirmed, urgent: t.Urgent, final: t.Final, serial: t.serial}
	o.Transfer = t.id
	switch {
	case t.whole:
		o.Data, o.poll = t.Frame, !o.bare
	case t.asks || t.spare > 0 || len(t.unsent) == 0:
		o.poll = true
	default:
		if t.roundEnded {
			t.round, t.roundEnded = (t.round+1)%rounds, false
		}
		o.Offset = t.unsent[0].From
		end := min(t.unsent[0].To, o.Offset+p.Packet-fragmentOverhead-len(appendInt(nil, o.Offset)))
		o.Data, o.Last = t.Frame[o.Offset:end], end == len(t.Frame)
		t.unsent, t.talked = t.unsent.without(spanOf(o.Fragment)), t.talked+p.serializing(len(o.Data))+p.Pause
		o.poll = len(t.unsent) == 0 || t.talked >= p.Burst
	}
	o.round = t.round
	return o
}

// learn takes in a report, and tells whether it answers the latest poll. An
// older one says nothing of what has been sent since.
func (t *transfer) learn(r report) (current bool) {
	t.answered, t.misses = true, 0
	current = r.round == t.round && t.roundEnded
	if current {
		known := channels.Span{To: len(t.Frame)}
		if r.some {
			known.To = min(known.To, r.held.end())
		}
		t.unsent = t.unsent.with(known)
	}
	t.unsent = t.unsent.without(r.held...)
	if held := r.held.size(); held > t.mostHeld {
		t.mostHeld, t.stalls = held, 0
	} else if current && !t.overdue.IsZero() {
		t.stalls++
	}
	if current {
		if len(t.unsent) == 0 { // it holds every byte, so it has missed which is the last
			t.unsent = spans{{From: len(t.Frame) - 1, To: len(t.Frame)}}
		}
		t.asks, t.spare, t.overdue, t.notBefore = false, 0, time.Time{}, time.Time{}
	}
	return current
}
