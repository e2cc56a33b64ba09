//go:build interop && linux

package faults

import (
	"cmp"
	"flag"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"denrei/channels/channeltest"
)

var kills = flag.Int("kills", 0, "how many SIGKILLs to send; by default one at each step")

// siege is a branch that takes messages in, and sends them on to a city's gateway and to a hospital's people.
type siege struct {
	*testing.T
	post         *postOffice
	branch, city *gateway
	dice         *rand.Rand
	killed       atomic.Int64

	mu sync.Mutex
	// promised has each confirmed message, by its mark.
	promised map[string]*promise
}

type promise struct{ toPeople, acknowledged bool }

func (s *siege) kill(g *gateway) {
	if g.kill() {
		s.killed.Add(1)
	}
}

func (s *siege) revive() {
	for _, g := range []*gateway{s.branch, s.city} {
		if g.process.Load() == nil {
			g.start()
		}
	}
}

func (s *siege) promise(mark string, p promise) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.promised[mark] = &p
}

// moment is a random time up to most.
func (s *siege) moment(most time.Duration) time.Duration {
	return time.Duration(s.dice.Int64N(int64(most)))
}

// mailIn kills a gateway at a step of a mail to it, which is then sent again only if it drew no 250.
func (s *siege) mailIn(g *gateway, raw []byte, from string, at step) {
	pause := s.moment(3 * time.Millisecond)
	code := g.offer(ordinarySource, from, raw, func(reached step) {
		if reached == at {
			if at == whollySent {
				time.Sleep(pause) // somewhere in reading, deciding and committing
			}
			s.kill(g)
		}
	})
	if s.revive(); code != 250 {
		g.mustTake(from, raw)
	}
}

func (s *siege) report(at step) {
	mark := newMark()
	s.mailIn(s.branch, written(minato, "連絡", mark), minato, at)
	s.promise(mark, promise{})
}

// submit tries until the branch confirms a message.
func (s *siege) submit(toPeople bool) (mark, id string) {
	mark = newMark()
	channeltest.Eventually(s, "the branch takes a message", func() bool {
		s.revive()
		status, reply := s.branch.fetch(http.MethodPost, "/api/v1/messages", submission(map[bool]string{true: "takasaki", false: "umibe"}[toPeople], "B", mark))
		if status/100 == 2 {
			id = decode[shown](reply).ID
		}
		return id != ""
	})
	s.promise(mark, promise{toPeople: toPeople})
	return mark, id
}

// ambush kills a gateway when it next reaches a step with the post office, which a new message brings about.
func (s *siege) ambush(victim *gateway, sending bool, at step, toPeople bool) {
	var armed atomic.Bool
	sprung, pause := make(chan struct{}), s.moment(3*time.Millisecond)
	trap := func(g *gateway, reached step, to string) {
		if wanted := to == "" || toPeople == (to == takasaki) && to != minato; wanted && g == victim && reached == at && armed.CompareAndSwap(true, false) {
			if at == whollySent && !sending {
				time.Sleep(pause)
			}
			s.kill(g)
			close(sprung)
		}
	}
	armed.Store(true)
	s.post.follow(map[bool]rules{true: {taking: trap}, false: {bringing: trap}}[sending])
	s.submit(toPeople)
	select {
	case <-sprung:
	case <-time.After(2 * time.Minute):
		s.Fatalf("%s never reached step %d", victim.node, at)
	}
}

func (s *siege) underLoad(victim *gateway) {
	var senders sync.WaitGroup
	for range 3 {
		senders.Go(func() {
			if mark := newMark(); s.branch.mail(minato, written(minato, "連絡", mark)) == 250 {
				s.promise(mark, promise{})
			}
		})
	}
	time.Sleep(s.moment(30 * time.Millisecond))
	s.kill(victim)
	senders.Wait()
}

