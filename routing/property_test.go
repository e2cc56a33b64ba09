package routing_test

import (
	"errors"
	"flag"
	"os"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"denrei/codecs/message"
	"denrei/routing"
)

func TestMain(m *testing.M) {
	// The command line may still override these.
	if err := errors.Join(flag.Set("rapid.seed", "20261221"), flag.Set("rapid.checks", "100"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// disaster is a world in which anything may fail, repeat or come late.
type disaster struct {
	*world
	origin    string
	to        []string
	air       []inFlight
	down      map[[2]string]bool // by gateway and channel
	responded bool
}

type inFlight struct {
	*frame
	channel string
}

func drawDisaster(t *rapid.T, change func(*routing.About)) *disaster {
	bodies := []string{"hq", "higashi", "nishi", "umibe", "minato", "hama"}
	origin := rapid.SampledFrom([]string{"minato", "hq"}).Draw(t, "origin")
	gateways := append(rapid.SliceOfNDistinct(rapid.SampledFrom(bodies), 0, 6, rapid.ID).Draw(t, "gateways"), origin)
	standins := rapid.SampledFrom([]map[string]string{nil, {"higashi": "nishi", "nishi": "higashi"}, {"hq": "nishi", "umibe": "hama"}}).Draw(t, "standins")
	d := &disaster{world: newWorld(t, directoryWith(standins, gateways...)), origin: origin, down: map[[2]string]bool{}}
	// The channel called broker may stand for a radio, and that for an amateur one.
	narrow := rapid.SampledFrom([]routing.Way{{}, {}, {Narrow: true, NoFiles: true}, {Narrow: true, NoFiles: true, Withholds: routing.Worded}}).Draw(t, "radio")
	d.ways = func(from, _ string, way *routing.Way) bool {
		if way.Channel == "broker" {
			way.Narrow, way.NoFiles, way.Withholds = narrow.Narrow, narrow.NoFiles, narrow.Withholds
		}
		way.ChannelDown = d.down[[2]string{from, way.Channel}]
		return true
	}
	d.to = rapid.SampledFrom([][]string{{"umibe"}, {"umibe", "higashi"}}).Draw(t, "to")
	about := routing.About{Sender: "minato", Priority: rapid.SampledFrom([]message.Priority{message.S, message.A}).Draw(t, "priority"), Request: rapid.Bool().Draw(t, "request")}
	about.Privacy = rapid.SampledFrom([]routing.Privacy{routing.Public, routing.Personal}).Draw(t, "privacy")
	if rapid.Bool().Draw(t, "attachment") {
		about.Files = []routing.Stored{{Size: 1}}
	}
	for _, gateway := range gateways {
		d.down[[2]string{gateway, "mail"}] = rapid.Bool().Draw(t, "mail down")
	}
	change(&about)
	d.submit(origin, about, d.to...)
	return d
}

func pick[T any](t *rapid.T, from []T) int {
	if len(from) == 0 {
		t.Skip()
	}
	return rapid.IntRange(0, len(from)-1).Draw(t, "which")
}

func (d *disaster) send(t *rapid.T) {
	i := pick(t, d.outbox)
	channel := d.outbox[i].Channel
	outcome := rapid.SampledFrom([]routing.Outcome{routing.Accepted, routing.Accepted, routing.Failed, routing.Unknown, routing.Unconfirmed}).Draw(t, "outcome")
	// Even a send that is reported as failed may arrive.
	if f := d.end(i, outcome); f != nil && rapid.IntRange(0, 3).Draw(t, "fate") < 3 {
		d.air = append(d.air, inFlight{f, channel})
	}
}

func (d *disaster) land(t *rapid.T) {
	i := pick(t, d.air)
	f := d.air[i]
	if repeats := rapid.IntRange(0, 3).Draw(t, "repeat") == 3; !repeats {
		d.air = slices.Delete(d.air, i, i+1)
	}
	d.arrive(f.frame, f.channel, f.from)
}

func (d *disaster) wait(t *rapid.T) {
	d.pass(rapid.SampledFrom([]time.Duration{10 * time.Second, 2 * time.Minute, 11 * time.Minute}).Draw(t, "wait"), func() {})
}

func (d *disaster) flip(t *rapid.T) {
	places := d.places()
	key := [2]string{places[pick(t, places)].gateway, rapid.SampledFrom([]string{"broker", "mail"}).Draw(t, "channel")}
	d.down[key] = !d.down[key]
}

func (d *disaster) bounce(t *rapid.T) {
	i := pick(t, d.letters)
	q := d.letters[i]
	d.letters = slices.Delete(d.letters, i, i+1)
	d.do(q.gateway, routing.Bounced{Body: q.Next, Attempt: q.Attempt})
}

func (d *disaster) reply(t *rapid.T) {
	q := d.letters[pick(t, d.letters)]
	if q.Parcel.Kind != routing.Copy {
		t.Skip()
	}
	d.responded = true
	d.do(q.gateway, routing.Responded{Body: q.Next, Response: message.Acknowledged})
}

func (d *disaster) fetch(t *rapid.T) {
	holders := slices.DeleteFunc(d.places(), func(at place) bool { return at.id != theMessage || d.load(at).InTransit() || len(d.about.Files) == 0 })
	d.do(holders[pick(t, holders)].gateway, routing.FilesWanted{Listed: 1})
}

// check holds after every step.
func (d *disaster) check(t *rapid.T) {
	for _, at := range d.places() {
		c := d.load(at)
		if at.id != theMessage || c.InTransit() {
			continue
		}
		state := c.State()
		if open := state == routing.Sending || state == routing.Delivered || state == routing.Acknowledged && d.about.Request; open && c.Deadline().IsZero() {
			t.Fatalf("the message is open at %s and has no timer: %s", at.gateway, d.stored[at])
		}
		if !d.responded && state != routing.Sending && state != routing.Delivered {
			t.Fatalf("%s shows %s, though no person has responded", at.gateway, state)
		}
		for _, p := range c.Progress() {
			if p.Stored && d.at(p.Body).InTransit() {
				t.Fatalf("%s believes that %s has stored it", at.gateway, p.Body)
			}
		}
	}
}

func (d *disaster) has(body string) bool {
	return slices.ContainsFunc(d.at(body).Progress(), func(p routing.Progress) bool { return p.Body == body }) ||
		slices.ContainsFunc(d.letters, func(q queued) bool { return q.Parcel.Kind == routing.Copy && q.Next == body }) ||
		slices.ContainsFunc(d.at(d.origin).Progress(), func(p routing.Progress) bool { return p.Body == body && len(p.Responses) > 0 })
}

func TestNoMessageIsDroppedOrLoopsAndEachOpenOneHasATimer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawDisaster(t, func(*routing.About) {})
		t.Repeat(map[string]func(*rapid.T){
			"": d.check, "send": d.send, "send too": d.send, "land": d.land, "land too": d.land, "wait": d.wait, "flip": d.flip, "bounce": d.bounce, "reply": d.reply, "fetch": d.fetch,
		})

		// The network heals, and what was still in the air lands late.
		clear(d.down)
		for _, at := range d.places() {
			if err := d.step(at, routing.WayOpened{}); err != nil {
				t.Fatal(err)
			}
		}
		for _, f := range d.air {
			d.arrive(f.frame, f.channel, f.from)
		}
		d.run(25*time.Minute, nil)
		d.check(t)
		for _, addressee := range d.to {
			if !d.has(addressee) {
				t.Fatalf("%s never got the message: %s", addressee, d.stored[place{d.origin, theMessage}])
			}
		}

		// Each addressee answers where it got the message.
		d.responded = true
		for _, addressee := range d.to {
			where := addressee
			if !d.directory.Body(addressee).HasGateway() {
				where = d.origin
				if i := slices.IndexFunc(d.letters, func(q queued) bool {
					return q.Parcel.Kind == routing.Copy && q.Parcel.Addressee == addressee && q.Next == addressee
				}); i >= 0 {
					where = d.letters[i].gateway
				}
			}
			d.do(where, routing.Responded{Body: addressee, Response: message.Accepted})
		}
		d.run(25*time.Minute, nil)
		for _, at := range d.places() {
			c := d.load(at)
			doubled := d.about.Request && len(d.to) > 1 && at.id == theMessage && c.Alarm() == routing.Doubled
			if !c.InTransit() && c.State() != routing.Answered || !c.Due().IsZero() || c.Alarm() != "" && !doubled {
				t.Fatalf("%s has not come to rest: %s", at.gateway, d.stored[at])
			}
		}
	})
}
