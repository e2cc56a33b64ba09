package routing

import (
	"slices"
	"time"

	"denrei/codecs/message"
)

// Duty is a report that some bodies owe during an incident: once, for the roll call, or periodically.
type Duty struct {
	ID    string         `yaml:"id"`
	Label message.Phrase `yaml:"label"`
	// From lists the kinds that owe it; by default the facilities. Any of Forms will do, and the first is asked for.
	From   []string `yaml:"from"`
	Forms  []string `yaml:"forms"`
	Phases []string `yaml:"phases"`
	// Periods end at At past midnight, Japan time, and each Every from there.
	Every time.Duration `yaml:"every"`
	At    time.Duration `yaml:"at"`
	// Within is how long it may take before it is chased, and again before it is raised.
	Within time.Duration `yaml:"within"`
}

const day = 24 * time.Hour

func (u Duty) validPeriod() bool { return u.ID != "" && u.Every >= time.Hour && day%u.Every == 0 }

func midnight(t time.Time) time.Time {
	year, month, date := t.In(message.Japan).Date()
	return time.Date(year, month, date, 0, 0, 0, 0, message.Japan)
}

// LastEnd is the end of the latest period whose report is overdue at a time.
func (u Duty) LastEnd(now time.Time) time.Time {
	start := midnight(now).Add(u.At%day - 7*day)
	return start.Add(now.Add(-u.Within).Sub(start).Truncate(u.Every))
}

// RollCall is the report that opening an incident asks for. It has no forms if the region calls no roll.
func (r *Region) RollCall() Duty { return r.profile.RollCall }

// Periodic lists the reports that fall due again and again, which the caller must not change.
func (r *Region) Periodic() []Duty { return r.profile.Periodic }

// Owing lists the bodies beneath a body that owe a report in a phase.
func (r *Region) Owing(d *Directory, top *Body, duty Duty, phase string) []string {
	c := r.chart(d, Matter{Phase: phase})
	kinds := slices.DeleteFunc(r.kindIDs(), func(id string) bool {
		return !slices.Contains(duty.From, id) && (len(duty.From) > 0 || !r.kind(id).Facility)
	})
	if len(duty.Forms) == 0 || !fits(duty.Phases, c.Matter.Phase) {
		return nil
	}
	return c.beneath(top.ID, kinds...)
}
