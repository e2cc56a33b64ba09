package engine_test

import (
	"bytes"
	"context"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/engine"
	"denrei/routing"
)

func lose(fits func(sending) bool) func(context.Context, sending) error {
	return func(_ context.Context, s sending) error {
		if fits(s) {
			return errLost
		}
		return nil
	}
}

func TestABrokerThatTakesAndLosesFallsBackToMail(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.start("minato"), p.start("umibe")
		p.setFate(lose(func(s sending) bool { return s.channel == "broker" }))
		const words = "①髙﨑〜ｱｲｳ𠮷"
		m := minato.submit(map[string]string{"text": words})
		want(t, "taken", minato.now(m).Holders[0].Taken, true)
		want(t, "state", minato.now(m).State, routing.Sending)
		wait(2 * time.Minute)
		want(t, "state", minato.now(m).State, routing.Delivered)
		want(t, "text", umibe.now(m).Text, words)
		want(t, "via", *umibe.now(m).Via, "mail")
		want(t, "on the broker", minato.peer("broker", "umibe"), channels.Degraded)
		want(t, "on mail", minato.peer("mail", "umibe"), channels.Up)

		for range 2 {
			minato.submit(map[string]string{"text": words})
			wait(2 * time.Minute)
		}
		minato = p.start("minato")
		want(t, "on the broker, after a restart", minato.peer("broker", "umibe"), channels.Down)
		want(t, "the next, at once", minato.now(minato.submit(map[string]string{"text": words})).State, routing.Delivered)
	}, "minato", "umibe")
}

func TestABouncedFrameMovesOnWithoutWaiting(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["minato"].channels = []string{"mail", "broker"}
		minato, umibe := p.start("minato"), p.start("umibe")
		p.setFate(lose(func(s sending) bool { return s.channel == "mail" }))
		m := minato.submit(map[string]string{"text": status})
		minato.bounce(p.sends(func(sending) bool { return true })[0], "failed")
		want(t, "via", *umibe.now(m).Via, "broker")
	}, "minato", "umibe")
}

func TestARelayCarriesWhatItCannotRead(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe, higashi := p.start("minato"), p.start("umibe"), p.start("higashi")
		p.setFate(onlyThrough("higashi"))
		m := minato.submit(map[string]string{"text": request})
		want(t, "state", minato.now(m).State, routing.Delivered)
		want(t, "sender", *umibe.now(m).From, "minato")
		umibe.respond(m, engine.Response{Response: message.Accepted, Speaker: engine.Speaker{Note: "在庫あり"}})
		want(t, "the answer", minato.now(m).Holders[0].Answered.Note, "在庫あり")
		want(t, "messages at the relay", len(higashi.inbox()), 0)
		has(t, minato.story(m.ID), "higashi stored the message, to relay it to umibe")

		sent := len(p.sends(func(sending) bool { return true }))
		wait(time.Hour)
		want(t, "later sends", len(p.sends(func(sending) bool { return true })), sent)
	}, "minato", "umibe", "higashi")
}

func TestHeadquartersMailsTheCityForAHospitalWithOnlyABroker(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["minato"].channels = []string{"broker"}
		minato, hq := p.start("minato"), p.start("hq")
		m := minato.submit(map[string]string{"text": request})
		wait(30 * time.Minute)
		want(t, "alarm", minato.now(m).Alarm, nil)
		want(t, "letters", len(p.letters(city)), 1)
		hq.reply(p.letters(city)[0], city, "了解")
		want(t, "who read it", minato.now(m).Holders[0].Acknowledged.Person, city)
	}, "minato", "hq")
}

func TestReplaysAndForgeriesChangeNothing(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.start("minato"), p.start("umibe")
		m := minato.submit(map[string]string{"text": status})
		umibe.respond(m, engine.Response{Response: message.Acknowledged})
		wait(2 * time.Hour)
		before := minato.story(m.ID) + umibe.story(m.ID)
		for _, s := range p.sends(func(sending) bool { return true }) {
			want(t, "error", p.gateways[s.To].offer(channels.Inbound{Format: channels.Frame, Data: s.Frame}, "mail"), nil)
		}
		want(t, "the chronologies", minato.story(m.ID)+umibe.story(m.ID), before)
		want(t, "health", umibe.peer("mail", "minato"), channels.Unknown)

		p.setFate(lose(func(sending) bool { return true }))
		m = minato.submit(map[string]string{"text": request})
		forger := must(wire.NewPair(must(wire.GenerateKey()), minato.key.Public()))
		forged := forger.Seal(wire.Header{From: wire.NameOf("umibe"), To: wire.NameOf("minato")}, wire.Receipt{Label: wire.Label{ID: m.ID}})
		want(t, "error", minato.offer(channels.Inbound{Format: channels.Frame, Data: forged}, "broker"), nil)
		want(t, "state", minato.now(m).State, routing.Sending)
		has(t, minato.inbox()[0].Problems[0].MessageEN, "fails authentication")
	}, "minato", "umibe")
}

// A later version may send fields that this one does not know, and withhold some at first.
func TestWhatIsNotUnderstoodIsPassedOnIntact(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		umibe, higashi := p.start("umibe"), p.start("higashi")
		sender, from, to := must(wire.NewPair(p.gateways["minato"].key, umibe.key.Public())), wire.NameOf("minato"), wire.NameOf("umibe")
		whole := append(wire.Pack(&message.Message{Text: "全文"}, nil), 30<<2|2, 99)
		id := message.NewID()
		for _, c := range []wire.Copy{{Partial: true, Content: wire.Pack(&message.Message{Text: "一部"}, nil)}, {Content: whole}} {
			c.ID, c.From, c.To, c.Addressee, c.Holder = id, from, []wire.Name{to}, to, to
			want(t, "error", umibe.offer(channels.Inbound{Format: channels.Frame, Data: sender.Seal(wire.Header{From: from, To: to, Priority: message.S}, c)}, "broker"), nil)
		}
		wait(10 * time.Minute)
		want(t, "text", higashi.inbox()[0].Text, "全文")
		passed := must(must(wire.NewPair(higashi.key, umibe.key.Public())).Open(must(higashi.Original(t.Context(), id)).Data))
		want(t, "intact", bytes.Equal(passed.(wire.Copy).Content, whole), true)
	}, "minato", "umibe", "higashi")
}
