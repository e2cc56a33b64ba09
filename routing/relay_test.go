package routing_test

import (
	"slices"
	"testing"
	"time"

	"denrei/codecs/message"
	"denrei/routing"
)

var everyone = []string{"hq", "higashi", "nishi", "umibe", "minato", "hama"}

// tally counts the sends that fit, as a test loses those for which lost is true.
func tally(count *int, fits, lost func(queued) bool) func(queued) bool {
	return func(q queued) bool {
		if fits(q) {
			*count++
		}
		return lost(q)
	}
}

func toUmibe(q queued) bool { return q.Next == "umibe" }

func TestAParcelIsLeftWithTheRelayThatHasIt(t *testing.T) {
	w := newWorld(t, directoryWith(nil, everyone...))
	w.submit("minato", routing.About{Sender: "minato", Priority: message.C}, "umibe")
	handed := 0
	lost := tally(&handed, func(q queued) bool { return q.gateway == "minato" && q.Parcel.Kind == routing.Copy && !toUmibe(q) }, toUmibe)
	w.run(10*time.Minute, lost)
	want(t, "relays asked at first", handed, 1)
	w.run(3*time.Hour, lost)
	want(t, "relays asked in three hours, at doubling intervals", handed, 5)
}

func TestWhatWaitsForAGatewayThatIsDownTakesTurns(t *testing.T) {
	for priority, first := range map[message.Priority][]string{message.A: nil, message.S: {"copy minato>umibe broker"}} {
		w, tried := newWorld(t, directoryWith(nil, "minato", "umibe")), time.Time{}
		w.ways = func(_, _ string, way *routing.Way) bool {
			way.Narrow, way.PeerDown, way.LastTried = true, true, tried
			return way.Channel == "broker"
		}
		tried = w.now
		w.submit("minato", routing.About{Sender: "minato", Priority: priority}, "umibe")
		wantList(t, "just after another's try", w.queue(), first...)
		w.pass(25*time.Minute, func() {})
		wantList(t, "once that is long past", w.queue()[:1], "copy minato>umibe broker")
	}
}

func TestAParcelIsNotQueuedTwiceOnOneRadio(t *testing.T) {
	w := newWorld(t, directoryWith(nil, everyone...))
	w.ways = func(_, _ string, way *routing.Way) bool { way.Narrow = true; return way.Channel == "broker" }
	w.submit("minato", report, "umibe")
	w.pass(30*time.Minute, func() {})
	wantList(t, "while it waits for the air", w.queue(), "copy minato>umibe broker")
}

func TestPrioritySGoesToARelayAtOnceWhenItsAddresseeSeemsOffline(t *testing.T) {
	for priority, queue := range map[message.Priority][]string{
		message.A: {"copy hq>umibe mail"}, message.S: {"copy hq>umibe mail", "copy hq>higashi broker"},
	} {
		w := newWorld(t, directoryWith(nil, everyone...))
		w.ways = func(_, to string, way *routing.Way) bool {
			way.PeerDown = to == "umibe" && way.Channel == "broker"
			return true
		}
		w.submit("hq", routing.About{Sender: "hq", Priority: priority}, "umibe")
		wantList(t, string(priority), w.queue(), queue...)
	}
}

func TestTheRelayIsOneThatLeadsOnOrStandsNearTheAddressee(t *testing.T) {
	w := newWorld(t, directoryWith(nil, everyone...))
	w.ways = func(_, to string, way *routing.Way) bool {
		way.Narrow, way.LeadsOn = true, to == "hama"
		return way.Channel == "broker" && (to == "nishi" || to == "hama")
	}
	w.submit("minato", report, "hq")
	wantList(t, "on a radio", w.queue(), "copy minato>hama broker")

	w = newWorld(t, directoryWith(nil, everyone...))
	w.ways = func(_, to string, _ *routing.Way) bool { return to == "nishi" || to == "hama" }
	w.submit("hq", routing.About{Sender: "hq", Priority: message.A}, "umibe")
	wantList(t, "from afar", w.queue(), "copy hq>hama broker")
}

func TestOnlyOneGatewayMailsAMessageAsNew(t *testing.T) {
	w, mended := newWorld(t, directoryWith(nil, "minato", "hq")), false
	w.ways = func(from, _ string, way *routing.Way) bool {
		return from != "minato" || way.Channel == "broker" || mended
	}
	w.submit("minato", report, "umibe")
	fromHQ := func(q queued) bool { return q.gateway == "hq" }
	w.flush(fromHQ)
	mended = true
	w.run(10*time.Minute, fromHQ)
	wantList(t, "headquarters' letter, and then the sender's own", w.lettersOf(routing.Copy), "umibe", "umibe!")
}

