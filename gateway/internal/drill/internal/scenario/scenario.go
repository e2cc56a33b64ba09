// Package scenario reads a drill's file, and draws from it the disaster of one
// seed. All of that is fixed before any gateway runs, so a change to the
// product meets the same disaster.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/codecs/text"
	"denrei/routing"
)

// The limits of a scenario. docs/drill.md lists them.
const (
	mostBytes    = 256 << 10
	mostBodies   = 2000
	mostGateways = 250
	mostLinks    = 16
	mostEntries  = 200
	mostNodes    = 10_000
	mostMessages = 50_000
	mostOutages  = 1_000_000
	longest      = 14 * 24 * time.Hour
)

// Scenario is a file that has been checked.
type Scenario struct {
	Settings
	region    *routing.Region
	directory *routing.Directory
	bodies    []*routing.Body
	above     [][]int // each row's ancestors, nearest first

	groups    []group // the first is gateways
	intake    who
	links     []linkRule
	outages   []outage
	destroyed []destruction
	traffic   []stream
	root      entry
}

// Settings is what no seed changes.
type Settings struct {
	Name   message.Phrase
	Start  time.Time
	Length time.Duration
	Policy routing.Policy
	People People
}

// People is how those who are given a message behave.
type People struct {
	Read, Answer map[message.Priority]Range
	// Overlook is the chance that an arrival or a reminder goes unseen, and Decline that of 不可.
	Overlook, Decline float64
}

// Range is a time that is drawn evenly between two bounds.
type Range struct{ Least, Most time.Duration }

// Draw picks one.
func (r Range) Draw(dice *rand.Rand) time.Duration {
	return r.Least + time.Duration(dice.Int64N(int64(r.Most-r.Least)+1))
}

type group struct {
	name string
	who
}

type outage struct {
	entry
	links        []int
	who          who
	from, length Range
	every        time.Duration
}

type destruction struct {
	who      who
	left, at Range
}

type stream struct {
	entry
	from, to    who
	form        *form.Form
	priority    message.Priority
	at          Range
	every       time.Duration
	count, text int
}

// Opener reads a file that a scenario names.
type Opener func(path string) ([]byte, error)

// Read checks a scenario. Its error joins the faults, each with its line.
func Read(raw []byte, open Opener) (*Scenario, error) {
	if len(raw) > mostBytes {
		return nil, message.Phrasef("シナリオは %s KiB までです", "a scenario is at most %s KiB", strconv.Itoa(mostBytes>>10))
	}
	decoded, _ := text.Decode(raw, "")
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(decoded), &document); err != nil {
		return nil, fmt.Errorf("%s: %w", strings.TrimPrefix(err.Error(), "yaml: "), message.Phrase{JA: "YAML として読めません", EN: "it is not valid YAML"})
	}
	if len(document.Content) == 0 {
		return nil, message.Phrase{JA: "シナリオが空です", EN: "the scenario is empty"}
	}
	var faults []error
	s := &Scenario{root: entry{node: document.Content[0], line: document.Content[0].Line, faults: &faults}}
	for _, stage := range []func(){
		func() {
			if size(s.root, s.root.node) > mostNodes {
				s.root.fault("キーと値は合わせて %s 個までです", "it may have at most %s keys and values", strconv.Itoa(mostNodes))
			}
		},
		func() {
			s.root.keys("name", "start", "length", "region", "directory", "gateways", "intake", "groups", "policy", "links", "outages", "destroyed", "traffic", "people")
			s.root.need("directory")
			s.readRegion(s.root.need("region"), open)
		},
		func() { s.readDirectory(s.root.get("directory"), open) },
		func() { s.readSettings(s.root); s.readEvents(s.root) },
	} {
		if stage(); len(faults) > 0 {
			return nil, errors.Join(faults...)
		}
	}
	return s, nil
}

// size counts a file's nodes. It refuses an alias, which could stand for any number of them.
func size(root entry, node *yaml.Node) int {
	if node.Kind == yaml.AliasNode {
		root.child("*"+node.Value, node, node.Line).fault("別名は使えません。groups を使います", "an alias is not allowed; use groups")
	}
	nodes := 1
	for _, child := range node.Content {
		nodes += size(root, child)
	}
	return nodes
}

