package routing_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"denrei/codecs/message"
	"denrei/routing"
)

var (
	report        = routing.About{Sender: "minato", Priority: message.A}
	urgentRequest = routing.About{Sender: "minato", Priority: message.S, Request: true}
)

func want[T comparable](t *testing.T, what string, got, wanted T) {
	t.Helper()
	if got != wanted {
		t.Fatalf("%s is %v, want %v", what, got, wanted)
	}
}

func wantList(t *testing.T, what string, got []string, wanted ...string) {
	t.Helper()
	if !slices.Equal(got, wanted) {
		t.Fatalf("%s: %q, want %q", what, got, wanted)
	}
}

func everything(queued) bool { return true }

func TestSilenceClimbsToTheTopAndKeepsAlarming(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", urgentRequest, "umibe")
	w.run(10*time.Minute-time.Second, nil)
	wantList(t, "copies", w.lettersOf(routing.Copy), "umibe")
	want(t, "a letter that a channel took", w.at("hq").State(), routing.Sending)

	w.run(time.Second, nil)
	wantList(t, "copies and reminders", w.lettersOf(routing.Copy), "umibe", "umibe!", "higashi")
	wantList(t, "notices", w.lettersOf(routing.Notice), "minato")

	w.run(10*time.Minute, nil)
	want(t, "in headquarters' inbox", w.at("hq").State(), routing.Delivered)
	want(t, "alarm", w.at("hq").Alarm(), "")

	w.run(48*time.Hour, nil)
	want(t, "alarm", w.at("hq").Alarm(), routing.Overdue)
	wantList(t, "two escalations and the top, each told once", w.lettersOf(routing.Notice), "minato", "minato", "minato")
	want(t, "a timer", w.at("hq").Due().IsZero(), false)
}

func TestAStandInComesBeforeTheParentAndStandInsDoNotCircle(t *testing.T) {
	w := newWorld(t, directoryWith(map[string]string{"higashi": "nishi", "nishi": "higashi"}, "minato"))
	w.submit("minato", report, "higashi")
	w.run(150*time.Minute, nil)
	wantList(t, "copies", w.lettersOf(routing.Copy), "higashi", "higashi!", "nishi", "nishi!", "hq")
}

func TestAnOrderIsNeverEscalatedToItsSender(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", routing.About{Sender: "hq", Priority: message.A}, "higashi")
	w.run(time.Hour, nil)
	want(t, "holders", len(w.at("hq").Progress()), 1)
	want(t, "alarm", w.at("hq").Alarm(), routing.Overdue)
}

func TestAReadRequestStillClimbsUntilItIsAnswered(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", urgentRequest, "umibe")
	w.run(time.Minute, nil)
	w.do("hq", routing.Responded{Body: "umibe", Response: message.Acknowledged})
	w.run(28*time.Minute, nil)
	wantList(t, "before the answer is due", w.lettersOf(routing.Copy), "umibe")
	w.run(time.Minute, nil)
	wantList(t, "after", w.lettersOf(routing.Copy), "umibe", "umibe!", "higashi")
}

func TestALateReplyFromAnEarlierHolderCounts(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", urgentRequest, "umibe")
	w.run(15*time.Minute, nil)
	w.letters = nil
	w.do("hq", routing.Responded{Body: "umibe", Response: message.Accepted})
	w.run(24*time.Hour, nil)
	want(t, "state", w.at("hq").State(), routing.Answered)
	wantList(t, "told of the answer", w.lettersOf(routing.Notice), "minato", "higashi")
	wantList(t, "further copies", w.lettersOf(routing.Copy))
}

func TestOnlyAHolderOrAnOperatorMayRespond(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", report, "umibe")
	for _, event := range []routing.Responded{
		{Body: "nishi", Response: message.Acknowledged},
		{Body: "minato", Response: message.Acknowledged},
		{Body: "minato", Response: message.Accepted, Operator: true},
	} {
		want(t, "refused", errors.Is(w.step(place{"hq", theMessage}, event), routing.ErrNotInvolved), true)
	}
	w.do("hq", routing.Responded{Body: "hq", Response: message.Acknowledged, Operator: true})
	want(t, "state", w.at("hq").State(), routing.Acknowledged)
}