func (s *siege) steps() map[string]func() {
	return map[string]func(){
		"half of a mail has come":           func() { s.report(halfSent) },
		"a mail is being stored":            func() { s.report(whollySent) },
		"a mail has drawn 250":              func() { s.report(confirmed) },
		"a submission has drawn 201":        func() { s.submit(s.dice.IntN(2) == 0); s.kill(s.branch) },
		"an attempt is recorded":            func() { s.ambush(s.branch, true, announced, true) },
		"a letter is being sent":            func() { s.ambush(s.branch, true, halfSent, true) },
		"the relay has a letter":            func() { s.ambush(s.branch, true, whollySent, true) },
		"the relay has confirmed a letter":  func() { s.ambush(s.branch, true, confirmed, true) },
		"the relay has confirmed a frame":   func() { s.ambush(s.branch, true, confirmed, false) },
		"the relay has a frame":             func() { s.ambush(s.branch, true, whollySent, false) },
		"the peer is storing a frame":       func() { s.ambush(s.city, false, whollySent, false) },
		"the peer has confirmed a frame":    func() { s.ambush(s.city, false, confirmed, false) },
		"the peer's receipt is about to go": func() { s.ambush(s.city, true, announced, false) },
		"the relay has the receipt":         func() { s.ambush(s.city, true, whollySent, false) },
		"a receipt is being stored":         func() { s.ambush(s.branch, false, whollySent, false) },
		"an operator has acknowledged": func() {
			mark, id := s.submit(false)
			s.city.awaitState(id, "delivered")
			s.city.acknowledge(id)
			s.kill(s.city)
			s.promise(mark, promise{acknowledged: true})
		},
		"a reply is being stored": func() {
			mark, _ := s.submit(true)
			l := s.post.await(takasaki, mark)
			s.mailIn(map[string]*gateway{higashi: s.branch, umibe: s.city}[l.from], understood(l), takasaki, whollySent)
			s.promise(mark, promise{toPeople: true, acknowledged: true})
		},
		"recovering from a kill": func() {
			s.ambush(s.branch, true, whollySent, false)
			s.kill(s.branch) // if it was started again meanwhile
			s.branch.launch()
			time.Sleep(s.moment(200 * time.Millisecond))
			s.kill(s.branch)
		},
		"any moment at the branch": func() { s.underLoad(s.branch) },
		"any moment at the peer":   func() { s.underLoad(s.city) },
	}
}

func TestInteropSIGKILLAtEachStep(t *testing.T) {
	post := newPostOffice(t)
	quick := settings{policy: "receipt_within: 2s", rest: noRateLimit}
	s := &siege{T: t, post: post, branch: newGateway(t, post, "higashi", quick), city: newGateway(t, post, "umibe", quick), dice: rand.New(rand.NewPCG(1, 2)), promised: map[string]*promise{}}
	introduce(s.branch, s.city)
	steps := s.steps()
	for again := true; again; again = s.killed.Load() < int64(*kills) {
		for _, name := range slices.Sorted(maps.Keys(steps)) {
			before := s.killed.Load()
			if steps[name](); s.killed.Load() == before {
				t.Fatalf("nothing was killed when %s", name)
			}
			s.revive()
		}
	}
	var pending string
	defer func() {
		if pending != "" {
			t.Log(pending)
		}
	}()
	eventually(t, "every confirmed message arrives", func() bool { pending = s.audit(); return pending == "" })
	s.branch.run("verify")
	s.city.run("verify")
	// A letter whose fate is unknown goes again: from the same gateway under the same reference, or by way of the other.
	repeats, byBoth := 0, 0
	for mark := range s.promised {
		letters, subjects := post.mailbox(takasaki, mark), map[string]string{}
		for _, l := range letters {
			if subjects[l.from] = cmp.Or(subjects[l.from], l.Subject); subjects[l.from] != l.Subject {
				t.Errorf("%s sent %s under two references", l.from, mark)
			}
		}
		repeats, byBoth = repeats+max(len(letters)-1, 0), byBoth+len(subjects)/2
	}
	t.Logf("%d kills at %d steps; %d messages confirmed; %d letters came again; %d messages were mailed by both gateways", s.killed.Load(), len(steps), len(s.promised), repeats, byBoth)
}

// audit fails at what can never be mended, and returns what has yet to happen.
func (s *siege) audit() (pending string) {
	atBranch, atCity := s.branch.byMark(), s.city.byMark()
	for mark, p := range s.promised {
		want := "delivered"
		if p.acknowledged {
			want = "acknowledged"
		} else if p.toPeople {
			want = "sending"
		}
		if len(atBranch[mark]) != 1 || len(atCity[mark]) > 1 {
			s.Fatalf("%s was confirmed once; the branch has %d and the city %d", mark, len(atBranch[mark]), len(atCity[mark]))
		}
		switch state := atBranch[mark][0].State; {
		case state == "acknowledged" && !p.acknowledged, state == "delivered" && len(atCity[mark]) == 0:
			s.Fatalf("%s is falsely %s", mark, state)
		case state != want, p.toPeople && len(s.post.mailbox(takasaki, mark)) == 0:
			pending = mark + " is " + state + ": " + s.branch.story(atBranch[mark][0].ID)
		}
	}
	return pending
}