func (s *Scenario) readSettings(root entry) {
	if name := root.get("name"); name.is(yaml.MappingNode) {
		name.keys("ja", "en")
		s.Name = message.Phrase{JA: name.need("ja").text(), EN: name.get("en").text()}
	} else {
		s.Name.JA = cmp.Or(name.text(), "訓練")
	}
	var err error
	if s.Start, err = time.Parse(time.RFC3339, cmp.Or(root.get("start").text(), "2030-01-17T05:00:00+09:00")); err != nil || s.Start.Year() < 2000 || s.Start.Year() > 2200 {
		root.get("start").fault("2030-01-17T05:00:00+09:00 の形で、2000年から2200年の日時を書きます", "it must be a time such as 2030-01-17T05:00:00+09:00, in the years 2000 to 2200")
	}
	s.Length = root.need("length").duration(time.Hour, time.Minute)

	policy, people := root.get("policy"), root.get("people")
	policy.keys("receipt_within", "acknowledge_within", "answer_within", "hop_limit")
	people.keys("read", "answer", "overlook", "decline")
	s.Policy = s.region.Policy()
	s.Policy.ReceiptWithin = policy.get("receipt_within").duration(s.Policy.ReceiptWithin, 10*time.Second)
	s.Policy.HopLimit = policy.get("hop_limit").count(s.Policy.HopLimit, 0, 8)
	s.People = People{Read: map[message.Priority]Range{}, Answer: map[message.Priority]Range{}, Overlook: people.get("overlook").share(0), Decline: people.get("decline").share(0)}
	acknowledge, answer, reads, answers := policy.get("acknowledge_within"), policy.get("answer_within"), people.get("read"), people.get("answer")
	for _, e := range []entry{acknowledge, answer, reads, answers} {
		e.keys("S", "A", "B", "C")
	}
	for _, p := range message.Priorities() {
		s.Policy.AcknowledgeWithin[p] = acknowledge.get(string(p)).duration(s.Policy.AcknowledgeWithin[p], time.Minute)
		if s.Policy.AnswerWithin[p] = answer.get(string(p)).duration(s.Policy.AnswerWithin[p], time.Minute); answer.get(string(p)).given() {
			delete(s.Policy.AnswerBy, p)
		}
		s.People.Read[p] = reads.get(string(p)).span(Range{0, s.Policy.AcknowledgeWithin[p] / 2})
		s.People.Answer[p] = answers.get(string(p)).span(Range{0, s.Policy.AnswerWithin[p] / 2})
	}
}

func (s *Scenario) readEvents(root entry) {
	gateways := s.where((*routing.Body).HasGateway)
	if root.get("gateways").given() {
		gateways = s.readWho(root.get("gateways"))
	}
	s.groups = []group{{"gateways", gateways}}
	for _, name := range root.get("groups").keys() {
		e := root.get("groups").get(name)
		if _, taken := s.named(name); taken || name == "gateways" {
			e.fault("この名前は機関か区分と重複しています", "a body or a kind has this name already")
		}
		s.groups = append(s.groups, group{name, s.readWho(e)})
	}
	if s.intake = s.where(func(*routing.Body) bool { return true }); root.get("intake").given() {
		s.intake = s.readWho(root.get("intake"))
	}
	for _, e := range root.need("links").list(mostLinks) {
		s.links = append(s.links, s.readLink(e))
	}
	for _, e := range root.get("outages").list(mostEntries) {
		s.outages = append(s.outages, s.readOutage(e))
	}
	for _, e := range root.get("destroyed").list(mostEntries) {
		e.keys("who", "left", "at")
		at := e.need("at").span(Range{})
		s.destroyed = append(s.destroyed, destruction{s.readWho(e.need("who")), e.get("left").span(Range{Never, Never}), at})
	}
	for _, e := range root.need("traffic").list(mostEntries) {
		s.traffic = append(s.traffic, s.readStream(e))
	}
}

func (s *Scenario) readOutage(e entry) outage {
	e.keys("links", "who", "from", "for", "every")
	o := outage{entry: e, who: s.readWho(e.need("who")), from: e.get("from").span(Range{}), length: e.get("for").span(Range{Never, Never}), every: e.get("every").duration(0, time.Minute)}
	for _, item := range e.get("links").list(mostLinks) {
		name := item.text()
		if i := slices.IndexFunc(s.links, func(l linkRule) bool { return l.Name == name }); i >= 0 {
			o.links = append(o.links, i)
		} else {
			item.fault("「%s」は links にありません", "%q is not under links", name)
		}
	}
	for i := 0; !e.get("links").given() && i < len(s.links); i++ {
		o.links = append(o.links, i)
	}
	return o
}

func (s *Scenario) readStream(e entry) stream {
	const longestText = 10_000
	e.keys("from", "to", "form", "priority", "text", "at", "every", "count")
	t := stream{
		entry: e, from: s.readWho(e.need("from")), priority: message.A, at: e.get("at").span(Range{0, s.Length}),
		every: e.get("every").duration(0, time.Minute), count: e.get("count").count(0, 1, mostMessages),
	}
	if e.get("to").given() {
		t.to = s.readWho(e.get("to"))
	}
	usualText := 100
	if id := e.get("form").text(); id != "" {
		if t.form, usualText = s.region.Forms().Find(id), 0; t.form == nil {
			e.get("form").fault("様式「%s」はこの地域にありません", "this region has no form %q", id)
		} else {
			t.priority = cmp.Or(t.form.Priority, t.priority)
		}
	}
	if t.text = e.get("text").count(usualText, 1, longestText); e.get("priority").given() {
		var err error
		if t.priority, err = message.ParsePriority(e.get("priority").text()); err != nil {
			e.get("priority").wrap(err)
		}
	}
	return t
}
