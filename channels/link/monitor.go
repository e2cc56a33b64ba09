package link

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"sync"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
)

// Trouble is one thing that can be wrong with a narrow channel. They come and go separately.
type Trouble int

// The troubles. Of two that are equally bad, the first is shown.
const (
	Device Trouble = iota // the port, modem or server
	Noise
	Signal
	limited
	silence
)

const (
	glance = 5 * time.Second // so a crash forgets at most this much of what was spent
	// Evidence that the channel works is stale after this long.
	provenFor = time.Hour
	// Noise that has stopped for this long is over.
	noiseFor  = 2 * time.Minute
	usageMemo = "usage"
)

// Monitor keeps one narrow channel's health and spending, and tells its host.
// An open port is only unknown: the channel is up once something is Proven.
type Monitor struct {
	limits  Use
	shown   []channels.Resource
	host    channels.Host
	started time.Time
	stop    context.CancelFunc
	running sync.WaitGroup

	mu       sync.Mutex
	meter    meter
	unsaved  bool
	refused  Use // the size of the packet that a limit last stopped
	troubles map[Trouble]channels.Evidence
	hint     message.Phrase
	proof    message.Phrase
	provenAt time.Time
	junk     int
	junkAt   time.Time
	reported channels.Evidence
}

// NewMonitor returns a monitor whose Usage lists the resources shown. Of the
// limits, Airtime is for any hour and the others for a day; zero is none.
func NewMonitor(limits Use, shown ...channels.Resource) *Monitor {
	return &Monitor{limits: limits, shown: shown, started: time.Now(), stop: func() {}, troubles: map[Trouble]channels.Evidence{}}
}

// Start recalls what was spent before, and runs each loop until Close.
func (m *Monitor) Start(host channels.Host, loops ...func(context.Context)) error {
	ctx, stop := context.WithCancel(context.Background())
	m.host, m.stop = host, stop
	stored, err := host.Recall(ctx, usageMemo)
	if err != nil {
		return err
	}
	m.update(func() { _ = json.Unmarshal([]byte(stored), &m.meter) }) // none stored is a first start
	for _, loop := range append(loops, m.watch) {
		m.running.Go(func() { loop(ctx) })
	}
	return nil
}

// Close ends the loops and waits for them.
func (m *Monitor) Close() error {
	m.stop()
	m.running.Wait()
	m.save(context.Background())
	return nil
}

func (m *Monitor) watch(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(glance):
		}
		m.update(func() {
			if m.meter.refusal(m.limits, false, int(m.refused.Bytes), m.refused.Airtime) == nil {
				m.refused = Use{}
			}
			if time.Since(m.junkAt) > noiseFor {
				m.junk = 0
				delete(m.troubles, Noise)
			}
		})
		m.save(ctx)
	}
}

func (m *Monitor) save(ctx context.Context) {
	m.mu.Lock()
	unsaved := m.unsaved
	state, err := json.Marshal(m.meter)
	m.unsaved = false
	m.mu.Unlock()
	if unsaved && err == nil && m.host.Remember(ctx, usageMemo, string(state)) != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.unsaved = true
	}
}

func (m *Monitor) advance() (minute int64) {
	return m.meter.advance(time.Now(), m.started.Add(time.Since(m.started)))
}

// update makes a change, and reports the channel's state if that has changed.
func (m *Monitor) update(change func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.advance()
	change()
	m.advance()
	delete(m.troubles, limited)
	if refusal := m.meter.refusal(m.limits, false, int(m.refused.Bytes), m.refused.Airtime); refusal != nil {
		m.troubles[limited] = channels.Evidence{State: channels.Degraded, Why: refusal.Phrase()}
	}
	now := channels.Evidence{State: channels.Unknown, Why: cmp.Or(m.hint, message.Phrase{JA: "通じるかどうか、まだ分かりません", EN: "nothing shows yet that it gets through"})}
	if !m.provenAt.IsZero() && time.Since(m.provenAt) < provenFor {
		now = channels.Evidence{State: channels.Up, Why: m.proof}
	}
	for _, trouble := range slices.Backward(slices.Sorted(maps.Keys(m.troubles))) {
		if e := m.troubles[trouble]; e.State == channels.Down || now.State != channels.Down {
			now = e
		}
	}
	if now.Side = channels.Sending; now != m.reported {
		m.reported = now
		m.host.Report(now)
	}
}

