package engine

import (
	"slices"
	"time"

	"denrei/channels"
	"denrei/routing"
)

// network is what routing may know of the channels, during one transaction.
type network struct {
	*Engine
	queuedBytes func(channel string) int
}

func (n network) Ways(id string) []routing.Way {
	body := n.directory().Body(id)
	if body == nil {
		return nil
	}
	ways := make([]routing.Way, 0, len(n.links))
	for _, l := range n.links {
		addresses := l.AddressesOf(body)
		if len(addresses) == 0 {
			continue
		}
		way := n.health.way(l.Name, id)
		if way.Narrow = l.Narrow() != nil; way.Narrow {
			const sample = 10_000
			way.Backlog, way.PerByte = l.allowance(n.queuedBytes(l.Name)), (l.allowance(sample)-l.allowance(0))/sample
			way.NoFiles, way.LeadsOn = !l.traits().Attachments, n.leadsOn(l, id)
		}
		for _, address := range addresses {
			way.Address, way.Framed, way.Withholds = address.To, address.Framed, l.withholds(address.Framed)
			if id != n.self || !way.Framed && !way.Narrow {
				ways = append(ways, way)
			}
		}
	}
	return ways
}

// inReach lists the gateways on any channel that can send and, unless evenDown, on which they are not down.
func (e *Engine) inReach(evenDown bool) (ids []string) {
	working := slices.DeleteFunc(slices.Clone(e.links), func(l *link) bool { return e.health.cannotSend(l.Name) })
	for body := range e.directory().Gateways() {
		reaches := func(l *link) bool {
			return len(l.AddressesOf(body)) > 0 && (evenDown || !e.health.way(l.Name, body.ID).PeerDown)
		}
		if slices.ContainsFunc(working, reaches) {
			ids = append(ids, body.ID)
		}
	}
	return ids
}

// traits is zero for a wide channel.
func (l *link) traits() channels.Traits {
	if narrow := l.Narrow(); narrow != nil {
		return narrow.Traits()
	}
	return channels.Traits{}
}

// allowance is how long so many bytes may take on a link that loses half its packets.
func (l *link) allowance(bytes int) time.Duration {
	if narrow := l.Narrow(); narrow != nil {
		return 2*narrow.Airtime(bytes) - narrow.Airtime(0)
	}
	return 0
}
