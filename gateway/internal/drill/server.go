package drill

import (
	"time"

	"denrei/channels"
	"denrei/channels/email"
	"denrei/channels/mqtt"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/routing"
)

const (
	// A channel that is down tries again at least this often.
	reconnect = 15 * time.Second
	// A dead connection to a server is noticed after this long: the channels' default timeouts and probes.
	serverTimeout = time.Minute
	roundTrip     = 200 * time.Millisecond
	letterBytes   = 3000
)

// server is a mail system or a broker. It stands outside the disaster, and keeps what it took until that is fetched.
type server struct {
	*world
	net *scenario.Net
	use *linkUse
	// connected lists the ports, by row, that believe themselves connected.
	connected map[int]*port
}

func (w *world) addServer(net *scenario.Net, use *linkUse) {
	s := &server{w, net, use, map[int]*port{}}
	w.servers[net] = s
	for _, site := range net.Members {
		g := w.gateways[site.Row]
		if g == nil {
			continue
		}
		var channel channels.Channel = mqtt.New(mqtt.Options{Node: site.ID})
		if net.Type == scenario.Email {
			channel = email.New(email.Options{Address: site.Email[0], Relay: &email.Server{}})
		}
		p := g.addPort(net, use, channel)
		p.carry = func(out parcel, done func(routing.Outcome)) func() { s.send(p, out, done); return nil }
		w.follow(p.outages(), serverTimeout, func(up bool) { s.connect(p, up) })
	}
}

// follow reports a connection as its ends see it: up at the start, down once an outage has lasted for notice, and up soon after.
func (w *world) follow(outages scenario.Outages, notice time.Duration, set func(up bool)) {
	w.at(0, func() { set(true) })
	for _, span := range outages {
		if span.From+notice < span.To {
			w.at(span.From+notice, func() { set(false) })
		}
		if outages.Up(span.To + reconnect) {
			w.at(span.To+reconnect, func() { set(true) })
		}
	}
}

func stateOf(up bool) channels.State {
	if up {
		return channels.Up
	}
	return channels.Down
}

func (s *server) connect(p *port, up bool) {
	site := p.g.site
	if delete(s.connected, site.Row); up {
		s.connected[site.Row] = p
	}
	if p.g.report(p, "", stateOf(up)); s.net.Type != scenario.MQTT {
		return
	}
	// Presence: the broker tells the others, and tells a newcomer of them.
	for _, member := range s.net.Members {
		other := s.connected[member.Row]
		if other != nil && other != p && other.outages().Up(s.now) {
			other.g.report(other, site.ID, stateOf(up))
		}
		if up && member != site && s.now > 0 || up && other != nil && other != p {
			p.g.report(p, member.ID, stateOf(other != nil))
		}
	}
}

func (s *server) send(p *port, out parcel, done func(routing.Outcome)) {
	switch {
	case p.outages().Up(s.now):
	case s.net.Type == scenario.Email:
		s.after(serverTimeout, func() {
			if !p.outages().Up(s.now) {
				s.connect(p, false)
			}
			done(routing.Failed)
		})
		return
	case s.connected[p.g.site.Row] != nil:
		s.after(serverTimeout/2, func() { done(routing.Unknown) })
		return
	default:
		done(routing.Failed)
		return
	}
	bytes, arrive := letterBytes, out.arrive
	if out.Frame != nil {
		bytes, arrive = len(out.Frame), func() { s.gateways[out.to.Row].port(s.net.Name).receive(out.Frame) }
	}
	s.after(roundTrip+s.net.Transit(bytes), func() {
		done(routing.Accepted)
		s.post(out.to, bytes, arrive)
	})
}

// post keeps something for a body until it is connected. What is lost is lost in silence.
func (s *server) post(to *scenario.Site, bytes int, arrive func()) {
	if s.use.bytes += bytes; to.Nets[s.net.Index] != s.net || s.dice.Float64() < s.net.Loss {
		return
	}
	at := s.now + s.net.Delay.Draw(s.dice)
	for outages := to.Outages[s.net.Index]; at < never && !outages.Up(at); {
		at = outages.UpAt(at) + reconnect
	}
	s.at(at, arrive)
}

// mail is a person's mail to a gateway. It waits in the mail program, and leaves by the first mail link that works.
func (w *world) mail(from, to *scenario.Site, arrive func()) {
	var by *server
	leaves := never
	for i, net := range from.Nets {
		if at := from.Outages[i].UpAt(w.now); net != nil && net.Type == scenario.Email && to.Nets[i] == net && at < min(leaves, from.Left) {
			by, leaves = w.servers[net], at
		}
	}
	if by == nil {
		return
	}
	w.at(leaves+by.net.Transit(letterBytes), func() {
		by.post(to, letterBytes, func() {
			g := w.gateways[to.Row]
			if arrive(); from != to {
				g.report(g.port(by.net.Name), from.ID, channels.Up)
			}
		})
	})
}
