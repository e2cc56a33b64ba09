package drill

import (
	"encoding/binary"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/gateway/internal/engine"
	"denrei/routing"
)

// The default of a narrow channel's probe setting.
const probeEvery = 30 * time.Minute

// probing follows the engine's probes_send.go.
type probing struct {
	probeTimer alarm
	teller     *engine.Teller
	changed    bool
}

func (p *port) startProbing() {
	if p.Narrow() != nil {
		p.teller = p.g.engine.Teller(p.Name)
		p.probeSoon()
	}
}

func (p *port) probeSoon() {
	p.probeTimer.ringBy(p.g.world, p.g.now+scenario.Range{Least: time.Minute, Most: 5 * time.Minute}.Draw(p.g.dice), p.tellPeers)
}

func (p *port) noteChange() {
	if p.teller != nil && !p.changed && p.teller.HasNews() {
		p.changed = true
		p.probeSoon()
	}
}

func (p *port) tellPeers() {
	g := p.g
	if !g.alive() {
		return
	}
	if g.engine.State(p.Name, "") == channels.Down {
		p.probeTimer.ringBy(g.world, g.now+10*time.Second, p.tellPeers)
		return
	}
	p.teller.Round(func(peer string, probe wire.Probe) { p.probe(g.Site(peer), probe) })
	p.changed = false
	p.probeTimer.ringBy(g.world, g.now+probeEvery, p.tellPeers)
}

func (p *port) probe(to *scenario.Site, probe wire.Probe) {
	const idleRank = 9
	g, rank := p.g, 0
	if !probe.Answer {
		binary.BigEndian.PutUint64(probe.Nonce[:], g.dice.Uint64())
		rank = idleRank
	}
	probe.Stamp = uint64(max(g.clock().Unix(), 0))
	for _, own := range g.ports {
		probe.Channels = append(probe.Channels, wire.Channel{Name: own.Name, Type: own.Type, State: string(g.engine.State(own.Name, ""))})
	}
	out := channels.Outbound{Peer: to.ID, Frame: g.seal(to, message.C, probe), Rank: rank, Final: !probe.Asks}
	stop := p.carry(parcel{Outbound: out, to: to}, func(outcome routing.Outcome) {
		if outcome == routing.Unconfirmed {
			g.engine.Missed(p.Name, to.ID)
		}
	})
	if stop != nil {
		g.after(10*time.Minute, stop)
	}
}

func (p *port) hearProbe(from *scenario.Site, probe wire.Probe) {
	if probe.Asks && !probe.Answer {
		p.g.after(0, func() { p.probe(from, wire.Probe{Nonce: probe.Nonce, Answer: true}) })
	}
	p.g.engine.Believe(p.Name, from.ID, probe)
	p.g.report(p, from.ID, channels.Up)
}
