package satellite

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/codecs/message"
)

const (
	dialWait = 2 * time.Minute
	// The network is asked after this long, or sooner while the phone is not on it.
	registeredEvery, searchingEvery = time.Minute, 10 * time.Second
	// Two phones that dial each other both hear BUSY. Each tries again at random within this.
	busySpread = 20 * time.Second
	busyTries  = 3
)

var (
	registration = regexp.MustCompile(`\+CREG:\d+,0*(\d)`)
	ringing      = regexp.MustCompile(`(?:^|[\r\n])(?:RING|\+CRING[^\r\n]*)\r\n`)

	// errHangUp is our own decision, after which the modem is still in data mode.
	errHangUp    = fmt.Errorf("we hung up: %w", errCallEnded)
	errNoNetwork = channels.Failure(channels.Unreachable, "圏外か、網に登録されていません。アンテナと SIM を確認してください", "the phone is not on the network; check its antenna and SIM")
)

// phone runs one open satellite phone. Only its own loop gives it commands.
type phone struct {
	*Call
	at      hayes
	checkAt time.Time
	dialAt  time.Time
	busy    int
}

func (p *phone) run(ctx context.Context) error {
	// At shutdown there is a moment to hang up, since a call that stays up is billed.
	defer context.AfterFunc(ctx, func() { time.AfterFunc(4*p.options.Guard+time.Second, p.at.conn.Close) })()
	prepare := func() error { return p.at.prepare(ctx, p.options.Init...) }
	err := prepare()
	if errors.Is(err, errModemSilent) || errors.Is(err, errModemNoisy) { // an earlier run may have left a call up
		_ = p.hangUp(ctx)
		err = prepare()
	}
	for err == nil {
		next := p.mostUrgent()
		switch now := time.Now(); {
		case ringing.Match(p.at.pending):
			err = p.answer(ctx)
		case !now.Before(p.checkAt):
			_, err = p.checkNetwork(ctx)
		case next != nil && !now.Before(p.dialAt):
			err = p.dial(ctx, next)
		case next != nil:
			err = p.at.listen(ctx, time.Until(p.dialAt), p.wake)
		default:
			err = p.at.listen(ctx, time.Until(p.checkAt), p.wake)
		}
	}
	return err
}

func (p *phone) checkNetwork(ctx context.Context) (usable bool, err error) {
	r, err := p.at.command(ctx, "AT+CREG?", commandWait)
	if err != nil {
		return false, err
	}
	const home, roaming = "1", "5"
	state := registration.FindStringSubmatch(r.text) // a modem that does not know the command is given the benefit
	if state != nil && state[1] != home && state[1] != roaming {
		p.checkAt = time.Now().Add(searchingEvery)
		p.setLost(errNoNetwork)
		p.monitor.Suffer(link.Device, channels.Down, errNoNetwork.Phrase())
		return false, nil
	}
	p.checkAt = time.Now().Add(registeredEvery)
	p.setLost(nil)
	if state != nil {
		p.monitor.Proven(message.Phrase{JA: "衛星電話は網に登録されています", EN: "the phone is on the network"})
	}
	p.monitor.Recover(link.Device)
	return true, nil
}

func (p *phone) answer(ctx context.Context) error {
	r, err := p.at.command(ctx, "ATA", dialWait)
	if err != nil || !strings.HasPrefix(r.result, "CONNECT") {
		return err
	}
	talk := p.begin()
	if err = talk.admit(ctx); err == nil {
		// The caller pays, so it is left to hang up first.
		err = p.talk(ctx, talk, 3*p.options.Linger, func() {})
	}
	return p.end(ctx, err)
}

func (p *phone) dial(ctx context.Context, w *caller) error {
	if usable, err := p.checkNetwork(ctx); !usable {
		return err
	}
	r, err := p.at.command(ctx, "ATD"+w.To, dialWait)
	switch {
	case err != nil:
		return p.end(ctx, err)
	case r.result == "BUSY" && p.busy < busyTries:
		p.busy, p.dialAt = p.busy+1, time.Now().Add(rand.N(busySpread)) //nolint:gosec // it only spreads retries
		return nil
	case !strings.HasPrefix(r.result, "CONNECT"):
		p.busy = 0
		p.unreachable(w.Peer, channels.Failure(channels.Unreachable, "電話がつながりません: %s", "the call did not connect: %s", r.result))
		return nil
	}
	billed := time.Now()
	bill := func() {
		now := time.Now()
		p.monitor.Spend(link.Use{Calls: now.Sub(billed)})
		billed = now
	}
	defer bill()
	talk := p.begin()
	if err = talk.introduce(ctx, w.Peer); err != nil {
		p.unreachable(w.Peer, channels.Classify(err))
	} else {
		err = p.talk(ctx, talk, p.options.Linger, bill)
	}
	return p.end(ctx, err)
}

func (p *phone) unreachable(peer string, why *channels.Error) {
	p.turnAway(peer, why)
	p.host.Report(channels.Evidence{Peer: peer, State: channels.Down, Why: why.Phrase()})
}

func (p *phone) begin() *conversation {
	talk := p.converse(p.at.conn)
	talk.isCall, p.busy = true, 0
	_ = talk.feed(p.at.pending) // what came with CONNECT; if the call has ended, the next read says so
	p.at.pending = nil
	return talk
}

// talk keeps the call up until both queues have been empty for linger.
func (p *phone) talk(ctx context.Context, talk *conversation, linger time.Duration, eachSecond func()) error {
	defer p.setCurrent(nil)
	return talk.run(ctx, func() { p.setCurrent(talk) }, func() error {
		eachSecond()
		idle, nothingUrgent := talk.link.Idle()
		other := p.mostUrgent()
		// The line is given up for another peer's priority S, and at the day's limit.
		wanted := other != nil && other.Urgent || p.monitor.Allow(false, 0, 0) != nil
		if idle >= linger || wanted && nothingUrgent >= p.options.Linger {
			return errHangUp
		}
		return nil
	})
}

// end returns the modem to command mode after a call that ended for why.
func (p *phone) end(ctx context.Context, why error) error {
	if p.checkAt = (time.Time{}); errors.Is(why, errCallEnded) && !errors.Is(why, errHangUp) {
		// Packets written since the drop have been taken for commands; a line's end clears them.
		return p.at.prepare(ctx)
	}
	if err := p.hangUp(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	return ctx.Err()
}

func (p *phone) hangUp(ctx context.Context) error {
	guard := p.options.Guard + p.options.Guard/5
	for quiet := time.Now().Add(guard); time.Now().Before(quiet); {
		if err := p.at.listen(ctx, time.Until(quiet), nil); err != nil {
			return err
		}
	}
	p.at.discard()
	if err := p.at.conn.Write(ctx, []byte("+++")); err != nil {
		return err
	}
	_, _ = p.at.reply(ctx, 2*guard) // none comes if the far end has hung up first
	var err error
	for range 2 { // the first may then be read as +++ATH
		if _, err = p.at.expectOK(ctx, "ATH", commandWait); err == nil {
			break
		}
	}
	return err
}
