package drill

import (
	"slices"

	"denrei/codecs/message"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/routing"
)

// Failure is one thing whose loss, with all else working, leaves facilities with no way to anyone responsible.
type Failure struct {
	// Kind is link, gateway, or none for those that are cut off as things stand.
	Kind string `json:"kind"`
	ID   string `json:"id"`
	Name string `json:"name"`
	// CutsOff lists the facilities.
	CutsOff []Body `json:"cuts_off"`
}

// Body is a row of the directory.
type Body struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

func netName(net *scenario.Net) (id, name string) {
	if net.Type == scenario.Radio && net.Centre != nil {
		return net.Name + "/" + net.Centre.ID, net.Name + "（" + net.Centre.Name + "）"
	}
	return net.Name, net.Name
}

// singleFailures takes away each net and each gateway in turn, before any disaster.
func singleFailures(struck *scenario.Disaster) []Failure {
	d := struck.Unharmed()
	var reports []*scenario.Letter
	for _, site := range d.Sites {
		if d.Region.IsFacility(site.Body) {
			reports = append(reports, &scenario.Letter{Author: site, Message: message.Message{To: d.Region.Plan(d.Directory, site.Body, routing.Matter{}).To}})
		}
	}
	failures, o := []Failure{}, newOracle(d)
	try := func(f Failure, works func(*scenario.Site, *scenario.Net) bool) {
		o.works = works
		reports = slices.DeleteFunc(reports, func(l *scenario.Letter) bool {
			// A facility's own gateway is not listed: it would only ever cut off that one.
			isCut := l.Author.ID != f.ID && o.earliest(l, 0) >= never
			if isCut {
				f.CutsOff = append(f.CutsOff, Body{l.Author.ID, l.Author.Name})
			}
			return isCut && f.Kind == "none"
		})
		if len(f.CutsOff) > 0 {
			failures = append(failures, f)
		}
	}
	try(Failure{Kind: "none"}, o.works)
	for _, net := range d.Nets {
		id, name := netName(net)
		try(Failure{Kind: "link", ID: id, Name: name}, func(_ *scenario.Site, n *scenario.Net) bool { return n != net })
	}
	for _, site := range d.Sites {
		if site.HasGateway() {
			try(Failure{Kind: "gateway", ID: site.ID, Name: site.Name}, func(s *scenario.Site, _ *scenario.Net) bool { return s != site })
		}
	}
	slices.SortStableFunc(failures, func(a, b Failure) int { return len(b.CutsOff) - len(a.CutsOff) })
	return failures
}
