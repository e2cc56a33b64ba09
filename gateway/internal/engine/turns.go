package engine

import (
	"context"
	"runtime/debug"
	"sync"
	"time"

	"denrei/channels"
	"denrei/channels/fair"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
)

const (
	// A small mail may unpack to 30 MiB, so only so many inputs are read at
	// once. Each sender has one at a time, and so cannot take them all.
	mostReading = 2
	// An input that holds more than this once it is read keeps its turn until
	// it is stored. Lighter ones give it up, and can share a commit.
	lightInput = 256 << 10
	// The files that one channel's sends hold in memory may come to this, or to one message's.
	mostSending = 32 << 20
	// The store makes two more copies of what it writes or reads, so only one thing over this size passes at a time.
	bulk = 4 << 20
)

// reading is an input that is ready to be stored.
type reading struct {
	work store.Work
	// unpacked is how many bytes it holds beside the input's own.
	unpacked int
	// repeatable is true if work changes nothing but the store, and its sender's allowance.
	repeatable bool
}

// awaitTurn queues an input behind those of the body that it claims to be from. All strangers share one queue.
func (e *Engine) awaitTurn(ctx context.Context, in channels.Inbound) (done func(), err error) {
	claimed := in.Sender
	switch {
	case in.Format == channels.Frame:
		header, _ := wire.ReadHeader(in.Data) // none is nobody's
		claimed = e.directory().IDOf(header.From)
	case in.Format == channels.Mail && (!in.LoggedIn || in.Sender == e.self):
		claimed = ""
		if bodies := e.directory().WithEmail(mail.Sender(in.Data)); len(bodies) > 0 {
			claimed = bodies[0].ID
		}
	}
	if e.directory().Body(claimed) == nil {
		claimed = ""
	}
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	if done, err = e.limiter.turns.Take(ctx, string(in.Format)+"/"+claimed, 1); err != nil {
		return nil, channels.ErrBusy
	}
	return done, nil
}

// awaitRoom waits until the channel may hold so many bytes more, and those
// files, which it then may until ctx ends. loaded says that they have been read from the store.
func (r rendering) awaitRoom(ctx context.Context, size int, files ...message.Attachment) (loaded func(), err error) {
	for _, file := range files {
		size += file.Size
	}
	if size > lightInput && r.link.Narrow() == nil { // a narrow channel's dispatcher counts its files
		done, err := r.limiter.roomOf(r.link.Name).Take(ctx, r.Case.String()+r.Address, int64(size))
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, done)
	}
	return r.limiter.awaitCopying(ctx, size)
}

// awaitCopying waits until so many bytes may pass through the store. done may be called more than once.
func (l *limiter) awaitCopying(ctx context.Context, size int) (done func(), err error) {
	if size <= bulk {
		return func() {}, nil
	}
	next, err := l.copying.Take(ctx, "", 1)
	return sync.OnceFunc(func() {
		debug.FreeOSMemory() // SQLite's copies are outside Go's heap, and cannot reuse its garbage
		next()
	}), err
}

func (l *limiter) roomOf(channel string) *fair.Turns {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.rooms[channel] == nil {
		l.rooms[channel] = fair.NewTurns(mostSending)
	}
	return l.rooms[channel]
}
