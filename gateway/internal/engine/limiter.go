package engine

import (
	"sync"
	"time"

	"golang.org/x/time/rate"

	"denrei/channels/fair"
	"denrei/codecs/message"
)

// limiter bounds each sender's rate. All unknown senders share one allowance.
// Priority S has a larger one of its own, so routine traffic cannot use it up.
type limiter struct {
	perMinute int
	turns     *fair.Turns
	copying   *fair.Turns
	mu        sync.Mutex
	buckets   map[bucket]*rate.Limiter
	rooms     map[string]*fair.Turns // by channel
}

type bucket struct {
	sender string
	kind   allowance
}

type allowance int

const (
	ordinary allowance = iota
	urgent
	receipts
	probeAnswers
)

func newLimiter(perMinute int) *limiter {
	return &limiter{perMinute: perMinute, turns: fair.NewTurns(mostReading), copying: fair.NewTurns(1), buckets: map[bucket]*rate.Limiter{}, rooms: map[string]*fair.Turns{}}
}

func allowanceFor(priority message.Priority) (kind allowance, times int) {
	if priority == message.S {
		return urgent, 5
	}
	return ordinary, 1
}

func (l *limiter) allow(sender string, priority message.Priority) bool {
	kind, times := allowanceFor(priority)
	return l.take(bucket{sender, kind}, rate.Limit(times*l.perMinute)/60, times*l.perMinute)
}

// exhausted reports whether allow would refuse, and uses nothing up.
func (l *limiter) exhausted(sender string, priority message.Priority) bool {
	kind, _ := allowanceFor(priority)
	l.mu.Lock()
	defer l.mu.Unlock()
	b := l.buckets[bucket{sender, kind}]
	return b != nil && b.Tokens() < 1
}

// allowReceipt bounds the receipts for one sender's free text, far above what a person types.
func (l *limiter) allowReceipt(sender string) bool {
	const atOnce, thenEvery = 30, 6 * time.Minute
	return l.take(bucket{sender, receipts}, rate.Every(thenEvery), atOnce)
}

// allowAnswer bounds the airtime that replayed probes can draw from us.
func (l *limiter) allowAnswer(peer string) bool {
	const atOnce, thenEvery = 10, 10 * time.Second
	return l.take(bucket{peer, probeAnswers}, rate.Every(thenEvery), atOnce)
}

func (l *limiter) take(key bucket, refill rate.Limit, size int) bool {
	if l.perMinute == 0 {
		return true
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.buckets[key] == nil {
		l.buckets[key] = rate.NewLimiter(refill, size)
	}
	return l.buckets[key].Allow()
}
