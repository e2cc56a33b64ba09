package engine_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest/media"
	"denrei/channels/radio"
	"denrei/codecs/message"
	"denrei/codecs/wire"
	"denrei/gateway/internal/engine"
	"denrei/routing"
)

// Short ASCII goes on the wire as it is, so these would be seen there.
const patients = "共通様式5\n搬送手段の有無: 無\ntag.no, 氏名, 年齢, 症状\nT101, SECRET, 54, 赤 SECRET\n"

func (p *prefecture) setLine(channel string, state channels.State) {
	for id := range p.gateways {
		if host := p.host(id, channel); host != nil {
			host.Report(channels.Evidence{Side: channels.Sending, State: state})
		}
	}
}

// inTheClear fails if anything on the air is encrypted, or holds the secret. Every frame in these tests fits one packet.
func inTheClear(t *testing.T, air *media.Air) {
	t.Helper()
	for _, p := range air.Log() {
		frame := p.Data[16:]
		if len(frame) == 5 {
			continue
		}
		frame = frame[map[bool]int{true: 1, false: 2}[frame[0] >= 0x90]:]
		if !must(wire.ReadHeader(frame)).Clear || bytes.Contains(frame, []byte("SECRET")) {
			t.Fatalf("on the air: %q", frame)
		}
	}
}

func TestAmateurRadioCarriesCountsAndTagsAndTheRestFollows(t *testing.T) {
	for _, freeText := range []bool{false, true} {
		scenario(t, func(t *testing.T, p *prefecture) {
			air := p.onTheAir(radio.Options{Amateur: true, FreeText: freeText, Attachments: true}, []string{"broker", "radio"}, "minato", "umibe")
			minato, umibe := p.start("minato"), p.start("umibe")
			p.setLine("broker", channels.Down)
			m := minato.submit(map[string]string{"text": patients, "subject": "SECRET"})
			wait(time.Minute)
			got := umibe.now(m)
			want(t, "the row", got.Lines[1].Value, "tag.no T101 ／ トリアージ区分 赤")
			want(t, "flagged", got.NeedsReview, true)
			want(t, "the sender knows", minato.now(m).Holders[0].Partial, true)
			want(t, "alarm", minato.now(m).Alarm, nil)

			umibe.respond(m, engine.Response{Response: message.Accepted, Speaker: engine.Speaker{Note: "SECRET のみ"}})
			wait(time.Hour)
			want(t, "the note", minato.now(m).Holders[0].Answered.Note, routing.NoteWithheld)
			inTheClear(t, air)

			p.setLine("broker", channels.Up)
			wait(time.Minute)
			want(t, "text", umibe.now(m).Text, patients)
			want(t, "flagged", umibe.now(m).NeedsReview, false)
			want(t, "the note", minato.now(m).Holders[0].Answered.Note, "SECRET のみ")
			want(t, "still partial", minato.now(m).Holders[0].Partial, false)
			want(t, "messages", len(umibe.inbox()), 1)
		}, "minato", "umibe")
	}
}

func TestFreeTextCrossesAmateurRadioOnlyIfAllowed(t *testing.T) {
	for _, allowed := range []bool{false, true} {
		scenario(t, func(t *testing.T, p *prefecture) {
			p.onTheAir(radio.Options{Amateur: true, FreeText: allowed}, []string{"radio"}, "minato", "umibe")
			minato, umibe := p.start("minato"), p.start("umibe")
			words, report := minato.submit(map[string]string{"text": "橋が落ちました"}), minato.submit(map[string]string{"text": status})
			wait(time.Minute)
			want(t, "it crossed", umibe.now(words).Text != "", allowed)
			want(t, "the sender is told to use voice", minato.now(words).Alarm != nil, !allowed)
			want(t, "a report that is all fields is whole", len(umibe.now(report).Fields) == 2 && !umibe.now(report).NeedsReview, true)
		}, "minato", "umibe")
	}
}

func TestTheRestReachesThoseWhoWereGivenThePart(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{Amateur: true}, []string{"mail", "radio"}, "minato", "hq")
		minato, hq := p.start("minato"), p.start("hq")
		p.host("minato", "mail").Report(channels.Evidence{Side: channels.Sending, State: channels.Down})
		m := minato.submit(map[string]string{"text": patients})
		wait(time.Minute)
		has(t, p.letters(city)[0].Letter.Text, "T101", "アマチュア無線")
		hq.reply(p.letters(city)[0], city, "応諾")
		wait(time.Minute)
		want(t, "state", minato.now(m).State, routing.Answered)
		inTheClear(t, air)

		// Its own letters still fail, so the rest must go through headquarters.
		p.setFate(func(_ context.Context, s sending) error {
			if s.from == "minato" && s.Frame == nil {
				return &channels.Error{Cause: channels.Deferred, Err: errors.New("no")}
			}
			return nil
		})
		p.setLine("mail", channels.Up)
		wait(time.Hour)
		want(t, "letters", len(p.letters(city)), 2)
		has(t, p.letters(city)[1].Letter.Subject+p.letters(city)[1].Letter.Text, "【追送】", "SECRET")
	}, "minato", "hq")
}

