package link

import (
	"context"
	"slices"
	"time"

	"denrei/codecs/wire"
)

const (
	// The report that a frame is stored waits this long for the gateway's own
	// receipt, so that the two share one transmission.
	receiptWait = time.Second
	// A repeat of a stored frame is answered from memory for this long.
	rememberFor = 15 * time.Minute
	maxAnswers  = 256
)

// receivedFrame is one attempt's frame, which the host has stored.
type receivedFrame struct {
	serial byte
	from   wire.Name
	at     time.Time
	// rider went with our first report, and goes with every later one: the
	// sender polls until it has heard one, so the rider needs no report of its own.
	rider    []byte
	reported bool
}

// answer is a report that is owed.
type answer struct {
	report
	to     string
	urgent bool
	due    time.Time
	frame  *receivedFrame // if it reports one as stored
}

// hear takes in a packet, and tells whether it was one for this station. After
// an error nothing has been confirmed.
func (s *station) hear(ctx context.Context, from string, data []byte) (ours bool, err error) {
	var about uint32 // all that is not ours to read counts as one transfer
	if r, ok := readReport(data); ok {
		about = r.transfer
		ours, err = s.hearReport(ctx, r)
	} else if o, ok := readOffer(data); ok {
		if about, ours = o.Transfer, o.to == s.self; ours {
			err = s.hearOffer(ctx, from, o)
		}
	}
	s.heardAir(len(data), about, !ours)
	return ours, err
}

func (s *station) hearReport(ctx context.Context, r report) (ours bool, err error) {
	if r.rider == nil {
		// With no other station to mean, a report is ours even if a restart has made us forget why.
		return s.reported(r) || !s.Shared, nil
	}
	if header, _ := wire.ReadHeader(r.rider); header.To != s.self {
		return false, nil
	}
	if err := s.deliver(ctx, r.rider); err != nil {
		return true, err
	}
	s.reported(r)
	return true, nil
}

func (s *station) deliver(ctx context.Context, frame []byte) error {
	return s.keeper.receive(ctx, slices.Clone(frame))
}

func (s *station) hearOffer(ctx context.Context, from string, o offer) (err error) {
	if s.active(o.urgent); o.bare {
		return s.deliver(ctx, o.Data)
	}
	a := &answer{report: report{transfer: o.Transfer, round: o.round}, to: from, urgent: o.urgent}
	if known := s.stored[o.Transfer]; known != nil && known.serial == o.serial && s.now().Sub(known.at) < rememberFor {
		if a.stored, a.frame = true, known; o.poll {
			s.owe(a)
		}
		return nil
	}
	frame, fragments := o.Data, s.keeper.fragments()
	if !o.whole {
		if spanOf(o.Fragment).To > s.largest() {
			return nil
		}
		if a.held, frame, err = fragments.Add(ctx, o.Fragment); err != nil {
			return err
		}
	}
	if frame == nil {
		if o.poll {
			s.owe(a)
		}
		return nil
	}
	if err := s.deliver(ctx, frame); err != nil {
		return err
	}
	fragments.Delivered(ctx, o.Transfer)
	header, err := wire.ReadHeader(frame)
	delete(s.silent, header.From)
	if a.stored, a.frame = true, s.remember(o, header.From); err == nil && !o.final {
		a.due = s.now().Add(receiptWait)
	}
	s.owe(a)
	return nil
}

func (s *station) remember(o offer, from wire.Name) *receivedFrame {
	if len(s.stored) >= maxRemembered {
		clear(s.stored) // a repeat then only reaches the gateway, which knows it too
	}
	s.stored[o.Transfer] = &receivedFrame{serial: o.serial, from: from, at: s.now()}
	return s.stored[o.Transfer]
}

func (s *station) owe(a *answer) {
	waiting := func(other *answer) bool { return a.frame != nil && other.frame == a.frame }
	if len(s.answers) < maxAnswers && !slices.ContainsFunc(s.answers, waiting) {
		s.answers = append(s.answers, a)
	}
}

func (s *station) nextAnswer() *packet {
	for _, a := range slices.Clone(s.answers) {
		receipt := s.receiptFor(a)
		if receipt == nil && s.now().Before(a.due) {
			continue
		}
		s.answers = slices.DeleteFunc(s.answers, func(other *answer) bool { return other == a })
		p := &packet{to: a.to, urgent: a.urgent}
		if receipt != nil {
			a.frame.rider, p.of, p.ends, p.urgent = receipt.Frame, receipt, true, a.urgent || receipt.Urgent
		}
		if a.frame != nil {
			a.rider, a.frame.reported = a.frame.rider, true
		}
		if p.data = a.bytes(s.reportSize()); s.occupy(p) == nil {
			return p
		}
	}
	return nil
}

// receiptFor returns a receipt that may ride with an answer, or nil.
func (s *station) receiptFor(a *answer) *transfer {
	if a.frame == nil || a.frame.reported {
		return nil
	}
	i := slices.IndexFunc(s.transfers, func(t *transfer) bool {
		return t.Rank == 0 && t.Final && t.whole && t.to == a.frame.from && !t.roundEnded && len(t.Frame)+riderOverhead <= s.Packet
	})
	if i < 0 {
		return nil
	}
	return s.transfers[i]
}
