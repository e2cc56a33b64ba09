package engine_test

import (
	"context"
	"encoding/json"
	"flag"
	"os"
	"testing"
	"time"

	"denrei/channels"
	"denrei/channels/radio"
	"denrei/codecs/message"
	site "denrei/gateway"
	"denrei/gateway/internal/engine"
)

var record = flag.String("record", "", "write this version's data to testdata, under the number of its last migration")

// TestRecord leaves a city's gateway in the middle of a disaster, with as many kinds of record as it can have.
func TestRecord(t *testing.T) {
	if *record == "" {
		t.Skip("it writes a fixture; see -record")
	}
	scenario(t, func(t *testing.T, p *prefecture) {
		ctx := t.Context()
		p.gateways["umibe"].settings = "fax: {ocr: false}\n"
		p.onTheAir(radio.Options{}, []string{"broker", "mail", "radio"}, "umibe", "minato")
		umibe, minato, higashi := p.office("umibe"), p.office("minato"), p.office("higashi")
		must(umibe.commands().Grant(ctx, site.Access{Name: "当直", Body: "hama"}, ""))
		must(umibe.commands().AddToken(ctx, "wall"))

		umibe.respond(umibe.receive(written(aidStation, "転院", transfer(patient))), engine.Response{Response: message.Done})
		must(umibe.Write(ctx, engine.Line{From: "消防", Text: "前の災害の記録"}, "", "test"))
		wait(time.Minute)
		umibe.purge(time.Now())

		higashi.open(false)
		umibe.open(true)
		umibe.shake("3999901", "6+")
		report := umibe.receive(written(aidStation, "報告", status+"備考: 橋が落ちた"))
		umibe.post(`{"form": "kochi/1", "fields": {"power_supplied": true}, "from": "hama", "corrects": "` + report.ID.String() + `", "key": "k1"}`)
		umibe.receive(withFiles(aidStation, "2件", "表を送ります", workbook("a.xlsx", "共通様式1", "電気の通常の供給,無"), workbook("b.xlsx", "共通様式6", "品名,数量", "毛布,20")))
		must(umibe.HandOn(ctx, umibe.inbox()[0].ID, engine.Ask, engine.Handover{To: []string{"takasaki", "higashi"}}, "test"))
		umibe.receive(faxed("000-0000-0006", crossed(blankSheet("hama"), noPowerBox, noteBox)))
		umibe.receive(written("stranger@elsewhere.example", "問い合わせ", "どちらの窓口でしょうか"))
		umibe.receive(written(aidStation, "【訓練】報告", status))
		umibe.bounce(p.lastLetter(aidStation), "failed")
		asked := minato.submit(map[string]string{"text": request})
		umibe.respond(asked, engine.Response{Response: message.Accepted, Speaker: engine.Speaker{Person: "当直", Note: "3本なら"}, Items: []engine.Item{{Item: 1, Quantity: new(uint32(3))}}})
		must(umibe.GiveToDesk(ctx, asked.ID, "物資班", "test"))
		moved := minato.submit(map[string]string{"text": transfer(stillWaiting)})
		umibe.respond(moved, engine.Response{Response: message.Declined})
		minato.respond(minato.submit(map[string]string{"text": "誤報です"}), engine.Response{Response: message.Cancelled})
		umibe.post(`{"text": "給水は正午から", "group": "all"}`)
		must(umibe.Write(ctx, engine.Line{From: "消防", To: "umibe", Text: "国道が通行止め", Action: "迂回路を連絡"}, "", "test"))
		must(umibe.Ping(ctx, "radio", "minato", 0))
		wait(40 * time.Minute)

		minato.addPeer("umibe", umibe.rotate(false), false)
		p.setFate(onlyThrough("umibe"))
		higashi.post(`{"text": "中継の連絡", "to": "minato"}`)
		wait(time.Minute)
		p.setFate(lose(func(sending) bool { return true }))
		minato.submit(map[string]string{"text": "伝令で運ぶ連絡"})
		must(umibe.Import(ctx, minato.export("umibe")))
		p.setFate(func(ctx context.Context, s sending) error {
			if s.from == "minato" {
				return channels.Failure(channels.Unreachable, "断線", "cut")
			}
			<-ctx.Done()
			return ctx.Err()
		})
		umibe.post(`{"subject": "送信待ちの連絡", "text": "まだ出ていません", "to": "hama", "priority": "S"}`)
		minato.submit(map[string]string{"text": longText(4000)})
		wait(30 * time.Second)

		must(site.Backup(ctx, umibe.settings(), "testdata/"+*record+".zip", nil))
		want(t, "error", os.WriteFile("testdata/"+*record+".json", append(must(json.MarshalIndent(umibe.contents(), "", " ")), '\n'), 0o644), nil)
	}, "umibe", "minato", "higashi")
}