func TestAMissingReceiptMovesToTheNextChannelAndIsNotAFailure(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe"))
	w.submit("minato", report, "umibe")
	wantList(t, "first", w.queue(), "copy minato>umibe broker")
	silentBroker := func(q queued) bool { return q.Channel == "broker" }
	w.run(2*time.Minute-time.Second, silentBroker)
	want(t, "taken is not delivered", w.at("minato").State(), routing.Sending)
	w.run(time.Second, silentBroker)
	want(t, "state", w.at("minato").State(), routing.Delivered)
	want(t, "unconfirmed", w.noted("minato", routing.EntryUnconfirmed), true)
	want(t, "failed", w.noted("minato", routing.EntryFailed), false)
}

func TestAFailureMovesOnAtOnceAndAnUnknownOutcomeWaits(t *testing.T) {
	for outcome, next := range map[routing.Outcome][]string{routing.Failed: {"copy minato>umibe mail"}, routing.Refused: {"copy minato>umibe mail"}, routing.Unknown: nil} {
		w := newWorld(t, directoryWith(nil, "minato", "umibe"))
		w.submit("minato", report, "umibe")
		w.end(0, outcome)
		wantList(t, string(outcome), w.queue(), next...)
	}
}

func TestWhatIsKnownToBeDownIsSkipped(t *testing.T) {
	for _, mark := range []func(*routing.Way){func(w *routing.Way) { w.ChannelDown = true }, func(w *routing.Way) { w.PeerDown = true }} {
		w := newWorld(t, directoryWith(nil, "minato", "umibe"))
		w.ways = func(_, _ string, way *routing.Way) bool {
			if way.Channel == "broker" {
				mark(way)
			}
			return true
		}
		w.submit("minato", urgentRequest, "umibe")
		wantList(t, "queue", w.queue(), "copy minato>umibe mail")
	}
}

func TestPrioritySTakesTwoChannelsAndOnlyTheAddresseeStopsThem(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe"))
	w.submit("minato", urgentRequest, "umibe")
	sent := w.end(0, routing.Accepted)
	wantList(t, "after the broker's ack", w.queue(), "copy minato>umibe mail")
	w.arrive(sent, "broker", "minato")
	w.arrive(w.end(1, routing.Accepted), "broker", "umibe")
	wantList(t, "after the addressee's receipt", w.queue())
}

func TestASlowLinkIsGivenItsQueueAndAirtime(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe"))
	w.ways = func(_, _ string, way *routing.Way) bool {
		way.Backlog, way.PerByte = time.Minute, 10*time.Millisecond
		return true
	}
	w.submit("minato", routing.About{Sender: "minato", Priority: message.A, Size: 6000}, "umibe")
	w.flush(everything)
	w.pass(4*time.Minute, func() {})
	wantList(t, "within 2m + 1m + 60s", w.queue())
	w.pass(5*time.Second, func() {})
	wantList(t, "after", w.queue(), "copy minato>umibe mail")
}

func TestOneFailingAddresseeCausesNoRepeatToAnother(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "higashi"))
	w.submit("minato", report, "umibe", "higashi")
	w.run(time.Minute, everything)
	w.do("minato", routing.Responded{Body: "umibe", Response: message.Acknowledged})
	w.run(50*time.Minute, everything)
	wantList(t, "copies", w.lettersOf(routing.Copy), "umibe")
	want(t, "the state of the least advanced", w.at("minato").State(), routing.Sending)
}

func without(w *world, a, b string) {
	w.ways = func(from, to string, _ *routing.Way) bool { return (from != a || to != b) && (from != b || to != a) }
}

func TestARelaysReceiptIsNotTheAddressees(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe", "higashi"))
	without(w, "minato", "umibe")
	w.submit("minato", report, "umibe")
	w.flush(func(q queued) bool { return q.Next == "umibe" })
	want(t, "relayed", w.noted("minato", routing.EntryRelayed), true)
	want(t, "state", w.at("minato").State(), routing.Sending)

	w.run(3*time.Minute, nil)
	want(t, "state", w.at("minato").State(), routing.Delivered)
	w.do("umibe", routing.Responded{Body: "umibe", Response: message.Acknowledged, Operator: true})
	w.flush(nil)
	want(t, "state", w.at("minato").State(), routing.Acknowledged)
	want(t, "the relay has no case for the message", w.at("higashi").InTransit(), true)
}

