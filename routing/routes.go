package routing

import (
	"cmp"
	"slices"
	"strings"

	"denrei/codecs/message"
)

// route says where what fits it goes. An empty list fits everything.
type route struct {
	From   []string `yaml:"from"`
	Topics []string `yaml:"topics"`
	Forms  []string `yaml:"forms"`
	Phases []string `yaml:"phases"`

	To    []string `yaml:"to"`
	Copy  []string `yaml:"copy"`
	Group []string `yaml:"group"` // every body of these kinds beneath the sender
	// Ask lists whom such a body asks in turn for what it cannot meet, before To.
	Ask []candidates `yaml:"ask"`
	End bool         `yaml:"end"` // nobody comes after such a body

	// Ours marks a choice that the manual does not make.
	Ours   bool `yaml:"ours"`
	agreed bool // its lists name bodies, not kinds
}

type candidates struct {
	Kind   string   `yaml:"kind"`
	Within string   `yaml:"within"` // the kind of tier that they stand beneath, if not the asker itself
	For    []string `yaml:"for"`    // the triage colours that they take, if not all
}

// Matter is what a route is chosen by, besides the sender. Any of it may be empty.
type Matter struct {
	Topic string `json:"topic,omitempty"`
	Form  string `json:"form,omitempty"`
	Phase string `json:"-"`
}

// Plan is where a message goes first.
type Plan struct {
	// To has at least one body. Copies are only informed.
	To, Copies []string
	// Group is true for an order to many, each of whom answers for itself.
	Group bool
	Why   message.Phrase
}

// chart is a region's routes over one directory, for one matter.
type chart struct {
	*Region
	*Directory
	Matter
	closed []string
}

func (r *Region) chart(d *Directory, m Matter) chart {
	phase, _ := r.Phase(m.Phase)
	if f := r.Forms().Find(m.Form); f != nil {
		m.Topic = cmp.Or(f.Topic, m.Topic)
	}
	m.Phase = phase.ID
	return chart{r, d, m, phase.Closes}
}

func fits(list []string, word string) bool { return len(list) == 0 || slices.Contains(list, word) }

func (c chart) routesFrom(from *Body) (fitting []route) {
	for _, rule := range c.profile.Routes {
		sender := fits(rule.From, from.Kind) || rule.agreed && slices.Contains(rule.From, from.ID)
		if sender && fits(rule.Topics, c.Topic) && fits(rule.Forms, c.Form) && fits(rule.Phases, c.Matter.Phase) {
			fitting = append(fitting, rule)
		}
	}
	return fitting
}

func (c chart) isOpen(id string) bool {
	body := c.Body(id)
	return body != nil && !slices.Contains(c.closed, body.Kind)
}

// nearest finds a body of a kind: the sender's municipality, one above it, or a desk beside one of those.
func (c chart) nearest(from *Body, wanted string) string {
	line := slices.Concat([]string{from.ID, from.Municipality}, c.Above(from.ID))
	isWanted := func(id string) bool { return id != from.ID && c.isOpen(id) && c.Body(id).Kind == wanted }
	if i := slices.IndexFunc(line, isWanted); i >= 0 {
		return line[i]
	}
	// A desk with no parent has no line by which to find the top.
	if !c.kind(wanted).Desk && (!c.kind(wanted).Top || !c.kind(from.Kind).Desk) {
		return ""
	}
	// A partner with no parent, such as the Self-Defense Forces, stands beside everyone.
	for _, beside := range append(slices.DeleteFunc(line, func(id string) bool { return id == "" }), "") {
		if i := slices.IndexFunc(c.byKind[wanted], func(b *Body) bool { return b.Parent == beside && isWanted(b.ID) }); i >= 0 {
			return c.byKind[wanted][i].ID
		}
	}
	return ""
}

