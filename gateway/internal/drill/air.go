package drill

import (
	"slices"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/radio"
	"denrei/gateway/internal/drill/internal/scenario"
)

// Direwolf's defaults.
const (
	slot        = 100 * time.Millisecond // also how long a carrier takes to be sensed
	persistence = 0.25
	keyUp, tail = 300 * time.Millisecond, 100 * time.Millisecond
)

// kissProfile is the radio channel's for a KISS TNC. A test holds the two together.
func kissProfile(bitrate, stations, place int) link.Profile {
	p := link.Profile{
		Bitrate: bitrate, Packet: 256, Overhead: 22, Lead: keyUp + tail, Turnaround: 1500 * time.Millisecond,
		Burst: 6 * time.Second, Tries: 10, Shared: true, Stations: max(stations, 2), Place: place,
	}
	p.Queue = p.OnAir(p.Packet)
	return p
}

// frequency is half duplex. All hear all, and packets that overlap are both lost.
type frequency struct {
	*world
	net     *scenario.Net
	use     *linkUse
	tncs    []*tnc
	keyed   []*tnc
	waiting []*tnc // for the carriers to drop
	// clashed is when two were last keyed at once, and since when any has been.
	clashed, since time.Duration
}

// tnc is a modem, which sends all that it has queued once it has the channel.
type tnc struct {
	*station
	air      *frequency
	overhead int
	queue    [][]byte
	busy     bool
	keyedAt  time.Duration
	heard    time.Duration // when it last received a packet
	silent   bool
}

func (w *world) addFrequency(net *scenario.Net, use *linkUse) {
	air := &frequency{world: w, net: net, use: use}
	var peers []string
	for _, site := range net.Members {
		peers = append(peers, site.ID)
	}
	for place, site := range net.Members {
		channel, err := radio.New(radio.Options{Node: site.ID, Framing: radio.KISS{}, Peers: peers, Bitrate: net.Bitrate})
		if err != nil {
			w.err = err
			return
		}
		p, profile := w.gateways[site.Row].addPort(net, use, channel), kissProfile(net.Bitrate, len(peers), place)
		t := &tnc{air: air, overhead: profile.Overhead, heard: -never}
		t.station = newStation(p, profile, t.take)
		t.unanswered = t.noteSilence
		p.carry, air.tncs = t.carry, append(air.tncs, t)
	}
}

// take queues a packet. With its antenna down a station transmits to nobody, and does not know it.
func (t *tnc) take(packet []byte) {
	if !t.port.outages().Up(t.air.now) {
		return
	}
	if t.queue = append(t.queue, packet); !t.busy {
		t.busy = true
		t.contend()
	}
}

func (t *tnc) contend() {
	wait := slot
	for t.air.dice.Float64() >= persistence {
		wait += slot
	}
	t.air.after(wait, t.try)
}

func (t *tnc) try() {
	air := t.air
	if len(air.keyed) > 0 && air.now-air.keyed[0].keyedAt >= slot {
		air.waiting = append(air.waiting, t)
		return
	}
	if len(air.keyed) == 0 {
		air.since = air.now
	}
	t.keyedAt, air.keyed = air.now, append(air.keyed, t)
	air.after(keyUp, t.sendNext)
}

func (t *tnc) sendNext() {
	air := t.air
	if len(t.queue) == 0 {
		air.after(tail, t.release)
		return
	}
	packet, began := t.queue[0], air.now
	t.queue = t.queue[1:]
	air.after(air.net.Transit(len(packet)+t.overhead), func() {
		if len(air.keyed) == 1 && air.clashed <= began && t.port.outages().Up(air.now) {
			for _, other := range air.tncs {
				if other != t && other.port.outages().Up(air.now) && air.dice.Float64() >= air.net.Loss {
					other.receive(packet)
				}
			}
		}
		t.sendNext()
	})
}

// receive and noteSilence weigh the channel's health as link.Monitor does.
func (t *tnc) receive(packet []byte) {
	g := t.port.g
	stale := g.now-t.heard >= time.Hour
	if stale {
		g.report(t.port, "", channels.Unknown)
	}
	if stale || t.silent {
		g.report(t.port, "", channels.Up)
	}
	t.heard, t.silent = g.now, false
	t.hear(packet)
}

func (t *tnc) noteSilence() {
	if g := t.port.g; g.now-t.heard > 2*time.Minute && !t.silent {
		t.silent = true
		g.report(t.port, "", channels.Degraded)
	}
}

func (t *tnc) release() {
	air := t.air
	if air.keyed = slices.DeleteFunc(air.keyed, func(other *tnc) bool { return other == t }); len(air.keyed) > 0 {
		air.clashed = air.now
	} else {
		air.use.keyed += air.now - air.since
		for _, other := range air.waiting {
			other.contend()
		}
		air.waiting = air.waiting[:0]
	}
	if t.busy = len(t.queue) > 0; t.busy {
		t.contend()
	}
}
