package engine

import (
	"context"
	"math"
	"sync"

	"denrei/codecs/message"
	"denrei/routing"
)

// A narrow channel holds many sends at once, so that it can choose among them
// packet by packet and one silent peer holds up no other. These bound them.
const (
	mostFiles   = 2
	mostRoutine = 48
	mostSends   = 128
)

var errWithdrawn = message.Phrase{JA: "不要になったため中止", EN: "stopped, since it is no longer needed"}

func (e *Engine) dispatchNarrow(s shift, l *link) {
	for s.taking.Err() == nil {
		c, found := e.claim(s, l, l.work, l.underWay.worstRank(), nil)
		if !found {
			continue
		}
		withdrawable, ended := l.underWay.add(s.sending, c)
		s.loops.Go(func() {
			defer l.work.raise()
			defer ended()
			e.record(s, e.attempt(withdrawable, l, c))
		})
	}
}

// underWay is the sends that a narrow channel holds.
type underWay struct {
	mu    sync.Mutex
	sends map[attemptKey]context.CancelCauseFunc
	files int
}

type attemptKey struct {
	id      message.ID
	attempt int
}

func (u *underWay) worstRank() int {
	u.mu.Lock()
	defer u.mu.Unlock()
	switch {
	case len(u.sends) >= mostSends:
		return -1
	case len(u.sends) >= mostRoutine:
		return urgentRank
	case u.files >= mostFiles:
		return routing.Send{Priority: message.C}.Rank()
	}
	return math.MaxInt32
}

func (u *underWay) add(parent context.Context, c claimed) (ctx context.Context, ended func()) {
	ctx, cancel := context.WithCancelCause(parent)
	key, files := attemptKey{c.Case, c.Attempt}, 0
	if c.Parcel.Kind == routing.File || c.Bulky {
		files = 1
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.sends == nil {
		u.sends = map[attemptKey]context.CancelCauseFunc{}
	}
	u.sends[key], u.files = cancel, u.files+files
	return ctx, func() {
		cancel(nil)
		u.mu.Lock()
		defer u.mu.Unlock()
		delete(u.sends, key)
		u.files -= files
	}
}

// withdraw stops a send whose parcel has arrived another way, and so saves its airtime.
func (u *underWay) withdraw(id message.ID, attempt int) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if cancel := u.sends[attemptKey{id, attempt}]; cancel != nil {
		cancel(errWithdrawn)
	}
}