// Suffer records a trouble, which makes the channel Degraded or Down. The
// ladder skips one that is down, so its driver must find out when it is back.
func (m *Monitor) Suffer(trouble Trouble, state channels.State, why message.Phrase) {
	m.update(func() {
		if m.troubles[trouble] = (channels.Evidence{State: state, Why: why}); state == channels.Down {
			m.provenAt = time.Time{}
		}
	})
}

// Recover ends a trouble.
func (m *Monitor) Recover(trouble Trouble) { m.update(func() { delete(m.troubles, trouble) }) }

// Proven records evidence that the channel works, which ends noise and silence.
func (m *Monitor) Proven(why message.Phrase) {
	m.update(func() {
		m.proof, m.provenAt, m.junk, m.hint = why, time.Now(), 0, message.Phrase{}
		delete(m.troubles, Noise)
		delete(m.troubles, silence)
	})
}

// Hint gives a possible reason to show for as long as the state is unknown.
func (m *Monitor) Hint(why message.Phrase) { m.update(func() { m.hint = why }) }

// Junk counts bytes from the port that made no sense.
func (m *Monitor) Junk(bytes int) {
	const tolerated = 256 // a modem's greeting, or one damaged packet
	m.update(func() {
		if m.junk, m.junkAt = min(m.junk+bytes, 2*tolerated), time.Now(); m.junk > tolerated {
			m.troubles[Noise] = channels.Evidence{State: channels.Degraded, Why: message.Phrase{
				JA: "意味のないデータが続いています。通信速度（baud）・機器のモード・配線を確認してください", EN: "the port is full of noise; check its baud rate, mode and cable",
			}}
		}
	})
}

// unanswered counts against the channel itself only if nobody else has been heard meanwhile.
func (m *Monitor) unanswered() {
	const recently = 2 * time.Minute
	m.update(func() {
		if time.Since(m.provenAt) > recently {
			m.troubles[silence] = channels.Evidence{State: channels.Degraded, Why: message.Phrase{
				JA: "送信しても何も聞こえません。電源・アンテナ・相手局を確認してください", EN: "we transmit and hear nothing; check the power, the antenna and the far station",
			}}
		}
	})
}

func (m *Monitor) receive(ctx context.Context, frame []byte) error {
	return m.host.Receive(ctx, channels.Inbound{Format: channels.Frame, Data: frame})
}

func (m *Monitor) fragments() channels.Fragments { return m.host.Fragments() }

// Allow returns nil if the limits let a packet go, and else a *channels.Error.
func (m *Monitor) Allow(urgent bool, bytes int, airtime time.Duration) (err error) {
	m.update(func() {
		if refusal := m.meter.refusal(m.limits, urgent, bytes, airtime); refusal != nil {
			m.refused, err = Use{Bytes: int64(bytes), Airtime: airtime}, refusal
		}
	})
	return err
}

// Spend counts what was sent or received.
func (m *Monitor) Spend(u Use) {
	m.update(func() {
		m.meter.spend(m.advance(), u)
		m.unsaved = true
	})
}

// Usage implements part of channels.Narrow.
func (m *Monitor) Usage() []channels.Usage {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.advance()
	usage := make([]channels.Usage, len(m.shown))
	for i, resource := range m.shown {
		usage[i] = channels.Usage{Resource: resource, Used: amount(m.meter.Today, resource), Limit: amount(m.limits, resource)}
	}
	return usage
}
