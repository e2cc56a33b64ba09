package engine

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"sync"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// processReport is what a process tells the others with each beat. Processes of different versions read its JSON.
type processReport struct {
	// Settings differs between processes that would route differently.
	Settings string `json:"settings"`
	// Channels holds those that it runs, or would run if it had the lease.
	Channels map[string]channelReport `json:"channels"`
}

type channelReport struct {
	Sides map[channels.Side]sideReport `json:"sides,omitempty"`
	// The rest is of a narrow channel. Some reach only the gateways that have connected to them.
	Usage    []channels.Usage              `json:"usage,omitempty"`
	Gateways map[string][]channels.Address `json:"gateways,omitempty"`
}

type sideReport struct {
	State channels.State `json:"state"`
	JA    string         `json:"ja"`
	EN    string         `json:"en"`
}

func (e *Engine) report() string {
	r := processReport{Settings: e.settingsDigest(), Channels: map[string]channelReport{}}
	for _, l := range e.links {
		if l.elsewhere {
			continue
		}
		c := channelReport{Sides: e.health.ownSides(l.Name)}
		if l.Narrow() != nil {
			c.Usage, c.Gateways = l.Narrow().Usage(), map[string][]channels.Address{}
			for peer := range e.pairs() {
				if body := e.directory().Body(peer); body != nil {
					c.Gateways[peer] = l.AddressesOf(body)
				}
			}
			maps.DeleteFunc(c.Gateways, func(_ string, addresses []channels.Address) bool { return len(addresses) == 0 })
		}
		r.Channels[l.Name] = c
	}
	written, _ := json.Marshal(r) // strings and numbers always encode
	return string(written)
}

func readReport(written string) (r processReport) {
	_ = json.Unmarshal([]byte(written), &r) // what cannot be read is a process with no channel
	return r
}

// settingsDigest covers the directory, the deadlines and the ladder.
func (e *Engine) settingsDigest() string {
	c, directory := e.cluster, e.directory()
	if c.digested != directory {
		var ladder []string
		for _, l := range e.links {
			ladder = append(ladder, l.Name, l.Type, l.Host)
		}
		bodies, _ := json.Marshal(directory.Bodies()) // as above
		policy, _ := json.Marshal(e.site.Policy)
		names, _ := json.Marshal(ladder)
		c.digested, c.digest = directory, message.DeriveID(bodies, policy, names).String()
	}
	return c.digest
}

// followChannels takes the others' evidence of the channels. A side works if it works for any process.
func (e *Engine) followChannels(others []member) {
	for _, l := range e.links {
		sides := map[channels.Side]store.Health{}
		for _, m := range slices.SortedFunc(slices.Values(others), byID) {
			c, runs := m.report.Channels[l.Name]
			if runs && l.elsewhere {
				l.remote.Store(&c)
			}
			for side, r := range c.Sides {
				sides[side] = better(sides[side], store.Health{State: r.State, Why: message.Phrase{JA: r.JA, EN: r.EN}})
			}
		}
		if !e.isServed(l.Name) {
			sides[channels.Sending] = store.Health{State: channels.Down, Why: hostIsAway(l)}
		}
		e.health.ofOthers(l.Name, sides)
	}
	differ := slices.ContainsFunc(others, func(m member) bool { return m.report.Settings != e.settingsDigest() })
	if was := e.cluster.differ.Swap(differ); differ && !was {
		e.log.Warn().Msg("another process has a different directory, policy or list of channels; give them all the same")
	}
}

func hostIsAway(l *link) message.Phrase {
	return message.Phrasef("この回線のある %s で denrei が動いていません", "no denrei is running on %s, which has this channel", l.Host)
}

// isServed reports whether any process could send on a channel.
func (e *Engine) isServed(channel string) bool {
	if l := e.link(channel); l != nil && !l.elsewhere {
		return true
	}
	return slices.ContainsFunc(e.cluster.members(), func(m member) bool { _, runs := m.report.Channels[channel]; return runs })
}

// AddressesOf lists where a channel could reach a body, in whichever process runs it.
func (l *link) AddressesOf(body *routing.Body) []channels.Address {
	if remote := l.remote.Load(); remote != nil && len(remote.Gateways[body.ID]) > 0 {
		return remote.Gateways[body.ID]
	}
	return l.Channel.AddressesOf(body)
}

// Narrow returns nil if the channel is not a narrow one.
func (l *link) Narrow() channels.Narrow {
	if remote := l.remote.Load(); remote != nil && l.Channel.Narrow() != nil {
		return remoteNarrow{l.Channel.Narrow(), remote.Usage}
	}
	return l.Channel.Narrow()
}

type remoteNarrow struct {
	channels.Narrow
	usage []channels.Usage
}

func (r remoteNarrow) Usage() []channels.Usage { return r.usage }

// checkOpen refuses what can be done only where a channel is open.
func (l *link) checkOpen() error {
	switch {
	case l.elsewhere:
		return ConflictError{message.Phrasef("この回線は %s にあります。そちらで実行してください", "this channel is on %s; do that there", l.Host)}
	case l.roams && !l.holding.Load():
		return ConflictError{message.Phrase{JA: "この回線は今、別の denrei が受け持っています。そちらで実行してください", EN: "another process has this channel now; do that there"}}
	}
	return nil
}

// roam runs a channel that only one process at a time may have open, such as an MQTT session.
func (e *Engine) roam(s shift, l *link) {
	e.whileHolding(s.taking, "channel/"+l.Name, func(term context.Context) {
		defer e.health.forget(l.Name, channels.Sending, channels.Listening, channels.Collecting)
		if err := l.Open(host{e, l.Name}); err != nil {
			e.health.ofSide(l.Name, channels.Sending, channels.Down, channels.Classify(err).Phrase())
			signal(nil).wait(term, expelAfter)
			return
		}
		l.holding.Store(true)
		defer l.holding.Store(false)
		sending, interrupt := context.WithCancel(s.sending)
		defer interrupt()
		var loops sync.WaitGroup
		e.startDispatch(shift{taking: term, sending: sending, recording: s.recording, loops: &loops}, l)
		<-term.Done()
		if s.taking.Err() != nil { // at a shutdown, sends may finish; with the lease lost, the next holder must not wait
			loops.Wait()
		}
		interrupt()
		if err := l.Close(); err != nil {
			e.log.Error().Err(err).Str("channel", l.Name).Msg("cannot close a channel")
		}
		loops.Wait()
	})
}

// alone runs part of a channel's work in one process at a time.
func (e *Engine) alone(ctx context.Context, l *link, part string, work func(context.Context)) {
	if l.roams || l.Host != "" { // so does the whole channel
		work(ctx)
		return
	}
	e.whileHolding(ctx, "channel/"+l.Name+"/"+part, work)
}

// Alone implements channels.Host.
func (h host) Alone(ctx context.Context, side channels.Side, work func(context.Context)) {
	h.alone(ctx, h.link(h.channel), string(side), func(term context.Context) {
		if work(term); ctx.Err() == nil {
			h.health.forget(h.channel, side)
		}
	})
}
