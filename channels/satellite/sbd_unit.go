package satellite

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/codecs/message"
)

const (
	signalEvery = time.Minute
	// A send is given up, and left to the ladder, after this many failed sessions in a row.
	quickTries = 5
	slowRetry  = 5 * time.Minute
)

// unit runs one open SBD modem. Only its own loop talks to the port.
type unit struct {
	*Modem
	at   hayes
	jobs chan *job
	wake signal

	job *job
	// unstored is true while the incoming buffer may hold what the gateway
	// has not stored. The next session would overwrite it.
	unstored bool
	checks   []time.Time // when the mailbox is to be checked, besides the regular poll
	polled   time.Time
	measured time.Time
	failures int
	retryAt  time.Time
	// barred is why the network wants no session before retryAt.
	barred *channels.Error
}

type job struct {
	payload []byte
	result  chan error
}

func (u *unit) transmit(ctx context.Context, _ string, packet []byte) error {
	j := &job{packet, make(chan error, 1)}
	select {
	case u.jobs <- j:
		u.wake.raise()
	case <-ctx.Done():
	}
	select {
	case err := <-j.result:
		return err
	case <-ctx.Done():
		return channels.Classify(context.Cause(ctx))
	}
}

func (u *unit) finish(result error) {
	if u.job != nil {
		u.job.result <- result
		u.job = nil
	}
}

func (u *unit) run(ctx context.Context, l *link.Link) (err error) {
	u.unstored = true // by a run that ended before it could store it
	for err == nil {
		if u.job == nil && len(u.jobs) > 0 {
			u.accept(<-u.jobs)
		}
		if u.at.alerted {
			u.at.alerted, u.checks = false, append(u.checks[:min(len(u.checks), 8)], time.Now())
		}
		measure, session := u.measured.Add(signalEvery), u.nextSession()
		switch now := time.Now(); {
		case u.unstored:
			err = u.store(ctx, l)
		case !now.Before(measure) && (u.job == nil || now.Before(session)):
			err = u.measure(ctx)
		case !now.Before(session):
			err = u.session(ctx)
		default:
			err = u.at.listen(ctx, min(time.Until(measure), time.Until(session)), u.wake)
		}
	}
	return err
}

func (u *unit) accept(j *job) {
	switch u.job = j; {
	case u.barred != nil && time.Now().Before(u.retryAt):
		u.finish(u.barred)
	case u.failures >= quickTries:
		u.retryAt = time.Time{} // the ladder has done the waiting
	}
}

func (u *unit) nextSession() time.Time {
	if u.job != nil {
		return u.retryAt
	}
	due := append(slices.Clone(u.checks), time.Now().Add(time.Hour))
	// Some resellers bill a check, so the regular ones stop at the day's limit. A ring may be for priority S.
	if u.options.Poll > 0 && u.monitor.Allow(false, 0, 0) == nil {
		due = append(due, u.polled.Add(u.options.Poll))
	}
	if first := slices.MinFunc(due, time.Time.Compare); first.After(u.retryAt) {
		return first
	}
	return u.retryAt
}

func (u *unit) measure(ctx context.Context) error {
	bars, err := u.at.bars(ctx)
	switch u.measured = time.Now(); {
	case err != nil:
		return err
	case bars == 0: // satellites pass within minutes, so sends are still tried
		u.monitor.Suffer(link.Signal, channels.Degraded, message.Phrase{JA: "電波がありません（0/5）。アンテナを空の見える所へ", EN: "no signal (0 of 5); give the antenna a view of the sky"})
	default:
		u.monitor.Proven(message.Phrasef("衛星の電波 %s/5", "signal %s of 5", strconv.Itoa(bars)))
		u.monitor.Recover(link.Signal)
	}
	return nil
}

