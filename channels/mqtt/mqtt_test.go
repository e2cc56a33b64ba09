package mqtt_test

import (
	"errors"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/mqtt"
)

// site is a headquarters that runs the embedded broker.
type site struct {
	*testing.T
	broker mqtt.Broker
	host   channeltest.Host
	hq     *mqtt.Channel
	stop   func()
}

func newSite(t *testing.T) *site {
	return &site{T: t, broker: mqtt.Broker{Listen: channeltest.FreeAddress(t), Folder: t.TempDir(), Users: map[string]string{"minato": "pw-m", "うみべ.市": "pw-u"}}}
}

func (s *site) start() *site {
	s.hq = mqtt.New(mqtt.Options{Node: "hq", Events: true, Timeout: 5 * time.Second, Broker: &s.broker})
	s.stop = s.host.Open(s, s.hq)
	awaitState(s.T, &s.host, "sending", channels.Up)
	return s
}

func (s *site) options(node, address string) mqtt.Options {
	return mqtt.Options{Node: node, URL: "tcp://" + address, Username: node, Password: s.broker.Users[node]}
}

func awaitState(t *testing.T, host *channeltest.Host, of string, state channels.State) {
	t.Helper()
	channeltest.Eventually(t, of+" is "+string(state), func() bool { return host.State(of) == state })
}

func connect(t *testing.T, options mqtt.Options) (*mqtt.Channel, *channeltest.Host) {
	t.Helper()
	c, host := mqtt.New(options), &channeltest.Host{}
	host.Open(t, c)
	awaitState(t, host, "sending", channels.Up)
	return c, host
}

func TestConformance(t *testing.T) {
	channeltest.Run(t, func(t *testing.T) channeltest.Rig {
		s := newSite(t).start()
		cable := channeltest.NewCable(t, s.broker.Listen)
		return channeltest.Rig{
			Sender:   func() channels.Channel { return mqtt.New(s.options("minato", cable.Address)) },
			Receiver: func() channels.Channel { return mqtt.New(s.options("うみべ.市", s.broker.Listen)) },
			Peer:     channels.Peer{ID: "うみべ.市", Gateway: true}, Cut: cable.Cut, Mend: cable.Mend,
		}
	})
}

func TestItSubscribesAgainToABrokerThatLostItsSessions(t *testing.T) {
	s := newSite(t).start()
	_, host := connect(t, s.options("minato", s.broker.Listen))
	s.stop()
	awaitState(t, host, "sending", channels.Down)
	s.broker.Folder = t.TempDir()
	s.start()
	awaitState(t, host, "sending", channels.Up)
	if err := s.hq.Send(t.Context(), channels.Outbound{To: "minato", Frame: []byte{1}}); err != nil {
		t.Fatal(err)
	}
	channeltest.Eventually(t, "the frame arrives", func() bool { return len(host.Received()) == 1 })
}

func TestAnAckAfterTheLinkIsLostIsHarmlessAndTheFrameComesAgain(t *testing.T) {
	s := newSite(t).start()
	cable := channeltest.NewCable(t, s.broker.Listen)
	_, host := connect(t, s.options("minato", cable.Address))
	cut := sync.OnceFunc(func() {
		cable.Cut()
		for s.host.State("minato") != channels.Down && t.Context().Err() == nil {
			time.Sleep(time.Millisecond)
		}
	})
	awaitState(t, &s.host, "minato", channels.Up)
	host.Refuse(func(channels.Inbound) error { cut(); return nil })
	if err := s.hq.Send(t.Context(), channels.Outbound{To: "minato", Frame: []byte{1}}); err != nil {
		t.Fatal(err)
	}
	awaitState(t, host, "sending", channels.Down)
	cable.Mend()
	channeltest.Eventually(t, "it is delivered again", func() bool { return len(host.Received()) >= 2 })
}

