package media

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// AirOptions describes a frequency.
type AirOptions struct {
	Bitrate int
	// Loss is the share of packets that each receiver misses, apart from collisions.
	Loss float64
	Seed uint64
	// Slot is the TNCs' slot time, and also how long a carrier takes to be sensed. They use 100 ms.
	Slot time.Duration
	// Hidden stations hear only the first one, and so cannot avoid each other.
	Hidden bool
	// Unbundled TNCs key up for each frame, rather than once for all that are queued.
	Unbundled bool
}

// Air is one half-duplex frequency. Transmissions that overlap are both lost.
type Air struct {
	ctx context.Context

	mu       sync.Mutex
	options  AirOptions
	radios   []*Radio
	carriers []*carrier
	log      []Packet
}

// Packet is something that was transmitted.
type Packet struct {
	From       *Radio
	Start, End time.Time
	Data       []byte
}

type carrier struct {
	from       *Radio
	start, end time.Time // end is zero while it lasts
}

// Radio is a station's modem.
type Radio struct {
	*Device
	air     *Air
	receive func([]byte)
	// Separate dice, so that one station's draws do not depend on when another's goroutine runs.
	access, fading *rand.Rand
}

// NewAir returns a frequency whose radios run until ctx ends.
func NewAir(ctx context.Context, o AirOptions) *Air { return &Air{ctx: ctx, options: o} }

// SetLoss changes the share of packets that are missed.
func (a *Air) SetLoss(loss float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.options.Loss = loss
}

// Log lists all that has been transmitted.
func (a *Air) Log() []Packet {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.log)
}

func (a *Air) join(receive func(*Radio, []byte)) *Radio {
	a.mu.Lock()
	defer a.mu.Unlock()
	n := uint64(len(a.radios))
	dice := func(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(a.options.Seed, stream)) } //nolint:gosec // a simulation must repeat
	r := &Radio{Device: newDevice(a.ctx), air: a, access: dice(2 * n), fading: dice(2*n + 1)}
	r.receive = func(data []byte) { receive(r, data) }
	a.radios = append(a.radios, r)
	return r
}

func (a *Air) audible(from, at *Radio) bool {
	return !a.options.Hidden || from == at || from == a.radios[0] || at == a.radios[0]
}

func (r *Radio) senses() bool {
	a := r.air
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.ContainsFunc(a.carriers, func(c *carrier) bool {
		return c.end.IsZero() && a.audible(c.from, r) && time.Since(c.start) >= a.options.Slot
	})
}

// key turns the transmitter on until the function that it returns is called.
func (r *Radio) key() (release func()) {
	a, c := r.air, &carrier{from: r, start: time.Now()}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.carriers = append(slices.DeleteFunc(a.carriers, func(old *carrier) bool { return !old.end.IsZero() && time.Since(old.end) > time.Minute }), c)
	return func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		c.end = time.Now()
	}
}

// send takes the time of so many bits, and then gives data to all who could hear it.
func (r *Radio) send(data []byte, bits int) {
	a, start := r.air, time.Now()
	sleep(a.ctx, time.Duration(bits)*time.Second/time.Duration(a.options.Bitrate))
	a.mu.Lock()
	defer a.mu.Unlock()
	a.log = append(a.log, Packet{r, start, time.Now(), data})
	for _, other := range a.radios {
		clashes := func(c *carrier) bool {
			return c.from != r && a.audible(c.from, other) && (c.end.IsZero() || c.end.After(start))
		}
		if other != r && a.audible(r, other) && other.fading.Float64() >= a.options.Loss && !slices.ContainsFunc(a.carriers, clashes) {
			other.receive(data)
		}
	}
}
