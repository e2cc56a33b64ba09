package satellite_test

import (
	"bytes"
	"context"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/channels/link"
	"denrei/channels/satellite"
)

type office struct {
	*satellite.Call
	*media.Phone
	host *channeltest.Host
	stop func()
}

// onThePhone runs a test with two phones at 2400 bit/s, on a fake clock.
func onThePhone(t *testing.T, o satellite.CallOptions, test func(t *testing.T, exchange *media.Exchange, hospital, headquarters office)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		exchange := media.NewExchange(t.Context(), media.ExchangeOptions{Bitrate: 2400, SetUp: 20 * time.Second, Delay: time.Second, Guard: time.Second})
		open := func(node, number string, o satellite.CallOptions) office {
			f := office{Phone: exchange.Phone(number), host: &channeltest.Host{}}
			o.Node, o.Port, o.Init = node, f.Phone.Open, []string{"AT+CBST=71,0,1"}
			f.Call = satellite.NewCall(o)
			f.stop = f.host.Open(t, f.Call)
			return f
		}
		hospital, headquarters := open("minato", minatoNumber, o), open("hq", hqNumber, satellite.CallOptions{})
		is(t, hospital.host, channels.Up, "on the network")
		test(t, exchange, hospital, headquarters)
	})
}

func calls(t *testing.T, exchange *media.Exchange, want int) (total time.Duration) {
	t.Helper()
	time.Sleep(time.Minute)
	lengths, up := exchange.Calls()
	if up || len(lengths) != want {
		t.Fatalf("calls of %v, want %d; still up: %v", lengths, want, up)
	}
	for _, length := range lengths {
		total += length
	}
	return total
}

func TestOneCallEmptiesBothQueuesAndHangsUp(t *testing.T) {
	onThePhone(t, satellite.CallOptions{}, func(t *testing.T, exchange *media.Exchange, hospital, headquarters office) {
		var sends sync.WaitGroup
		for n := range byte(5) {
			sends.Go(func() { succeeds(t, send(t.Context(), hospital, hq, frame("minato", "hq", 47, n), false)) })
		}
		for headquarters.host.State("minato") != channels.Up {
			time.Sleep(time.Second)
		}
		// The words of a dropped call, inside packets, drop nothing.
		succeeds(t, send(t.Context(), headquarters, minato, bytes.Repeat([]byte("\r\nNO CARRIER\r\n+++"), 500), false))
		sends.Wait()
		if total := calls(t, exchange, 1); total > 70*time.Second || len(headquarters.host.Received()) != 5 || len(hospital.host.Received()) != 1 {
			t.Fatalf("it took %v", total)
		}
		if used(hospital, channels.Minutes) == 0 || used(headquarters, channels.Minutes) > 0 {
			t.Fatal("the minutes are not the caller's")
		}
	})
}

func TestADroppedCallResumes(t *testing.T) {
	onThePhone(t, satellite.CallOptions{}, func(t *testing.T, exchange *media.Exchange, hospital, headquarters office) {
		time.AfterFunc(70*time.Second, exchange.Drop)
		time.AfterFunc(140*time.Second, exchange.Drop)
		large := frame("minato", "hq", 30_000, 1)
		succeeds(t, send(t.Context(), hospital, hq, large, false))
		if calls(t, exchange, 3); used(hospital, channels.Bytes) > 37_000 || !bytes.Equal(headquarters.host.Received()[0].Data, large) {
			t.Fatalf("%d bytes for 30,000", used(hospital, channels.Bytes))
		}
	})
}

func TestPhonesThatDialEachOtherGetThrough(t *testing.T) {
	onThePhone(t, satellite.CallOptions{}, func(t *testing.T, _ *media.Exchange, hospital, headquarters office) {
		var sends sync.WaitGroup
		sends.Go(func() { succeeds(t, send(t.Context(), hospital, hq, frame("minato", "hq", 47, 1), false)) })
		sends.Go(func() { succeeds(t, send(t.Context(), headquarters, minato, frame("hq", "minato", 47, 1), false)) })
		sends.Wait()
	})
}

func TestTheDaysMinutesEndACallUnlessItIsUrgent(t *testing.T) {
	onThePhone(t, satellite.CallOptions{Options: satellite.Options{Daily: link.Use{Calls: time.Minute}}}, func(t *testing.T, exchange *media.Exchange, hospital, _ office) {
		large := frame("minato", "hq", 30_000, 1)
		wantCause(t, send(t.Context(), hospital, hq, large, false), channels.OverLimit)
		wantCause(t, send(t.Context(), hospital, hq, large, false), channels.OverLimit)
		if total := calls(t, exchange, 1); total > 80*time.Second {
			t.Fatalf("the call lasted %v", total)
		}
		succeeds(t, send(t.Context(), hospital, hq, large, true))
		calls(t, exchange, 2)
	})
}

