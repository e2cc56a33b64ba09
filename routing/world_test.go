package routing_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/configs"
	"denrei/routing"
)

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var kochi = func() *routing.Region {
	profile, _ := configs.Region("kochi")
	return must(routing.ReadRegion(profile))
}()

// directoryWith is minato and hama under umibe, under higashi, under hq, with
// nishi as a second branch. The named bodies run gateways.
func directoryWith(standins map[string]string, gateways ...string) *routing.Directory {
	rows := "id,name,kind,parent,standin,key\n"
	for _, row := range [][3]string{
		{"hq", "headquarters", ""}, {"higashi", "branch", "hq"}, {"nishi", "branch", "hq"},
		{"umibe", "municipality", "higashi"}, {"minato", "relief-hospital", "umibe"}, {"hama", "aid-station", "umibe"},
	} {
		key := ""
		if slices.Contains(gateways, row[0]) {
			key = wire.PublicKey([]byte(fmt.Sprintf("%-32s", row[0]))).String()
		}
		rows += strings.Join([]string{row[0], row[0], row[1], row[2], standins[row[0]], key}, ",") + "\n"
	}
	return must(routing.ReadDirectory([]byte(rows), kochi))
}

var theMessage = message.ID{1}

// world is gateways that share one message, with the media between them. It
// does for routing what the daemon does, and nothing moves unless told to.
type world struct {
	t         fataler
	directory *routing.Directory
	policy    routing.Policy
	region    *routing.Region
	reported  func(body, field string, drill bool) (uint32, bool)
	now       time.Time
	about     routing.About
	// ways may change or drop a way.
	ways func(from, to string, way *routing.Way) bool

	stored  map[place][]byte
	due     map[place]time.Time
	sealed  map[place]*frame
	outbox  []queued
	letters []queued
	entries map[string][]routing.Entry
	sends   int
}

type place struct {
	gateway string
	id      message.ID
}

type queued struct {
	place
	routing.Send
}

// frame is a parcel as one gateway sealed it for another, or a Forward around one.
type frame struct {
	from, to     string
	label        wire.Label
	parcel       routing.Parcel
	trail        []string
	story        []routing.Fact
	inner        *frame
	clear, bulky bool // of the inner frame
}

func newWorld(t fataler, directory *routing.Directory) *world {
	return &world{
		t: t, directory: directory, policy: kochi.Policy(), region: kochi, now: time.Date(2026, 12, 21, 0, 0, 0, 0, time.UTC),
		ways:   func(string, string, *routing.Way) bool { return true },
		stored: map[place][]byte{}, due: map[place]time.Time{}, sealed: map[place]*frame{}, entries: map[string][]routing.Entry{},
	}
}

type view struct {
	*world
	self string
}

// Ways gives a gateway the channels broker and mail, and any other body a mailbox.
func (v view) Ways(body string) []routing.Way {
	ways := []routing.Way{{Channel: "mail", Address: body}}
	if v.directory.Body(body).HasGateway() {
		ways = []routing.Way{{Channel: "broker", Address: body, Framed: true}, {Channel: "mail", Address: body, Framed: true}}
	}
	var kept []routing.Way
	for _, way := range ways {
		if body != v.self && v.ways(v.self, body, &way) {
			kept = append(kept, way)
		}
	}
	return kept
}

func (w *world) load(at place) *routing.Case {
	c := &routing.Case{}
	if stored := w.stored[at]; stored != nil {
		if err := json.Unmarshal(stored, c); err != nil {
			w.t.Fatalf("%v", err)
		}
	}
	return c
}

func (w *world) at(gateway string) *routing.Case { return w.load(place{gateway, theMessage}) }

// step reads the case from its stored form each time, so every step is also a restart.
func (w *world) step(at place, event routing.Event) error {
	w.t.Helper()
	c := w.load(at)
	router := routing.Router{Self: at.gateway, Directory: w.directory, Policy: w.policy, Network: view{w, at.gateway}, Region: w.region, Reported: w.reported}
	decision, err := router.Step(c, event, w.now)
	after := must(json.Marshal(c))
	if err != nil {
		if before := must(json.Marshal(w.load(at))); string(before) != string(after) {
			w.t.Fatalf("%T was refused, yet changed the case", event)
		}
		return err
	}
	if due := c.Due(); !due.IsZero() && !due.After(w.now) {
		w.t.Fatalf("after %T at %s, the timer is not in the future: %s", event, at.gateway, after)
	}
	w.stored[at], w.due[at] = after, c.Due()
	w.entries[at.gateway] = append(w.entries[at.gateway], decision.Entries...)
	for _, send := range decision.Sends {
		w.outbox = append(w.outbox, queued{at, send})
		w.sends++
	}
	w.outbox = slices.DeleteFunc(w.outbox, func(q queued) bool { return q.place == at && slices.Contains(decision.Withdrawn, q.Attempt) })
	return nil
}

func (w *world) do(gateway string, event routing.Event) {
	w.t.Helper()
	if err := w.step(place{gateway, theMessage}, event); err != nil {
		w.t.Fatalf("%T at %s: %v", event, gateway, err)
	}
}

func (w *world) submit(gateway string, about routing.About, to ...string) {
	w.about = about
	w.do(gateway, routing.Submitted{About: about, To: to, TellSender: about.Sender != gateway})
}

