package engine

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"denrei/channels"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const (
	// LongestPing bounds the wait for an answer to Ping.
	LongestPing = 10 * time.Minute

	maxProbes = 256 // waiting on one channel; more are dropped
	// A probe that nobody is waiting for goes after everything else.
	idleRank = 9
	// An earthquake changes every gateway's channels at once. Each tells its
	// peers at a random moment in this span, after the first reports have gone.
	changeDelay, changeSpread = time.Minute, 4 * time.Minute
)

// probeOrder is a probe to send. Probes skip the outbox: a late one is worth nothing.
type probeOrder struct {
	wire.Probe
	to   string
	rank int
	// greeting is true if it goes only because the peer has connected.
	greeting bool
}

func (l *link) order(o probeOrder) {
	if !o.Answer {
		o.Nonce, o.rank = message.NewID(), idleRank
	}
	select {
	case l.probes <- o:
	default:
	}
}

func (e *Engine) sendProbes(ctx context.Context, l *link) {
	const atOnce = 4
	var senders sync.WaitGroup
	defer senders.Wait()
	for range atOnce {
		senders.Go(func() {
			for {
				select {
				case <-ctx.Done():
					return
				case o := <-l.probes:
					if err := e.probe(ctx, l, o); err != nil && channels.Classify(err).Cause == channels.Unanswered {
						e.health.missedProbe(l.Name, o.to)
					}
				}
			}
		})
	}
}

// gatewayAddress is empty if the channel does not reach that gateway.
func (e *Engine) gatewayAddress(l *link, peer string) string {
	if body := e.directory().Body(peer); body != nil && e.pairs()[peer] != nil {
		for _, address := range l.AddressesOf(body) {
			if address.Framed {
				return address.To
			}
		}
	}
	return ""
}

func (e *Engine) probe(ctx context.Context, l *link, o probeOrder) error {
	ctx, cancel := context.WithTimeout(ctx, LongestPing)
	defer cancel()
	o.Stamp = e.probes.nextStamp(e.clock.now())
	for _, own := range e.links {
		if own.CarriesMessages() { // any other is not worth a peer's airtime
			o.Channels = append(o.Channels, wire.Channel{Name: own.Name, Type: own.Type, State: string(e.health.state(own.Name))})
		}
	}
	frame, err := e.seal(l, o.to, message.C, o.Probe)
	address := e.gatewayAddress(l, o.to)
	if err != nil || address == "" {
		return channels.Failure(channels.Unreachable, "この回線での宛先が名簿にありません", "the directory has no address for it on this channel")
	}
	return guard(func() error {
		return l.Send(ctx, channels.Outbound{To: address, Peer: o.to, Frame: frame, Rank: o.rank, Final: !o.Asks, Casual: o.greeting || o.Answer, Reference: string(mail.NewReference()), Attempt: 1})
	})
}

// tellPeers asks the gateway above at each interval, and hears its channels in
// the answer. When one of our channels falls or returns, it also tells every
// peer that has been heard on this one.
func (e *Engine) tellPeers(ctx context.Context, l *link, every time.Duration) {
	const glance = 10 * time.Second
	soon := func() time.Time { return time.Now().Add(min(changeDelay+rand.N(changeSpread), every)) } //nolint:gosec // it only spreads probes
	var t teller
	for due, changed := soon(), false; signal(nil).wait(ctx, min(glance, every)); {
		if !changed && e.othersDown(l) != t.told {
			changed, due = true, slices.MinFunc([]time.Time{due, soon()}, time.Time.Compare)
		}
		if time.Now().Before(due) || e.health.cannotSend(l.Name) {
			continue
		}
		for _, o := range t.round(e, l) {
			l.order(o)
		}
		due, changed = time.Now().Add(every), false
	}
}

// gatewayAbove is the nearest ancestor that a channel reaches or, with none,
// its only peer, unless that is below us and so does the asking.
func (e *Engine) gatewayAbove(l *link) string {
	for _, id := range e.directory().Above(e.self) {
		if e.gatewayAddress(l, id) != "" {
			return id
		}
	}
	reached := slices.DeleteFunc(e.directory().Bodies(), func(b *routing.Body) bool { return e.gatewayAddress(l, b.ID) == "" })
	if len(reached) == 1 && !slices.Contains(e.directory().Above(reached[0].ID), e.self) {
		return reached[0].ID
	}
	return ""
}

// Ping tests the link to a peer's gateway and back. With no wait given, it allows for the channel's speed.
func (e *Engine) Ping(ctx context.Context, channel, peer string, wait time.Duration) (view.Ping, error) {
	l, body := e.link(channel), e.directory().Find(peer)
	switch {
	case l == nil:
		return view.Ping{}, InvalidError{message.Phrasef("回線「%s」はありません。denrei status に一覧があります", "there is no channel %q; denrei status lists them", channel)}
	case l.checkOpen() != nil:
		return view.Ping{}, l.checkOpen()
	case body == nil:
		return view.Ping{}, InvalidError{message.Phrasef("「%s」は名簿にありません", "%q is not in the directory", peer)}
	case e.pairs()[body.ID] == nil:
		return view.Ping{}, InvalidError{message.Phrasef("%s は別のゲートウェイではありません（名簿の key）", "%s is not another gateway with a key in the directory", body.ID)}
	}
	const probeBytes = 100
	started, q := time.Now(), question{l.Name, body.ID, message.NewID()}
	waiting, cancel := context.WithTimeout(ctx, cmp.Or(wait, min(30*time.Second+2*l.allowance(probeBytes), LongestPing)))
	defer cancel()
	answered, forget := e.probes.ask(q)
	defer forget()
	sent := make(chan error, 1)
	go func() {
		sent <- e.probe(waiting, l, probeOrder{to: body.ID, rank: urgentRank + 1, Probe: wire.Probe{Nonce: q.nonce, Asks: true}})
	}()
	why := message.Phrase{JA: "時間内に応答がありません", EN: "no answer came in time"}
	result := func(g *view.Gateway) view.Ping {
		return view.Ping{Reached: g != nil, Seconds: time.Since(started).Round(time.Millisecond).Seconds(), Reason: why.JA, ReasonEN: why.EN, Gateway: g}
	}
	for {
		select {
		case <-answered:
			reports := e.peerReports()
			why = message.Phrase{JA: "応答がありました", EN: "it answered"}
			return result(&reports[slices.IndexFunc(reports, func(g view.Gateway) bool { return g.Body == body.ID })]), nil
		case <-waiting.Done():
			return result(nil), nil
		case err := <-sent:
			if err == nil {
				why = message.Phrase{JA: "回線は受け付けましたが、応答がありません。相手の稼働と、双方の名簿を確認してください", EN: "the channel took it, but no answer came; check that it runs, and both directories"}
			} else if waiting.Err() == nil {
				why = channels.Classify(err).Phrase()
				return result(nil), nil
			}
		}
	}
}
