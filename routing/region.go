package routing

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/text"
)

// Deadlines says how long a person has, by priority.
type Deadlines map[message.Priority]time.Duration

// Region is a prefecture's plan: its kinds of body, routes, deadlines and forms.
type Region struct{ profile profile }

type profile struct {
	ID        string         `yaml:"id"`
	Name      message.Phrase `yaml:"name"`
	Kinds     []kind         `yaml:"kinds"`
	Topics    []string       `yaml:"topics"`
	Routes    []route        `yaml:"routes"`
	Deadlines struct {
		Acknowledge Deadlines `yaml:"acknowledge_within"`
		Answer      Deadlines `yaml:"answer_within"`
	} `yaml:"deadlines"`
	Forms form.Set `yaml:"forms"`
}

type kind struct {
	ID    string         `yaml:"id"`
	Label message.Phrase `yaml:"label"`
	Also  []string       `yaml:"also"`
}

// route sends what fits it to the nearest bodies of the kinds in To. An empty
// list fits everything.
type route struct {
	From   []string `yaml:"from"`
	Topics []string `yaml:"topics"`
	To     []string `yaml:"to"`
}

// ReadRegion reads and checks a profile written in YAML.
func ReadRegion(raw []byte) (*Region, error) {
	decoded, _ := text.Decode(raw, "")
	decoder := yaml.NewDecoder(bytes.NewReader([]byte(decoded)))
	decoder.KnownFields(true)
	r := &Region{}
	if err := decoder.Decode(&r.profile); err != nil {
		return nil, err
	}
	if err := errors.Join(r.profile.Forms.Validate(), r.validate()); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Region) validate() error {
	p := &r.profile
	var faults []error
	unknown := func(place string, written, known []string) {
		for _, word := range written {
			if !slices.Contains(known, word) {
				faults = append(faults, message.Phrasef("%s の「%s」は定義されていません", "%s: %q is not defined", place, word))
			}
		}
	}
	if len(p.Kinds) == 0 {
		faults = append(faults, message.Phrase{JA: "kinds がありません", EN: "the profile has no kinds"})
	}
	for i, rule := range p.Routes {
		place := "route " + strconv.Itoa(i+1)
		unknown(place, slices.Concat(rule.From, rule.To), r.kindIDs())
		unknown(place, rule.Topics, p.Topics)
	}
	for _, f := range p.Forms {
		unknown("form "+f.ID, []string{f.Topic}, p.Topics)
	}
	for _, priority := range message.Priorities() {
		if p.Deadlines.Acknowledge[priority] <= 0 || p.Deadlines.Answer[priority] <= 0 {
			faults = append(faults, message.Phrasef("deadlines に優先度 %s の期限がありません", "deadlines: priority %s lacks one", string(priority)))
		}
	}
	return errors.Join(faults...)
}

// Forms returns the region's forms, which the caller must not change.
func (r *Region) Forms() form.Set { return r.profile.Forms }

// Topics lists what the region's messages can be about.
func (r *Region) Topics() []string { return slices.Clone(r.profile.Topics) }

func (r *Region) kindIDs() []string {
	ids := make([]string, len(r.profile.Kinds))
	for i, k := range r.profile.Kinds {
		ids[i] = k.ID
	}
	return ids
}

func (r *Region) kindOf(written string) string {
	fold := func(s string) string { return strings.ReplaceAll(text.Fold(s), "-", "") }
	for _, k := range r.profile.Kinds {
		if slices.ContainsFunc(append([]string{k.ID, k.Label.JA}, k.Also...), func(name string) bool { return fold(name) == fold(written) }) {
			return k.ID
		}
	}
	return ""
}

func (r *Region) labelOf(id string) message.Phrase {
	if i := slices.IndexFunc(r.profile.Kinds, func(k kind) bool { return k.ID == id }); i >= 0 {
		return r.profile.Kinds[i].Label
	}
	return message.Phrase{JA: id, EN: id}
}

// Route returns the first addressees of a message from a body, and why. There
// is always at least one. The topic is empty for free text.
func (r *Region) Route(d *Directory, from *Body, topic string) (to []string, why message.Phrase) {
	fits := func(list []string, word string) bool { return len(list) == 0 || slices.Contains(list, word) }
	candidates := append([]string{from.Municipality}, d.Above(from.ID)...)
	for _, rule := range r.profile.Routes {
		if !fits(rule.From, from.Kind) || !fits(rule.Topics, topic) {
			continue
		}
		var ja, en []string
		for _, wanted := range rule.To {
			isWanted := func(id string) bool { return id != "" && id != from.ID && d.Body(id).Kind == wanted }
			if i := slices.IndexFunc(candidates, isWanted); i >= 0 {
				to, ja, en = append(to, candidates[i]), append(ja, r.labelOf(wanted).JA), append(en, r.labelOf(wanted).EN)
			}
		}
		if len(to) > 0 {
			sender := r.labelOf(from.Kind)
			return to, message.Phrasef("%[1]sは%[2]sに報告・要請します", "each %[3]s reports to its %[4]s",
				sender.JA, strings.Join(ja, "・"), sender.EN, strings.Join(en, " and "))
		}
	}
	if from.Parent != "" {
		return []string{from.Parent}, message.Phrase{JA: "当てはまる経路がないため、名簿の上位機関に送ります", EN: "no route fits, so it goes to the parent"}
	}
	return []string{from.ID}, message.Phrase{JA: "上位機関がないため、自機関の受信箱に入ります", EN: "nobody stands above it, so it goes to its own inbox"}
}
