package drill

import (
	"testing"
	"time"

	"denrei/channels"
	"denrei/routing"
)

// These try the engine's own health, ways and probes, which a drill borrows.

const valley = `
length: 3h
region: kochi
directory:
  - {kind: headquarters, count: 1}
  - {kind: branch, count: 1, under: headquarters}
  - {kind: base-hospital, count: 8, under: branch}
gateways: all
links:
  - {name: sky, type: satellite, hub: headquarters, who: base-hospital-8}
  - {name: air, type: radio, per: branch, who: all}
destroyed: [{who: branch, at: 0s}]
traffic: [{from: base-hospital-1, to: headquarters, priority: S, at: 2h}]
`

func TestWithTheBranchGoneTheOneWithADishIsFoundAtOnce(t *testing.T) {
	if r := finish(t, prepare(t, valley)); r.Delivered != 1 || *r.Priorities[0].Behind.P95 > 30 {
		t.Fatalf("%+v, %s behind", r.Counts, clockWords(r.Priorities[0].Behind.P95))
	}
}

func TestManyMessagesForAnOfficeThatIsGoneDoNotJamTheRadio(t *testing.T) {
	r := finish(t, prepare(t, `{length: 12h, region: kochi, gateways: all, links: [{name: air, type: radio, who: all, loss: 0.2}],
directory: [{kind: headquarters, count: 1}, {kind: branch, count: 1, under: headquarters}, {kind: base-hospital, count: 10, under: branch}],
destroyed: [{who: branch, at: 0s}], traffic: [{from: base-hospital, count: 100, at: 0s..6h}]}`))
	if wantUnmet(t, r); *r.Links[0].Busy > 0.4 {
		t.Fatalf("the air was in use for %s of the time", percent(*r.Links[0].Busy))
	}
}

func TestHealthNamesWhoIsBackAndIgnoresAFlickeringRadio(t *testing.T) {
	w := prepare(t, valley)
	e := w.gatewayOf("base-hospital-1").engine
	reopens := func(peer string, from channels.State) (routing.WayOpened, bool) {
		e.Report("air", channels.Evidence{Side: channels.Sending, Peer: peer, State: from})
		e.Signals()
		e.TakeOpened()
		e.Report("air", channels.Evidence{Side: channels.Sending, Peer: peer, State: channels.Up})
		_, opened := e.Signals()
		return e.TakeOpened(), opened
	}
	if event, opened := reopens("branch-1", channels.Down); !opened || len(event.Peers) != 1 || event.Peers[0] != "branch-1" {
		t.Fatalf("a peer: %+v, %v", event, opened)
	}
	for _, c := range []struct {
		at    time.Duration
		from  channels.State
		wakes bool
	}{{0, channels.Degraded, true}, {time.Minute, channels.Degraded, false}, {2 * time.Minute, channels.Down, true}, {time.Hour, channels.Degraded, true}} {
		w.now = c.at
		if event, opened := reopens("", c.from); opened != c.wakes || event.Peers != nil {
			t.Errorf("%+v: %+v, %v", c, event, opened)
		}
	}
}
