package drill

import (
	"cmp"
	"math"
	"slices"
	"time"

	"denrei/codecs/message"
)

// Report is how a drill went. docs/drill.md defines each figure.
type Report struct {
	Name       message.Phrase `json:"name"`
	Seed       uint64         `json:"seed"`
	Hours      float64        `json:"hours"`
	Bodies     int            `json:"bodies"`
	Facilities int            `json:"facilities"`
	Gateways   int            `json:"gateways"`
	Counts
	Priorities []Timing  `json:"priorities"`
	Targets    []Target  `json:"targets"`
	Links      []LinkUse `json:"links"`
	Failures   []Failure `json:"single_failures"`
	// Troubles lists the first few messages that were lost, duplicated or not delivered though reachable, and then the latest of priority S.
	Troubles []Trouble `json:"troubles"`

	length   time.Duration
	outcomes []outcome
}

// Counts are of messages.
type Counts struct {
	Sent       int `json:"sent"`
	Accepted   int `json:"accepted"`
	Reachable  int `json:"reachable"`
	Delivered  int `json:"delivered"`
	Alarmed    int `json:"alarmed"`
	Waiting    int `json:"waiting"`
	Lost       int `json:"lost"`
	Duplicated int `json:"duplicated"`
	// LostWithOffice is those of Lost that never had a path, and whose gateway was destroyed.
	LostWithOffice int `json:"lost_with_office"`
	// Remailed were mailed to one mailbox by two gateways, by all but one as a reminder.
	Remailed  int `json:"remailed"`
	MailAlone int `json:"mail_alone"`
	// SoonerByMail is those of MailAlone that the gateways delivered over five minutes later, or never.
	SoonerByMail int `json:"sooner_by_mail"`
}

// Timing is how long the reachable messages of one priority took, from being written.
type Timing struct {
	Priority message.Priority `json:"priority"`
	Counts
	Earliest Spread `json:"earliest_seconds"`
	Arrival  Spread `json:"arrival_seconds"`
	Read     Spread `json:"read_seconds"`
	Mail     Spread `json:"mail_alone_seconds"`
	// Behind is each message's arrival less its earliest. BehindAnyone takes no account of the deadlines.
	Behind       Spread `json:"behind_seconds"`
	BehindAnyone Spread `json:"behind_anyone_seconds"`
}

// Spread is percentiles in seconds. One is null if so many never arrived.
type Spread struct {
	P50 *int `json:"p50"`
	P95 *int `json:"p95"`
	P99 *int `json:"p99"`
}

// Target is one thing that a plan should achieve.
type Target struct {
	ID  string `json:"id"`
	Met bool   `json:"met"`
}

// LinkUse is what a net carried. Busy is the share of the time that a frequency was occupied.
type LinkUse struct {
	ID      string   `json:"id"`
	Name    string   `json:"name"`
	Members int      `json:"members"`
	Sends   int      `json:"sends"`
	Bytes   int      `json:"bytes"`
	Busy    *float64 `json:"busy,omitempty"`
}

// Trouble is one message that went badly. Its times are seconds from the start.
type Trouble struct {
	// What is lost, duplicated, undelivered or late.
	What     string           `json:"what"`
	ID       message.ID       `json:"id"`
	Priority message.Priority `json:"priority"`
	From     Body             `json:"from"`
	To       Body             `json:"to"`
	Written  *int             `json:"written"`
	Earliest *int             `json:"earliest"`
	Arrived  *int             `json:"arrived"`
}

const (
	leastDelivered = 99 // percent of the reachable
	mostBehind     = 5 * time.Minute
)

// outcome is a fate beside what was possible.
type outcome struct {
	*fate
	earliest, anyone, mail time.Duration
	standing
}

// standing is where a message that was accepted and not delivered is at the end.
type standing int

const (
	settled standing = iota // delivered, or never accepted
	lost
	waiting
	alarmed
)

func (w *world) judge(f *fate, o oracle) outcome {
	inTime := func(t time.Duration) time.Duration {
		if t > w.Length {
			return never
		}
		return t
	}
	deadline := w.Policy.AcknowledgeWithin[f.Priority]
	out := outcome{fate: f, earliest: inTime(o.earliest(f.Letter, deadline)), anyone: inTime(o.earliest(f.Letter, 0)), mail: inTime(o.mailAlone(f.Letter))}
	// What arrived was reachable, though a region's own route or an early 不可 took it to a body that the oracle does not count yet.
	if f.arrived < never && out.earliest == never {
		out.earliest = min(out.anyone, f.arrived)
	}
	if f.accepted == never || f.arrived < never {
		return out
	}
	// With a head start at each tier, the alarm is due by then at the latest.
	alarmDue := f.accepted + 2*deadline*time.Duration(len(duties(w.Disaster, f.Author, f.To)))
	out.standing = lost
	for _, g := range w.gateways {
		if g == nil || !g.alive() || g.cases[f.ID] == nil {
			continue
		}
		if h := g.cases[f.ID]; h.Alarm() != "" {
			out.standing = alarmed
		} else if !h.Deadline().IsZero() && w.now < alarmDue {
			out.standing = max(out.standing, waiting)
		}
	}
	return out
}

func (o outcome) behind(earliest time.Duration) time.Duration {
	if o.arrived == never {
		return never
	}
	return max(o.arrived-earliest, 0)
}

