package routing

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/configs"
)

// Deadlines says how long a person has, by priority.
type Deadlines map[message.Priority]time.Duration

// Region is a prefecture's plan: its kinds of body, routes, deadlines and forms.
type Region struct{ profile profile }

type profile struct {
	ID        string         `yaml:"id"`
	Name      message.Phrase `yaml:"name"`
	Kinds     []kind         `yaml:"kinds"`
	Topics    []topic        `yaml:"topics"`
	Phases    []Phase        `yaml:"phases"`
	Routes    []route        `yaml:"routes"`
	Links     links          `yaml:"links"`
	Deadlines struct {
		Acknowledge Deadlines                   `yaml:"acknowledge_within"`
		Answer      Deadlines                   `yaml:"answer_within"`
		AnswerBy    map[message.Priority]string `yaml:"answer_by"`
	} `yaml:"deadlines"`
	// Capacity gives, for each triage colour, the field in which a hospital reports room for it.
	Capacity   map[string]string `yaml:"capacity"`
	Activation Activation        `yaml:"activation"`
	RollCall   Duty              `yaml:"roll_call"`
	Periodic   []Duty            `yaml:"periodic"`
	Forms      form.Set          `yaml:"forms"`
}

type kind struct {
	ID       string         `yaml:"id"`
	Label    message.Phrase `yaml:"label"`
	Also     []string       `yaml:"also"`
	Facility bool           `yaml:"facility"` // it reports its own state, and passes nothing on
	Desk     bool           `yaml:"desk"`     // it stands beside the line of command, not in it
	Top      bool           `yaml:"top"`      // a request may end here
}

type topic struct {
	ID    string   `yaml:"id"`
	Words []string `yaml:"words"` // in a subject, these give free text its topic
}

// UnmarshalYAML takes a bare id too.
func (t *topic) UnmarshalYAML(decode func(any) error) error {
	type plain topic
	if decode(&t.ID) == nil {
		return nil
	}
	return decode((*plain)(t))
}

// Phase is a stage of an incident.
type Phase struct {
	ID    string         `yaml:"id"`
	Label message.Phrase `yaml:"label"`
	// Closes lists the kinds of body that have closed in this phase.
	Closes []string `yaml:"closes"`
}

// Activation is the earthquake that opens an incident by itself.
type Activation struct {
	Intensity string `yaml:"intensity"`
	// Areas and Except are JMA's codes: two digits for a prefecture, three for an area, seven for a city.
	Areas  []string `yaml:"areas"`
	Except []string `yaml:"except"`
}

// ReadRegion reads and checks a profile written in YAML.
func ReadRegion(raw []byte) (*Region, error) {
	r := &Region{}
	var common []form.Field
	if err := errors.Join(decodeStrictly(raw, &r.profile), decodeStrictly(configs.CommonFields(), &common)); err != nil {
		return nil, err
	}
	r.profile.Forms.Inherit(common)
	if err := errors.Join(r.profile.Forms.Validate(), r.validate()); err != nil {
		return nil, err
	}
	return r, nil
}

func decodeStrictly[T any](raw []byte, target *T) error {
	decoded, _ := text.Decode(raw, "")
	decoder := yaml.NewDecoder(bytes.NewReader([]byte(decoded)))
	decoder.KnownFields(true)
	return decoder.Decode(target)
}

// Forms returns the region's forms, which the caller must not change.
func (r *Region) Forms() form.Set { return r.profile.Forms }

// Phases lists an incident's phases in order, which the caller must not change. There may be none.
func (r *Region) Phases() []Phase { return r.profile.Phases }

// Activation says which earthquake opens an incident. Its Intensity is empty if none does.
func (r *Region) Activation() Activation { return r.profile.Activation }

// CapacityFields lists the fields in which a hospital reports room for patients.
func (r *Region) CapacityFields() []string { return slices.Sorted(maps.Values(r.profile.Capacity)) }

// Topics lists what the region's messages can be about.
func (r *Region) Topics() []string {
	return mapped(r.profile.Topics, func(t topic) string { return t.ID })
}

// TopicOf returns the one topic whose words are in a subject; nothing if there is none, or several.
func (r *Region) TopicOf(subject string) (found string) {
	subject = text.Fold(subject)
	for _, t := range r.profile.Topics {
		if slices.ContainsFunc(t.Words, func(word string) bool { return strings.Contains(subject, text.Fold(word)) }) {
			if found != "" {
				return ""
			}
			found = t.ID
		}
	}
	return found
}

func mapped[T, U any](list []T, each func(T) U) []U {
	out := make([]U, len(list))
	for i, item := range list {
		out[i] = each(item)
	}
	return out
}

func (r *Region) kindIDs() []string {
	return mapped(r.profile.Kinds, func(k kind) string { return k.ID })
}

func (r *Region) phaseIDs() []string {
	return mapped(r.profile.Phases, func(p Phase) string { return p.ID })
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

func (r *Region) kind(id string) kind {
	if i := slices.IndexFunc(r.profile.Kinds, func(k kind) bool { return k.ID == id }); i >= 0 {
		return r.profile.Kinds[i]
	}
	return kind{ID: id, Label: message.Phrase{JA: id, EN: id}}
}

// IsFacility reports whether a body treats patients, and so reports its own state.
func (r *Region) IsFacility(body *Body) bool { return r.kind(body.Kind).Facility }

// KindOf names a body's kind.
func (r *Region) KindOf(body *Body) message.Phrase { return r.kind(body.Kind).Label }

// IsDesk reports whether a body stands beside the line of command.
func (r *Region) IsDesk(body *Body) bool { return r.kind(body.Kind).Desk }

// Phase finds a phase by its id or label. An empty name is the first phase.
func (r *Region) Phase(name string) (Phase, bool) {
	for _, p := range r.profile.Phases {
		if name == "" || text.Fold(name) == text.Fold(p.ID) || text.Fold(name) == text.Fold(p.Label.JA) {
			return p, true
		}
	}
	return Phase{}, name == ""
}

// NoPhase is the error for a name that Phase does not know.
func (r *Region) NoPhase(name string) error {
	phases := mapped(r.profile.Phases, func(p Phase) string { return p.ID + " " + p.Label.JA })
	return message.Phrasef("フェーズ「%s」はこの地域にありません（%s）", "the phase %q is not in this region (%s)", name, strings.Join(phases, ", "))
}

// Chain lists who gets a request after a body, in turn, when none of them can meet it.
func (r *Region) Chain(d *Directory, from *Body, m Matter) []string {
	chain, _ := r.chart(d, m).chain(from)
	return chain
}
