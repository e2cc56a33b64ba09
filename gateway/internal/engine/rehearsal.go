package engine

import (
	"math"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/intake"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Rehearsal lends a drill the parts of an engine that need no store and no
// goroutine, so that it weighs evidence and lists ways with the daemon's own code.
type Rehearsal struct{ e *Engine }

type rehearsalClock func() time.Time

func (c rehearsalClock) now() time.Time             { return c() }
func (rehearsalClock) toWall(t time.Time) time.Time { return t }

// Rehearse makes one for a site's Node, Region and Directory. The channels are never opened.
// The reader is costly to make, so all gateways share one; it is copied, and not changed.
func Rehearse(site *config.Site, shared *intake.Reader, ladder []config.Channel, now func() time.Time) Rehearsal {
	e := &Engine{site: site, self: site.Node.ID, wayOpened: newSignal(), probes: &probes{reports: map[string]peerReport{}}}
	for _, c := range ladder {
		e.links = append(e.links, &link{Channel: c})
	}
	e.health, e.metrics = newHealth(rehearsalClock(now), e.wayOpened), newMetrics(e)
	// Only whether a body has a pair is asked here. The drill seals its own frames.
	pairs := map[string]*auth.Pairs{}
	for _, body := range site.Directory.Bodies() {
		if body.HasGateway() && body.ID != e.self {
			pairs[body.ID] = &auth.Pairs{}
		}
	}
	reader := new(*shared)
	reader.Follow(e.self, func(bool) (phase string, open bool) { return "", true })
	e.roster.Store(&roster{site: site, reader: reader, view: view.Site{Forms: site.Region.Forms()}, keys: &keyring{pairs: pairs}})
	return Rehearsal{e}
}

// Network is what routing may know of the channels.
func (r Rehearsal) Network(queuedBytes func(channel string) int) routing.Network {
	return network{r.e, queuedBytes}
}

// InReach is for routing.Router.
func (r Rehearsal) InReach(evenDown bool) []string { return r.e.inReach(evenDown) }

// Report takes a channel's evidence.
func (r Rehearsal) Report(channel string, evidence channels.Evidence) {
	host{r.e, channel}.Report(evidence)
}

// Weigh takes what a decision shows about the peers.
func (r Rehearsal) Weigh(decision routing.Decision) { r.e.weigh(decision) }

// Missed notes a probe that drew no answer.
func (r Rehearsal) Missed(channel, peer string) { r.e.health.missedProbe(channel, peer) }

// Believe takes a peer's word on its own channels.
func (r Rehearsal) Believe(channel, peer string, probe wire.Probe) {
	r.e.believe(peer, peerReport{Via: channel, Channels: probe.Channels})
}

// State is that of a channel or, if one is named, of a peer on it.
func (r Rehearsal) State(channel, peer string) channels.State {
	if peer == "" {
		return r.e.health.state(channel)
	}
	return r.e.health.peerState(channel, peer)
}

// Teller decides whom one channel probes.
type Teller struct {
	teller
	e *Engine
	l *link
}

// Teller makes that of a narrow channel.
func (r Rehearsal) Teller(channel string) *Teller { return &Teller{e: r.e, l: r.e.link(channel)} }

// HasNews reports whether another channel has fallen or returned since the last Round.
func (t *Teller) HasNews() bool { return t.e.othersDown(t.l) != t.told }

// Round gives each probe that is due to send.
func (t *Teller) Round(send func(peer string, probe wire.Probe)) {
	for _, o := range t.round(t.e, t.l) {
		send(o.to, o.Probe)
	}
}

// Signals reports whether health has changed, and whether a way has opened, since it was last called.
func (r Rehearsal) Signals() (changed, wayOpened bool) {
	raised := func(s signal) bool {
		if len(s) == 0 {
			return false
		}
		<-s
		return true
	}
	return raised(r.e.health.changed), raised(r.e.wayOpened)
}

// TakeOpened is the event for the stalled cases, once Signals has said that a way has opened.
func (r Rehearsal) TakeOpened() routing.WayOpened { return r.e.health.openings.take(false) }

// About is what routing needs to know of a message. Content is given if it came in a frame.
func (r Rehearsal) About(m *message.Message, content []byte) routing.About {
	return r.e.about(&store.Record{Message: *m, Content: content})
}

// Copies lists who gets a copy of a message that goes by the region's routes, during an incident.
func (r Rehearsal) Copies(m *message.Message) []string {
	record := &store.Record{Message: *m}
	r.e.reader().Address(record)
	return record.Copies
}

// Read unpacks another gateway's copy.
func (r Rehearsal) Read(c wire.Copy, from string, priority message.Priority) (*message.Message, error) {
	record, err := r.e.reader().Copy(c, from, priority, r.e.health.clock.now())
	if err != nil {
		return nil, err
	}
	return &record.Message, nil
}

// Notice is a fact as the wire has it.
func (Rehearsal) Notice(f routing.Fact, addressee string) wire.Notice { return noticeOf(f, addressee) }

// Fact undoes Notice.
func (r Rehearsal) Fact(n wire.Notice) routing.Fact { return r.e.factOf(n) }

// Admits gives the worst rank that a channel takes from the outbox while it has
// so many sends under way, and the rank up to which Traits.Abreast does not apply.
func (Rehearsal) Admits(narrow bool, underWay int) (worst, urgent int) {
	routine, all := workers, workers+1
	if narrow {
		routine, all = mostRoutine, mostSends
	}
	switch {
	case underWay >= all:
		return -1, urgentRank
	case underWay >= routine:
		return urgentRank, urgentRank
	}
	return math.MaxInt32, urgentRank
}