func TestTheHopLimitHolds(t *testing.T) {
	chain := []string{"minato", "hama", "nishi", "hq", "umibe"} // three relays
	for limit, state := range map[int]routing.State{2: routing.Sending, 3: routing.Delivered} {
		w := newWorld(t, directoryWith(nil, chain...))
		w.policy.HopLimit = limit
		w.ways = func(from, to string, way *routing.Way) bool {
			apart := slices.Index(chain, from) - slices.Index(chain, to)
			return way.Framed && (apart == 1 || apart == -1)
		}
		w.submit("minato", report, "umibe")
		w.run(30*time.Minute, nil)
		want(t, "state", w.at("minato").State(), state)
	}
}

func TestAnotherGatewayMailsABodyThatWeCannot(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "hq"))
	w.ways = func(from, _ string, way *routing.Way) bool { return from != "minato" || way.Channel == "broker" }
	w.submit("minato", report, "umibe")
	w.run(30*time.Minute, nil)
	wantList(t, "copies", w.lettersOf(routing.Copy), "umibe")
	want(t, "alarm", w.at("minato").Alarm(), "")
	w.do("hq", routing.Responded{Body: "umibe", Response: message.Acknowledged})
	w.flush(nil)
	want(t, "state", w.at("minato").State(), routing.Acknowledged)
}

func TestTwoGatewaysEscalateOnceAndTheSenderTakesOverFromADestroyedOne(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe"))
	w.submit("minato", urgentRequest, "umibe")
	w.run(19*time.Minute, nil)
	wantList(t, "copies", w.lettersOf(routing.Copy), "higashi")
	want(t, "sent by", w.letters[0].gateway, "umibe")

	delete(w.stored, place{"umibe", theMessage})
	w.run(6*time.Minute, func(q queued) bool { return q.Next == "umibe" })
	wantList(t, "copies", w.lettersOf(routing.Copy), "higashi", "higashi!", "hq")
	want(t, "sent by", w.letters[2].gateway, "minato")
}

func TestTheTopHolderAlarmsThoughItHeardOfAnEarlierOneLast(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "hq"))
	w.submit("minato", urgentRequest, "umibe")
	w.run(30*time.Minute, nil)
	want(t, "alarm", w.at("hq").Alarm(), routing.Overdue)
	want(t, "headquarters wrote to a lower tier", slices.ContainsFunc(w.letters, func(q queued) bool { return q.gateway == "hq" }), false)
}

func TestOneWayLinksStillBringAReceipt(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe"))
	w.submit("minato", report, "umibe")
	w.run(10*time.Minute, func(q queued) bool { return (q.gateway == "minato") != (q.Channel == "broker") })
	want(t, "state", w.at("minato").State(), routing.Delivered)
}

func TestWithNoWayLeftItIsKeptAndAlarmsAndNeverExpires(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato"))
	up := false
	w.ways = func(_, _ string, way *routing.Way) bool { way.ChannelDown = !up; return true }
	w.submit("minato", routing.About{Sender: "minato", Priority: message.C}, "umibe")
	want(t, "alarm", w.at("minato").Alarm(), routing.Unreachable)
	w.run(5*24*time.Hour, nil)
	want(t, "abandoned", w.noted("minato", routing.EntryAbandoned), false)
	up = true
	w.do("minato", routing.WayOpened{})
	w.flush(nil)
	wantList(t, "copies", w.lettersOf(routing.Copy), "umibe", "higashi", "hq")
}

func TestANoticeThatCannotGoIsGivenUpInPlainSight(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe"))
	w.submit("minato", report, "umibe")
	w.flush(nil)
	delete(w.stored, place{"minato", theMessage})
	w.do("umibe", routing.Responded{Body: "umibe", Response: message.Acknowledged})
	w.run(73*time.Hour, everything)
	want(t, "abandoned", w.noted("umibe", routing.EntryAbandoned), true)
	want(t, "no timer", w.at("umibe").Due().IsZero(), true)
}

func TestABounceFailsThatWayForGood(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.submit("hq", report, "umibe")
	w.run(5*time.Minute, nil)
	w.do("hq", routing.Bounced{Body: "umibe", Addresses: []string{"umibe"}, ForGood: true})
	want(t, "alarm", w.at("hq").Alarm(), routing.Unreachable)
	want(t, "taken", w.at("hq").Progress()[0].Taken, false)
	w.run(55*time.Minute, nil)
	wantList(t, "copies", w.lettersOf(routing.Copy), "umibe", "higashi")
	w.do("hq", routing.Responded{Body: "umibe", Response: message.Acknowledged, Operator: true})
	want(t, "alarm after a response by voice", w.at("hq").Alarm(), "")
}