func TestASilentBrokerEndsASendAsUnknownAndIsReconnected(t *testing.T) {
	s := newSite(t).start()
	cable := channeltest.NewCable(t, s.broker.Listen)
	options := s.options("minato", cable.Address)
	options.Timeout = time.Second
	c, _ := connect(t, options)
	cable.Silence()
	out := channels.Outbound{To: "hq", Frame: []byte{1}}
	if failure, ok := errors.AsType[*channels.Error](c.Send(t.Context(), out)); !ok || failure.Cause != channels.Interrupted {
		t.Fatal(failure)
	}
	channeltest.Eventually(t, "it sends again", func() bool { return c.Send(t.Context(), out) == nil })
}

func TestTheLastWillMarksAPeerDown(t *testing.T) {
	s := newSite(t).start()
	cable := channeltest.NewCable(t, s.broker.Listen)
	connect(t, s.options("minato", cable.Address))
	awaitState(t, &s.host, "minato", channels.Up)
	cable.Cut()
	awaitState(t, &s.host, "minato", channels.Down)
}

func TestTheBrokerNeedsALoginAndATrustedCertificate(t *testing.T) {
	s := newSite(t)
	server, client := channeltest.TLS()
	s.broker.TLS = server
	s.start()
	good := s.options("minato", s.broker.Listen)
	good.URL, good.TLS = "tls://"+s.broker.Listen, client
	connect(t, good)
	for _, spoil := range []func(*mqtt.Options){
		func(o *mqtt.Options) { o.Password = "wrong" }, func(o *mqtt.Options) { o.Username, o.Password = "", "" }, func(o *mqtt.Options) { o.TLS = nil },
	} {
		bad, host := good, &channeltest.Host{}
		bad.ClientID = "other"
		spoil(&bad)
		host.Open(t, mqtt.New(bad))
		awaitState(t, host, "sending", channels.Down)
	}
}

func TestAnotherSystemSubmitsInItsOwnNameOnlyAndFollowsEvents(t *testing.T) {
	s := newSite(t).start()
	done := func(token paho.Token) {
		t.Helper()
		if !token.WaitTimeout(time.Minute) || token.Error() != nil {
			t.Fatal(token.Error())
		}
	}
	system := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + s.broker.Listen).SetClientID("system").SetUsername("minato").SetPassword("pw-m"))
	done(system.Connect())
	defer system.Disconnect(0)
	events := make(chan string, 1)
	done(system.Subscribe("denrei/events/hq", 1, func(_ paho.Client, m paho.Message) { events <- string(m.Payload()) }))

	done(system.Publish("denrei/submit/hq/chuo", 0, false, `{"text":"forged"}`))
	done(system.Publish("denrei/submit/hq/minato", 1, false, `{"text":"own"}`))
	channeltest.Eventually(t, "it arrives", func() bool { return len(s.host.Received()) > 0 })
	if in := s.host.Received()[0]; in.Format != channels.JSON || in.Sender != "minato" {
		t.Fatalf("%+v", in)
	}
	if err := s.hq.Announce(t.Context(), []byte(`{"state":"sending"}`)); err != nil {
		t.Fatal(err)
	}
	channeltest.Eventually(t, "the event arrives", func() bool { return len(events) > 0 })
}

func TestTheLargestFrameCrossesAndALargerIsLeftToAnotherChannel(t *testing.T) {
	s := newSite(t).start()
	c, _ := connect(t, s.options("minato", s.broker.Listen))
	if err := c.Send(t.Context(), channels.Outbound{To: "hq", Frame: make([]byte, 4<<20+1)}); err == nil || channels.Classify(err).Cause != channels.TooLarge {
		t.Fatal(err)
	}
	if err := c.Send(t.Context(), channels.Outbound{To: "hq", Frame: make([]byte, 4<<20)}); err != nil {
		t.Fatal(err)
	}
	channeltest.Eventually(t, "it arrives", func() bool { return len(s.host.Received()) > 0 })
}
