// Package engine is the running gateway. Every input takes one path:
// channel, codec, one transaction (message, decision, outbox), dispatcher, channel.
package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"denrei/channels"
	"denrei/codecs/wire"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/store"
)

// Options is what an engine is made of.
type Options struct {
	Site     *config.Site
	Channels []config.Channel // in the ladder's order
	Key      wire.PrivateKey
	Store    *store.Store
	Log      zerolog.Logger
	// Wall reads the wall clock. Tests replace it to make it jump.
	Wall func() time.Time
	// LookupTXT asks DNS, for DKIM. With nil, no signature is checked.
	LookupTXT func(ctx context.Context, name string) ([]string, error)
}

// Engine runs one gateway.
type Engine struct {
	site      *config.Site // as it was at the start; see roster for the directory
	self      string
	store     *store.Store
	log       zerolog.Logger
	key       wire.PrivateKey
	roster    atomic.Pointer[roster]
	lookupTXT func(ctx context.Context, name string) ([]string, error)
	links     []*link
	clock     *clock
	health    *health
	limiter   *limiter
	metrics   *metrics
	probes    *probes
	floor     int // see store.Floor

	fragments channels.Fragments
	changes   *changes
	lastHeard sync.Map // of time.Time, by peerKey
	incidents atomic.Pointer[[]store.Incident]

	timersChanged signal
	wayOpened     signal
	notes         chan note

	scans               map[store.Stage]signal
	decoding, importing sync.Mutex
	showing             chan struct{} // held while a page is decoded for a browser

	stop      context.CancelFunc // ends the loops
	interrupt context.CancelFunc // cuts off sends under way
	running   sync.WaitGroup
}

// link is a channel, and the signals of its loops.
type link struct {
	config.Channel
	work, urgentWork, news signal
	underWay               underWay
	probes                 chan probeOrder
}

// signal wakes a loop. Signals that come while it is busy become one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// wait returns at the signal or after d, and reports whether ctx is still alive.
func (s signal) wait(ctx context.Context, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
	case <-s:
	case <-timer.C:
	}
	return ctx.Err() == nil
}

const (
	// A loop that the store has failed tries again after this long.
	retryPause = time.Second
	// An idle loop looks again after this long, signal or not.
	idlePause = time.Minute
)

// Start picks up whatever the store holds, opens the channels and begins work.
func Start(ctx context.Context, o Options) (*Engine, error) {
	e := &Engine{
		site: o.Site, self: o.Site.Node.ID, store: o.Store, log: o.Log, key: o.Key, changes: newChanges(), lookupTXT: o.LookupTXT, limiter: newLimiter(o.Site.PerSender),
		timersChanged: newSignal(), wayOpened: newSignal(), notes: make(chan note, maxNotes),
		scans: map[store.Stage]signal{store.Decoding: newSignal(), store.OCR: newSignal(), store.Signature: newSignal()}, showing: make(chan struct{}, 1),
	}
	for _, c := range o.Channels {
		e.links = append(e.links, &link{Channel: c, work: newSignal(), urgentWork: newSignal(), news: newSignal(), probes: make(chan probeOrder, maxProbes)})
	}
	e.metrics = newMetrics(e)
	incidents, err := o.Store.Incidents(ctx)
	if err != nil {
		return nil, err
	}
	e.incidents.Store(&incidents)
	if err := e.adoptRoster(ctx, o.Site); err != nil {
		return nil, err
	}
	if e.clock, err = startClock(ctx, o.Store, o.Wall); err != nil {
		return nil, err
	}
	if e.floor, err = o.Store.Floor(ctx); err != nil {
		return nil, err
	}
	if err := e.listOlder(ctx); err != nil {
		return nil, err
	}
	if e.health, err = loadHealth(ctx, o.Store, e.clock, e.wayOpened); err != nil {
		return nil, err
	}
	if e.fragments, err = e.loadFragments(ctx); err != nil {
		return nil, err
	}
	if e.probes, err = e.loadProbes(ctx); err != nil {
		return nil, err
	}
	e.noteDowntime(ctx)
	for i, l := range e.links {
		if err := l.Open(host{e, l.Name}); err != nil {
			return nil, errors.Join(fmt.Errorf("channels.%s: %w", l.Name, err), closeLinks(e.links[:i]))
		}
	}
	e.run(context.WithoutCancel(ctx))
	return e, nil
}

func (e *Engine) run(ctx context.Context) {
	sending, interrupt := context.WithCancel(ctx)
	ctx, e.stop = context.WithCancel(ctx)
	e.interrupt = interrupt
	e.running.Go(func() { e.writeNotes(ctx) })
	e.running.Go(func() { e.watchTimers(ctx) })
	e.running.Go(func() { e.watchWays(ctx) })
	e.running.Go(func() { e.watchDirectory(ctx) })
	e.running.Go(func() { e.watchScans(ctx, store.Signature, host.verifySignature) })
	e.running.Go(func() { e.watchSearch(ctx) })
	e.running.Go(func() { e.watchPeriods(ctx) })
	e.running.Go(func() { e.watchClock(ctx) })
	e.running.Go(func() { e.recordHealth(ctx) })
	e.running.Go(func() { e.watchScans(ctx, store.Decoding, host.decodeScan) })
	e.running.Go(func() { e.watchScans(ctx, store.OCR, host.suggest) })
	e.running.Go(func() {
		// A full disk must not keep the gateway from starting and saying so.
		if !e.persist(ctx, "resume the outbox", e.resumeOutbox) {
			return
		}
		for _, l := range e.links {
			e.startDispatch(ctx, sending, l)
		}
	})
}

// Stop lets sends under way finish until ctx ends, then closes the channels.
// Whatever is left is in the store for the next start.
func (e *Engine) Stop(ctx context.Context) error {
	e.stop()
	defer e.interrupt()
	defer context.AfterFunc(ctx, e.interrupt)()
	e.running.Wait()
	return closeLinks(e.links)
}

func closeLinks(links []*link) (err error) {
	for _, l := range links {
		err = errors.Join(err, l.Close())
	}
	return err
}

func (e *Engine) link(name string) *link {
	if i := slices.IndexFunc(e.links, func(l *link) bool { return l.Name == name }); i >= 0 {
		return e.links[i]
	}
	return nil
}

// write runs one transaction, with a deadline on the wait for its turn.
func (e *Engine) write(ctx context.Context, work store.Work) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	return e.store.Write(ctx, work)
}

// persist tries a write at least once, and again until it succeeds or ctx ends.
func (e *Engine) persist(ctx context.Context, what string, work store.Work) bool {
	for pause := retryPause; ; pause = min(2*pause, idlePause) {
		err := e.write(context.WithoutCancel(ctx), work)
		if err == nil {
			return true
		}
		e.log.Error().Err(err).Msg("cannot " + what)
		if !signal(nil).wait(ctx, pause) {
			return false
		}
	}
}
