package engine_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/routing"
)

func (g *gateway) export(peer string) []byte {
	return must(g.Export(g.p.t.Context(), peer, false, "test")).File
}

func TestARunnerCarriesMessagesThereAndReceiptsBack(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["umibe"].channels = []string{"broker"}
		p.setFate(lose(func(sending) bool { return true }))
		minato, umibe, higashi := p.start("minato"), p.start("umibe"), p.start("higashi")
		p.host("minato", "broker").Report(channels.Evidence{Side: channels.Sending, State: channels.Down})
		picture := bytes.Repeat([]byte("SECRET"), 5000)
		report, order := minato.receive(withPicture("hama@umibe.example", picture)), minato.submit(map[string]string{"text": request + "備考: SECRET", "priority": "B"})
		wait(10 * time.Minute)
		tasks := must(minato.Tasks(t.Context()))
		want(t, "tasks", fmt.Sprint(len(tasks), tasks[0].Body, tasks[0].Gateway, tasks[0].Errands[0].ID, tasks[0].Errands[1].ID), fmt.Sprint(1, "umibe", true, report.ID, order.ID))

		there := minato.export("umibe")
		want(t, "sealed", bytes.Contains(there, []byte("SECRET")), false)
		want(t, "an export is no delivery", minato.now(order).State, routing.Sending)
		_, errWrong := higashi.Import(t.Context(), there)
		_, errCut := umibe.Import(t.Context(), there[:len(there)-1])
		has(t, fmt.Sprint(errWrong, errCut), "from minato for umibe", "cut short or damaged; copy it again (2 items")
		want(t, "items", must(umibe.Import(t.Context(), there)).Items, 3)
		want(t, "via", *umibe.now(order).Via, "runner")
		want(t, "the picture", bytes.Equal(must(umibe.Attachment(t.Context(), report.ID, 0)).Data, picture), true)
		umibe.respond(order, engine.Response{Response: message.Accepted, Speaker: engine.Speaker{Note: "届けます"}})

		wait(20 * time.Minute) // by now its own receipts have gone into a channel that lost them
		before := umibe.story(message.ID{})
		want(t, "a repeat", must(umibe.Import(t.Context(), there)).Repeat, true)
		want(t, "the chronology", umibe.story(message.ID{}), before)
		has(t, *must(umibe.Tasks(t.Context()))[0].Errands[0].Answer, "応諾", "届けます")

		must(minato.Import(t.Context(), umibe.export("minato")))
		want(t, "the report", minato.now(report).State, routing.Delivered)
		want(t, "the answer", minato.now(order).Holders[0].Answered.Note, "届けます")
		want(t, "tasks", len(must(minato.Tasks(t.Context()))), 0)
		want(t, "only the answer's receipt is left", must(umibe.Import(t.Context(), minato.export("umibe"))).Items, 1)
		want(t, "tasks", len(must(umibe.Tasks(t.Context()))), 0)
		want(t, "messages", len(umibe.inbox()), 2)
	}, "minato", "umibe", "higashi")
}

func TestACallIsTheSameReportAtTheFarEnd(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["minato"].channels = nil
		minato, umibe := p.start("minato"), p.start("umibe")
		for _, text := range []string{status, request + "受渡し場所: 救急入口", "橋が落ちました"} {
			m := minato.submit(map[string]string{"text": text, "priority": "S"})
			spoken := must(minato.Voice(t.Context(), m.ID))
			// The far end writes down the indented lines of the script.
			var heard string
			for line := range strings.Lines(spoken.Script) {
				if strings.HasPrefix(line, "  ") && !strings.HasPrefix(line, "   ") && !strings.Contains(line, "※") {
					heard += line
				}
			}
			got := umibe.submit(map[string]string{"text": heard})
			want(t, "heard", fmt.Sprint(*got.From, *got.Via, got.Priority, got.Fields, got.State, got.Problems), fmt.Sprint("minato", "voice", m.Priority, m.Fields, routing.Delivered, m.Problems))
			want(t, "typed twice", umibe.submit(map[string]string{"text": heard}).ID, got.ID)
			want(t, "the digits alone", umibe.submit(map[string]string{"text": spoken.Code}).NeedsReview, text != status)
			if _, err := umibe.Submit(t.Context(), fmt.Appendf(nil, `{"text": %q, "from": "hama"}`, spoken.Code), "test"); err == nil {
				t.Fatal("a code was put down to another body")
			}
		}
	}, "minato", "umibe")
}

func TestOnlyAnOperatorMaySpeakForAnotherBody(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		m := hq.submit(map[string]string{"text": request, "from": "はま小学校救護所"})
		want(t, "recorded", fmt.Sprint(*m.From, m.To, *m.Sender.EstablishedBy, m.Sender.Source), "hama[umibe]operatortest")
		has(t, hq.story(m.ID), "hq (test) entered it for the sender")
		want(t, "error", hq.offer(channels.Inbound{Format: channels.JSON, Sender: "minato", Data: []byte(`{"text": "x", "from": "hama"}`)}, "broker"), nil)
		want(t, "from a device", hq.inbox()[0].State, routing.Review)
	}, "hq")
}
