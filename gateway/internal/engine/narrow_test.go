package engine_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest/media"
	"denrei/channels/radio"
	"denrei/channels/satellite"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const minatoIMEI = "300000000000001"

// onTheAir gives gateways a real radio channel each, at 1200 bit/s, and only the channels named.
func (p *prefecture) onTheAir(o radio.Options, ladder []string, ids ...string) *media.Air {
	air := media.NewAir(p.t.Context(), media.AirOptions{Bitrate: 1200, Slot: 100 * time.Millisecond})
	for _, id := range ids {
		o := o
		o.Node, o.Port, o.Framing, o.CallSign = id, air.TNC().Open, radio.KISS{}, "N0"+strings.ToUpper(id[:2])
		p.gateways[id].channels = ladder
		p.gateways[id].real["radio"] = func() channels.Channel { return must(radio.New(o)) }
	}
	return air
}

// iridiumMail is a mail channel that leads only to Iridium.
type iridiumMail struct {
	channels.Channel
	sky  *media.Iridium
	host atomic.Pointer[channels.Host]
}

func (m *iridiumMail) Open(host channels.Host) error              { m.host.Store(&host); return nil }
func (m *iridiumMail) Close() error                               { m.host.Store(nil); return nil }
func (m *iridiumMail) Addresses(channels.Peer) []channels.Address { return nil }

func (m *iridiumMail) Send(_ context.Context, out channels.Outbound) error {
	m.sky.Queue(out.Letter.Subject, out.Letter.Attachments[0].Data)
	return nil
}

// inOrbit gives a gateway the ground end of SBD, and minato, if it has a gateway, a modem.
func (p *prefecture) inOrbit(ground string) *media.Iridium {
	const service = "service@sbd.example"
	carrier := &iridiumMail{}
	carrier.sky = media.NewIridium(p.t.Context(), 15*time.Second, func(b media.Burst) error {
		if host := carrier.host.Load(); host != nil {
			return (*host).Receive(p.t.Context(), channels.Inbound{Format: channels.Mail, Data: b.Mail(service)})
		}
		return errors.New("no answer")
	})
	var shared channels.Channel
	g := p.gateways[ground]
	g.channels = append(slices.Clone(g.channels), "satellite", "iridium")
	g.real["iridium"] = func() channels.Channel { return shared }
	g.real["satellite"] = func() (c channels.Channel) {
		c, shared = satellite.NewByMail(satellite.ByMailOptions{GroundOptions: satellite.GroundOptions{Options: satellite.Options{Node: ground}}, From: []string{service}}, carrier)
		return c
	}
	if g = p.gateways["minato"]; g != nil {
		unit := carrier.sky.Unit(minatoIMEI)
		g.channels = append(slices.Clone(g.channels), "satellite")
		g.real["satellite"] = func() channels.Channel {
			return satellite.NewModem(satellite.ModemOptions{Options: satellite.Options{Node: "minato"}, Port: unit.Open, Peer: ground})
		}
	}
	return carrier.sky
}

// longText does not compress to less than about two bytes a character.
func longText(characters int) string {
	dice, text := rand.New(rand.NewPCG(1, 1)), make([]rune, characters)
	for i := range text {
		text[i] = rune(0x4e00 + dice.IntN(0x5000))
	}
	return string(text)
}

func aired(air *media.Air) (all []byte) {
	for _, p := range air.Log() {
		all = append(all, p.Data[16:]...)
	}
	return all
}

const form1 = `{"form": "kochi/1", "reported_at": "2026-12-21T09:40:00+09:00", "fields": {"ward_collapse_risk": false, "power_supplied": false}}`

func (g *gateway) post(body string) view.Message {
	return must(g.Submit(g.p.t.Context(), []byte(body), "test"))
}

func TestEveryMessageArrivesOnceByRadioAtAnyLoss(t *testing.T) {
	for _, loss := range []float64{0, 0.1, 0.3, 0.5} {
		scenario(t, func(t *testing.T, p *prefecture) {
			p.onTheAir(radio.Options{}, []string{"radio"}, "minato", "umibe").SetLoss(loss)
			minato, umibe := p.start("minato"), p.start("umibe")
			var sent []view.Message
			for n := range 8 {
				sent = append(sent, minato.submit(map[string]string{"text": "①髙﨑〜ｱｲｳ𠮷" + longText(n*n*10), "priority": "B"}))
			}
			wait(30 * time.Minute)
			want(t, "messages", len(umibe.inbox()), len(sent))
			for _, m := range sent {
				want(t, "text", umibe.now(m).Text, m.Text)
				want(t, "state", minato.now(m).State, routing.Delivered)
			}
		}, "minato", "umibe")
	}
}

