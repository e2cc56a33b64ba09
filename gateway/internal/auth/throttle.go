package auth

import (
	"errors"
	"maps"
	"net/netip"
	"sync"
	"time"
)

// ErrThrottled is the answer to too many wrong passwords.
var ErrThrottled = errors.New("auth: too many failures")

// throttle counts failures against an address, and against a name from that
// address. Never against a name alone: a stranger must not lock a clerk out in a disaster.
type throttle struct {
	mu sync.Mutex
	// clear is when each key will have worked off its failures.
	clear map[[2]string]time.Time
}

type allowance struct {
	key   [2]string
	burst time.Duration
	each  time.Duration
}

// admit counts a try as a failure, and returns how to take that back.
func (t *throttle) admit(name, from string) (refund func(), err error) {
	if address, err := netip.ParseAddr(from); err == nil && address.Unmap().Is6() {
		network, _ := address.Prefix(64) // one subscriber has them all
		from = network.String()
	}
	allowances := []allowance{{[2]string{from, name[:min(len(name), 256)]}, 5, time.Minute}, {[2]string{from}, 30, 10 * time.Second}}
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	const mostKeys = 10_000
	if len(t.clear) >= mostKeys {
		maps.DeleteFunc(t.clear, func(_ [2]string, at time.Time) bool { return at.Before(now) })
	}
	for _, a := range allowances {
		if t.clear[a.key].Sub(now) > (a.burst-1)*a.each || len(t.clear) >= 2*mostKeys {
			return nil, ErrThrottled
		}
	}
	if t.clear == nil {
		t.clear = map[[2]string]time.Time{}
	}
	for _, a := range allowances {
		t.clear[a.key] = now.Add(max(t.clear[a.key].Sub(now), 0) + a.each)
	}
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		for _, a := range allowances {
			t.clear[a.key] = t.clear[a.key].Add(-a.each)
		}
	}, nil
}
