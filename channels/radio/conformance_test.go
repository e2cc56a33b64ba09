//go:build unix

package radio_test

import (
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/channels/port"
	"denrei/channels/radio"
)

// The suite runs on the real clock, so this air is fast.
const fast = 1_000_000

func TestConformance(t *testing.T) {
	kiss := radio.KISS{TXDelay: 10 * time.Millisecond}
	for name, mode := range map[string]struct {
		framing radio.Framing
		modem   func(*media.Air) *media.Radio
		overTCP bool
	}{
		"kiss":        {kiss, (*media.Air).TNC, false},
		"kiss by TCP": {kiss, (*media.Air).TNC, true},
		"raw":         {radio.Raw{}, func(a *media.Air) *media.Radio { return a.E220(false) }, false},
		"es920":       {radio.ES920{Skip: 12}, func(a *media.Air) *media.Radio { return a.ES920(false, "FFC400010002") }, false},
		"es920 ascii": {radio.ES920{ASCII: true}, func(a *media.Air) *media.Radio { return a.ES920(true, "") }, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			channeltest.Run(t, func(t *testing.T) channeltest.Rig {
				air := media.NewAir(t.Context(), media.AirOptions{Bitrate: fast, Slot: time.Millisecond})
				end := func(node, name string) func() channels.Channel {
					return func() channels.Channel {
						return must(radio.New(radio.Options{Node: node, Port: port.Named(name, 115200), Framing: mode.framing, Bitrate: fast / 4, Baud: 115200}))
					}
				}
				rig := channeltest.Rig{Peer: umibe, Largest: 2 << 10, Quiet: true, Receiver: end("umibe", channeltest.NewSocket(t, mode.modem(air).Attach).Path)}
				if mode.overTCP {
					listener := must((&net.ListenConfig{}).Listen(t.Context(), "tcp", channeltest.FreeAddress(t)))
					mode.modem(air).Serve(listener)
					cable := channeltest.NewCable(t, listener.Addr().String())
					rig.Sender, rig.Cut, rig.Mend = end("minato", "tcp://"+cable.Address), cable.Cut, cable.Mend
				} else {
					socket := channeltest.NewSocket(t, mode.modem(air).Attach)
					rig.Sender, rig.Cut, rig.Mend = end("minato", socket.Path), socket.Unplug, socket.Plug
				}
				return rig
			})
		})
	}
}

func TestConformanceOfText(t *testing.T) {
	channeltest.RunTyped(t, func(t *testing.T) channeltest.TypedRig {
		var mu sync.Mutex
		var keyboard io.Writer
		screen := &display{}
		socket := channeltest.NewSocket(t, func(terminal io.ReadWriteCloser) {
			mu.Lock()
			defer mu.Unlock()
			keyboard = terminal
			go func() { _, _ = io.Copy(screen, terminal) }()
		})
		return channeltest.TypedRig{
			Channel: must(radio.New(radio.Options{Node: "hq", Port: port.Named(socket.Path, 9600), Framing: radio.Text{}, Bitrate: fast})),
			Peer:    channels.Peer{ID: "minato", Radio: []string{"N0MIN"}}, Address: "N0MIN", Screen: screen.String, Cut: socket.Unplug, Mend: socket.Plug,
			Type: func(report string) {
				mu.Lock()
				defer mu.Unlock()
				must(io.WriteString(keyboard, "de n0min\r"+strings.ReplaceAll(report, "\n", "\r")+"\r.\r"))
			},
		}
	})
}

func TestAPortThatCannotBeOpenedSaysWhy(t *testing.T) {
	for name, reason := range map[string]string{
		t.TempDir() + "/ttyUSB9":              "is not there",
		"usb:ffff:fffe":                       "is not there",
		"/dev/null":                           "as a serial port",
		"tcp://" + channeltest.FreeAddress(t): "does not answer",
	} {
		var host channeltest.Host
		host.Open(t, must(radio.New(radio.Options{Node: "hq", Port: port.Named(name, 9600), Framing: radio.KISS{}})))
		channeltest.Eventually(t, name+" is down", func() bool { return host.State("sending") == channels.Down })
		if !strings.Contains(host.Reason("sending"), reason) {
			t.Errorf("%s: %s", name, host.Reason("sending"))
		}
	}
}
