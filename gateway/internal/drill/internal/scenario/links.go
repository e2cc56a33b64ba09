package scenario

import (
	"slices"
	"time"
)

// Type is a kind of link, named as the channel is in a gateway's settings.
type Type string

// The types of link.
const (
	Email     Type = "email"
	MQTT      Type = "mqtt"
	Radio     Type = "radio"
	Satellite Type = "satellite"
)

// Link is one channel of every gateway that is on it.
type Link struct {
	Index   int // its place in the ladder
	Name    string
	Type    Type
	Bitrate int
	Loss    float64
	Delay   Range
}

// Transit is how long so many bytes take at the link's rate.
func (l *Link) Transit(bytes int) time.Duration {
	return time.Duration(bytes) * 8 * time.Second / time.Duration(l.Bitrate)
}

// Net is those who share one server, one frequency or one satellite hub.
type Net struct {
	*Link
	// Centre is a satellite link's hub, or the body in whose area a frequency is.
	Centre  *Site
	Members []*Site
}

type linkRule struct {
	Link
	entry
	who, centres who
}

func (s *Scenario) readLink(e entry) linkRule {
	l := linkRule{entry: e, Link: Link{Index: len(s.links), Name: e.need("name").text(), Type: Type(e.need("type").text())}}
	keys := []string{"name", "type", "who", "bitrate", "loss"}
	switch l.Type {
	case Email:
		l.Bitrate, l.Delay, keys = 1_000_000, Range{5 * time.Second, 30 * time.Second}, append(keys, "delay")
	case MQTT:
		l.Bitrate, l.Delay, keys = 1_000_000, Range{100 * time.Millisecond, 100 * time.Millisecond}, append(keys, "delay")
	case Radio:
		if l.Bitrate, keys = 1200, append(keys, "per"); e.get("per").given() {
			l.centres = s.readWho(e.get("per"))
		}
	case Satellite:
		l.Bitrate, l.Delay, keys = 64_000, Range{600 * time.Millisecond, 600 * time.Millisecond}, append(keys, "delay", "hub")
		l.centres = s.readWho(e.need("hub"))
	case "":
	default:
		e.get("type").fault("email・mqtt・radio・satellite のどれかです", "it must be email, mqtt, radio or satellite")
	}
	e.keys(keys...)
	if slices.ContainsFunc(s.links, func(other linkRule) bool { return other.Name == l.Name }) {
		e.get("name").fault("「%s」は重複しています", "%q is repeated", l.Name)
	}
	l.who, l.Bitrate = s.readWho(e.need("who")), e.get("bitrate").count(l.Bitrate, 300, 1_000_000_000)
	l.Loss, l.Delay = e.get("loss").share(0), e.get("delay").span(l.Delay)
	return l
}

// connect makes a link's nets. Only mail reaches a body with no gateway.
func (s *Scenario) connect(d *draw, l *linkRule, sites []*Site) (nets []*Net) {
	var centres []int
	if l.centres == nil {
		nets = []*Net{{Link: &l.Link}}
	} else {
		centres = rows(l.centres(d))
	}
	for _, row := range centres {
		nets = append(nets, &Net{Link: &l.Link, Centre: sites[row]})
	}
	marked := l.who(d)
	if l.Type == Satellite {
		if len(centres) != 1 || !sites[centres[0]].HasGateway() {
			l.get("hub").fault("ゲートウェイのある機関を一つ指定します", "it must be one body that has a gateway")
			return nil
		}
		marked[centres[0]] = true
	}
	for _, row := range rows(marked) {
		site, place := sites[row], 0
		if l.Type == Radio && l.centres != nil {
			place = -1
			for _, top := range slices.Backward(append([]int{row}, s.above[row]...)) {
				if i := slices.Index(centres, top); i >= 0 {
					place = i
				}
			}
		}
		if place >= 0 && (l.Type == Email && len(site.Email) > 0 || l.Type != Email && site.HasGateway()) {
			site.Nets[l.Index], nets[place].Members = nets[place], append(nets[place].Members, site)
		}
	}
	return nets
}
