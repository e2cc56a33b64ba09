package scenario

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"denrei/codecs/wire"
	"denrei/routing"
)

// Disaster is all that happens under one seed, whatever the gateways do.
type Disaster struct {
	Settings
	Seed      uint64
	Region    *routing.Region
	Directory *routing.Directory
	Sites     []*Site
	Nets      []*Net
	Letters   []*Letter // in the order in which they are written

	byID map[string]*Site
}

// Site is a body, and what befalls it.
type Site struct {
	*routing.Body
	Row    int
	Secret wire.PrivateKey
	// Its people are there until Left, and its gateway until Gone.
	Left, Gone time.Duration
	// Nets and Outages go by the link's Index. A net is nil if the body is not on that link.
	Nets    []*Net
	Outages []Outages
	// Intake is the gateway that it writes to: its own, another, or nil.
	Intake *Site
}

// Site returns the site of a body, or nil.
func (d *Disaster) Site(id string) *Site { return d.byID[id] }

// Dice returns one stream of a seed's numbers.
func Dice(seed, stream uint64) *rand.Rand {
	const spread = 0x9e3779b97f4a7c15                        // neighbouring streams must not start alike
	return rand.New(rand.NewPCG(seed*spread, stream*spread)) //nolint:gosec // a simulation must repeat
}

// Draw makes the disaster of one seed. It must not be called concurrently.
func (s *Scenario) Draw(seed uint64) (*Disaster, error) {
	*s.root.faults = nil
	d := &draw{dice: Dice(seed, 1), groups: map[string][]bool{}}
	for _, g := range s.groups {
		d.groups[g.name] = g.who(d)
	}
	disaster := &Disaster{Settings: s.Settings, Seed: seed, Region: s.region, byID: map[string]*Site{}}
	if err := s.settle(d, disaster); err != nil {
		return nil, err
	}
	for i := range s.links {
		disaster.Nets = append(disaster.Nets, s.connect(d, &s.links[i], disaster.Sites)...)
	}
	s.strike(d, disaster.Sites)
	s.write(d, disaster)
	if err := errors.Join(*s.root.faults...); err != nil {
		return nil, err
	}
	return disaster, nil
}

// settle gives the chosen bodies their gateways, and the others one to write to.
func (s *Scenario) settle(d *draw, disaster *Disaster) (err error) {
	gateways := rows(d.groups["gateways"])
	if len(gateways) == 0 || len(gateways) > mostGateways {
		s.root.get("gateways").fault("ゲートウェイは 1 から %s 台です", "there must be 1 to %s gateways", strconv.Itoa(mostGateways))
		return errors.Join(*s.root.faults...)
	}
	bodies := make([]routing.Body, len(s.bodies))
	for row, body := range s.bodies {
		site := &Site{Row: row, Left: Never, Gone: Never, Nets: make([]*Net, len(s.links)), Outages: make([]Outages, len(s.links))}
		bodies[row] = *body
		if bodies[row].Key = (wire.PublicKey{}); d.groups["gateways"][row] {
			if site.Secret, err = keyOf(body.ID); err != nil {
				return err
			}
			bodies[row].Key = site.Secret.Public()
		}
		disaster.Sites, disaster.byID[body.ID] = append(disaster.Sites, site), site
	}
	if disaster.Directory, err = routing.ReadDirectory(asCSV(bodies), s.region); err != nil {
		return err
	}
	takes := s.intake(d)
	for row, body := range disaster.Directory.Bodies() {
		disaster.Sites[row].Body = body
		for _, other := range slices.Concat([]int{row}, s.above[row], gateways) {
			if d.groups["gateways"][other] && (other == row || takes[other]) {
				disaster.Sites[row].Intake = disaster.Sites[other]
				break
			}
		}
	}
	return nil
}

func (s *Scenario) strike(d *draw, sites []*Site) {
	spans := 0
	for _, o := range s.outages {
		for _, row := range rows(o.who(d)) {
			for from := o.from.Draw(d.dice); from < s.Length; from += o.every {
				span := Span{from, from + o.length.Draw(d.dice)}
				for _, link := range o.links {
					sites[row].Outages[link] = append(sites[row].Outages[link], span)
				}
				if spans += 1 + len(o.links); spans > mostOutages {
					o.fault("不通は合わせて %s 回までです", "there may be at most %s outages in all", strconv.Itoa(mostOutages))
					return
				} else if o.every == 0 {
					break
				}
			}
		}
	}
	for _, rule := range s.destroyed {
		for _, row := range rows(rule.who(d)) {
			site := sites[row]
			site.Gone = min(site.Gone, rule.at.Draw(d.dice))
			site.Left = min(site.Left, rule.left.Draw(d.dice), site.Gone)
		}
	}
	for _, site := range sites {
		for link, outages := range site.Outages {
			site.Outages[link] = Merge(outages, Outages{{site.Gone, Never}})
		}
	}
}

// Unharmed returns the same prefecture with no outage and no office destroyed.
func (d *Disaster) Unharmed() *Disaster {
	calm := *d
	calm.Sites, calm.Nets, calm.Letters, calm.byID = nil, nil, nil, map[string]*Site{}
	for _, site := range d.Sites {
		whole := &Site{Body: site.Body, Row: site.Row, Left: Never, Gone: Never, Nets: make([]*Net, len(site.Nets)), Outages: make([]Outages, len(site.Nets))}
		calm.Sites, calm.byID[site.ID] = append(calm.Sites, whole), whole
	}
	same := func(site *Site) *Site {
		if site == nil {
			return nil
		}
		return calm.Sites[site.Row]
	}
	for _, site := range d.Sites {
		same(site).Intake = same(site.Intake)
	}
	for _, net := range d.Nets {
		whole := &Net{Link: net.Link, Centre: same(net.Centre)}
		for _, site := range net.Members {
			whole.Members, same(site).Nets[net.Index] = append(whole.Members, same(site)), whole
		}
		calm.Nets = append(calm.Nets, whole)
	}
	return &calm
}
