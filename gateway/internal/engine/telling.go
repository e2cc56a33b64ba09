package engine

import (
	"slices"
	"strings"
	"time"

	"denrei/channels"
	"denrei/codecs/wire"
)

// An uplink is offered again before the evidence of it goes stale.
const offerEvery = upFor - 10*time.Minute

// teller decides whom a narrow channel probes. The daemon and a drill each give it their own timer.
type teller struct {
	told    string // which of the other channels peers last heard were down
	offered time.Time
}

func (e *Engine) othersDown(l *link) string {
	var down []string
	for _, other := range e.links {
		if other != l && other.CarriesMessages() && e.health.cannotSend(other.Name) {
			down = append(down, other.Name)
		}
	}
	return strings.Join(down, " ")
}

// round asks the gateway above, and tells every peer heard on the channel of
// any change. If the one above is silent on a shared channel, a gateway that has
// another link tells all of them, or they would have to search for a way out.
func (t *teller) round(e *Engine, l *link) (orders []probeOrder) {
	down, above, now := e.othersDown(l), e.gatewayAbove(l), e.health.clock.now()
	isUplink := func(other *link) bool {
		return other != l && other.CarriesMessages() && e.health.state(other.Name) == channels.Up
	}
	state := e.health.peerState(l.Name, above)
	offers := (state == channels.Down || state == channels.Degraded) && !l.traits().Greets && slices.ContainsFunc(e.links, isUplink) && (down != t.told || now.Sub(t.offered) >= offerEvery)
	for body := range e.directory().Gateways() {
		if e.gatewayAddress(l, body.ID) == "" {
			continue
		}
		if body.ID == above || offers || down != t.told && e.health.peerState(l.Name, body.ID) == channels.Up {
			orders = append(orders, probeOrder{to: body.ID, Probe: wire.Probe{Asks: body.ID == above}})
		}
	}
	if t.told = down; offers {
		t.offered = now
	}
	return orders
}

// leadsOn reports whether a peer has last said that a channel of another type than this one is up.
func (e *Engine) leadsOn(l *link, peer string) bool {
	e.probes.mu.Lock()
	defer e.probes.mu.Unlock()
	return slices.ContainsFunc(e.probes.reports[peer].Channels, func(c wire.Channel) bool { return c.Type != l.Type && c.State == string(channels.Up) })
}