func TestASecondRelayMailsAMessageAsAReminder(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "higashi", "hq"))
	w.ways = func(from, _ string, way *routing.Way) bool { return from != "minato" || way.Channel == "broker" }
	w.submit("minato", report, "umibe")
	w.run(10*time.Minute, func(q queued) bool { return q.gateway == "higashi" })
	wantList(t, "letters", w.lettersOf(routing.Copy), "umibe", "umibe!")
	want(t, "the second relay's receipt counts", w.noted("minato", routing.EntryRelayed), true)
}

func TestAGatewayThatIsCutOffDoesNotSaveUpACopyForEveryOffice(t *testing.T) {
	w, up := newWorld(t, directoryWith(map[string]string{"higashi": "nishi"}, "minato", "umibe")), false
	w.ways = func(_, _ string, way *routing.Way) bool { way.ChannelDown = !up; return true }
	w.submit("minato", urgentRequest, "umibe")
	w.run(5*time.Hour-time.Minute, nil)
	want(t, "holders", len(w.at("minato").Progress()), 3)
	want(t, "alarm", w.at("minato").Alarm(), routing.Unreachable)
	up = true
	w.do("minato", routing.WayOpened{})
	w.run(9*time.Minute, nil)
	want(t, "holders while those have their time", len(w.at("minato").Progress()), 3)
	w.run(20*time.Minute, nil)
	want(t, "holders after it", len(w.at("minato").Progress()), 4)
}

func TestAGatewayThatComesBackWakesOnlyWhatItCanHelp(t *testing.T) {
	w, up := newWorld(t, directoryWith(nil, "minato", "umibe", "higashi")), false
	w.ways = func(_, to string, way *routing.Way) bool { way.ChannelDown = to == "umibe" && !up; return true }
	w.submit("minato", report, "umibe")
	w.run(5*time.Minute, nil)
	up = true
	waits := w.at("minato").Waits()
	want(t, "it waits for umibe, and for no relay yet", slices.Equal(waits.Peers, []string{"umibe"}) && waits.AnyRelay.After(w.now), true)
	w.do("minato", routing.WayOpened{Peers: []string{"nishi"}})
	wantList(t, "for another", w.queue())
	w.do("minato", routing.WayOpened{Peers: []string{"umibe"}})
	wantList(t, "for its addressee", w.queue(), "copy minato>umibe broker")
}

func TestNewsForAnOfficeThatIsGoneIsRetriedEverMoreRarely(t *testing.T) {
	w, gone := newWorld(t, directoryWith(nil, "minato", "umibe")), false
	w.ways = func(_, _ string, way *routing.Way) bool { way.PeerDown = gone; return way.Channel == "broker" }
	w.submit("minato", report, "umibe")
	w.flush(nil)
	gone = true
	delete(w.stored, place{"minato", theMessage})
	w.do("umibe", routing.Responded{Body: "umibe", Response: message.Acknowledged})
	tries := 0
	if w.run(73*time.Hour, tally(&tries, func(q queued) bool { return q.gateway == "umibe" }, everything)); tries < 5 || tries > 20 || !w.noted("umibe", routing.EntryAbandoned) {
		t.Fatalf("%d tries", tries)
	}
}

func TestATurnThatARelayHasTakenNeedsNoOtherReceipt(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe", "nishi"))
	without(w, "minato", "umibe")
	w.submit("minato", report, "umibe")
	w.run(59*time.Minute, nil)
	receipts := 0
	w.run(30*time.Minute, tally(&receipts, func(q queued) bool {
		return q.gateway == "minato" && q.Parcel.Kind == routing.Receipt && q.Parcel.To == "umibe"
	}, func(queued) bool { return false }))
	want(t, "holders that the sender knows of", len(w.at("minato").Progress()), 2)
	want(t, "receipts, which is the one for the letter being taken", receipts, 1)
	want(t, "stalled", w.at("umibe").Stalled(), false)
}

func TestACandidateIsToldOnlyWhatChangesTheNeed(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq", "minato", "hama"))
	w.about = routing.About{Sender: "hq", Priority: message.S, Request: true}
	w.do("hq", routing.Submitted{About: w.about, To: []string{"minato"}, Ask: []string{"hama"}})
	var told []string
	watch := func(q queued) bool {
		if q.Parcel.Kind == routing.Notice && q.Next == "minato" && q.Parcel.Fact.Body == "hama" {
			told = append(told, string(q.Parcel.Fact.Kind)+" "+string(q.Priority))
		}
		return false
	}
	w.flush(watch)
	for _, r := range []routing.Responded{{Body: "minato", Response: message.Declined}, {Body: "hama", Response: message.Acknowledged}, {Body: "hama", Response: message.Accepted}} {
		w.do(r.Body, r)
		w.flush(watch)
	}
	wantList(t, "told", told, "accepted S")
}
