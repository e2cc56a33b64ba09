package drill

import (
	"encoding/binary"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/routing"
)

const inbox = "inbox"

// fate is what has become of one message, as seen from outside the gateways.
type fate struct {
	*scenario.Letter
	// accepted is when a gateway confirmed it, arrived when it first lay before someone who had to act, and read when such a one read it.
	accepted, arrived, read time.Duration
	duplicated              bool
	// remailed is true if two gateways have written to one mailbox, whether or not as a reminder.
	remailed bool

	shown   map[place]bool
	mailers map[place]*gateway
	looks   map[*scenario.Site]int // how often each has overlooked it; -1 once it has been seen
}

// place is a body's inbox, or one of its mailboxes.
type place struct {
	site *scenario.Site
	box  string
}

func newFate(letter *scenario.Letter) *fate {
	return &fate{Letter: letter, accepted: never, arrived: never, read: never, shown: map[place]bool{}, mailers: map[place]*gateway{}, looks: map[*scenario.Site]int{}}
}

// show notes that the message was put somewhere as a new one, rather than as a reminder.
func (f *fate) show(site *scenario.Site, box string) {
	f.duplicated = f.duplicated || f.shown[place{site, box}]
	f.shown[place{site, box}] = true
}

func (f *fate) mailedBy(g *gateway, box place) {
	f.remailed = f.remailed || f.mailers[box] != nil && f.mailers[box] != g
	f.mailers[box] = g
}

// hand gives a message that has just been written to a gateway.
func (w *world) hand(f *fate) {
	if intake := f.Author.Intake; intake == f.Author {
		w.gateways[intake.Row].submit(f)
	} else if intake != nil {
		w.mail(f.Author, intake, func() { w.gateways[intake.Row].submit(f) })
	}
}

// prompt puts a message before a body that must act on it. Its dice depend on
// nothing that the gateways do, so the same people are slow whichever way it came.
func (w *world) prompt(f *fate, site *scenario.Site, respond func(routing.Responded)) {
	looks := f.looks[site]
	if w.now >= site.Left || looks < 0 {
		return
	}
	f.arrived = min(f.arrived, w.now)
	dice := scenario.Dice(binary.BigEndian.Uint64(f.ID[:]), uint64(peopleStream+max(site.Row+looks*len(w.Sites), 0)))
	if dice.Float64() < w.People.Overlook {
		f.looks[site]++
		return
	}
	f.looks[site] = -1
	say := func(at time.Duration, response message.Response) {
		if at < site.Left {
			w.at(at, func() {
				f.read = min(f.read, w.now)
				respond(routing.Responded{Body: site.ID, Response: response, Person: "当直"})
			})
		}
	}
	read := w.now + w.People.Read[f.Priority].Draw(dice)
	if say(read, message.Acknowledged); w.Region.Forms().Find(f.Form).NeedsAnswer(f.Fields) {
		answer := message.Accepted
		if dice.Float64() < w.People.Decline {
			answer = message.Declined
		}
		say(read+w.People.Answer[f.Priority].Draw(dice), answer)
	}
}