func TestCallsThatCannotWork(t *testing.T) {
	onThePhone(t, satellite.CallOptions{}, func(t *testing.T, exchange *media.Exchange, hospital, headquarters office) {
		report := frame("minato", "hq", 47, 1)
		headquarters.SetAway(true)
		wantCause(t, send(t.Context(), hospital, hq, report, false), channels.Unreachable)
		time.Sleep(time.Minute)
		is(t, headquarters.host, channels.Down, "not on the network")
		is(t, hospital.host, channels.Up, "")
		headquarters.SetAway(false)
		headquarters.host.Stranger = true
		wantCause(t, send(t.Context(), hospital, hq, report, false), channels.Denied)
		calls(t, exchange, 1)

		wantCause(t, hospital.Send(t.Context(), channels.Outbound{To: hqNumber, Peer: "hq", Frame: report, Casual: true}), channels.Unreachable)
		calls(t, exchange, 1)
		if hospital.Addresses(channels.Peer{ID: "hq", Gateway: true, Satellite: []string{"0000\rATZ", imei}}) != nil {
			t.Fatal("something that is no number would be dialled")
		}
	})
}

func TestNoCallIsLeftUp(t *testing.T) {
	onThePhone(t, satellite.CallOptions{Linger: time.Hour}, func(t *testing.T, exchange *media.Exchange, hospital, _ office) {
		for n, end := range []func(){
			func() { hospital.SetPlugged(false); hospital.SetPlugged(true); time.Sleep(15 * time.Second) }, // as after a crash
			hospital.stop,
		} {
			succeeds(t, send(t.Context(), hospital, hq, frame("minato", "hq", 47, 1), false))
			end()
			if _, up := exchange.Calls(); up {
				t.Fatalf("call %d is still up", n)
			}
			time.Sleep(time.Minute)
		}
	})
}

func TestAnAnswerOnlyPhoneNeverDials(t *testing.T) {
	onThePhone(t, satellite.CallOptions{AnswerOnly: true}, func(t *testing.T, exchange *media.Exchange, hospital, headquarters office) {
		succeeds(t, send(t.Context(), headquarters, minato, frame("hq", "minato", 47, 1), false))
		succeeds(t, send(t.Context(), hospital, hq, frame("minato", "hq", 30, 1), false))
		time.Sleep(time.Minute)
		wantCause(t, send(t.Context(), hospital, hq, frame("minato", "hq", 30, 2), false), channels.Unreachable)
		calls(t, exchange, 1)
	})
}

// nat carries a connection with a delay, and forgets it when it is idle too long or told to.
type nat struct {
	delay, memory time.Duration
	generation    atomic.Int32
	last          atomic.Int64
}

func (n *nat) carry(from, to net.Conn) {
	type segment struct {
		due  time.Time
		data []byte
	}
	mine, queue := n.generation.Load(), make(chan segment, 1024)
	defer close(queue)
	go func() {
		for s := range queue {
			time.Sleep(time.Until(s.due))
			_, _ = to.Write(s.data)
		}
	}()
	for {
		data := make([]byte, 8192)
		size, err := from.Read(data)
		if err != nil {
			return
		}
		if time.Since(time.Unix(n.last.Swap(time.Now().Unix()), 0)) > n.memory {
			n.generation.Add(1)
		}
		if n.generation.Load() == mine {
			queue <- segment{time.Now().Add(n.delay), data[:size]}
		}
	}
}

func TestIPToleratesLongDelayAndANATThatForgets(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var hospital, headquarters channeltest.Host
		var connections atomic.Int32
		router := &nat{delay: 3 * time.Second, memory: 5 * time.Minute}
		listener := satellite.NewIP(satellite.IPOptions{Options: satellite.Options{Node: "hq"}})
		accept := satellite.OpenWithoutSocket(t, listener, &headquarters)
		terminal := satellite.NewIP(satellite.IPOptions{Options: satellite.Options{Node: "minato"}, Peer: "hq", Connect: func(context.Context) (io.ReadWriteCloser, error) {
			connections.Add(1)
			router.last.Store(time.Now().Unix())
			near, inside := net.Pipe()
			outside, far := net.Pipe()
			go router.carry(inside, outside)
			go router.carry(outside, inside)
			go accept(far)
			return near, nil
		}})
		hospital.Open(t, terminal)
		time.Sleep(24*time.Hour - time.Minute - 9*time.Hour) // until just before midnight in Japan
		if spent := used(terminal, channels.Bytes); connections.Load() != 1 || spent > 60_000 {
			t.Fatalf("15 idle hours took %d connections and %d bytes", connections.Load(), spent)
		}
		succeeds(t, send(t.Context(), listener, minato, frame("hq", "minato", 300_000, 1), false))

		router.generation.Add(1)
		wantCause(t, send(t.Context(), terminal, hq, frame("minato", "hq", 47, 1), false), channels.Unreachable)
		time.Sleep(30 * time.Second)
		succeeds(t, send(t.Context(), terminal, hq, frame("minato", "hq", 47, 1), false))
		succeeds(t, send(t.Context(), listener, minato, frame("hq", "minato", 47, 2), false))
		time.Sleep(time.Minute)
	})
}
