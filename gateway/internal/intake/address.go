package intake

import (
	"slices"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// SenderField marks a problem that puts in doubt whom a message is about.
const SenderField = "from"

// Follow makes the reader route as a running gateway does. situation gives the
// phase of the open incident, real or drill, and false if there is none.
func (rd *Reader) Follow(self string, situation func(drill bool) (phase string, open bool)) {
	rd.self, rd.situation = self, situation
}

func (rd *Reader) matter(r *store.Record) routing.Matter {
	phase, _ := rd.situation(r.Drill)
	return routing.Matter{Topic: r.Topic, Form: r.Form, Phase: phase}
}

// Address gives a record its first addressees by the region's routes. One
// from an unknown sender, or automatic mail, gets none and so waits for review.
func (rd *Reader) Address(r *store.Record) {
	from := rd.directory.Body(r.From)
	if from == nil || r.Automatic != "" {
		return
	}
	rd.chooseTopic(r)
	plan := rd.plan(from, rd.matter(r))
	r.To, r.Copies, r.Group = slices.Clone(plan.To), slices.Clone(plan.Copies), plan.Group
	rd.copyUpward(r, from)
}

type planKey struct {
	from *routing.Body
	routing.Matter
}

// plan remembers its answers, which are few: every part of a key is the region's or the directory's.
func (rd *Reader) plan(from *routing.Body, matter routing.Matter) routing.Plan {
	key := planKey{from, matter}
	known, _ := rd.plans.Load(key)
	plan, found := known.(routing.Plan)
	if !found {
		plan = rd.region.Plan(rd.directory, from, matter)
		rd.plans.Store(key, plan)
	}
	return plan
}

func (rd *Reader) chooseTopic(r *store.Record) {
	f := rd.region.Forms().Find(r.Form)
	if roll := rd.region.RollCall().Forms; r.Unchanged && len(roll) > 0 {
		r.Topic = rd.region.Forms().Find(roll[0]).Topic
	} else if r.Topic == "" && (f == nil || f.Topic == "") {
		r.Topic = rd.region.TopicOf(r.Subject)
	}
}

// copyUpward lets every gateway above a facility keep its picture during an
// incident. Outside one, nobody keeps a picture, and a report has no copies.
func (rd *Reader) copyUpward(r *store.Record, from *routing.Body) {
	if !rd.IsReport(r) {
		return
	}
	if _, open := rd.situation(r.Drill); !open {
		r.Copies = nil
		return
	}
	for _, id := range rd.directory.Above(from.ID) {
		if id != rd.self && rd.directory.Body(id).HasGateway() && !slices.Contains(r.To, id) && !slices.Contains(r.Copies, id) {
			r.Copies = append(slices.Clip(r.Copies), id)
		}
	}
}

// IsReport reports whether a message belongs in the picture, or is one that a body owes.
func (rd *Reader) IsReport(r *store.Record) bool {
	f := rd.region.Forms().Find(r.Form)
	owed := func(duty routing.Duty) bool { return slices.Contains(duty.Forms, r.Form) }
	return r.Unchanged || f != nil && (f.Kind == form.Status || owed(rd.region.RollCall()) || slices.ContainsFunc(rd.region.Periodic(), owed))
}

// addressTo gives a record the addressees that its sender named, or else the region's.
func (rd *Reader) addressTo(r *store.Record, written []string) (err error) {
	if len(written) == 0 {
		rd.Address(r)
		return nil
	}
	if r.To, err = rd.Find(written); err != nil {
		return err
	}
	rd.chooseTopic(r)
	r.Copies, r.Group = nil, false
	from := rd.directory.Body(r.From)
	if from == nil {
		return nil
	}
	rd.copyUpward(r, from)
	for i, id := range r.To {
		if !rd.region.Forms().Find(r.Form).NeedsAnswer(r.Fields) {
			break // only a request is passed on from hop to hop
		}
		switch path := rd.region.Path(rd.directory, from, rd.directory.Body(id), rd.matter(r)); {
		case len(path) == 0, len(path) > 1 && len(r.To) > 1:
			return message.Phrasef("この地域の取り決めでは、%[1]sへ直接は要請できません。宛先を一つにするか、省いてください",
				"this region does not let it ask %[2]s directly; name one addressee, or none", rd.directory.NameOf(id), id)
		case len(path) > 1:
			r.To[i], r.For = path[0], id
		}
	}
	return nil
}

// Find gives the ids of some bodies, each once, however they were named.
func (rd *Reader) Find(written []string) (ids []string, err error) {
	for _, name := range written {
		body := rd.directory.Find(name)
		if body == nil {
			return nil, message.Phrasef("宛先「%s」は名簿にありません", "the addressee %q is not in the directory", name)
		}
		if !slices.Contains(ids, body.ID) {
			ids = append(ids, body.ID)
		}
	}
	return ids, nil
}

// addressGroup makes a record an order to every body of some kinds beneath its sender.
func (rd *Reader) addressGroup(r *store.Record, kinds, others []string) error {
	members, err := rd.region.Group(rd.directory, rd.directory.Body(r.From), rd.matter(r).Phase, kinds)
	if err != nil {
		return err
	}
	if r.To, err = rd.Find(append(members, others...)); err == nil && len(r.To) == 0 {
		err = message.Phrase{JA: "その区分の機関は、発信元の下にありません", EN: "no body of that group stands beneath the sender"}
	}
	r.Group = true
	return err
}

// takeAsProxy lets an office mail a form for a body beneath it, by naming that body in the text.
func (rd *Reader) takeAsProxy(r *store.Record, named *routing.Body) {
	from := rd.directory.Body(r.From)
	if named != nil && from != nil && (r.Form != "" || r.Unchanged) && !rd.region.IsFacility(from) && rd.directory.IsBeneath(named, from.ID) {
		r.From, r.EnteredBy = named.ID, &message.Proxy{Body: from.ID, Person: r.Source}
	}
}

// compareSender flags a text that names another body than its sender.
func (rd *Reader) compareSender(r *store.Record, named *routing.Body) {
	if from := rd.directory.Body(r.From); named != nil && from != nil && named != from {
		r.Problems = append(r.Problems, message.Problemf(SenderField, "差出人は%[1]sですが、本文の機関名は%[2]sです", "it came from %[3]s, but the text names %[4]s", from.Name, named.Name, r.From, named.ID))
	}
}

// resolve turns the stand-in ids that came off the wire into the directory's.
func (rd *Reader) resolve(m *message.Message) {
	id := func(standin string) string {
		if body := rd.directory.Body(standin); body != nil {
			return body.ID
		}
		return standin
	}
	for i := range m.Copies {
		m.Copies[i] = id(m.Copies[i])
	}
	if m.For = id(m.For); m.EnteredBy != nil {
		m.EnteredBy.Body = id(m.EnteredBy.Body)
	}
}