func TestARefusalIsTriedAgainAfterARestartOrHours(t *testing.T) {
	for _, reopen := range []func(*world){
		func(w *world) { w.do("minato", routing.WayOpened{Afresh: true}) },
		func(w *world) { w.pass(5*time.Hour, func() {}) },
	} {
		w := newWorld(t, directoryWith(nil, "minato"))
		w.submit("minato", routing.About{Sender: "minato", Priority: message.C}, "umibe")
		w.end(0, routing.Refused)
		w.do("minato", routing.WayOpened{})
		w.pass(time.Hour, func() {})
		wantList(t, "at first", w.queue())
		reopen(w)
		wantList(t, "then", w.queue(), "copy minato>umibe mail")
	}
}

func TestALetterRefusedWithItsAttachmentsGoesWithoutThem(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato"))
	w.submit("minato", routing.About{Sender: "minato", Priority: message.A, Files: []routing.Stored{{Size: 1}}}, "umibe")
	w.end(0, routing.Refused)
	want(t, "without files", w.outbox[0].WithoutFiles, true)
	w.end(0, routing.Refused)
	wantList(t, "queue", w.queue())
}

func TestOnlyAReportThatHasNotLeftIsReplaced(t *testing.T) {
	for name, c := range map[string]struct {
		about    routing.About
		outcome  routing.Outcome
		replaced bool
	}{"failed": {report, routing.Failed, true}, "taken": {report, routing.Accepted, false}, "unknown": {report, routing.Unknown, false}, "request": {urgentRequest, routing.Failed, false}} {
		w := newWorld(t, directoryWith(nil, "minato"))
		w.submit("minato", c.about, "umibe")
		w.end(0, c.outcome)
		want(t, name, w.step(place{"minato", theMessage}, routing.Replaced{}) == nil, c.replaced)
		want(t, name+" has a timer", w.at("minato").Due().IsZero(), c.replaced)
	}
}

func TestAMessageInReviewAlarmsUntilSomeoneLooks(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "hq"))
	w.do("hq", routing.Submitted{About: routing.About{Priority: message.A}})
	w.run(time.Hour, nil)
	want(t, "state", w.at("hq").State(), routing.Review)
	want(t, "alarm", w.at("hq").Alarm(), routing.Overdue)
	w.submit("hq", report, "umibe")
	want(t, "state", w.at("hq").State(), routing.Sending)
	want(t, "alarm", w.at("hq").Alarm(), "")
}

func TestAGatewayWithNoPartCannotAcknowledge(t *testing.T) {
	w := newWorld(t, directoryWith(nil, "minato", "umibe", "nishi"))
	w.submit("minato", report, "umibe")
	forged := routing.Told{Arrival: routing.Arrival{From: "nishi", Next: "nishi"}, Addressee: "umibe", Fact: routing.Fact{Kind: "acknowledged", Body: "umibe"}}
	want(t, "refused", errors.Is(w.step(place{"minato", theMessage}, forged), routing.ErrNotInvolved), true)
	w.do("minato", routing.Confirmed{By: "nishi"})
	want(t, "state", w.at("minato").State(), routing.Sending)
}

func TestWhatAnAmateurLinkWithheldStillFollowsAfterAWeek(t *testing.T) {
	w, mended := newWorld(t, directoryWith(nil, "minato", "umibe")), false
	w.ways = func(_, _ string, way *routing.Way) bool {
		if way.Channel == "broker" {
			way.Narrow, way.Withholds = true, routing.Worded
		}
		return way.Channel == "broker" || mended
	}
	w.submit("minato", routing.About{Sender: "minato", Priority: message.A, Privacy: routing.Personal}, "umibe")
	w.flush(nil)
	w.do("umibe", routing.Responded{Body: "umibe", Response: message.Acknowledged})
	if w.run(7*24*time.Hour, nil); !w.at("minato").Progress()[0].Partial || w.at("minato").Alarm() != "" {
		t.Fatalf("%+v", w.at("minato").Progress())
	}
	mended = true
	if w.run(10*time.Minute, nil); w.at("minato").Progress()[0].Partial || w.noted("minato", routing.EntryAbandoned) {
		t.Fatalf("%+v", w.at("minato").Progress())
	}
}