// end takes a send out of the outbox with an outcome, and returns its frame, if it is one.
func (w *world) end(i int, outcome routing.Outcome) *frame {
	q := w.outbox[i]
	w.outbox = slices.Delete(w.outbox, i, i+1)
	if !q.Framed && outcome == routing.Accepted {
		w.letters = append(w.letters, q)
	}
	if err := w.step(q.place, routing.Sent{Attempt: q.Attempt, Outcome: outcome}); err != nil {
		w.t.Fatalf("%v", err)
	}
	if !q.Framed {
		return nil
	}
	f := &frame{from: q.gateway, to: q.Next, label: wire.Label{ID: q.id, Part: q.Parcel.Part()}, parcel: q.Parcel, story: w.load(q.place).Story(q.Parcel.Addressee, q.Parcel.To)}
	switch {
	case q.Parcel.Kind == routing.Transit:
		f.inner, f.trail = w.sealed[q.place], append(slices.Clone(q.Trail), q.gateway)
	case !w.directory.Body(q.Parcel.To).HasGateway():
		f.trail = q.Trail
	case q.Next != q.Parcel.To:
		inner := *f
		inner.to = q.Parcel.To
		f.inner, f.trail = &inner, []string{q.gateway}
	}
	if q.Next != q.Parcel.To {
		f.label.Part = q.Parcel.RelayPart()
	}
	way := routing.Way{Channel: q.Channel}
	w.ways(q.gateway, q.Next, &way)
	f.clear, f.bulky = way.Withholds != routing.Public, q.Bulky
	if way.NoFiles && q.Bulky || f.clear && q.Parcel.Kind == routing.Rest {
		w.t.Fatalf("%+v took an unfit way", q.Send)
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(f.trail), f.to)))); len(distinct) != len(f.trail)+1 || len(f.trail) > w.policy.HopLimit+1 {
		w.t.Fatalf("a frame loops or passes the hop limit: %v to %s", f.trail, f.to)
	}
	return f
}

func (w *world) arrive(f *frame, channel, next string) {
	arrival := routing.Arrival{From: f.from, Next: next, Channel: channel, Label: f.label}
	at := place{f.to, f.label.ID}
	var event routing.Event
	switch {
	case f.inner != nil:
		if f.inner.to == f.to {
			w.arrive(f.inner, channel, f.from)
		}
		at.id = message.DeriveID(fmt.Append(nil, *f.inner))
		w.sealed[at] = f.inner
		event = routing.Entrusted{Arrival: arrival, To: f.inner.to, Priority: w.about.Priority, Trail: f.trail, Clear: f.clear, Bulky: f.bulky}
	case f.parcel.Kind == routing.Want:
		event = routing.FilesWanted{Arrival: arrival, Listed: len(w.about.Files)}
	case f.parcel.Kind == routing.Copy, f.parcel.Kind == routing.Rest:
		about := w.about
		about.Files = nil
		event = routing.Handed{Arrival: arrival, About: about, Addressee: f.parcel.Addressee, Holder: f.parcel.To, Trail: f.trail, Reminder: f.parcel.Reminder, Story: f.story}
	case f.parcel.Kind == routing.Receipt:
		at.id, event = f.parcel.Confirms.ID, routing.Confirmed{By: f.from, Channel: channel, Part: f.parcel.Confirms.Part}
	case f.parcel.Kind == routing.Notice:
		event = routing.Told{Arrival: arrival, Addressee: f.parcel.Addressee, Fact: f.parcel.Fact}
	default:
		event = routing.FileArrived{Arrival: arrival, File: routing.Stored{Index: f.parcel.File, Size: 1}}
	}
	if err := w.step(at, event); err != nil && !errors.Is(err, routing.ErrNotInvolved) {
		w.t.Fatalf("%v", err)
	}
}

// flush sends all that is queued, and all that follows from it. A frame for
// which lost returns true is taken by its channel and never arrives.
func (w *world) flush(lost func(queued) bool) {
	w.t.Helper()
	for n := 0; len(w.outbox) > 0; n++ {
		if n > 5000 {
			w.t.Fatalf("the gateways never fall silent; next is %+v", w.outbox[0])
		}
		q := w.outbox[0]
		if f := w.end(0, routing.Accepted); f != nil && (lost == nil || !lost(q)) {
			w.arrive(f, q.Channel, f.from)
		}
	}
}

func (w *world) places() []place {
	return slices.SortedFunc(maps.Keys(w.stored), func(a, b place) int { return strings.Compare(a.gateway+a.id.String(), b.gateway+b.id.String()) })
}

// pass lets time go by, firing each timer when it is due and then calling after.
func (w *world) pass(d time.Duration, after func()) {
	for end := w.now.Add(d); ; {
		var next place
		due := end.Add(1)
		for _, at := range w.places() {
			if t := w.due[at]; !t.IsZero() && t.Before(due) {
				next, due = at, t
			}
		}
		if due.After(end) {
			w.now = end
			return
		}
		w.now = due
		if err := w.step(next, routing.Tick{}); err != nil {
			w.t.Fatalf("%v", err)
		}
		after()
	}
}

// run lets time go by with the channels at work.
func (w *world) run(d time.Duration, lost func(queued) bool) {
	w.flush(lost)
	w.pass(d, func() { w.flush(lost) })
}

// lettersOf lists whom the letters of one kind went to.
func (w *world) lettersOf(kind routing.ParcelKind) []string {
	var to []string
	for _, q := range w.letters {
		if q.Parcel.Kind == kind {
			to = append(to, q.Parcel.To+strings.Repeat("!", min(q.Parcel.Reminder, 1)))
		}
	}
	return to
}

func (w *world) queue() []string {
	var shown []string
	for _, q := range w.outbox {
		shown = append(shown, fmt.Sprintf("%s %s>%s %s", q.Parcel.Kind, q.gateway, q.Next, q.Channel))
	}
	return shown
}

func (w *world) noted(gateway string, kind routing.EntryKind) bool {
	return slices.ContainsFunc(w.entries[gateway], func(e routing.Entry) bool { return e.Kind == kind })
}
