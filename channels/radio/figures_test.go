package radio_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest/media"
	"denrei/channels/radio"
	"denrei/codecs/wire"
)

// These run on simulated time, so they measure the protocol and not the machine.
var runs = flag.Int("runs", 10, "seeds for each figure")

type sample []time.Duration

// measure runs a trial once for each seed.
func measure(t *testing.T, o media.AirOptions, runs int, trial func(*testing.T, *media.Air, uint64) time.Duration) (s sample) {
	for o.Seed = 1; o.Seed <= uint64(runs); o.Seed++ {
		simulate(t, o, func(t *testing.T, air *media.Air) { s = append(s, trial(t, air, o.Seed)) })
	}
	slices.Sort(s)
	return s
}

func (s sample) mean() (sum time.Duration) {
	for _, d := range s {
		sum += d
	}
	return sum / time.Duration(len(s))
}

func (s sample) worst() time.Duration { return s[len(s)-1] }

func (s sample) String() string {
	return fmt.Sprintf("mean %.1f s, 95th percentile %.1f s, worst %.1f s, of %d", s.mean().Seconds(), s[(len(s)*95+99)/100-1].Seconds(), s.worst().Seconds(), len(s))
}

func pair(t *testing.T, air *media.Air) (minato, umibe *station) {
	umibe = open(t, air.TNC(), radio.Options{Node: "umibe", CallSign: "N0UMI"})
	return open(t, air.TNC(), radio.Options{Node: "minato", CallSign: "N0MIN"}), umibe
}

// giveReceipts answers each frame as a gateway does, and tells when the first from each sender came.
func (s *station) giveReceipts(senders ...string) (firstHeard func() map[string]time.Time) {
	var mu sync.Mutex
	heard := map[string]time.Time{}
	s.Refuse(func(in channels.Inbound) error {
		header := must(wire.ReadHeader(in.Data))
		from := senders[slices.IndexFunc(senders, func(id string) bool { return wire.NameOf(id) == header.From })]
		mu.Lock()
		defer mu.Unlock()
		if heard[from].IsZero() {
			heard[from] = time.Now()
		}
		go func() { _ = s.send(from, frame(s.options.Node, from, 30, uint64(in.Data[10])), 0) }()
		return nil
	})
	return func() map[string]time.Time {
		mu.Lock()
		defer mu.Unlock()
		return heard
	}
}

func TestFigureThroughput(t *testing.T) {
	// 256 bytes a transmission, with 18 of AX.25 and 0.4 s to key up and down.
	const size, limit = 10_000, 115.0
	for _, unbundled := range []bool{false, true} {
		for _, loss := range []float64{0, 0.1, 0.3, 0.5} {
			o := vhf
			o.Loss, o.Unbundled = loss, unbundled
			s := measure(t, o, *runs, func(t *testing.T, air *media.Air, seed uint64) time.Duration {
				minato, umibe := pair(t, air)
				heard := umibe.giveReceipts("minato")
				large, start := frame("minato", "umibe", size, seed), time.Now()
				if minato.insist("umibe", large, 2); umibe.copies(large) == 0 {
					t.Fatal("it did not arrive intact")
				}
				return heard()["minato"].Sub(start)
			})
			share := size / s.mean().Seconds() / (limit * (1 - loss))
			t.Logf("10 kB at %2.0f%% loss, unbundled %-5v: %3.0f%% of the limit; %v", 100*loss, unbundled, 100*share, s)
			if share < 0.7 && !unbundled {
				t.Errorf("at %v loss that is under 70%%", loss)
			}
		}
	}
}

func TestFigureFiftyStations(t *testing.T) {
	for _, trial := range []struct {
		within time.Duration
		hidden bool
	}{{}, {within: 30 * time.Second}, {hidden: true}} {
		o := vhf
		o.Hidden = trial.hidden
		s := measure(t, o, *runs, func(t *testing.T, air *media.Air, seed uint64) time.Duration {
			hq := open(t, air.TNC(), radio.Options{Node: "hq", CallSign: "N0HQ", Stations: 51})
			var ids []string
			var stations []*station
			for n := range 50 {
				ids = append(ids, fmt.Sprint("s", n))
				stations = append(stations, open(t, air.TNC(), radio.Options{Node: ids[n], CallSign: fmt.Sprint("N0S", n), Stations: 51, Place: n + 1}))
			}
			heard, start := hq.giveReceipts(ids...), time.Now()
			var reporting sync.WaitGroup
			dice := rand.New(rand.NewPCG(seed, 0))
			for n, s := range stations {
				pause := time.Duration(dice.Int64N(int64(trial.within) + 1))
				reporting.Go(func() {
					time.Sleep(pause)
					s.insist("hq", frame(ids[n], "hq", 47, seed), 2)
				})
			}
			reporting.Wait()
			var last time.Duration
			for _, id := range ids {
				if last = max(last, heard()[id].Sub(start)); heard()[id].IsZero() {
					t.Fatalf("%s was confirmed but not heard", id)
				}
			}
			return last
		})
		t.Logf("50 stations within %v, hidden from each other %-5v: %v", trial.within, trial.hidden, s)
		if s.worst() > 5*time.Minute && trial.within == 0 && !trial.hidden {
			t.Error("that is over five minutes")
		}
	}
}

func TestFigureUrgentBehindALargeTransfer(t *testing.T) {
	for _, way := range [][2]string{{"minato", "umibe"}, {"umibe", "minato"}, {"hama", "umibe"}} {
		s := measure(t, vhf, *runs, func(t *testing.T, air *media.Air, seed uint64) time.Duration {
			minato, umibe := pair(t, air)
			stations := map[string]*station{"minato": minato, "umibe": umibe, "hama": open(t, air.TNC(), radio.Options{Node: "hama", CallSign: "N0HAM", Stations: 51})}
			go func() { _ = minato.send("umibe", frame("minato", "umibe", 50_000, seed), 5) }()
			time.Sleep(time.Minute + time.Duration(seed)*617*time.Millisecond)
			heard, start := stations[way[1]].giveReceipts(way[0], "minato"), time.Now()
			stations[way[0]].insist(way[1], frame(way[0], way[1], 120, seed), 1)
			return heard()[way[0]].Sub(start)
		})
		t.Logf("priority S from %s to %s, while minato sends umibe 50 kB: %v", way[0], way[1], s)
		if s.worst() > 15*time.Second && way[0] == "minato" {
			t.Error("that is over 15 s")
		}
	}
}