func TestARelayPutsNoCiphertextOnAmateurRadio(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		air := p.onTheAir(radio.Options{Amateur: true}, []string{"radio"}, "higashi", "umibe")
		p.gateways["higashi"].channels = []string{"radio", "broker"}
		p.setFate(lose(func(s sending) bool { return s.To == "umibe" }))
		minato := p.start("minato")
		p.start("umibe")
		higashi := p.start("higashi")
		minato.submit(map[string]string{"text": patients})
		wait(time.Hour)
		want(t, "it was escalated instead", higashi.inbox()[0].Text, patients)
		inTheClear(t, air)
	}, "minato", "umibe", "higashi")
}

// terminal is a person's keyboard and screen, at the end of a text channel.
type terminal struct {
	net.Conn
	mu     sync.Mutex
	screen []byte
}

func (p *prefecture) terminalAt(id string) *terminal {
	near, far := net.Pipe()
	t, g := &terminal{Conn: far}, p.gateways[id]
	g.channels = append(g.channels, "radio")
	g.real["radio"] = func() channels.Channel {
		return must(radio.New(radio.Options{Node: id, CallSign: "N0HQ", Framing: radio.Text{}, Port: func(context.Context) (io.ReadWriteCloser, error) { return near, nil }}))
	}
	go func() { _, _ = io.Copy(t, far) }()
	return t
}

func (t *terminal) Write(shown []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.screen = append(t.screen, shown...)
	return len(shown), nil
}

// enter types a report, and returns what is shown in the next minute.
func (t *terminal) enter(report string) string {
	if report != "" {
		must(t.Conn.Write([]byte(strings.ReplaceAll(report, "\n", "\r") + "\r以上\r")))
	}
	wait(time.Minute)
	t.mu.Lock()
	defer t.mu.Unlock()
	shown := string(t.screen)
	t.screen = nil
	return shown
}

var referenceShown = regexp.MustCompile(`\w{4}-\w{4}-\w{4}`)

func TestAPersonAtATerminalReportsAndIsAnswered(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		desk := p.terminalAt("hq")
		hq := p.start("hq")
		has(t, desk.enter("DE N0MIN-7\n"+status), "N0MIN DE N0HQ", "【受付】", "うみべ市災害対策本部に届けます", "★電気の通常の供給: 無", "未報告: ")
		want(t, "sender", *hq.inbox()[0].From, "minato")
		has(t, desk.enter("機関名: みなと病院\n"+request), "酸素ボンベ")

		shown := desk.enter("DE N0MIN\n" + patients)
		has(t, p.letters(city)[2].Letter.Text, "SECRET")
		hq.reply(p.letters(city)[2], city, "応諾\nSECRET さんを受けます")
		if shown += desk.enter(""); strings.Contains(shown, "SECRET") {
			t.Fatal(shown)
		}
		has(t, shown, "T101", "【応諾】", "添え書き")

		if shown = desk.enter("DE N0WHO\n" + status); strings.Contains(shown, "【受付】") || hq.inbox()[0].State != routing.Review {
			t.Fatal(shown)
		}
	}, "hq")
}

func TestALetterOnTheAirIsNotADeliveryUntilSomeoneReplies(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		desk := p.terminalAt("hq")
		hq := p.start("hq")
		p.setLine("mail", channels.Down)
		m := hq.submit(map[string]string{"text": request, "to": "hama"})
		shown := desk.enter("")
		has(t, shown, "N0HAM DE N0HQ", "酸素ボンベ")
		wait(3 * time.Minute)
		want(t, "alarm", *hq.now(m).Alarm, routing.Unreachable)
		desk.enter("DE N0MIN\n応諾 " + referenceShown.FindString(shown))
		want(t, "after another station's reply", hq.now(m).State, routing.Sending)
		desk.enter("DE N0HAM\n応諾 整理番号 " + strings.ToLower(referenceShown.FindString(shown)))
		want(t, "state", hq.now(m).State, routing.Answered)
		want(t, "alarm", hq.now(m).Alarm, nil)
	}, "hq")
}

func TestPlainTextFromAKnownIMEIIsAReport(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		sky := p.inOrbit("hq")
		messenger, hq := sky.Unit(minatoIMEI), p.start("hq")
		// In Shift_JIS this text starts as a frame does.
		shiftJIS := []byte("\x81\x79\x8e\x8a\x8b\x7d\x81\x7a" + strings.Repeat("\x92\x66\x90\x85", 5))
		for _, b := range []media.Burst{
			{IMEI: minatoIMEI, Number: 1, Payload: []byte(status)}, {IMEI: minatoIMEI, Number: 1, Payload: []byte(status)}, {IMEI: minatoIMEI, Number: 2},
			{IMEI: minatoIMEI, Number: 3, Payload: shiftJIS}, {IMEI: "300000000000009", Payload: []byte(status)}, {IMEI: minatoIMEI, Number: 4, Payload: []byte{5, 0, 0xff, 2}},
		} {
			sky.Originate(b)
		}
		wait(time.Minute)
		inbox := hq.inbox()
		want(t, "messages", len(inbox), 4)
		want(t, "binary", inbox[0].State, routing.Review)
		want(t, "a stranger's", inbox[1].State, routing.Review)
		want(t, "Shift_JIS", inbox[2].Text, "【至急】"+strings.Repeat("断水", 5))
		want(t, "the report", *inbox[3].Form+" "+*inbox[3].From+" "+*inbox[3].Via, "kochi/1 minato satellite")
		want(t, "letters to the city", len(p.letters(city)), 2)
		has(t, string(bytes.Join(messenger.Mailbox(), nil)), "【受付】", "★電気の通常の供給: 無")
	}, "hq")
}