func (u *unit) session(ctx context.Context) error {
	var payload []byte
	if u.job != nil {
		payload = u.job.payload
	}
	if err := u.at.load(ctx, payload); errors.Is(err, errTooLargeForModem) {
		u.finish(err)
		return nil
	} else if err != nil {
		return err
	}
	result, err := u.at.session(ctx)
	if err != nil {
		u.finish(&channels.Error{Cause: channels.Unanswered, Err: err})
		return err
	}
	if u.unstored = result.mailbox == 1; result.status < 0 || result.status > lastSuccessStatus {
		u.failed(result.status, len(payload))
		return nil
	}
	u.succeeded(result, len(payload))
	return nil
}

func (u *unit) succeeded(result sessionResult, sent int) {
	now := time.Now()
	if sent > 0 || !u.unstored { // a check that brings a message is counted with that
		u.monitor.Spend(link.Use{Messages: 1, Bytes: int64(sent)})
	}
	u.failures, u.barred, u.retryAt, u.polled = 0, nil, time.Time{}, now
	u.checks = slices.DeleteFunc(u.checks, func(t time.Time) bool { return u.unstored || !t.After(now) })
	switch {
	case result.status == statusIncomingTooLarge:
		u.monitor.Suffer(link.Device, channels.Degraded, message.Phrase{
			JA: "このモデムには大きすぎるメッセージが待っています。本部の mt_size を確認してください", EN: "a message waits that is too large for this modem; check mt_size at headquarters",
		})
	case u.unstored && result.stillDue > 0:
		u.checks = []time.Time{now}
	case result.mailbox > 1 || result.stillDue > 0:
		u.checks = []time.Time{now.Add(time.Minute)}
	case sent > 0 && u.options.Poll > 0: // an answer is likely, and its ring alert may be missed
		u.checks = []time.Time{now.Add(time.Minute)}
	}
	if result.status != statusIncomingTooLarge {
		u.monitor.Recover(link.Device)
	}
	u.monitor.Recover(link.Signal)
	u.monitor.Proven(message.Phrase{JA: "衛星と通信できました", EN: "a satellite session succeeded"})
	u.finish(nil)
}

func (u *unit) failed(status, sent int) {
	v, failure := judge(sessionVerdicts, status)
	if v.cause == channels.Unanswered && sent > 0 {
		u.monitor.Spend(link.Use{Messages: 1, Bytes: int64(sent)})
	}
	u.failures, u.barred = u.failures+1, nil
	// The reseller's advice: twice within 5 s, twice within 30 s, then every five minutes.
	pause := slowRetry
	if u.failures < quickTries {
		pause = rand.N([]time.Duration{5 * time.Second, 30 * time.Second}[(u.failures-1)/2]) //nolint:gosec // it only spreads retries
	}
	switch {
	case v.cause.ForGood():
		u.failures, pause = 0, 0
	case v.needsOperator:
		u.failures, pause, u.checks = quickTries, slowRetry, []time.Time{time.Now()} // only a session can show that it has been mended
		u.monitor.Suffer(link.Device, channels.Down, failure.Phrase())
	case v.wait > 0:
		u.barred, pause, u.checks = failure, v.wait, []time.Time{time.Now()}
		u.monitor.Suffer(link.Device, channels.Degraded, failure.Phrase())
	case u.failures >= quickTries:
		u.monitor.Suffer(link.Device, channels.Degraded, failure.Phrase())
	default:
		u.retryAt = time.Now().Add(pause)
		return
	}
	u.retryAt = time.Now().Add(pause)
	u.finish(failure)
}

func (u *unit) store(ctx context.Context, l *link.Link) error {
	payload, err := u.at.fetch(ctx)
	if err != nil {
		return err
	}
	if len(payload) > 0 {
		if u.takeIn(ctx, l, channels.Inbound{Data: payload}) != nil {
			u.finish(channels.Failure(channels.Deferred, "受信したものを保存できるまで、送信できません", "nothing can be sent until what was received has been stored"))
			const pause = 2 * time.Second
			return u.at.listen(ctx, pause, u.wake)
		}
		u.monitor.Spend(link.Use{Messages: 1, Bytes: int64(len(payload))})
	}
	u.unstored = false
	_, err = u.at.expectOK(ctx, "AT+SBDD1", commandWait)
	return err
}