func (c chart) resolve(from *Body, rule route, wanted []string) (ids []string) {
	for _, name := range wanted {
		id := name
		if !rule.agreed {
			id = c.nearest(from, name)
		}
		if id != from.ID && c.isOpen(id) && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (c chart) beneath(top string, kinds ...string) (ids []string) {
	for _, wanted := range kinds {
		for _, body := range c.byKind[wanted] {
			if c.isOpen(body.ID) && c.IsBeneath(body, top) {
				ids = append(ids, body.ID)
			}
		}
	}
	return ids
}

// Plan chooses the first addressees of a message from a body.
func (r *Region) Plan(d *Directory, from *Body, m Matter) Plan { return r.chart(d, m).plan(from) }

// Route is Plan for a topic in the first phase. The topic is empty for free text.
func (r *Region) Route(d *Directory, from *Body, topic string) (to []string, why message.Phrase) {
	plan := r.Plan(d, from, Matter{Topic: topic})
	return plan.To, plan.Why
}

func (c chart) plan(from *Body) Plan {
	var agreed Plan
	usual := c.usualPlan(from)
	for _, rule := range c.routesFrom(from) {
		if agreed.To = c.resolve(from, rule, rule.To); rule.agreed && len(agreed.To) > 0 {
			// An agreement is allowed only if the usual addressee still hears of it.
			for _, id := range slices.Concat(c.resolve(from, rule, rule.Copy), usual.To, usual.Copies) {
				if id != from.ID && !slices.Contains(agreed.To, id) && !slices.Contains(agreed.Copies, id) {
					agreed.Copies = append(agreed.Copies, id)
				}
			}
			agreed.Why = message.Phrase{JA: "事前ルールによります。通常の宛先には写しを送ります", EN: "it follows a local agreement, and the usual addressee gets a copy"}
			return agreed
		}
	}
	return usual
}

func (c chart) usualPlan(from *Body) Plan {
	own := Plan{To: []string{from.ID}, Why: message.Phrase{JA: "上位機関がないため、自機関の受信箱に入ります", EN: "nobody stands above it, so it goes to its own inbox"}}
	for _, rule := range c.routesFrom(from) {
		if rule.End {
			return own
		}
		plan := Plan{To: append(c.resolve(from, rule, rule.To), c.beneath(from.ID, rule.Group...)...), Group: len(rule.Group) > 0}
		if len(plan.To) > 0 && !rule.agreed {
			plan.Copies = slices.DeleteFunc(c.resolve(from, rule, rule.Copy), func(id string) bool { return slices.Contains(plan.To, id) })
			plan.Why = c.explain(from, plan.To, rule.Ours)
			return plan
		}
	}
	if above := c.Above(from.ID); slices.ContainsFunc(above, c.isOpen) {
		return Plan{To: []string{above[slices.IndexFunc(above, c.isOpen)]}, Why: message.Phrase{JA: "当てはまる経路がないため、名簿の上位機関に送ります", EN: "no route fits, so it goes to the parent"}}
	}
	return own
}

func (c chart) explain(from *Body, to []string, ours bool) message.Phrase {
	labels := slices.Compact(mapped(to, func(id string) message.Phrase { return c.kind(c.Body(id).Kind).Label }))
	sender := c.kind(from.Kind).Label
	why := message.Phrasef("%[1]sは%[2]sに報告・要請します", "each %[3]s reports to its %[4]s",
		sender.JA, strings.Join(mapped(labels, func(p message.Phrase) string { return p.JA }), "・"),
		sender.EN, strings.Join(mapped(labels, func(p message.Phrase) string { return p.EN }), " and "))
	if ours {
		why.JA, why.EN = why.JA+"（マニュアルに定めがなく、伝令の判断です）", why.EN+" (our choice; the manual does not say)"
	}
	return why
}

// onward is who gets what a body cannot meet; nothing at the end of the line.
func (c chart) onward(from *Body) string {
	if plan := c.usualPlan(from); !plan.Group && plan.To[0] != from.ID {
		return plan.To[0]
	}
	return ""
}

// chain lists who comes after a body, in turn. It stops before a loop, and says so.
func (c chart) chain(from *Body) (ids []string, loops bool) {
	for next := c.onward(from); next != ""; next = c.onward(c.Body(next)) {
		if next == from.ID || slices.Contains(ids, next) {
			return append(ids, next), true
		}
		ids = append(ids, next)
	}
	return ids, false
}

// Group lists the bodies of some kinds, by id or label, beneath a body. "all" is every kind, and "facilities" each that reports its state.
func (r *Region) Group(d *Directory, top *Body, phase string, names []string) ([]string, error) {
	var kinds []string
	for _, name := range names {
		found := len(kinds)
		for _, k := range r.profile.Kinds {
			if k.ID == r.kindOf(name) || name == "all" && !k.Desk || name == "facilities" && k.Facility {
				kinds = append(kinds, k.ID)
			}
		}
		if len(kinds) == found {
			return nil, message.Phrasef("区分「%s」はこの地域にありません（all, facilities, %s）", "the group %q is not in this region (all, facilities, %s)", name, strings.Join(r.kindIDs(), ", "))
		}
	}
	slices.Sort(kinds)
	return r.chart(d, Matter{Phase: phase}).beneath(top.ID, slices.Compact(kinds)...), nil
}

// Agreement is a route that some bodies agreed beforehand (事前ルール). It comes before the region's own.
type Agreement struct {
	// From lists bodies or kinds; To and Copy list bodies.
	From, To, Copy []string
	Topics         []string
}

// Agree adds an agreement, after any earlier ones. It must not be called once the region is in use.
func (r *Region) Agree(d *Directory, a Agreement) (err error) {
	ids := func(names []string, orKinds bool) []string {
		return mapped(names, func(name string) string {
			if body := d.Find(name); body != nil {
				return body.ID
			} else if !orKinds || r.kindOf(name) == "" {
				err = message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", name)
			}
			return r.kindOf(name)
		})
	}
	rule := route{From: ids(a.From, true), To: ids(a.To, false), Copy: ids(a.Copy, false), Topics: a.Topics, agreed: true}
	if len(a.From) == 0 || len(a.To) == 0 {
		err = message.Phrase{JA: "from と to が必要です", EN: "it needs from and to"}
	}
	if err = cmp.Or(err, undefined("topics", a.Topics, r.Topics())); err == nil {
		r.profile.Routes = append(r.profile.Routes, rule)
	}
	return err
}