func TestATransferCutHalfwayOnRadioFinishesBySatellite(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{}, []string{"radio"}, "minato", "umibe")
		sky := p.inOrbit("umibe")
		p.start("umibe")
		text := longText(4000)
		size := len(wire.Pack(&message.Message{Text: text}, nil))
		m := p.start("minato").submit(map[string]string{"text": text})
		for len(aired(air)) < size*55/100 {
			wait(time.Second)
		}
		air.SetLoss(1)
		umibe, minato := p.start("umibe"), p.start("minato") // both restart, too
		wait(30 * time.Minute)
		want(t, "text", umibe.now(m).Text, text)
		want(t, "via", *umibe.now(m).Via, "satellite")
		want(t, "state", minato.now(m).State, routing.Delivered)
		bySatellite := 0
		for _, b := range sky.Log() {
			bySatellite += len(b.Payload)
		}
		if t.Logf("%d of %d bytes went by satellite", bySatellite, size); bySatellite > size*6/10 {
			t.Fatal("it started over")
		}
	}, "minato", "umibe")
}

func TestAReportGoesBySatelliteToHeadquartersAndOnToTheCity(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["minato"].channels = nil
		sky := p.inOrbit("hq")
		minato, umibe := p.start("minato"), p.start("umibe")
		p.start("hq")
		m := minato.post(form1)
		wait(3 * time.Minute)
		want(t, "state", minato.now(m).State, routing.Delivered)
		umibe.respond(m, engine.Response{Response: message.Acknowledged})
		wait(3 * time.Hour)
		want(t, "state", minato.now(m).State, routing.Acknowledged)
		usage := must(minato.Channels(t.Context()))[0].Usage[0]
		if t.Log(len(sky.Log()), usage.Used); usage.Resource != channels.Messages || usage.Used > 10 {
			t.Fatalf("it cost %+v", usage)
		}
	}, "minato", "umibe", "hq")
}

func TestAttachmentsWaitUntilAskedForAndThenHoldUpNothing(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{}, []string{"radio"}, "minato", "umibe")
		p.gateways["minato"].channels = []string{"radio", "mail"}
		p.setFate(lose(func(sending) bool { return true }))
		minato, umibe := p.start("minato"), p.start("umibe")
		picture := bytes.Repeat([]byte{7}, 50_000)
		m := minato.receive(withPicture("hama@umibe.example", picture))
		wait(20 * time.Minute)
		if pending := umibe.now(m).AttachmentsPending; len(pending) != 1 || len(aired(air)) > 500 {
			t.Fatalf("pending: %v; %d bytes on the air", pending, len(aired(air)))
		}
		must(umibe.Fetch(t.Context(), m.ID, "test"))
		wait(4 * time.Minute)
		urgent := minato.submit(map[string]string{"text": request, "priority": "S"})
		wait(15 * time.Second)
		want(t, "the request", umibe.now(urgent).Priority, message.S)
		want(t, "still on its way", len(umibe.now(m).AttachmentsPending) == 1 && len(aired(air)) > 5000, true)
		wait(10 * time.Minute)
		want(t, "the picture", bytes.Equal(must(umibe.Attachment(t.Context(), m.ID, 0)).Data, picture), true)
	}, "minato", "umibe")
}

func TestARelayDoesNotPutAnAttachmentOnItsRadio(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{}, []string{"radio"}, "higashi", "umibe")
		p.gateways["higashi"].channels = []string{"radio", "broker"}
		p.setFate(func(_ context.Context, s sending) error {
			if s.To == "umibe" {
				return &channels.Error{Cause: channels.Unreachable, Err: errors.New("cut")}
			}
			return nil
		})
		minato, umibe := p.start("minato"), p.start("umibe")
		p.start("higashi")
		m := minato.receive(withPicture("hama@umibe.example", make([]byte, 5000)))
		wait(20 * time.Minute)
		want(t, "held back", len(aired(air)) < 2000, true)
		must(umibe.Fetch(t.Context(), m.ID, "test"))
		wait(30 * time.Minute)
		want(t, "pending", len(umibe.now(m).AttachmentsPending), 0)
	}, "minato", "umibe", "higashi")
}

