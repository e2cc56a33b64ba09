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
	floor     int      // see store.Floor
	cluster   *cluster // nil unless the store is shared
	claims    atomic.Int64

	fragments channels.Fragments
	changes   *changes
	lastHeard sync.Map // of time.Time, by peerKey
	incidents atomic.Pointer[[]store.Incident]

	timersChanged signal
	timersWake    atomic.Int64 // Unix milliseconds; when the timers will next be read anyway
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

	// In a cluster, a channel may be on another host, or roam to whichever process is holding its lease.
	elsewhere, roams bool
	holding          atomic.Bool
	remote           atomic.Pointer[channelReport]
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
	if o.Store.Shared() {
		e.cluster, e.changes.shared = newCluster(), true
	}
	for _, c := range o.Channels {
		l := &link{Channel: c, work: make(signal, workers), urgentWork: newSignal(), news: newSignal(), probes: make(chan probeOrder, maxProbes)}
		if e.cluster != nil {
			l.elsewhere, l.roams = c.Host != "" && c.Host != o.Site.Host, c.Host == "" && c.Exclusive()
		}
		e.links = append(e.links, l)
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
	if err := e.openLinks(ctx); err != nil {
		e.leave(ctx)
		return nil, err
	}
	e.run(context.WithoutCancel(ctx))
	return e, nil
}

func (e *Engine) openLinks(ctx context.Context) error {
	if e.cluster != nil {
		if err := e.join(ctx); err != nil {
			return err
		}
	}
	if len(e.cluster.members()) == 0 {
		e.noteDowntime(ctx)
	}
	for i, l := range e.links {
		if !l.opensHere() {
			continue
		}
		if err := l.Open(host{e, l.Name}); err != nil {
			return errors.Join(fmt.Errorf("channels.%s: %w", l.Name, err), closeLinks(e.links[:i]))
		}
	}
	return nil
}

// opensHere reports whether the channel is open from this process's start to its stop.
func (l *link) opensHere() bool { return !l.elsewhere && !l.roams }

func (e *Engine) run(ctx context.Context) {
	sending, interrupt := context.WithCancel(ctx)
	ctx, e.stop = context.WithCancel(ctx)
	e.interrupt = interrupt
	e.running.Go(func() { e.writeNotes(ctx) })
	e.running.Go(func() { e.watchWays(ctx) })
	e.running.Go(func() { e.watchDirectory(ctx) })
	e.running.Go(func() { e.recordHealth(ctx) })
	e.running.Go(func() { e.whileHolding(ctx, choresLease, e.doChores) })
	e.running.Go(func() {
		// A full disk must not keep the gateway from starting and saying so.
		if e.cluster == nil && !e.persist(ctx, "resume the outbox", e.resumeOutbox) {
			return
		}
		s := shift{taking: ctx, sending: sending, recording: ctx, loops: &e.running}
		for _, l := range e.links {
			if l.roams {
				e.running.Go(func() { e.roam(s, l) })
			} else if l.opensHere() {
				e.startDispatch(s, l)
			}
		}
	})
}

// doChores does, until ctx ends, the work that one process does for all.
func (e *Engine) doChores(ctx context.Context) {
	var chores sync.WaitGroup
	defer chores.Wait()
	chores.Go(func() { e.watchTimers(ctx) })
	chores.Go(func() { e.watchSearch(ctx) })
	chores.Go(func() { e.watchPeriods(ctx) })
	chores.Go(func() { e.watchClock(ctx) })
	chores.Go(func() { e.watchScans(ctx, store.Signature, host.verifySignature) })
	chores.Go(func() { e.watchScans(ctx, store.Decoding, host.decodeScan) })
	chores.Go(func() { e.watchScans(ctx, store.OCR, host.suggest) })
	for e.cluster != nil && e.persist(ctx, "settle abandoned sends", e.resumeOutbox) {
		select {
		case <-ctx.Done():
			return
		case <-e.cluster.sweep:
		}
	}
}

// Stop lets sends under way finish until ctx ends, then closes the channels.
// Whatever is left is in the store for the next start.
func (e *Engine) Stop(ctx context.Context) error {
	e.stop()
	defer e.interrupt()
	defer context.AfterFunc(ctx, e.interrupt)()
	e.running.Wait()
	defer e.leave(ctx)
	return closeLinks(e.links)
}

func closeLinks(links []*link) (err error) {
	for _, l := range links {
		if l.opensHere() {
			err = errors.Join(err, l.Close())
		}
	}
	return err
}

func (e *Engine) link(name string) *link {
	if i := slices.IndexFunc(e.links, func(l *link) bool { return l.Name == name }); i >= 0 {
		return e.links[i]
	}
	return nil
}

// longestQueueing bounds the wait for a turn at the store.
const longestQueueing = 30 * time.Second

// write runs one transaction.
func (e *Engine) write(ctx context.Context, work store.Work) error {
	ctx, cancel := context.WithTimeout(ctx, longestQueueing)
	defer cancel()
	if e.cluster == nil {
		return e.store.Write(ctx, work)
	}
	return e.store.Write(ctx, func(ctx context.Context, tx *store.Tx) error {
		if err := e.followIncidents(ctx, tx.Queries); err != nil {
			return err
		}
		return work(ctx, tx)
	})
}

// persist tries a write at least once, and again until it succeeds or ctx ends.
func (e *Engine) persist(ctx context.Context, what string, work store.Work) bool {
	for pause := retryPause; ; pause = min(2*pause, idlePause) {
		err := e.write(context.WithoutCancel(ctx), work)
		if err == nil {
			return true
		}
		if errors.Is(err, store.ErrAway) { // the beat has said so, and its end must not be slept through
			pause = retryPause
		} else {
			e.log.Error().Err(err).Msg("cannot " + what)
		}
		if !signal(nil).wait(ctx, pause) {
			return false
		}
	}
}

// guard turns a panic into an error, so that one bad input stops no queue.
func guard(f func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal fault: %v", fault)
		}
	}()
	return f()
}
