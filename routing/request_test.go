package routing_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"denrei/codecs/form"
	"denrei/codecs/message"
	"denrei/routing"
)

const oxygen = 2048

var tenCylinders = routing.About{
	Sender: "minato", Priority: message.S, Request: true, Matter: routing.Matter{Form: "kochi/6"}, Needs: []form.Need{{Key: oxygen, Amount: 10}},
}

func gives(body string, amount uint32) routing.Responded {
	return routing.Responded{Body: body, Response: message.Accepted, Shares: map[uint32]uint32{oxygen: amount}}
}

func says(body string, response message.Response) routing.Responded {
	return routing.Responded{Body: body, Response: response}
}

// stands is a request's result, what is left of it, and who is being asked.
func (w *world) stands(gateway string) string {
	s := w.at(gateway).Standing()
	return fmt.Sprint(s.Result, " ", s.Left[oxygen], " ", s.Waiting)
}

func TestTheRemainderClimbsAndEachAnswerComesBackDownEveryHop(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", tenCylinders, "umibe")
	w.run(time.Minute, nil)
	w.do("hq", gives("umibe", 3))
	w.run(time.Minute, nil)
	want(t, "after the city", w.stands("hq"), "partial 7 [higashi]")
	want(t, "asked of the branch", w.at("hq").Turn("umibe", "higashi").Shares, "2048=7")
	w.do("hq", says("umibe", message.Accepted))
	want(t, "a bare 応諾 adds nothing", w.stands("hq"), "partial 7 [higashi]")
	w.do("hq", gives("higashi", 5))
	w.run(time.Minute, nil)
	w.letters = nil
	w.do("hq", says("hq", message.Accepted))
	w.run(48*time.Hour, nil)
	want(t, "at the end", w.stands("hq"), "met 0 []")
	wantList(t, "told", w.lettersOf(routing.Notice), "minato", "umibe", "higashi")
	want(t, "at rest", w.at("hq").Due().IsZero() && w.at("hq").Alarm() == "", true)

	w.do("hq", says("umibe", message.Done))
	w.do("hq", says("hq", message.Done))
	want(t, "one tier's 済 does not close another's share", w.at("hq").State(), routing.Answered)
	w.do("hq", says("higashi", message.Done))
	want(t, "all have delivered", w.at("hq").State(), routing.Done)
}

func TestAnAnswerGoesRoundAGatewayThatIsLostAfterPassingTheRestOn(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe", "higashi", "hq"))
	w.submit("minato", tenCylinders, "umibe")
	w.run(time.Minute, nil)
	w.do("umibe", gives("umibe", 3))
	w.run(time.Minute, func(q queued) bool { return q.Parcel.Kind == routing.Notice && q.Next == "higashi" })
	want(t, "the copy alone tells the branch what is left", w.stands("higashi"), "partial 7 [higashi]")
	w.do("higashi", gives("higashi", 5))
	w.run(time.Minute, nil)
	w.do("hq", says("hq", message.Accepted))
	w.run(9*time.Minute, func(q queued) bool { return q.gateway == "higashi" || q.Next == "higashi" })
	want(t, "at the hospital", w.stands("minato"), "met 0 []")
}

func TestASecondAcceptanceIsAConflictUntilOneIsTakenBack(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", tenCylinders, "umibe")
	w.run(11*time.Minute, nil)
	w.do("hq", says("higashi", message.Accepted))
	w.do("hq", says("umibe", message.Accepted))
	want(t, "both", w.stands("hq"), "conflict 0 []")
	want(t, "alarm", w.at("hq").Alarm(), routing.Doubled)
	w.do("hq", says("umibe", message.Declined))
	want(t, "one", w.stands("hq"), "met 0 []")
	w.run(5*time.Hour, nil)
	w.do("hq", gives("higashi", 4))
	want(t, "an acceptance that shrinks opens the request again", w.stands("hq"), "partial 6 [hq]")
	w.do("hq", says("hq", message.Declined))
	want(t, "nobody is left", w.stands("hq"), "unmet 6 []")
	want(t, "alarm", w.at("hq").Alarm(), routing.Wanting)
	w.do("hq", routing.Forwarded{By: "hq", To: []string{"nishi"}, Operator: true})
	want(t, "forwarded", w.stands("hq")+string(w.at("hq").Alarm()), "partial 6 [nishi]")
}

