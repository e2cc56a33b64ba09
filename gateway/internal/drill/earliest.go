package drill

import (
	"slices"
	"time"

	"denrei/gateway/internal/drill/internal/scenario"
)

// oracle finds the earliest possible arrival from the outages alone. It knows
// the future, loses no packet, waits in no queue and has no hop limit. It
// calls nothing that a gateway decides with.
type oracle struct {
	*scenario.Disaster
	gateways map[*scenario.Net][]*scenario.Site
	reached  []time.Duration // by row, for the search in hand
	// works says whether a body's end of a net may be used at all.
	works func(*scenario.Site, *scenario.Net) bool
}

func newOracle(d *scenario.Disaster) oracle {
	o := oracle{d, map[*scenario.Net][]*scenario.Site{}, make([]time.Duration, len(d.Sites)), func(*scenario.Site, *scenario.Net) bool { return true }}
	for _, net := range d.Nets {
		o.gateways[net] = slices.DeleteFunc(slices.Clone(net.Members), func(site *scenario.Site) bool { return !site.HasGateway() })
	}
	return o
}

// duty is a body that comes to be responsible after so many missed deadlines.
type duty struct {
	site   *scenario.Site
	missed int
}

// duties lists each addressee, and then each one's stand-in or else the nearest above.
func duties(d *scenario.Disaster, author *scenario.Site, addressees []string) (all []duty) {
	for _, id := range addressees {
		var line []*scenario.Site
		for site := d.Site(id); site != nil; {
			all = append(all, duty{site, len(line)})
			line = append(line, site)
			next := append([]string{site.Standin}, d.Directory.Above(site.ID)...)
			i := slices.IndexFunc(next, func(id string) bool { return id != "" && id != author.ID && !slices.Contains(line, d.Site(id)) })
			if site = nil; i >= 0 {
				site = d.Site(next[i])
			}
		}
	}
	return all
}

// hop is when something that one body has at t can be at another by one net.
func (o oracle) hop(net *scenario.Net, from, to *scenario.Site, t time.Duration, bytes int) time.Duration {
	if from.Nets[net.Index] != net || to.Nets[net.Index] != net || !o.works(from, net) || !o.works(to, net) {
		return never
	}
	out, in, takes := from.Outages[net.Index], to.Outages[net.Index], net.Delay.Least+net.Transit(bytes)
	switch {
	case net.Type == scenario.Email || net.Type == scenario.MQTT: // the server keeps it
		return min(in.UpAt(out.UpAt(t)+takes), never)
	case net.Type == scenario.Satellite && from != net.Centre && to != net.Centre:
		return never
	}
	for t < never && (!out.Up(t) || !in.Up(t)) {
		t = in.UpAt(out.UpAt(t))
	}
	return min(t+takes, never)
}

// byMail is when one body's mail can be at another, with no gateway between.
func (o oracle) byMail(from, to *scenario.Site, t time.Duration, bytes int) time.Duration {
	best := never
	for _, net := range from.Nets {
		if net != nil && net.Type == scenario.Email && from.Outages[net.Index].UpAt(t) < from.Left {
			best = min(best, o.hop(net, from, to, t, bytes))
		}
	}
	return best
}

// mailAlone is the best that mail could do with no gateway at all: straight to the addressee.
func (o oracle) mailAlone(l *scenario.Letter) time.Duration {
	best := never
	for _, id := range l.To {
		if at := o.byMail(l.Author, o.Site(id), l.At, len(l.Content)); at < o.Site(id).Left {
			best = min(best, at)
		}
	}
	return best
}

// earliest is when a message could first lie before someone who is responsible
// for it. Each missed deadline takes so long, from when a gateway first has it.
func (o oracle) earliest(l *scenario.Letter, deadline time.Duration) time.Duration {
	first, start := l.Author.Intake, l.At
	if first == nil {
		return never
	} else if first != l.Author {
		start = o.byMail(l.Author, first, l.At, len(l.Content))
	}
	responsible, best := duties(o.Disaster, l.Author, l.To), never
	arrive := func(d duty, t time.Duration) {
		if at := max(t, start+time.Duration(d.missed)*deadline); at < d.site.Left {
			best = min(best, at)
		}
	}
	// This is Dijkstra's search over the gateways, with a hop's cost depending on when it is taken.
	reached := o.reached
	for row := range reached {
		reached[row] = never
	}
	var open queue[*scenario.Site]
	reached[first.Row] = start
	for open.put(start, first); len(open.heap) > 0; {
		t, site := open.take()
		if t >= best {
			break
		} else if t > reached[site.Row] {
			continue
		}
		for _, d := range responsible {
			if d.site == site {
				arrive(d, t)
			}
			for _, net := range site.Nets {
				if net != nil {
					arrive(d, o.hop(net, site, d.site, t, len(l.Content)))
				}
			}
		}
		for _, net := range site.Nets {
			if net == nil || t+net.Delay.Least+net.Transit(len(l.Content)) >= best {
				continue
			}
			for _, to := range o.gateways[net] {
				if reached[to.Row] <= t {
					continue
				}
				if at := o.hop(net, site, to, t, len(l.Content)); at < min(reached[to.Row], best) {
					reached[to.Row] = at
					open.put(at, to)
				}
			}
		}
	}
	return best
}
