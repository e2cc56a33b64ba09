package drill

import (
	"slices"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/intake"
	"denrei/routing"
)

// gateway stands in for the engine's store and loops. Its decisions are the real ones.
type gateway struct {
	*world
	site   *scenario.Site
	engine engine.Rehearsal
	router routing.Router
	bench  *link.Bench
	ports  []*port // in the ladder's order
	pairs  map[*scenario.Site]*wire.Pair

	cases   map[message.ID]*held
	stalled stalled
	current *held // the one being stepped
	// retry wakes what is stalled; retried is when that was last done.
	retry   alarm
	retried time.Duration
}

// held is a row of the store.
type held struct {
	routing.Case
	id message.ID
	// A message has its record, and bytes unless they are the Content that was written. A frame in transit has only bytes.
	record *message.Message
	bytes  []byte
	timer  alarm
	sends  []*send

	serial  int // its place in the store
	waits   routing.Waits
	noticed bool
}

func newGateway(w *world, site *scenario.Site) *gateway {
	return &gateway{
		world: w, site: site, bench: link.NewBench(site.ID, w.clock), pairs: map[*scenario.Site]*wire.Pair{}, cases: map[message.ID]*held{},
		stalled: stalled{map[string]map[*held]bool{}, map[*held]time.Time{}},
	}
}

func (g *gateway) start(reader *intake.Reader) {
	var ladder []config.Channel
	for _, p := range g.ports {
		ladder = append(ladder, p.Channel)
	}
	g.engine = engine.Rehearse(&config.Site{Node: g.site.Body, Region: g.Region, Directory: g.Directory}, reader, ladder, g.clock)
	g.router = routing.Router{Self: g.site.ID, Directory: g.Directory, Policy: g.Policy, Region: g.Region, InReach: g.engine.InReach, Network: g.engine.Network(func(channel string) int {
		return g.port(channel).queuedBytes(routing.Send{Priority: g.current.Priority()}.Rank())
	})}
	for _, p := range g.ports {
		p.startProbing()
	}
}

func (g *gateway) alive() bool { return g.now < g.site.Gone }

func (g *gateway) port(name string) *port {
	return g.ports[slices.IndexFunc(g.ports, func(p *port) bool { return p.Name == name })]
}

func (g *gateway) submit(f *fate) {
	if g.alive() {
		f.accepted = g.now
		h := &held{id: f.ID, record: new(f.Message)}
		if f.ByRoute {
			h.record.Copies = g.engine.Copies(h.record)
		}
		if !slices.Equal(h.record.Copies, f.Copies) {
			h.bytes = wire.Pack(h.record, g.Region.Forms())
		}
		g.step(h, routing.Submitted{About: g.engine.About(h.record, nil), To: f.To, TellSender: f.Author != g.site})
	}
}

// step is the engine's: the case with its timer, the outbox, and what the decision shows of the peers.
func (g *gateway) step(h *held, event routing.Event) (decision routing.Decision, taken bool) {
	if h == nil || !g.alive() {
		return decision, false
	}
	g.current = h
	decision, err := g.router.Step(&h.Case, event, g.clock())
	if err != nil {
		return decision, false
	}
	if g.cases[h.id] == nil {
		if h.serial, g.cases[h.id] = len(g.cases), h; h.record != nil {
			g.fateOf[h.id].show(g.site, inbox)
		}
	}
	for _, s := range decision.Sends {
		g.port(s.Channel).enqueue(h, s)
	}
	for _, s := range slices.Clone(h.sends) {
		if slices.Contains(decision.Withdrawn, s.Attempt) {
			s.withdraw()
		}
	}
	g.setTimer(h)
	g.stalled.update(h)
	g.engine.Weigh(decision)
	g.heed()
	if h.record != nil {
		g.watchInbox(h, decision)
	}
	return decision, true
}

func (g *gateway) setTimer(h *held) {
	h.timer.ringBy(g.world, g.offset(h.Due()), func() {
		if g.offset(h.Due()) > g.now {
			g.setTimer(h)
		} else {
			g.step(h, routing.Tick{})
		}
	})
}

func (g *gateway) watchInbox(h *held, decision routing.Decision) {
	reminded := slices.ContainsFunc(decision.Entries, func(e routing.Entry) bool { return e.Kind == routing.EntryReminded && e.To == g.site.ID })
	if (reminded || !h.noticed) && h.Awaits(g.site.ID) {
		h.noticed = true
		g.prompt(g.fateOf[h.id], g.site, func(r routing.Responded) {
			r.Operator = true
			g.step(h, r)
		})
	}
}

func (g *gateway) report(p *port, peer string, state channels.State) {
	g.engine.Report(p.Name, channels.Evidence{Side: channels.Sending, Peer: peer, State: state})
	g.heed()
}

// heed acts on what health has signalled.
func (g *gateway) heed() {
	changed, opened := g.engine.Signals()
	if opened {
		g.retry.ringBy(g.world, max(g.now, g.retried+time.Second), g.retryStalled)
	}
	for i := 0; changed && i < len(g.ports); i++ {
		g.ports[i].noteChange()
	}
}

func (g *gateway) retryStalled() {
	opened := g.engine.TakeOpened()
	g.retried = g.now
	for _, h := range g.stalled.wokenBy(opened, g.clock()) {
		g.step(h, opened)
	}
}
