package link

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"denrei/channels"
	"denrei/codecs/wire"
)

const (
	maxRemembered = 1024
	// A peer that has fallen silent gets this many polls, with no data: the frequency is needed for those who answer.
	knocks = 4
)

// keeper is a station's limits, its health and its gateway.
type keeper interface {
	Allow(urgent bool, bytes int, airtime time.Duration) error
	unanswered()
	receive(ctx context.Context, frame []byte) error
	fragments() channels.Fragments
}

// station is the protocol at one end of one medium. It reads no clock but
// now, and sends nothing: its caller asks it for the next packet.
type station struct {
	Profile
	self   wire.Name
	keeper keeper
	now    func() time.Time
	dice   *rand.Rand

	transfers []*transfer     // oldest first
	attempts  map[uint32]byte // the serial last used for each frame
	answers   []*answer       // oldest first
	stored    map[uint32]*receivedFrame

	airEnds time.Time     // when what the modem has been given should have left
	late    time.Duration // how long reports have lately taken
	lossy   float64       // the share of recent polls that drew none
	others  map[uint32]rival
	// silent lists the peers on a shared frequency that have not answered since a transfer to them was given up.
	silent map[wire.Name]bool

	lastActive, lastUrgent time.Time
}

func newStation(self string, profile Profile, k keeper, now func() time.Time, seed uint64) station {
	return station{
		Profile: profile, self: wire.NameOf(self), keeper: k, now: now, lastActive: now(), lastUrgent: now(),
		dice:     rand.New(rand.NewPCG(seed, 0)), //nolint:gosec // it only spreads retries
		attempts: map[uint32]byte{}, others: map[uint32]rival{}, silent: map[wire.Name]bool{}, stored: map[uint32]*receivedFrame{},
	}
}

func (s *station) active(urgent bool) {
	if s.lastActive = s.now(); urgent {
		s.lastUrgent = s.lastActive
	}
}

// packet is something to transmit.
type packet struct {
	to     string
	data   []byte
	urgent bool
	// of fails if the packet cannot be transmitted. If ends is set, it is done once that has been.
	of   *transfer
	ends bool
}

func (s *station) add(out channels.Outbound, done func(error)) *transfer {
	t := newTransfer(out, s.Profile)
	if t.done = done; s.silent[t.to] && !t.Final && len(t.Frame) > s.reportSize() {
		t.whole, t.asks = false, true
	}
	previous, again := s.attempts[t.id]
	if !again {
		previous = byte(s.dice.UintN(serials) & 0xff)
	}
	if len(s.attempts) >= maxRemembered {
		clear(s.attempts)
	}
	t.serial = (previous + 1) % serials
	s.attempts[t.id], s.transfers = t.serial, append(s.transfers, t)
	return t
}

// end gives a transfer its result, unless it has one.
func (s *station) end(t *transfer, result error) {
	if i := slices.Index(s.transfers, t); i >= 0 {
		s.transfers = slices.Delete(s.transfers, i, i+1)
		t.done(result)
	}
}

func (s *station) endAll(result error) {
	for len(s.transfers) > 0 {
		s.end(s.transfers[0], result)
	}
}

// next returns the packet to transmit now, or else when to ask again, which is zero if nothing is pending.
func (s *station) next() (p *packet, wake time.Time) {
	now := s.now()
	soon := func(t time.Time) {
		if t.After(now) && (wake.IsZero() || t.Before(wake)) {
			wake = t
		}
	}
	listening := false
	for _, t := range slices.Clone(s.transfers) {
		if !t.overdue.IsZero() && !now.Before(t.overdue) {
			s.missed(t)
		}
		soon(t.overdue)
		soon(t.notBefore)
		listening = listening || s.Shared && !t.overdue.IsZero()
	}
	for _, a := range s.answers {
		soon(a.due)
	}
	if free := s.airEnds.Add(s.Pause - s.Queue); now.Before(free) {
		soon(free)
		return nil, wake
	}
	if p := s.nextAnswer(); p != nil {
		return p, now
	}
	var best *transfer
	for _, t := range s.transfers {
		ready := t.spare > 0 || !listening && t.overdue.IsZero() && !now.Before(t.notBefore)
		if ready && (best == nil || t.compare(best) < 0) {
			best = t
		}
	}
	if best == nil {
		return nil, wake
	}
	return s.nextOffer(best), now
}

