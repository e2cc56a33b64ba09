package scenario

import (
	"math"
	"math/rand/v2"
	"slices"

	"go.yaml.in/yaml/v3"

	"denrei/routing"
)

// who is some of the directory's bodies, which may depend on the seed. It marks them by their rows.
type who func(*draw) []bool

// draw is what one seed has chosen so far.
type draw struct {
	dice   *rand.Rand
	groups map[string][]bool
}

func rows(marked []bool) (chosen []int) {
	for row, is := range marked {
		if is {
			chosen = append(chosen, row)
		}
	}
	return chosen
}

func (s *Scenario) where(fits func(*routing.Body) bool) who {
	marked := make([]bool, len(s.bodies))
	for row, body := range s.bodies {
		marked[row] = fits(body)
	}
	return func(*draw) []bool { return slices.Clone(marked) }
}

func (s *Scenario) readWho(e entry) who {
	switch {
	case e.is(yaml.MappingNode):
		return s.readChoice(e)
	case e.is(yaml.SequenceNode), !e.given():
		var parts []who
		for _, item := range e.list(mostEntries) {
			parts = append(parts, s.readWho(item))
		}
		return func(d *draw) []bool {
			marked := make([]bool, len(s.bodies))
			for _, part := range parts {
				for _, row := range rows(part(d)) {
					marked[row] = true
				}
			}
			return marked
		}
	}
	name := e.text()
	fits, known := s.named(name)
	if slices.ContainsFunc(s.groups, func(g group) bool { return g.name == name }) {
		return func(d *draw) []bool { return slices.Clone(d.groups[name]) }
	} else if !known && name != "" {
		e.fault("「%s」は名簿の機関でも区分でも、先に定めた groups でもありません", "%q is no body or kind in the directory, nor a group defined above", name)
	}
	return s.where(fits)
}

func (s *Scenario) named(name string) (fits func(*routing.Body) bool, known bool) {
	isKind, body := func(b *routing.Body) bool { return b.Kind == name }, s.directory.Find(name)
	switch {
	case name == "all":
		return func(*routing.Body) bool { return true }, true
	case name == "facilities":
		return s.region.IsFacility, true
	case slices.ContainsFunc(s.bodies, isKind):
		return isKind, true
	}
	return func(b *routing.Body) bool { return b == body }, body != nil
}

func (s *Scenario) readChoice(e entry) who {
	e.keys("of", "in", "not", "share", "count", "beneath")
	of, in, not := s.readWho(e.need("of")), s.readWho(e.get("in")), s.readWho(e.get("not"))
	share, count, beneath := e.get("share").share(1), e.get("count").count(mostBodies, 0, mostBodies), e.get("beneath").flag()
	anywhere := !e.get("in").given()
	return func(d *draw) []bool {
		chosen, inside, outside := rows(of(d)), in(d), not(d)
		chosen = slices.DeleteFunc(chosen, func(row int) bool { return !anywhere && !inside[row] || outside[row] })
		d.dice.Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
		marked := make([]bool, len(s.bodies))
		for _, row := range chosen[:min(int(math.Round(share*float64(len(chosen)))), count)] {
			marked[row] = true
		}
		for row := 0; beneath && row < len(marked); row++ {
			marked[row] = marked[row] || slices.ContainsFunc(s.above[row], func(top int) bool { return marked[top] })
		}
		return marked
	}
}
