// Package form describes a prefecture's paper forms as data. One definition
// drives the text reader, the readable mail and the wire encoding.
package form

import (
	"slices"

	"denrei/codecs/message"
)

// Form is one paper form.
type Form struct {
	ID       string           `yaml:"id"`
	Title    message.Phrase   `yaml:"title"`
	Names    []string         `yaml:"names"` // what people call it in a heading
	Kind     Kind             `yaml:"kind"`
	Topic    string           `yaml:"topic"`    // empty if the subject decides
	Priority message.Priority `yaml:"priority"` // unless the sender gives one
	Fields   []Field          `yaml:"fields"`
	// RequestIf names a flag with which the sender can say that a request needs no answer.
	RequestIf string `yaml:"request_if"`
}

// Kind says what a form asks of its addressee.
type Kind string

// The kinds of form.
const (
	Status  Kind = "status"  // how things stand; a newer one may replace it
	Report  Kind = "report"  // what happened in a period; never replaced
	Request Kind = "request" // needs an answer; never replaced
)

// Type is the kind of value that a field holds.
type Type string

// The types of field.
const (
	Flag   Type = "flag"
	Count  Type = "count"
	Choice Type = "choice"
	Text   Type = "text"
	Rows   Type = "rows"
)

// Field is one item of a form, or one column of a table.
type Field struct {
	ID       string         `yaml:"id"`
	Wire     uint32         `yaml:"wire"` // its number on the wire; never reused within a form
	Type     Type           `yaml:"type"`
	Label    message.Phrase `yaml:"label"`
	Also     []string       `yaml:"also"`  // other labels with the same sense
	Group    []string       `yaml:"group"` // the heading it stands under, then other names for that
	Unit     string         `yaml:"unit"`
	Personal bool           `yaml:"personal"`

	// A flag's own words, the form's spelling first. Under Label and Also, a
	// bare 有 means Yes; under Opposite (停電 for power) it means No; under
	// Subject (医療ガス for a shortage of it) it could be either and is refused.
	Yes      []string `yaml:"yes"`
	No       []string `yaml:"no"`
	Opposite []string `yaml:"opposite"`
	Subject  []string `yaml:"subject"`
	Trouble  *bool    `yaml:"trouble"` // the value that calls for help

	// Parts are some of what a flag is about: short of 医師 is short of staff, though enough of them is not enough staff.
	Parts []string `yaml:"parts"`
	// Substitutes are what stands in for a supply: running on 自家発電 means No.
	Substitutes []string `yaml:"substitutes"`
	// Causes are a choice's words for what went wrong, which yield to an answer
	// that says how it is met: 停電中、自家発電で対応 is the generator.
	Causes []string `yaml:"causes"`

	Options []Option `yaml:"options"`
	Columns []Field  `yaml:"columns"`

	// Within names the text column whose first word may be this choice, as
	// the triage colour opens 症状.
	Within string `yaml:"within"`
	// UnitInto names the text column that keeps a count's unit: 10箱 is not 10本.
	UnitInto string `yaml:"unit_into"`

	// In a request, Need marks a count of what is asked for, and Names a column by which a row is called.
	Need  bool `yaml:"need"`
	Names bool `yaml:"names"`
	// Aspect is shared by the fields that speak of one thing, such as power, so that the newest decides.
	Aspect string `yaml:"aspect"`
}

// Option is one answer of a choice.
type Option struct {
	ID      string         `yaml:"id"`
	Wire    uint32         `yaml:"wire"`
	Label   message.Phrase `yaml:"label"`
	Also    []string       `yaml:"also"`
	Trouble bool           `yaml:"trouble"`
	// Hours is how long the field's aspect lasts, at least, if this is chosen.
	Hours *int `yaml:"hours"`
}

// Set is a region's forms.
type Set []Form

// Find returns the form with that id, or nil.
func (s Set) Find(id string) *Form {
	if i := slices.IndexFunc(s, func(f Form) bool { return f.ID == id }); i >= 0 {
		return &s[i]
	}
	return nil
}

// Name is the field's label with its heading, as it is shown on its own.
func (f *Field) Name() message.Phrase {
	if len(f.Group) == 0 {
		return f.Label
	}
	return message.Phrase{JA: f.Group[0] + " " + f.Label.JA, EN: f.Label.EN}
}

func (f *Field) option(id message.Text) *Option {
	if i := slices.IndexFunc(f.Options, func(o Option) bool { return o.ID == string(id) }); i >= 0 {
		return &f.Options[i]
	}
	return nil
}

func findField(fields []Field, id string) *Field {
	if i := slices.IndexFunc(fields, func(f Field) bool { return f.ID == id }); i >= 0 {
		return &fields[i]
	}
	return nil
}
