package engine

import (
	"sync"

	"golang.org/x/time/rate"

	"denrei/codecs/message"
)

// limiter bounds each sender's rate. All unknown senders share one allowance.
// Priority S has a larger one of its own, so routine traffic cannot use it up.
type limiter struct {
	perMinute int
	mu        sync.Mutex
	buckets   map[bucket]*rate.Limiter
}

type bucket struct {
	sender string
	urgent bool
}

const urgentAllowance = 5 // times the ordinary one

func newLimiter(perMinute int) *limiter {
	return &limiter{perMinute: perMinute, buckets: map[bucket]*rate.Limiter{}}
}

func (l *limiter) allow(sender string, priority message.Priority) bool {
	if l.perMinute == 0 {
		return true
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	key := bucket{sender, priority == message.S}
	if l.buckets[key] == nil {
		n := l.perMinute
		if key.urgent {
			n *= urgentAllowance
		}
		l.buckets[key] = rate.NewLimiter(rate.Limit(n)/60, n)
	}
	return l.buckets[key].Allow()
}