func TestCandidatesAreAskedInTurnByTheRoomThatTheyReported(t *testing.T) {
	region := must(routing.ReadRegion([]byte(`
kinds: [{id: hq, top: true}, {id: branch}, {id: hospital, facility: true}]
topics: [transfer]
routes: [{from: [branch], ask: [{kind: hospital}], to: [hq]}]
capacity: {red: accept_red}
deadlines: {acknowledge_within: {S: 10m, A: 1h, B: 1h, C: 1h}, answer_within: {S: 30m, A: 4h, B: 4h, C: 4h}, answer_by: {A: today, B: tomorrow}}
forms: [{id: f, title: {ja: 様式}, kind: status, priority: A, fields: [{id: accept_red, wire: 1, type: count, label: {ja: 赤}}]}]`)))
	w := newWorld(t, must(routing.ReadDirectory([]byte(
		"id,name,kind,parent\nhq,hq,hq,\nb,b,branch,hq\nfull,full,hospital,b\nmute,mute,hospital,b\nsome,some,hospital,b\nmany,many,hospital,b\nminato,minato,hospital,b"), region)))
	w.region, w.policy = region, region.Policy()
	w.reported = func(body, _ string, _ bool) (uint32, bool) {
		count, known := map[string]uint32{"full": 0, "some": 1, "many": 5}[body]
		return count, known
	}
	about := routing.About{Sender: "minato", Priority: message.S, Request: true, Needs: []form.Need{{Key: 1, Amount: 1, Triage: "red"}, {Key: oxygen, Amount: 1, Triage: "red"}}}
	w.submit("hq", about, "b")
	w.flush(nil)
	w.do("hq", routing.Forwarded{By: "b", Ask: true})
	w.flush(nil)
	w.do("hq", routing.Responded{Body: "many", Response: message.Accepted, Shares: map[uint32]uint32{1: 1}})
	w.run(10*time.Minute, nil) // some is silent
	w.do("hq", says("mute", message.Declined))
	w.flush(nil)
	w.do("hq", says("full", message.Declined))
	wantList(t, "asked", w.lettersOf(routing.Copy), "b", "many", "some", "mute", "full")
	want(t, "then upward, with the one patient", w.stands("hq"), "partial 1 [hq]")

	// 09:00 in Japan. 本日中 ends at midnight, and the next holder has the usual time.
	for priority, hours := range map[message.Priority]time.Duration{message.A: 15, message.B: 39} {
		clear(w.stored)
		w.now, about.Priority = time.Date(2026, 12, 21, 0, 0, 0, 0, time.UTC), priority
		w.submit("hq", about, "b")
		w.do("hq", says("b", message.Acknowledged))
		want(t, "calendar", w.at("hq").Deadline().Sub(w.now), hours*time.Hour)
	}
}

func TestTheSenderHearsWhenItTakesLongAndMayCancel(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", tenCylinders, "umibe")
	w.flush(nil)
	w.do("hq", says("umibe", message.Acknowledged))
	w.run(16*time.Minute, nil)
	want(t, "the last letter", w.letters[len(w.letters)-1].Parcel.Fact, routing.Fact{Kind: routing.Delayed, Body: "umibe"})
	want(t, "only the sender cancels", errors.Is(w.step(place{"hq", theMessage}, says("umibe", message.Cancelled)), routing.ErrNotInvolved), true)
	w.letters = nil
	w.do("hq", says("minato", message.Cancelled))
	w.run(24*time.Hour, nil)
	wantList(t, "told", w.lettersOf(routing.Notice), "umibe")
	want(t, "cancelled", w.stands("hq"), "cancelled 10 []")
}

func TestACopyInformsButAnswersForNobody(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq", "higashi"))
	about := routing.About{Sender: "minato", Priority: message.S, Copies: []string{"higashi"}}
	w.submit("hq", about, "umibe")
	w.flush(nil)
	want(t, "no deadline for a copy", w.at("higashi").Deadline().IsZero(), true)
	w.do("higashi", says("higashi", message.Acknowledged))
	w.flush(nil)
	want(t, "still unread", w.at("hq").State(), routing.Sending)
	w.do("hq", says("umibe", message.Acknowledged))
	w.run(time.Hour, nil)
	want(t, "read", w.at("higashi").State(), routing.Acknowledged)
}

