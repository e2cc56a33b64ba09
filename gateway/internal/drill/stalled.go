package drill

import (
	"cmp"
	"slices"
	"time"

	"denrei/routing"
)

// stalled indexes the cases that wait for a way to open. The daemon steps them
// all and routing ignores most; a drill cannot afford that.
type stalled struct {
	byPeer map[string]map[*held]bool
	// byRelay gives, for those that any gateway might relay, the time from which it may.
	byRelay map[*held]time.Time
}

func (s *stalled) update(h *held) {
	was := h.waits
	if h.waits = h.Waits(); !slices.Equal(was.Peers, h.waits.Peers) {
		for _, peer := range was.Peers {
			delete(s.byPeer[peer], h)
		}
		for _, peer := range h.waits.Peers {
			if s.byPeer[peer] == nil {
				s.byPeer[peer] = map[*held]bool{}
			}
			s.byPeer[peer][h] = true
		}
	}
	if !h.waits.AnyRelay.IsZero() {
		s.byRelay[h] = h.waits.AnyRelay
	} else if !was.AnyRelay.IsZero() {
		delete(s.byRelay, h)
	}
}

// wokenBy lists, oldest first, the cases that an event concerns.
func (s *stalled) wokenBy(opened routing.WayOpened, now time.Time) (woken []*held) {
	for peer, cases := range s.byPeer {
		if len(opened.Peers) == 0 || slices.Contains(opened.Peers, peer) {
			for h := range cases {
				woken = append(woken, h)
			}
		}
	}
	for h, from := range s.byRelay {
		if !now.Before(from) {
			woken = append(woken, h)
		}
	}
	slices.SortFunc(woken, func(a, b *held) int { return cmp.Compare(a.serial, b.serial) })
	return slices.Compact(woken)
}
