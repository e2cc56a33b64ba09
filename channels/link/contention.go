package link

import (
	"maps"
	"time"
)

const (
	// Another station's transfer counts as a rival for this long after it was heard.
	rivalFor  = 30 * time.Second
	maxRivals = 64
	// The back-off window is one exchange for each station, since after an
	// earthquake all report at once. Priority S first tries this narrow one.
	urgentWindow = 4
	lullWindow   = 16
)

// rival is a transfer between other stations.
type rival struct {
	heard   time.Time
	packets int
}

// backOff is a pause after a poll that drew no report.
type backOff struct {
	ends time.Time
	// It ends sooner if the frequency, having been busy, stays silent for lull: the crowd has gone.
	lull time.Duration
}

func (b backOff) afterTraffic(now time.Time) time.Time { return now.Add(min(b.lull, b.ends.Sub(now))) }

// heardAir allows for a packet that was on the frequency.
func (s *station) heardAir(bytes int, transfer uint32, foreign bool) {
	if !s.Shared {
		return
	}
	now := s.now()
	if key := transfer >> riderShift; foreign && len(s.rivals()) < maxRivals {
		s.others[key] = rival{now, s.others[key].packets + 1}
	}
	for _, t := range s.transfers {
		// A modem that senses the carrier has held our poll back, or the peer's its report. But no burst lasts for ever.
		if later := t.overdue.Add(s.OnAir(bytes)); !t.overdue.IsZero() && later.Sub(t.pollEnded[t.round]) < s.Burst+2*s.answerTime() {
			t.overdue = later
		}
		if foreign && t.notBefore.After(now) && t.backOff.ends.After(now) {
			t.notBefore = t.backOff.afterTraffic(now)
		}
	}
}

func (s *station) rivals() map[uint32]rival {
	maps.DeleteFunc(s.others, func(_ uint32, r rival) bool { return s.now().Sub(r.heard) > rivalFor })
	return s.others
}

func (s *station) startBackOff(t *transfer) {
	rivals, packets := s.rivals(), 0
	for _, r := range rivals {
		packets += r.packets
	}
	window := s.Stations
	if t.Urgent && t.misses == 1 {
		window = min(window, urgentWindow)
	}
	switch {
	case len(rivals) == 0 && t.answered:
		return // loss and collision look alike, but this points to loss, which waiting does not mend
	case len(rivals) > 0 && packets >= 3*len(rivals):
		window = min(window, len(rivals)) // a few long transfers are no crowd
	}
	exchange := 2 * s.OnAir(s.reportSize())
	draw := func(exchanges int) time.Duration {
		return time.Duration(s.dice.Int64N(int64(max(exchanges, 1)) * int64(exchange)))
	}
	t.backOff = backOff{ends: s.now().Add(draw(window)), lull: 2*exchange + draw(lullWindow)}
	if t.notBefore = t.backOff.ends; len(rivals) > 0 {
		t.notBefore = t.backOff.afterTraffic(s.now())
	}
}
