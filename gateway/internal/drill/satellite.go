package drill

import (
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/satellite"
	"denrei/codecs/wire"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/routing"
)

// A connection that is in use is given up after the turnaround and one unanswered keep-alive.
const satelliteTimeout = 80 * time.Second

// ipProfile is the satellite channel's for an IP terminal. A test holds the two together.
func ipProfile(bitrate int) link.Profile {
	return link.Profile{Packet: 4096, Largest: wire.MaxFrame, Bitrate: bitrate, Overhead: 52, Queue: 8 * time.Second, Burst: 8 * time.Second, Turnaround: 20 * time.Second, Tries: 4}
}

// terminal is an IP terminal, or the hub to which they all connect.
type terminal struct {
	*satellite.IP
	port *port
	// ends has an entry, nil while it is away, for each gateway that it knows of.
	ends map[string]*station
}

// Addresses is the real channel's, over the drill's connections.
func (t *terminal) Addresses(peer channels.Peer) []channels.Address {
	if _, known := t.ends[peer.ID]; !known {
		return nil
	}
	return []channels.Address{{To: peer.ID, Framed: true}}
}

func (w *world) addTerminal(net *scenario.Net, use *linkUse, site *scenario.Site) *terminal {
	t := &terminal{IP: satellite.NewIP(satellite.IPOptions{Bitrate: net.Bitrate}), ends: map[string]*station{}}
	t.port = w.gateways[site.Row].addPort(net, use, t)
	t.port.carry = func(out parcel, done func(routing.Outcome)) func() {
		if end := t.ends[out.Peer]; end != nil {
			return end.carry(out, done)
		}
		done(routing.Failed)
		return nil
	}
	return t
}

func (w *world) addSatellite(net *scenario.Net, use *linkUse) {
	hub := w.addTerminal(net, use, net.Centre)
	for _, site := range net.Members {
		if site == net.Centre {
			continue
		}
		field := w.addTerminal(net, use, site)
		field.ends[net.Centre.ID] = nil
		outages := scenario.Merge(field.port.outages(), hub.port.outages())
		w.follow(outages, satelliteTimeout, func(up bool) {
			if connected := field.ends[net.Centre.ID] != nil; up && !connected && outages.Up(w.now) {
				field.connect(hub, outages)
				hub.connect(field, outages)
			} else if !up {
				field.port.g.report(field.port, "", channels.Down)
				field.disconnect(hub)
				hub.disconnect(field)
			}
		})
	}
}

func (t *terminal) connect(far *terminal, outages scenario.Outages) {
	g, net, peer := t.port.g, t.port.net, far.port.g.site
	profile, free := ipProfile(net.Bitrate), time.Duration(0)
	t.ends[peer.ID] = newStation(t.port, profile, func(packet []byte) {
		if free = max(free, g.now) + net.Transit(len(packet)+profile.Overhead); !outages.Up(g.now) || g.dice.Float64() < net.Loss {
			return
		}
		g.at(free+net.Delay.Draw(g.dice), func() {
			if end := far.ends[g.site.ID]; end != nil && outages.Up(g.now) {
				end.hear(packet)
			}
		})
	})
	g.report(t.port, "", channels.Up)
	g.report(t.port, peer.ID, channels.Up)
	t.port.probe(peer, wire.Probe{})
}

func (t *terminal) disconnect(far *terminal) {
	peer := far.port.g.site.ID
	if end := t.ends[peer]; end != nil {
		t.ends[peer] = nil
		end.link.Close(channels.Failure(channels.Unreachable, "接続が応答しなくなりました", "the connection has gone silent"))
		t.port.g.report(t.port, peer, channels.Down)
	}
}
