package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
)

// probes is what this gateway has asked its peers, and what they have said.
type probes struct {
	mu      sync.Mutex
	stamp   uint64
	asked   map[question]signal
	reports map[string]peerReport
}

type question struct {
	channel, peer string
	nonce         message.ID
}

// peerReport is a peer's latest word on its channels. Its JSON is a stored format.
type peerReport struct {
	Stamp    uint64         `json:"stamp"`
	At       time.Time      `json:"at"`
	Via      string         `json:"via"`
	Channels []wire.Channel `json:"channels"`
	// Answers is the question that it answered, which another process may have asked.
	Answers message.ID `json:"answers,omitzero"`
}

func reportMemo(peer string) string { return "gateway/" + peer }

func (e *Engine) loadProbes(ctx context.Context) (*probes, error) {
	reports, err := e.storedReports(ctx)
	return &probes{asked: map[question]signal{}, reports: reports}, err
}

func (e *Engine) storedReports(ctx context.Context) (map[string]peerReport, error) {
	memos, err := e.store.Memos(ctx, reportMemo(""))
	reports := map[string]peerReport{}
	for peer := range e.pairs() {
		if report := (peerReport{}); json.Unmarshal([]byte(memos[reportMemo(peer)]), &report) == nil {
			reports[peer] = report
		}
	}
	return reports, err
}

// adopt takes what peers have told other processes.
func (p *probes) adopt(reports map[string]peerReport) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for peer, report := range reports {
		if answered := p.asked[question{report.Via, peer, report.Answers}]; answered != nil || report.Stamp > p.reports[peer].Stamp {
			p.reports[peer] = report
			answered.raise()
		}
	}
}

// nextStamp follows our own clock, so it keeps growing after a restart. A peer only compares it with our last.
func (p *probes) nextStamp(now time.Time) uint64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stamp = max(p.stamp+1, uint64(max(now.Unix(), 0)))
	return p.stamp
}

func (p *probes) ask(q question) (answered signal, forget func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.asked[q] = newSignal()
	return p.asked[q], func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		delete(p.asked, q)
	}
}

// weigh reports whether a probe is new rather than replayed, and who waits for it.
func (p *probes) weigh(q question, probe wire.Probe) (fresh bool, answered signal) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if probe.Answer {
		answered = p.asked[q]
	}
	return answered != nil || probe.Stamp > p.reports[q.peer].Stamp, answered
}

func (h host) readProbe(from string, probe wire.Probe) store.Work {
	return func(ctx context.Context, tx *store.Tx) error {
		// An old question is answered too: its sender may have been restored from a backup.
		if probe.Asks && !probe.Answer && h.limiter.allowAnswer(from) {
			tx.OnCommit(func() {
				h.link(h.channel).order(probeOrder{to: from, Probe: wire.Probe{Nonce: probe.Nonce, Answer: true}})
			})
		}
		fresh, answered := h.probes.weigh(question{h.channel, from, probe.Nonce}, probe)
		if !fresh {
			return nil
		}
		report := peerReport{Stamp: probe.Stamp, At: h.clock.wall(), Via: h.channel, Channels: probe.Channels}
		if probe.Answer {
			report.Answers = probe.Nonce
		}
		h.heard(tx, from)
		tx.OnCommit(func() {
			h.believe(from, report)
			answered.raise()
		})
		stored, err := json.Marshal(report)
		if err != nil {
			return err
		}
		return errors.Join(tx.PutMemo(ctx, reportMemo(from), string(stored)), revise(ctx, tx, peersRevision))
	}
}

// believe spares the ladder a wait on channels that the peer knows to be down at its end.
func (e *Engine) believe(peer string, report peerReport) {
	e.probes.mu.Lock()
	e.probes.reports[peer] = report
	e.probes.mu.Unlock()
	for _, l := range e.links {
		theirs := slices.DeleteFunc(slices.Clone(report.Channels), func(c wire.Channel) bool { return c.Type != l.Type })
		if l.Name != report.Via && len(theirs) > 0 {
			e.health.hearsay(l.Name, peer, !slices.ContainsFunc(theirs, func(c wire.Channel) bool { return c.State != string(channels.Down) }))
		}
	}
}

func (e *Engine) peerReports() []view.Gateway {
	e.probes.mu.Lock()
	defer e.probes.mu.Unlock()
	shown := []view.Gateway{}
	for _, peer := range slices.Sorted(maps.Keys(e.probes.reports)) {
		report := e.probes.reports[peer]
		g := view.Gateway{Body: peer, Name: e.directory().NameOf(peer), At: view.Time(report.At), Via: report.Via, Channels: []view.PeerChannel{}}
		for _, c := range report.Channels {
			g.Channels = append(g.Channels, view.PeerChannel{Name: c.Name, Type: cmp.Or(c.Type, "other"), State: channels.State(c.State)})
		}
		shown = append(shown, g)
	}
	return shown
}
