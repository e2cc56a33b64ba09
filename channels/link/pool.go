package link

import (
	"context"
	"slices"
	"sync"
	"time"

	"denrei/channels"
	"denrei/codecs/wire"
)

// Fragments are not authenticated until they make a frame, so what they may
// occupy is bounded. Past a bound, the frame that was added to longest ago is
// dropped; its sender still has it.
const (
	poolBytes  = wire.MaxFrame + 8<<20
	poolFrames = 1024
	poolSpans  = 2048 // of one frame
	pieceCost  = 64   // bytes of bookkeeping
	// A piece waits this long for the others, as long as its sender keeps trying.
	keepUnfinished = 72 * time.Hour
	// A frame stays this long, so that a sender that missed our report need not repeat it.
	keepDelivered = time.Hour
)

// Shelf keeps a Pool's pieces across restarts.
type Shelf interface {
	// Shelve returns once the piece is on disk.
	Shelve(context.Context, channels.Fragment) error
	// Unshelve may fail in silence: what it leaves is dropped after the next start.
	Unshelve(ctx context.Context, transfer uint32)
}

// Pool implements channels.Fragments.
type Pool struct {
	shelf Shelf
	now   func() time.Time

	mu     sync.Mutex
	frames map[uint32]*assembly
	bytes  int
}

type assembly struct {
	pieces    []channels.Fragment
	held      spans
	size      int // 0 until the last piece has come
	cost      int
	touched   time.Time
	delivered bool
}

// NewPool returns a pool that holds what was shelved. With no shelf it is in memory only.
func NewPool(shelf Shelf, shelved []channels.Fragment) *Pool {
	p := &Pool{shelf: shelf, now: time.Now, frames: map[uint32]*assembly{}}
	for _, piece := range shelved {
		p.keep(piece)
	}
	return p
}

// Add implements channels.Fragments.
func (p *Pool) Add(ctx context.Context, piece channels.Fragment) (held []channels.Span, frame []byte, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if a := p.frames[piece.Transfer]; a != nil && a.contradicts(piece) {
		p.drop(ctx, piece.Transfer)
	}
	if p.frames[piece.Transfer].gains(piece) {
		p.makeRoom(ctx, piece)
		if p.shelf != nil {
			if err := p.shelf.Shelve(ctx, piece); err != nil {
				return nil, nil, err
			}
		}
		p.keep(piece)
	}
	a := p.frames[piece.Transfer]
	if a == nil {
		return nil, nil, nil
	}
	if a.size == 0 || a.held.size() < a.size {
		return a.held, nil, nil
	}
	frame = make([]byte, a.size)
	for _, piece := range a.pieces {
		copy(frame[piece.Offset:], piece.Data)
	}
	if transferOf(frame) != piece.Transfer { // a piece was damaged or forged, and nothing tells which
		p.drop(ctx, piece.Transfer)
		return nil, nil, nil
	}
	return a.held, frame, nil
}

// Delivered implements channels.Fragments.
func (p *Pool) Delivered(ctx context.Context, transfer uint32) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if a := p.frames[transfer]; a != nil && !a.delivered {
		a.delivered = true
		p.unshelve(ctx, transfer)
	}
}

func spanOf(piece channels.Fragment) channels.Span {
	return channels.Span{From: piece.Offset, To: piece.Offset + len(piece.Data)}
}

func (a *assembly) contradicts(piece channels.Fragment) bool {
	end := spanOf(piece).To
	return a.size > 0 && len(piece.Data) > 0 && end > a.size || piece.Last && end < a.held.end()
}

// gains reports whether a piece is worth keeping. a may be nil.
func (a *assembly) gains(piece channels.Fragment) bool {
	if len(piece.Data) == 0 || piece.Offset < 0 || spanOf(piece).To > wire.MaxFrame {
		return false
	}
	if a == nil {
		return true
	}
	held := a.held.with(spanOf(piece))
	return len(held) <= poolSpans && (held.size() > a.held.size() || piece.Last && a.size == 0)
}

func (p *Pool) keep(piece channels.Fragment) {
	a := p.frames[piece.Transfer]
	if a == nil {
		a = &assembly{}
		p.frames[piece.Transfer] = a
	} else if a.contradicts(piece) { // the shelf failed to drop its rival
		return
	}
	piece.Data = slices.Clone(piece.Data)
	a.pieces, a.held, a.touched = append(a.pieces, piece), a.held.with(spanOf(piece)), p.now()
	if piece.Last {
		a.size = spanOf(piece).To
	}
	a.cost += len(piece.Data) + pieceCost
	p.bytes += len(piece.Data) + pieceCost
}

func (p *Pool) makeRoom(ctx context.Context, piece channels.Fragment) {
	for len(p.frames) > 0 {
		var first uint32
		var expires time.Time
		for transfer, a := range p.frames {
			until := a.touched.Add(keepUnfinished)
			if a.delivered {
				until = a.touched.Add(keepDelivered)
			}
			if expires.IsZero() || until.Before(expires) || until.Equal(expires) && transfer < first {
				first, expires = transfer, until
			}
		}
		full := p.bytes+len(piece.Data)+pieceCost > poolBytes || len(p.frames) >= poolFrames && p.frames[piece.Transfer] == nil
		if !full && p.now().Before(expires) {
			return
		}
		p.drop(ctx, first)
	}
}

func (p *Pool) drop(ctx context.Context, transfer uint32) {
	a := p.frames[transfer]
	p.bytes -= a.cost
	delete(p.frames, transfer)
	if !a.delivered {
		p.unshelve(ctx, transfer)
	}
}

func (p *Pool) unshelve(ctx context.Context, transfer uint32) {
	if p.shelf != nil {
		p.shelf.Unshelve(ctx, transfer)
	}
}
