package routing

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

func undefined(place string, written, known []string) error {
	for _, word := range written {
		if word != "" && !slices.Contains(known, word) {
			return message.Phrasef("%s の「%s」は定義されていません", "%s: %q is not defined", place, word)
		}
	}
	return nil
}

var (
	intensities = []string{"1", "2", "3", "4", "5-", "5+", "6-", "6+", "7"}
	areaCode    = regexp.MustCompile(`^(?:\d{2,3}|\d{7})$`)
	// How many midnights, after the first, a calendar deadline lets pass.
	calendarDays = map[string]int{"today": 0, "tomorrow": 1}
)

func (r *Region) validate() error {
	p, kinds := &r.profile, r.kindIDs()
	forms := mapped(p.Forms, func(f form.Form) string { return f.ID })
	var faults []error
	check := func(place string, written, known []string) { faults = append(faults, undefined(place, written, known)) }
	need := func(holds bool, ja, en string, args ...string) {
		if !holds {
			faults = append(faults, message.Phrasef(ja, en, args...))
		}
	}
	need(len(p.Kinds) > 0, "kinds がありません", "the profile has no kinds")
	for i, rule := range p.Routes {
		place := "route " + strconv.Itoa(i+1)
		check(place, slices.Concat(rule.From, rule.To, rule.Copy, rule.Group), kinds)
		check(place, rule.Topics, r.Topics())
		check(place, rule.Forms, forms)
		check(place, rule.Phases, r.phaseIDs())
		for _, ask := range rule.Ask {
			check(place, []string{ask.Kind, ask.Within}, kinds)
			check(place, ask.For, slices.Collect(maps.Keys(p.Capacity)))
		}
		need(rule.End || len(rule.To)+len(rule.Group)+len(rule.Ask) > 0, "%s に to・group・ask・end のどれもありません", "%s has none of to, group, ask and end", place)
	}
	check("links", p.Links.Topics, r.Topics())
	for _, l := range p.Links.Allow {
		check("links", slices.Concat(l.Between, l.And, []string{l.Within}), kinds)
	}
	for _, phase := range p.Phases {
		check("phase "+phase.ID, phase.Closes, kinds)
	}
	var fields []string
	for _, f := range p.Forms {
		check("form "+f.ID, []string{f.Topic}, r.Topics())
		fields = append(fields, mapped(f.Fields, func(field form.Field) string { return field.ID })...)
	}
	check("capacity", slices.Sorted(maps.Values(p.Capacity)), fields)
	for _, priority := range message.Priorities() {
		need(p.Deadlines.Acknowledge[priority] > 0 && p.Deadlines.Answer[priority] > 0, "deadlines に優先度 %s の期限がありません", "deadlines: priority %s lacks one", string(priority))
	}
	check("answer_by (today, tomorrow)", slices.Sorted(maps.Values(p.Deadlines.AnswerBy)), slices.Collect(maps.Keys(calendarDays)))
	faults = append(faults, p.Activation.Validate())
	for i, duty := range append([]Duty{p.RollCall}, p.Periodic...) {
		place := strings.TrimSpace("roll_call, periodic " + duty.ID)
		check(place, duty.From, kinds)
		check(place, duty.Forms, forms)
		check(place, duty.Phases, r.phaseIDs())
		if i > 0 || len(duty.Forms) > 0 {
			need(len(duty.Forms) > 0 && duty.Within > 0, "%s には forms と within が必要です", "%s needs forms and within", place)
		}
		if i > 0 {
			need(duty.validPeriod(), "%s には id と、1日を割り切る every（1時間以上）が必要です", "%s needs an id, and an every of an hour or more that divides a day", place)
		}
	}
	return errors.Join(faults...)
}

// Validate refuses an intensity or a code that JMA does not use.
func (a Activation) Validate() error {
	for _, code := range slices.Concat(a.Areas, a.Except) {
		if !areaCode.MatchString(code) {
			return message.Phrasef("activation の「%s」は気象庁のコード（2・3・7桁）ではありません", "activation: %q is not a JMA code of 2, 3 or 7 digits", code)
		}
	}
	return undefined("activation ("+strings.Join(intensities, " ")+")", []string{a.Intensity}, intensities)
}

// Flaws follows every topic and form from every body, in every phase, and
// lists the loops and the dead ends: where a request would stop short of the top.
func (r *Region) Flaws(d *Directory) []message.Phrase {
	var flaws []message.Phrase
	seen := map[string]bool{}
	report := func(key string, c chart, ja, en, where string) {
		if !seen[key] {
			matter := strings.Join(strings.Fields(c.Topic+" "+c.Form+" "+c.Matter.Phase), ", ")
			seen[key], flaws = true, append(flaws, message.Phrasef(ja, en, where, matter))
		}
	}
	hasTop := slices.ContainsFunc(r.profile.Kinds, func(k kind) bool { return k.Top })
	for _, m := range r.matters() {
		c := r.chart(d, m)
		for _, body := range d.bodies {
			if !c.isOpen(body.ID) {
				continue
			}
			chain, loops := c.chain(body)
			chain = append([]string{body.ID}, chain...)
			last := d.Body(chain[len(chain)-1])
			ends := r.kind(last.Kind).Top || !hasTop && last.Parent == "" || slices.ContainsFunc(c.routesFrom(last), func(rule route) bool { return rule.End || len(rule.Group) > 0 })
			if loops {
				cycle := chain[slices.Index(chain, last.ID):]
				report("loop "+slices.Min(cycle), c, "経路が循環します: %s（%s）", "the routes form a loop: %s (%s)", strings.Join(cycle, " → "))
			} else if !ends {
				report("end "+last.ID, c, "経路が %s で行き止まりです（%s）。上位機関か経路を加えてください", "the routes come to a dead end at %s (%s); give it a parent or a route", last.ID)
			}
		}
	}
	return flaws
}

func (r *Region) matters() (all []Matter) {
	for _, phase := range append([]string{""}, r.phaseIDs()...) {
		for _, topic := range append([]string{""}, r.Topics()...) {
			all = append(all, Matter{Topic: topic, Phase: phase})
		}
		for _, f := range r.profile.Forms {
			if slices.ContainsFunc(r.profile.Routes, func(rule route) bool { return slices.Contains(rule.Forms, f.ID) }) {
				all = append(all, Matter{Form: f.ID, Phase: phase})
			}
		}
	}
	return all
}
