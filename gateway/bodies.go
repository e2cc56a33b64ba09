package gateway

import (
	"context"
	"io"
	"net/http"
	"time"

	"denrei/channels"
	"denrei/channels/fair"
)

// Handlers hold a request's body in memory, some before they know who sent it.
// Every connection may hold a small one. Larger ones take turns, one for each source.
const (
	smallBody, mostMediumBodies = 32 << 10, 4
	mediumBody, mostLargeBodies = 1<<20 + 4<<10, 1
	longestWaitForATurn         = 20 * time.Second
)

// bodiesInTurn bounds the memory that request bodies take together. Their sizes are for each handler to limit.
func bodiesInTurn(next http.Handler) http.Handler {
	steps := []bodyStep{{smallBody, fair.NewTurns(mostMediumBodies)}, {mediumBody, fair.NewTurns(mostLargeBodies)}}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ContentLength < 0 || r.ContentLength > smallBody {
			body := &queuedBody{ReadCloser: r.Body, ctx: r.Context(), source: fair.Source(r.RemoteAddr), steps: steps}
			defer body.release()
			r = r.WithContext(r.Context()) // a shallow copy, since the server still looks at its own
			r.Body = body
		}
		next.ServeHTTP(w, r)
	})
}

// bodyStep is the turn that a body needs once it is over a size.
type bodyStep struct {
	over  int
	turns *fair.Turns
}

type queuedBody struct {
	io.ReadCloser
	ctx    context.Context
	source string
	steps  []bodyStep
	read   int
	held   []func()
}

func (b *queuedBody) Read(p []byte) (int, error) {
	if len(b.steps) > 0 && b.read > b.steps[0].over {
		ctx, cancel := context.WithTimeout(b.ctx, longestWaitForATurn)
		defer cancel()
		done, err := b.steps[0].turns.Take(ctx, b.source, 1)
		if err != nil {
			return 0, channels.ErrBusy
		}
		b.steps, b.held = b.steps[1:], append(b.held, done)
	}
	n, err := b.ReadCloser.Read(p)
	b.read += n
	return n, err
}

func (b *queuedBody) release() {
	for _, done := range b.held {
		done()
	}
}