func count(outcomes []outcome) (c Counts) {
	for _, o := range outcomes {
		for tally, counts := range map[*int]bool{
			&c.Sent: true, &c.Accepted: o.accepted < never, &c.Reachable: o.earliest < never, &c.Delivered: o.arrived < never, &c.MailAlone: o.mail < never,
			&c.Alarmed: o.standing == alarmed, &c.Waiting: o.standing == waiting, &c.Lost: o.standing == lost, &c.Duplicated: o.duplicated,
			&c.Remailed: o.remailed, &c.SoonerByMail: o.mail < never && o.behind(o.mail) > mostBehind,
			&c.LostWithOffice: o.standing == lost && o.anyone == never && o.Author.Intake.Gone < never,
		} {
			if counts {
				*tally++
			}
		}
	}
	return c
}

func seconds(d time.Duration) *int {
	if d >= never/2 {
		return nil
	}
	return new(int((d + time.Second - 1) / time.Second))
}

// measure lists a time for each reachable message of a priority, in order.
func measure(outcomes []outcome, p message.Priority, of func(outcome) time.Duration) (times []time.Duration) {
	for _, o := range outcomes {
		if o.Priority == p && o.earliest < never {
			times = append(times, of(o))
		}
	}
	slices.Sort(times)
	return times
}

func spread(sorted []time.Duration) Spread {
	if len(sorted) == 0 {
		return Spread{}
	}
	rank := func(percent int) *int { return seconds(sorted[(len(sorted)*percent+99)/100-1]) }
	return Spread{rank(50), rank(95), rank(99)}
}

func (o outcome) toEarliest() time.Duration { return o.earliest - o.At }
func (o outcome) toArrival() time.Duration  { return o.arrived - o.At }
func (o outcome) toRead() time.Duration     { return o.read - o.At }
func (o outcome) toMail() time.Duration     { return o.mail - o.At }

func timing(outcomes []outcome, p message.Priority) Timing {
	of := func(time func(outcome) time.Duration) Spread { return spread(measure(outcomes, p, time)) }
	return Timing{
		Priority: p, Counts: count(slices.DeleteFunc(slices.Clone(outcomes), func(o outcome) bool { return o.Priority != p })),
		Earliest: of(outcome.toEarliest), Arrival: of(outcome.toArrival), Read: of(outcome.toRead), Mail: of(outcome.toMail),
		Behind: of(func(o outcome) time.Duration { return o.behind(o.earliest) }), BehindAnyone: of(func(o outcome) time.Duration { return o.behind(o.anyone) }),
	}
}

func (w *world) report() *Report {
	r := &Report{length: w.Length, Name: w.Name, Seed: w.Seed, Hours: w.Length.Hours(), Bodies: len(w.Sites), Priorities: []Timing{}, Failures: singleFailures(w.Disaster)}
	for _, site := range w.Sites {
		if w.Region.IsFacility(site.Body) {
			r.Facilities++
		}
		if site.HasGateway() {
			r.Gateways++
		}
	}
	o := newOracle(w.Disaster)
	for _, f := range w.fates {
		r.outcomes = append(r.outcomes, w.judge(f, o))
	}
	r.Counts, r.Troubles = count(r.outcomes), w.troubles(r.outcomes)
	for _, p := range message.Priorities() {
		if t := timing(r.outcomes, p); t.Sent > 0 {
			r.Priorities = append(r.Priorities, t)
		}
	}
	urgent := timing(r.outcomes, message.S)
	r.Targets = []Target{
		{"delivered", 100*r.Delivered >= leastDelivered*r.Reachable}, {"lost", r.Lost == 0}, {"duplicated", r.Duplicated == 0},
		{"urgent", urgent.Reachable == 0 || urgent.Behind.P95 != nil && *urgent.Behind.P95 <= int(mostBehind.Seconds())},
	}
	for i, net := range w.Nets {
		use := LinkUse{Members: len(net.Members), Sends: w.uses[i].sends, Bytes: w.uses[i].bytes}
		if use.ID, use.Name = netName(net); w.uses[i].keyed > 0 {
			use.Busy = new(math.Round(1000*w.uses[i].keyed.Seconds()/w.Length.Seconds()) / 1000)
		}
		r.Links = append(r.Links, use)
	}
	return r
}

func (w *world) troubles(outcomes []outcome) []Trouble {
	const each = 5
	troubles := []Trouble{}
	list := func(what string, among []outcome, fits func(outcome) bool) {
		among = slices.DeleteFunc(slices.Clone(among), func(o outcome) bool { return !fits(o) })
		for _, o := range among[:min(len(among), each)] {
			troubles = append(troubles, Trouble{
				what, o.ID, o.Priority, Body{o.From, o.Author.Name}, Body{o.To[0], w.Site(o.To[0]).Name}, seconds(o.At), seconds(o.earliest), seconds(o.arrived),
			})
		}
	}
	list("lost", outcomes, func(o outcome) bool { return o.standing == lost })
	list("duplicated", outcomes, func(o outcome) bool { return o.duplicated })
	list("undelivered", outcomes, func(o outcome) bool { return o.earliest < never && o.arrived == never })
	latest := slices.SortedStableFunc(slices.Values(outcomes), func(a, b outcome) int { return cmp.Compare(b.behind(b.earliest), a.behind(a.earliest)) })
	list("late", latest, func(o outcome) bool {
		return o.Priority == message.S && o.arrived < never && o.behind(o.earliest) > mostBehind
	})
	return troubles
}