func TestANewerReportReplacesOneThatWaitsForTheRadio(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.onTheAir(radio.Options{}, []string{"radio"}, "minato", "umibe")
		minato, umibe := p.start("minato"), p.start("umibe")
		minato.submit(map[string]string{"text": longText(1000), "priority": string(minato.post(form1).Priority)})
		wait(5 * time.Second)
		older, newer := minato.post(form1), minato.post(strings.Replace(form1, `"power_supplied": false`, `"power_supplied": true`, 1))
		wait(5 * time.Minute)
		want(t, "replaced by", *minato.now(older).ReplacedBy, newer.ID)
		want(t, "messages", len(umibe.inbox()), 3)
	}, "minato", "umibe")
}

func TestASendThatIsNoLongerNeededLeavesTheAir(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{}, []string{"radio", "broker"}, "minato", "umibe")
		p.setFate(func(context.Context, sending) error { time.Sleep(5 * time.Second); return nil })
		minato := p.start("minato")
		p.start("umibe")
		m := minato.submit(map[string]string{"text": longText(10_000), "priority": "S"})
		wait(5 * time.Minute)
		want(t, "state", minato.now(m).State, routing.Delivered)
		want(t, "stopped", len(aired(air)) < 3000, true)
	}, "minato", "umibe")
}

func TestPeersHearWhichChannelsAreDown(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{Probe: 30 * time.Minute}, []string{"mail", "radio"}, "minato", "umibe")
		minato, umibe := p.start("minato"), p.start("umibe")
		says := func(g *gateway) string {
			return fmt.Sprint(must(g.Status(t.Context())).Gateways[0].Channels)
		}
		mailAt := func(id string, state channels.State) {
			p.host(id, "mail").Report(channels.Evidence{Side: channels.Sending, State: state})
			wait(6 * time.Minute)
		}
		mailAt("umibe", channels.Up)
		has(t, says(minato), "{mail email up}")
		mailAt("minato", channels.Down)
		has(t, says(umibe), "{mail email down}", "{radio radio up}")
		m := umibe.submit(map[string]string{"text": "連絡", "to": "minato"})
		wait(10 * time.Second)
		want(t, "the way taken at once", *minato.now(m).Via, "radio")
		mailAt("minato", channels.Up)
		want(t, "on mail", umibe.peer("mail", "minato"), channels.Unknown)
		mailAt("umibe", channels.Down)
		has(t, says(minato), "{mail email down}")

		// Old probes, replayed after a restart, change nothing.
		umibe = p.start("umibe")
		for _, packet := range air.Log()[:4] {
			want(t, "error", umibe.offer(channels.Inbound{Format: channels.Frame, Data: packet.Data[17:]}, "mail"), nil)
		}
		has(t, says(umibe), "{mail email up}")
		want(t, "on mail", umibe.peer("mail", "minato"), channels.Unknown)

		wait(time.Minute)
		before := len(aired(air))
		wait(time.Hour)
		if spent := len(aired(air)) - before; spent > 400 {
			t.Fatalf("an idle hour took %d bytes", spent)
		}
	}, "minato", "umibe")
}

func TestPing(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{}, []string{"broker", "radio"}, "minato", "umibe")
		minato := p.start("minato")
		p.start("umibe")
		for _, channel := range []string{"broker", "radio"} {
			if got := must(minato.Ping(t.Context(), channel, "うみべ市", 0)); !got.Reached || got.Gateway.Via != channel || (got.Seconds > 1) != (channel == "radio") {
				t.Fatalf("%+v", got)
			}
			want(t, "health", minato.peer(channel, "umibe"), channels.Up)
		}
		air.SetLoss(1)
		p.setFate(lose(func(sending) bool { return true }))
		has(t, must(minato.Ping(t.Context(), "broker", "umibe", time.Minute)).ReasonEN, "the channel took it")
		want(t, "reached", must(minato.Ping(t.Context(), "radio", "umibe", 0)).Reached, false)
		for _, wrong := range [][2]string{{"pigeon", "umibe"}, {"radio", "hama"}, {"radio", "minato"}, {"radio", "nobody"}} {
			if _, err := minato.Ping(t.Context(), wrong[0], wrong[1], 0); !errors.As(err, &engine.InvalidError{}) {
				t.Errorf("%v: %v", wrong, err)
			}
		}
		want(t, "messages", len(p.gateways["umibe"].inbox()), 0)
	}, "minato", "umibe")
}
