package drill

import (
	"slices"

	"denrei/channels"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/routing"
)

// ranks covers every routing.Send.Rank.
const ranks = 9

// parcel is a frame or, if that is nil, what happens when a letter arrives.
type parcel struct {
	channels.Outbound
	to     *scenario.Site
	arrive func()
}

// carrier begins a send, and calls done once with its outcome. stop is nil if the send cannot be taken back.
type carrier func(p parcel, done func(routing.Outcome)) (stop func())

// port is one channel of one gateway, with its outbox.
type port struct {
	// The real channel, never opened, gives the addresses, the airtime and the traits.
	config.Channel
	g     *gateway
	net   *scenario.Net
	use   *linkUse
	carry carrier

	waiting  [ranks][]*send
	bytes    [ranks]int
	underWay int
	abreast  map[lane]int
	work     alarm
	probing
}

type lane struct {
	peer string
	rank int
}

// send is a row of the outbox.
type send struct {
	routing.Send
	port    *port
	of      *held
	started bool
	stop    func()
}

func (g *gateway) addPort(net *scenario.Net, use *linkUse, channel channels.Channel) *port {
	p := &port{Channel: config.Channel{Name: net.Name, Type: string(net.Type), Channel: channel}, g: g, net: net, use: use, abreast: map[lane]int{}}
	g.ports = append(g.ports, p)
	return p
}

func (p *port) outages() scenario.Outages { return p.g.site.Outages[p.net.Index] }

func (p *port) queuedBytes(worstRank int) (bytes int) {
	for _, n := range p.bytes[:worstRank+1] {
		bytes += n
	}
	return bytes
}

func (p *port) enqueue(h *held, decided routing.Send) {
	s, rank := &send{Send: decided, port: p, of: h}, decided.Rank()
	h.sends, p.waiting[rank] = append(h.sends, s), append(p.waiting[rank], s)
	p.bytes[rank] += s.Size
	p.work.ringBy(p.g.world, p.g.now, p.dispatch)
}

func without(sends []*send, s *send) []*send {
	i := slices.Index(sends, s)
	return slices.Delete(sends, i, i+1)
}

func (s *send) dequeue() {
	s.of.sends = without(s.of.sends, s)
	s.port.bytes[s.Rank()] -= s.Size
}

func (s *send) withdraw() {
	if !s.started {
		s.port.waiting[s.Rank()] = without(s.port.waiting[s.Rank()], s)
		s.dequeue()
	} else if s.stop != nil {
		s.port.g.after(0, s.stop) // a link may be in the middle of hearing a packet
	}
}

func (p *port) dispatch() {
	for s := p.claim(); s != nil && p.g.alive(); s = p.claim() {
		in := lane{s.Next, s.Rank()}
		s.started, p.underWay, p.abreast[in] = true, p.underWay+1, p.abreast[in]+1
		p.use.sends++
		s.stop = p.carry(p.g.render(s), func(outcome routing.Outcome) {
			p.g.after(0, func() {
				p.underWay, p.abreast[in] = p.underWay-1, p.abreast[in]-1
				s.dequeue()
				p.g.step(s.of, routing.Sent{Attempt: s.Attempt, Outcome: outcome})
				p.dispatch()
			})
		})
	}
}

// claim takes the most urgent send that the channel has room for, as the store's query does.
func (p *port) claim() *send {
	narrow, abreast := p.Narrow(), 0
	if narrow != nil {
		abreast = max(narrow.Traits().Abreast, 1)
	}
	worst, urgent := p.g.engine.Admits(narrow != nil, p.underWay)
	for rank := 0; rank <= min(worst, ranks-1); rank++ {
		for _, s := range p.waiting[rank] {
			if narrow == nil || rank <= urgent || p.abreast[lane{s.Next, rank}] < abreast {
				p.waiting[rank] = without(p.waiting[rank], s)
				return s
			}
		}
	}
	return nil
}
