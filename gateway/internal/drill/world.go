// Package drill runs a prefecture's gateways through a disaster, on one thread
// and on simulated time. docs/drill.md says which parts are the daemon's own.
package drill

import (
	"context"
	"math/rand/v2"
	"time"

	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/gateway/internal/intake"
)

const never = scenario.Never

// The seed's streams. The scenario has the first.
const (
	mediaStream  = 2
	peopleStream = 3
)

// Run plays a scenario under one seed. open reads the files that it names, and
// progress, which may be nil, is told a few times how much has been played.
func Run(ctx context.Context, file []byte, open func(path string) ([]byte, error), seed uint64, progress func(played, length time.Duration)) (*Report, error) {
	const stages = 12
	w, err := newWorld(file, open, seed)
	if err == nil {
		for stage := time.Duration(1); progress != nil && stage <= stages; stage++ {
			w.at(w.Length*stage/stages, func() { progress(w.now, w.Length) })
		}
		err = w.run(ctx)
	}
	if err != nil {
		return nil, err
	}
	return w.report(), nil
}

type world struct {
	*scenario.Disaster
	now    time.Duration
	events queue[func()]
	dice   *rand.Rand
	err    error // a fault of the product or the drill, which ends the run

	gateways []*gateway // by row; nil for a body with none
	byName   map[wire.Name]*scenario.Site
	servers  map[*scenario.Net]*server
	uses     []*linkUse // by net
	fates    []*fate
	fateOf   map[message.ID]*fate
}

// linkUse is what one net has carried.
type linkUse struct {
	sends, bytes int
	keyed        time.Duration // how long a frequency has been occupied
}

func newWorld(file []byte, open scenario.Opener, seed uint64) (*world, error) {
	s, err := scenario.Read(file, open)
	if err != nil {
		return nil, err
	}
	d, err := s.Draw(seed)
	if err != nil {
		return nil, err
	}
	w := &world{
		Disaster: d, dice: scenario.Dice(seed, mediaStream), gateways: make([]*gateway, len(d.Sites)),
		byName: map[wire.Name]*scenario.Site{}, servers: map[*scenario.Net]*server{}, fateOf: map[message.ID]*fate{},
	}
	for _, site := range d.Sites {
		if w.byName[wire.NameOf(site.ID)] = site; site.HasGateway() {
			w.gateways[site.Row] = newGateway(w, site)
		}
	}
	for _, net := range d.Nets { // in the ladder's order
		use := &linkUse{}
		switch w.uses = append(w.uses, use); net.Type {
		case scenario.Radio:
			w.addFrequency(net, use)
		case scenario.Satellite:
			w.addSatellite(net, use)
		case scenario.Email, scenario.MQTT:
			w.addServer(net, use)
		}
	}
	reader := intake.NewReader(d.Region, d.Directory, nil)
	for _, g := range w.gateways {
		if g != nil {
			g.start(reader)
		}
	}
	for _, letter := range d.Letters {
		f := newFate(letter)
		w.fates, w.fateOf[f.ID] = append(w.fates, f), f
		w.at(f.At, func() { w.hand(f) })
	}
	return w, w.err
}

func (w *world) run(ctx context.Context) error {
	for n := 0; len(w.events.heap) > 0 && w.err == nil; n++ {
		var do func()
		w.now, do = w.events.take()
		if do(); n%4096 == 0 && ctx.Err() != nil {
			return message.Phrase{JA: "中断しました", EN: "it was interrupted"}
		}
	}
	w.now = w.Length
	return w.err
}

func (w *world) at(t time.Duration, do func()) {
	if t <= w.Length {
		w.events.put(max(t, w.now), do)
	}
}

func (w *world) after(d time.Duration, do func()) { w.at(w.now+d, do) }

func (w *world) clock() time.Time { return w.Start.Add(w.now) }

func (w *world) offset(t time.Time) time.Duration {
	if t.IsZero() {
		return never
	}
	return t.Sub(w.Start)
}

// alarm is a timer that is set far more often than it rings. It may ring early, but never late.
type alarm struct {
	set bool
	at  time.Duration
}

func (a *alarm) ringBy(w *world, t time.Duration, ring func()) {
	if t > w.Length || a.set && a.at <= t {
		return
	}
	a.set, a.at = true, t
	w.at(t, func() {
		if a.set && a.at == t {
			a.set = false
			ring()
		}
	})
}
