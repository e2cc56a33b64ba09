package engine

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

const (
	beatEvery = 500 * time.Millisecond
	// A process that cannot show that it is alive lets go of its leases after
	// leaseFor, which is before the others expel it.
	leaseFor   = 4 * time.Second
	expelAfter = 5 * time.Second

	// choresLease is for what one process does for all: timers, scans, search and the sends of the dead.
	choresLease = "chores"
)

// cluster is this process among those that share a database. An engine on SQLite has none.
type cluster struct {
	hurry, sweep signal
	fence        *time.Timer // ends the leases unless a beat puts it off
	stop         context.CancelFunc
	beating      sync.WaitGroup

	mu      sync.Mutex
	leases  map[string]*lease // those that this process would like
	others  map[string]*member
	last    time.Time // of the last beat that was answered
	failure error

	incidents, peers replica
	// differ is true while another process has other settings. The rest is the beat's alone.
	differ   atomic.Bool
	digested *routing.Directory
	digest   string
}

func newCluster() *cluster {
	return &cluster{hurry: newSignal(), sweep: newSignal(), leases: map[string]*lease{}}
}

// member is another process.
type member struct {
	store.Process
	report processReport
	// silent counts only time in which the database answered us, so an outage expels nobody.
	silent time.Duration
	// fresh is true if it beat between our last two beats.
	fresh bool
}

func byID(a, b member) int { return strings.Compare(a.ID, b.ID) }

type lease struct {
	held    bool
	granted signal
	end     context.CancelFunc
}

// join makes this process known, and learns of the others, before any channel opens.
func (e *Engine) join(ctx context.Context) error {
	if err := e.checkOwner(ctx); err != nil {
		return err
	}
	c := e.cluster
	c.fence = time.AfterFunc(leaseFor, func() { c.grant(func(string) bool { return false }) })
	err := e.beat(ctx)
	beats, stop := context.WithCancel(context.WithoutCancel(ctx))
	c.stop = stop
	c.beating.Go(func() {
		for c.hurry.wait(beats, beatEvery) {
			if err := e.beat(beats); beats.Err() == nil {
				e.noteBeat(beats, err)
			}
		}
	})
	if err == nil && slices.ContainsFunc(e.links, func(l *link) bool { return l.Host == e.site.Host }) {
		err = e.becomeHost(ctx)
	}
	return err
}

// checkOwner keeps two gateways out of one database.
func (e *Engine) checkOwner(ctx context.Context) error {
	const memo = "node"
	return e.write(ctx, func(ctx context.Context, tx *store.Tx) error {
		switch owner, err := tx.Memo(ctx, memo); {
		case err != nil || owner == e.self:
			return err
		case owner != "":
			return message.Phrasef("このデータベースは別のゲートウェイ（%s）のものです", "the database is that of another gateway, %s", owner)
		}
		return tx.PutMemo(ctx, memo, e.self)
	})
}

// becomeHost waits out a predecessor that was killed. The ports then stay open
// whatever becomes of the database, since nobody else could use them.
func (e *Engine) becomeHost(ctx context.Context) error {
	select {
	case <-e.cluster.want("host/" + e.site.Host).granted:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(2 * expelAfter):
		return message.Phrasef("host が「%s」の denrei はすでに動いています。それぞれに別の host を書きます", "a denrei with the host %q is running already; give each its own", e.site.Host)
	}
}

// leave lets the others take over without waiting.
func (e *Engine) leave(ctx context.Context) {
	c := e.cluster
	if c == nil || c.stop == nil {
		return
	}
	c.stop()
	c.beating.Wait()
	c.fence.Stop()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_ = e.store.Leave(ctx) // failing that, they expel us
}

func (e *Engine) beat(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, leaseFor)
	defer cancel()
	c, began := e.cluster, time.Now()
	roll, err := e.store.Beat(ctx, e.site.Host, e.clock.now(), e.report())
	if err != nil {
		return err
	}
	c.fence.Reset(leaseFor - time.Since(began))
	e.callProcesses(roll)
	for _, p := range c.members() {
		if p.silent >= expelAfter {
			e.expel(ctx, p.Process)
		}
	}
	for _, name := range c.wanted() {
		if roll.Leases[name] == "" {
			taken, errLease := e.store.Lease(ctx, name)
			if err = errors.Join(err, errLease); taken {
				roll.Leases[name] = e.store.Process()
			}
		}
	}
	c.grant(func(name string) bool { return roll.Leases[name] == e.store.Process() && time.Since(began) < leaseFor })
	return errors.Join(err, e.follow(ctx, roll))
}

