package link

import (
	"maps"
	"time"
)

const (
	// Another station's transfer counts as a rival for this long after it was heard.
	rivalFor = 30 * time.Second
	// No more than this are taken to be within earshot, whatever the directory lists.
	maxRivals = 64
	// Back-off windows, in exchanges of a packet and its report.
	firstWindow = 4
	lullWindow  = 10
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
	// The stale are swept out only when they are in the way: every station hears every packet.
	if key := transfer >> riderShift; foreign && (len(s.others) < maxRivals || len(s.rivals()) < maxRivals) {
		r := s.others[key]
		if now.Sub(r.heard) > rivalFor {
			r.packets = 0
		}
		s.others[key] = rival{now, r.packets + 1}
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
	stale := s.now().Add(-rivalFor)
	maps.DeleteFunc(s.others, func(_ uint32, r rival) bool { return r.heard.Before(stale) })
	return s.others
}

// startBackOff sets when a transfer may poll again. The first miss is taken
// for a loss, and the second for a crowd. After an earthquake all stations
// start together, so each then waits for its own turn; random turns would
// waste most of the air.
func (s *station) startBackOff(t *transfer) {
	rivals, packets := s.rivals(), 0
	for _, r := range rivals {
		packets += r.packets
	}
	stations := min(s.Stations, maxRivals)
	now, exchange, window := s.now(), 2*s.OnAir(s.reportSize()), stations
	draw := func(exchanges int) time.Duration {
		return time.Duration(s.dice.Int64N(int64(max(exchanges, 1)) * int64(exchange)))
	}
	switch t.backOff = (backOff{}); {
	case len(rivals) == 0 && t.answered:
		return // loss and collision look alike, but this points to loss, which waiting does not mend
	case len(rivals) > 0 && packets >= 3*len(rivals):
		window = min(window, len(rivals)) // a few long transfers are no crowd
	case t.misses == 1:
		window = min(window, firstWindow)
	case t.misses == 2 && !t.answered:
		// The turns begin once the collisions are over, and change hourly so that no station is always last.
		turn := time.Duration((int64(s.Place) + now.Unix()/3600) % int64(stations))
		if own := t.began.Add(time.Duration(stations)*exchange/3 + turn*(exchange+s.Turnaround/2)); own.After(now) {
			t.notBefore = own
			return
		}
	}
	t.backOff = backOff{ends: now.Add(draw(window)), lull: 2*exchange + draw(lullWindow)}
	if t.notBefore = t.backOff.ends; len(rivals) > 0 {
		t.notBefore = t.backOff.afterTraffic(now)
	}
}
