package picture

import (
	"slices"

	"denrei/codecs/message"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Picture is every facility beneath a gateway, and the sums for each tier. Its JSON is promised.
type Picture struct {
	Drill      bool           `json:"drill"`
	Incident   *view.Incident `json:"incident"`
	Tiers      []Tier         `json:"tiers"`
	Facilities []Facility     `json:"facilities"`
}

// Tier adds up all the facilities beneath one office.
type Tier struct {
	Body         string `json:"body"`
	Name         string `json:"name"`
	Depth        int    `json:"depth"` // beneath the first tier
	NeedsSupport int    `json:"needs_support"`
	Normal       int    `json:"normal"`
	Unreported   int    `json:"unreported"`
	// Capacity sums the fields in which they report room for patients.
	Capacity map[string]uint64 `json:"capacity"`
}

// RollUp lists the top body and every office beneath it that has facilities, each before its own.
func RollUp(region *routing.Region, directory *routing.Directory, top *routing.Body, facilities []Facility) []Tier {
	sums, capacity := map[string]*Tier{}, region.CapacityFields()
	for _, f := range facilities {
		for _, id := range append(directory.Above(f.Body), f.Body) {
			if id == f.Body && id != top.ID {
				continue
			}
			if sums[id] == nil {
				sums[id] = &Tier{Body: id, Name: directory.NameOf(id), Capacity: map[string]uint64{}}
			}
			sums[id].add(f, capacity)
		}
	}
	tiers, bodies := []Tier{}, directory.Bodies()
	var descend func(id string, depth int)
	descend = func(id string, depth int) {
		if sums[id] == nil {
			return
		}
		sums[id].Depth = depth
		tiers = append(tiers, *sums[id])
		for _, body := range bodies {
			if body.Parent == id {
				descend(body.ID, depth+1)
			}
		}
	}
	descend(top.ID, 0)
	return tiers
}

func (t *Tier) add(f Facility, capacity []string) {
	*map[Condition]*int{NeedsSupport: &t.NeedsSupport, Normal: &t.Normal, Unreported: &t.Unreported}[f.Condition]++
	for _, id := range slices.Compact(capacity) {
		if count, reported := f.Fields[id].Value.(message.Count); reported {
			t.Capacity[id] += uint64(count)
		}
	}
}
