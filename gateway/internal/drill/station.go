package drill

import (
	"errors"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/routing"
)

var errStopped = errors.New("stopped")

// station drives the real link layer at one end of a medium.
type station struct {
	port       *port
	link       *link.Stepped
	transmit   func(packet []byte)
	unanswered func()
	wake       alarm
	pump       func() // made once, since it is scheduled for every packet that is heard
}

func newStation(p *port, profile link.Profile, transmit func([]byte)) *station {
	s := &station{port: p, link: p.g.bench.Link(profile, p.g.dice.Uint64(), p.receive), transmit: transmit, unanswered: func() {}}
	s.pump = func() {
		for g := p.g; g.alive(); {
			packet, wake := s.link.Next()
			if packet == nil {
				s.wake.ringBy(g.world, g.offset(wake), s.pump)
				return
			}
			p.use.bytes += len(packet)
			s.transmit(packet)
		}
	}
	return s
}

func (s *station) carry(out parcel, done func(routing.Outcome)) (stop func()) {
	end := s.link.Send(out.Outbound, func(err error) {
		switch {
		case err == nil:
			done(routing.Accepted)
		case errors.Is(err, errStopped):
			done(routing.Unknown)
		case channels.Classify(err).Cause == channels.Unanswered:
			s.unanswered()
			done(routing.Unconfirmed)
		default:
			done(routing.Failed)
		}
	})
	s.rouse()
	return func() {
		end(errStopped)
		s.rouse()
	}
}

func (s *station) rouse() { s.wake.ringBy(s.port.g.world, s.port.g.now, s.pump) }

func (s *station) hear(packet []byte) {
	s.link.Hear(packet)
	s.pump()
}