// callProcesses notes who has come, who has gone and who is silent.
func (e *Engine) callProcesses(roll store.Roll) {
	c := e.cluster
	c.mu.Lock()
	defer c.mu.Unlock()
	present := map[string]*member{}
	for _, p := range roll.Processes {
		if p.ID == e.store.Process() {
			continue
		}
		now, was := &member{Process: p}, c.others[p.ID]
		switch {
		case was == nil:
			e.log.Info().Str("host", p.Host).Msg("another process shares the database")
		case was.Beat == p.Beat:
			now.silent = was.silent + min(time.Since(c.last), 2*beatEvery)
		default:
			now.fresh = true
		}
		if was != nil && was.Report == p.Report {
			now.report = was.report
		} else {
			now.report = readReport(p.Report)
		}
		present[p.ID] = now
	}
	for id := range c.others {
		if present[id] == nil {
			c.sweep.raise()
		}
	}
	c.others, c.last = present, time.Now()
}

func (e *Engine) expel(ctx context.Context, p store.Process) {
	expelled, err := e.store.Expel(ctx, p)
	if err != nil {
		e.log.Error().Err(err).Str("host", p.Host).Msg("cannot end the sessions of a silent process")
	}
	if !expelled {
		return
	}
	e.cluster.hurry.raise()
	e.log.Warn().Str("host", p.Host).Msg("a process has gone silent; its work is taken over")
	what := message.Phrasef("%s の denrei が応答しないため、その仕事を引き継いだ", "the denrei on %s went silent, and its work was taken over", p.Host)
	e.cluster.beating.Go(func() { // a beat must never wait for a turn to write
		if err := e.write(context.WithoutCancel(ctx), func(ctx context.Context, tx *store.Tx) error {
			return e.chronicle(ctx, tx, store.Entry{Kind: "process", Phrase: what})
		}); err != nil {
			e.log.Error().Err(err).Msg("cannot record a takeover")
		}
	})
}

// noteBeat logs an outage once, and its end.
func (e *Engine) noteBeat(ctx context.Context, err error) {
	c := e.cluster
	c.mu.Lock()
	was := c.failure
	c.failure = err
	c.mu.Unlock()
	switch {
	case err != nil && was == nil:
		e.log.Error().Err(err).Msg("the database is away; senders are told to try again")
	case err == nil && was != nil:
		e.log.Info().Msg("the database is back")
		e.health.opened("")
	}
	if err == nil && errors.Is(e.store.Failure(), store.ErrAway) {
		// An idle process would otherwise go on showing the failure.
		c.beating.Go(func() { _ = e.write(ctx, func(context.Context, *store.Tx) error { return nil }) })
	}
}

// Away is why this process cannot reach a shared database, or nil.
func (e *Engine) Away() error {
	if e.cluster == nil {
		return nil
	}
	e.cluster.mu.Lock()
	defer e.cluster.mu.Unlock()
	return e.cluster.failure
}

// members lists the other processes.
func (c *cluster) members() (members []member) {
	if c == nil {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, m := range c.others {
		members = append(members, *m)
	}
	return members
}

func (c *cluster) want(name string) *lease {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.leases[name] == nil {
		c.leases[name] = &lease{granted: newSignal(), end: func() {}}
		c.hurry.raise()
	}
	return c.leases[name]
}

func (c *cluster) wanted() (names []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for name := range c.leases {
		names = append(names, name)
	}
	return names
}

func (c *cluster) grant(holds func(name string) bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for name, l := range c.leases {
		if l.held = holds(name); l.held {
			l.granted.raise()
		} else {
			l.end()
		}
	}
}

// whileHolding runs work whenever this process has a lease, until ctx ends. work's own context ends with the lease.
func (e *Engine) whileHolding(ctx context.Context, name string, work func(term context.Context)) {
	c := e.cluster
	if c == nil {
		work(ctx)
		return
	}
	for l := c.want(name); l.granted.wait(ctx, idlePause); {
		term, end := context.WithCancel(ctx)
		c.mu.Lock()
		held := l.held
		l.end = end
		c.mu.Unlock()
		if held {
			e.log.Info().Str("lease", name).Msg("this process takes over")
			work(term)
		}
		end()
	}
}
