package engine

import (
	"context"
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
)

// reading is an input that is ready to be stored.
type reading struct {
	work store.Work
	// unpacked is how many bytes it holds beside the input's own.
	unpacked int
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

// awaitRoom waits until the channel may hold so many bytes more, and those files, which it then may until ctx ends.
func (r rendering) awaitRoom(ctx context.Context, size int, files ...message.Attachment) error {
	for _, file := range files {
		size += file.Size
	}
	if size <= lightInput || r.link.Narrow() != nil { // a narrow channel's dispatcher counts its files
		return nil
	}
	done, err := r.limiter.roomOf(r.link.Name).Take(ctx, r.Case.String()+r.Address, int64(size))
	if err == nil {
		context.AfterFunc(ctx, done)
	}
	return err
}

func (l *limiter) roomOf(channel string) *fair.Turns {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.rooms[channel] == nil {
		l.rooms[channel] = fair.NewTurns(mostSending)
	}
	return l.rooms[channel]
}