func TestASilentFacilityIsChasedThenRaised(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", routing.About{Sender: "hq", Priority: message.A, Call: 30 * time.Minute}, "minato")
	w.run(time.Minute, nil)
	w.do("hq", says("minato", message.Done))
	w.run(58*time.Minute, nil)
	wantList(t, "chased, whatever it said that is no report", w.lettersOf(routing.Copy), "minato", "minato!")
	want(t, "no alarm yet", w.at("hq").Alarm(), "")
	w.run(time.Minute, nil)
	wantList(t, "raised", w.lettersOf(routing.Copy), "minato", "minato!", "minato!", "umibe")
	want(t, "alarm", w.at("hq").Alarm(), routing.Silent)
	w.do("hq", says("umibe", message.Acknowledged))
	w.run(24*time.Hour, nil)
	want(t, "a tier that has taken the task keeps it", len(w.at("hq").Progress()), 2)
	w.do("hq", routing.Responded{Body: "minato", Response: message.Done, Operator: true})
	w.flush(nil)
	wantList(t, "told that it has reported", w.lettersOf(routing.Notice), "umibe")
	want(t, "at rest", w.at("hq").Due().IsZero() && w.at("hq").Alarm() == "", true)
}

func TestAnOrderToAGroupWaitsForEachMember(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", routing.About{Sender: "hq", Priority: message.S, Group: true}, "umibe", "minato")
	w.flush(nil)
	w.do("hq", says("umibe", message.Acknowledged))
	w.run(10*time.Minute, nil)
	wantList(t, "only the silent one is reminded", w.lettersOf(routing.Copy), "umibe", "minato", "minato!")
	want(t, "awaited", [2]bool{w.at("hq").Awaits("umibe"), w.at("hq").Awaits("minato")}, [2]bool{false, true})
}

// answer lets any holder that has the request say anything, where it has it.
func (d *disaster) answer(t *rapid.T) {
	var holders [][2]string
	for _, q := range d.letters {
		if q.Parcel.Kind == routing.Copy {
			holders = append(holders, [2]string{q.gateway, q.Next})
		}
	}
	for _, at := range d.places() {
		if at.id == theMessage && slices.ContainsFunc(d.load(at).Progress(), func(p routing.Progress) bool { return p.Body == at.gateway }) {
			holders = append(holders, [2]string{at.gateway, at.gateway})
		}
	}
	where := holders[pick(t, holders)]
	d.responded = true
	event := rapid.SampledFrom([]routing.Event{
		gives(where[1], 3), gives(where[1], 5), says(where[1], message.Accepted), says(where[1], message.Declined), says(where[1], message.Declined),
		routing.Forwarded{By: where[1]}, routing.Forwarded{By: where[1], Ask: true, To: []string{"hama", "nishi"}},
	}).Draw(t, "event")
	if err := d.step(place{where[0], theMessage}, event); err != nil && !errors.Is(err, routing.ErrNobody) && !errors.Is(err, routing.ErrTooLate) {
		t.Fatalf("%v", err)
	}
}

func TestWhatIsLeftOfARequestIsAlwaysWatchedAndAllGatewaysAgreeOnIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawDisaster(t, func(about *routing.About) { about.Request, about.Needs = true, tenCylinders.Needs })
		watched := func(t *rapid.T) {
			if c := d.at(d.origin); len(c.Standing().Left) > 0 && c.Deadline().IsZero() && c.Alarm() == "" {
				t.Fatalf("something is left, with neither timer nor alarm: %s", d.stored[place{d.origin, theMessage}])
			}
		}
		t.Repeat(map[string]func(*rapid.T){"": watched, "send": d.send, "send too": d.send, "land": d.land, "land too": d.land, "wait": d.wait, "flip": d.flip, "answer": d.answer})
		clear(d.down)
		for _, f := range d.air {
			d.arrive(f.frame, f.channel, f.from)
		}
		d.run(25*time.Minute, nil)
		watched(t)
		for _, at := range d.places() {
			if s := d.load(at).Standing(); at.id == theMessage && s != nil && s.Left[oxygen] != d.at(d.origin).Standing().Left[oxygen] {
				t.Fatalf("%s has %s, and the origin %s\n%s\n%s", at.gateway, d.stands(at.gateway), d.stands(d.origin), d.stored[at], d.stored[place{d.origin, theMessage}])
			}
		}
	})
}
