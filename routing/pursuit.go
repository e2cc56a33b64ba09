package routing

import (
	"cmp"
	"slices"

	"denrei/codecs/form"
)

// Each silent candidate costs a deadline, so only the likeliest of a kind are asked.
const mostCandidates = 5

// pursue takes what is left of each request to whoever comes next. Only the
// gateway that took the answer does so; the others step in at the deadline.
func (s *step) pursue() {
	for _, d := range s.Duties {
		if d.Driving && !s.closed(d) && !s.met(d) && d.answered(s.front(d).Body) {
			s.moveOn(d)
		}
	}
}

// tier is the body from which a request goes on: the front holder or, for a candidate, who asked it.
func (s *step) tier(d *duty) string {
	front := s.front(d).Body
	if turn := d.turn(front); turn.Kind == Asked {
		return turn.By
	}
	return front
}

func (s *step) moveOn(d *duty) {
	tier := s.tier(d)
	if s.askNext(d, Fact{By: tier}) {
		return
	}
	d.Driving = false
	for _, next := range s.chain(tier) {
		if slices.Contains(d.pending(), next) {
			return // time has taken it there already
		} else if s.isFresh(d, next) {
			s.takeTurn(d, Fact{Kind: Passed, Body: next, By: tier})
			return
		}
	}
	s.learn(d, Fact{Kind: Unmet, Body: s.front(d).Body, Serial: d.turn("").Serial})
}

func (s *step) isFresh(d *duty, body string) bool {
	return body != s.Sender && (d.holder(body) == nil || d.informed(body) || body != d.Addressee && d.turn(body).Kind == "") && !d.answered(body)
}

// askNext asks the next candidate in the queue, and reports whether there was one.
func (s *step) askNext(d *duty, turn Fact) bool {
	for len(d.Queue) > 0 {
		if turn.Kind, turn.Body, d.Queue = Asked, d.Queue[0], d.Queue[1:]; turn.Body != s.Sender && !d.answered(turn.Body) {
			d.Driving = true
			s.takeTurn(d, turn)
			return true
		}
	}
	return false
}

// takeTurn makes a body the one who must act, for whatever is left.
func (s *step) takeTurn(d *duty, turn Fact) {
	left, _ := s.balance(d)
	// A first escalation has no number, so that two gateways that both see time run out record one fact.
	if last := d.turn("").Serial; turn.Kind != Escalated || last > 0 || len(answersIn(d)) > 0 {
		turn.Serial, turn.Shares = last+1, s.shares(left)
	}
	h := d.holder(turn.Body)
	hasCopy := h != nil && !h.Watched
	s.learn(d, turn)
	if d.Since, d.AtTop = s.now, false; hasCopy {
		s.remind(d, h)
	} else {
		s.give(d, turn.Body, nil)
	}
}

func (s *step) chart() chart {
	matter := s.Matter
	if matter.Phase = s.Phase; s.Drill {
		matter.Phase = s.DrillPhase
	}
	if s.Region == nil {
		return new(Region).chart(s.Directory, matter)
	}
	return s.Region.chart(s.Directory, matter)
}

// chain lists who comes after a body: the way to the one that the sender named, and then the region's routes.
func (s *step) chain(id string) []string {
	c, body := s.chart(), s.Directory.Body(id)
	if body == nil {
		return nil
	}
	var toward []string
	if target := s.Directory.Body(s.For); target != nil && target != body {
		toward = c.path(body, target)
	}
	chain, _ := c.chain(body)
	return append(toward, chain...)
}

// successors lists who may take over from a silent body: its stand-in, its chain, and whoever stands above the end of that.
func (s *step) successors(id string) []string {
	body := s.Directory.Body(id)
	if known, asked := s.succession[id]; asked || body == nil {
		return known
	}
	all := slices.Concat([]string{id, body.Standin}, s.chain(id))
	if last := all[len(all)-1]; last == body.Standin {
		all = append(all, s.Directory.Above(id)...)
	} else {
		all = append(all, s.Directory.Above(last)...)
	}
	c := s.chart()
	if s.succession == nil {
		s.succession = map[string][]string{}
	}
	s.succession[id] = slices.DeleteFunc(all, func(next string) bool { return next == id || !c.isOpen(next) })
	return s.succession[id]
}

// candidates lists whom a body asks for what is left: kind by kind, and within
// a kind those that reported the most room, then those that reported nothing.
func (s *step) candidates(d *duty, asker string) (ranked []string) {
	c, body := s.chart(), s.Directory.Body(asker)
	if body == nil {
		return nil
	}
	rules := slices.DeleteFunc(c.routesFrom(body), func(rule route) bool { return len(rule.Ask) == 0 })
	if len(rules) == 0 {
		return nil
	}
	left, _ := s.balance(d)
	for _, ask := range rules[0].Ask {
		wanted := slices.DeleteFunc(slices.Clone(s.needs()), func(n form.Need) bool { return left[n.Key] == 0 || n.Triage != "" && !fits(ask.For, n.Triage) })
		found := c.beneath(asker, ask.Kind)
		if c.kind(ask.Kind).Desk {
			found = []string{c.nearest(body, ask.Kind)}
		} else if ask.Within != "" {
			found = c.beneath(cmp.Or(c.enclosing(body, ask.Within), asker), ask.Kind)
		}
		found = slices.DeleteFunc(found, func(id string) bool {
			return id == "" || id == asker || len(wanted) == 0 || !s.isFresh(d, id) || slices.Contains(ranked, id)
		})
		room := map[string]int{}
		for _, id := range found {
			room[id] = s.room(c, id, wanted)
		}
		slices.SortStableFunc(found, func(a, b string) int { return room[b] - room[a] })
		ranked = append(ranked, found[:min(len(found), mostCandidates)]...)
	}
	return ranked
}

// room is the places that a body has for these patients; 0 if it has not said, and -1 if it has said none.
func (s *step) room(c chart, body string, needs []form.Need) (places int) {
	var fields []string
	for _, need := range needs {
		if field := c.profile.Capacity[need.Triage]; field != "" {
			fields = append(fields, field)
		} else if need.Triage == "" && need.Key != 0 {
			for _, field := range c.profile.Capacity {
				fields = append(fields, field)
			}
		}
	}
	slices.Sort(fields)
	said := false
	for _, field := range slices.Compact(fields) {
		if s.Reported != nil {
			count, known := s.Reported(body, field, s.Drill)
			places, said = places+int(min(count, 1<<20)), said || known
		}
	}
	if said && places == 0 {
		return -1
	}
	return places
}