// nextOffer returns nil if a limit has ended the transfer instead.
func (s *station) nextOffer(t *transfer) *packet {
	o := t.take(s.Profile)
	p := &packet{to: t.To, data: o.bytes(), urgent: t.Urgent, of: t, ends: o.bare}
	if err := s.occupy(p); err != nil {
		s.end(t, err)
		return nil
	}
	if !o.poll {
		return p
	}
	if t.spare > 0 {
		t.spare--
	} else if s.Shared && !t.whole && (t.asks || len(t.unsent) == 0 || !t.answered) {
		// Nothing more can be sent until a report comes, and a poll is cheaper than a wait.
		t.spare = int(min(6*s.lossy, 3))
	}
	if t.talked, t.roundEnded = 0, true; t.began.IsZero() {
		t.began = s.now()
	}
	s.await(t)
	return p
}

// occupy books the airtime of a packet, if the limits allow it.
func (s *station) occupy(p *packet) error {
	if err := s.keeper.Allow(p.urgent, len(p.data), s.OnAir(len(p.data))); err != nil {
		return err
	}
	s.active(p.urgent)
	if now := s.now(); s.airEnds.Before(now) || s.Queue == 0 {
		s.airEnds = now.Add(s.Lead)
	}
	s.airEnds = s.airEnds.Add(s.serializing(len(p.data)))
	return nil
}

func (s *station) await(t *transfer) {
	t.pollEnded[t.round] = s.airEnds
	t.overdue = s.airEnds.Add(max(s.answerTime(), s.late+s.late/4))
}

// transmitted takes the medium's word on a packet.
func (s *station) transmitted(p *packet, err error) {
	if s.Confirmed || s.airEnds.Before(s.now()) { // the medium knows better than our estimate
		s.airEnds = s.now()
	}
	switch {
	case p.of == nil:
	case err != nil || p.ends:
		s.end(p.of, err)
	case !p.of.overdue.IsZero():
		s.await(p.of)
	}
}

func (s *station) missed(t *transfer) {
	t.overdue, t.spare, t.misses = time.Time{}, 0, t.misses+1
	s.lossy += (1 - s.lossy) / 4
	if t.misses >= s.Tries || t.misses >= knocks && s.silent[t.to] {
		if s.Shared && len(s.silent) < maxRemembered {
			s.silent[t.to] = true
		}
		s.keeper.unanswered()
		s.end(t, channels.Failure(channels.Unanswered, "相手局から応答がありません", "the far station does not answer"))
		return
	}
	// A lost poll rarely means lost data, so the transfer goes on. But it does not go on for long into silence.
	const blindBursts = 2
	t.asks = t.asks || t.misses >= blindBursts && (!t.answered || t.misses >= s.Tries/2)
	if !s.Shared {
		return
	}
	s.startBackOff(t)
}

// reported applies a report, and tells whether it was meant for this station.
func (s *station) reported(r report) bool {
	_, ours := s.attempts[r.transfer]
	for _, t := range slices.Clone(s.transfers) {
		if t.id != r.transfer && (r.rider == nil || !rides(r, t)) || t.whole && !r.stored {
			continue
		}
		ours = true
		delete(s.silent, t.to)
		round, awaited := r.round, !t.overdue.IsZero()
		if r.stored {
			round = t.round
		}
		if ended := t.pollEnded[round]; !ended.IsZero() && (awaited || !r.stored) {
			s.late = min(max(s.now().Sub(ended), s.late-s.late/4), 4*(s.answerTime()+s.Burst))
		}
		switch {
		case r.stored:
			s.end(t, nil)
		case !t.learn(r):
			continue
		case t.stalls >= 2*s.Tries:
			s.end(t, channels.Failure(channels.Unanswered, "相手局は応答しますが、受信が進みません", "the far station answers, but receives nothing more"))
		case s.Shared && !t.Urgent:
			t.notBefore = s.now().Add(s.Turnaround / 3) // a gap in which another station may break in
		}
		if awaited {
			s.lossy -= s.lossy / 8
			s.pollHasLeft(t.pollEnded[round])
		}
	}
	return ours
}

func rides(r report, t *transfer) bool {
	header, _ := wire.ReadHeader(r.rider) // checked by readReport
	return t.id>>riderShift == r.transfer>>riderShift && header.From == t.to
}

// pollHasLeft corrects our estimate for a medium that is faster than it was said to be.
func (s *station) pollHasLeft(expected time.Time) {
	if early := expected.Sub(s.now()); early > 0 && !s.airEnds.Before(expected) {
		s.airEnds = s.airEnds.Add(-early)
	}
}
