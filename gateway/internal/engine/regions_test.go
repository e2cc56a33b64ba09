package engine_test

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// bulletin is a fictional earthquake with one intensity in one city.
func bulletin(event, status, info, city, intensity string) []byte {
	now := time.Now().In(message.Japan).Format(time.RFC3339)
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/"><Control><Title>震源・震度に関する情報</Title><DateTime>%[1]s</DateTime><Status>%[3]s</Status></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/"><Title>震源・震度情報</Title><ReportDateTime>%[1]s</ReportDateTime><EventID>%[2]s</EventID><InfoType>%[4]s</InfoType><Serial>1</Serial></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/seismology1/"><Earthquake><OriginTime>%[1]s</OriginTime><Hypocenter><Area><Name>うみべ沖</Name></Area></Hypocenter></Earthquake>
<Intensity><Observation><MaxInt>%[7]s</MaxInt><Pref><Code>%[5]s</Code><MaxInt>%[7]s</MaxInt><Area><Code>900</Code><MaxInt>%[7]s</MaxInt>
<City><Code>%[6]s</Code><MaxInt>%[7]s</MaxInt></City></Area></Pref></Observation></Intensity></Body></Report>`, now, event, status, info, city[:2], city, intensity)
}

func (g *gateway) shake(city, intensity string) view.Bulletin {
	defer wait(0)
	return must(g.Bulletin(g.p.t.Context(), bulletin("1", "通常", "発表", city, intensity)))
}

func (g *gateway) facility(id string, drill bool) picture.Facility {
	wait(0)
	for _, f := range must(g.Picture(g.p.t.Context(), "", drill)).Facilities {
		if f.Body == id {
			return f
		}
	}
	return picture.Facility{}
}

// answer replies to the last letter that an address has had.
func (g *gateway) answer(address, text string) {
	g.p.t.Helper()
	g.reply(g.p.lastLetter(address), address, text)
}

func TestEachRegionFromActivationToAClosedRequest(t *testing.T) {
	for _, c := range []struct {
		region, node, city, below, at string
		facility, status              string
		requester, request            string
		// Each hop is a body and its reply; the last one completes the answer.
		hops   [][2]string
		answer string
	}{
		{
			"tokyo", "to", "1310100", "5+", "6-", "sakura", "様式2-1\n電気の通常の供給: 無", "", "様式4\n必要チーム数: 4班",
			[][2]string{{"asahi", "応諾 1班"}, {"kita", "不可"}, {"to", "応諾 1班"}, {"ishikai", "応諾"}},
			"4班 → あさひ区 1班、都災害対策本部 1班、都医師会 2班",
		},
		{
			"hiroshima", "ken", "3410100", "5+", "6-", "izumi", "緊急時入力\n水の通常の供給: 無", "", "給水要請書\n必要給水量: 12",
			[][2]string{{"suido", "応諾 1: 4"}, {"eisei", "上申"}, {"saitai", "上申"}, {"jieitai", "応諾"}},
			"自衛隊 8",
		},
		{
			"kyoto", "shi", "2610100", "5+", "6+", "takeno", "様式2\n電気の使用状況: 停電中", "aoi", "救護班派遣要請書\n救護班数: 5班",
			[][2]string{{"hinanjo", "上申"}, {"iryo", "照会"}, {"dmat", "応諾 2班"}, {"ishikai", "不可"}, {"fu", "応諾"}},
			"5班 → DMAT活動拠点本部 2班、府保健医療福祉調整本部 3班",
		},
		{
			"hospital", "taisaku", "2310100", "5-", "5+", "east5", "様式4\n建物の損傷: 有", "", "医薬品請求書\n品名,数量\n生理食塩液,30本\n消毒薬,2本",
			[][2]string{{"taisaku", "照会"}, {"yakuzai", "生理食塩液 20本、消毒薬 応諾"}, {"dmat", "応諾"}},
			"生理食塩液 30本 → 薬剤班 20本、県DMAT調整本部 10本",
		},
	} {
		t.Run(c.region, func(t *testing.T) {
			inRegion(t, c.region, func(t *testing.T, p *prefecture) {
				g := p.start(c.node)
				at := func(id string) string { return id + "@" + c.region + ".example" }
				want(t, "below the threshold", g.shake(c.city, c.below).Result, "noted")
				want(t, "at it", g.shake(c.city, c.at).Result, "opened")
				want(t, "before it reports", g.facility(c.facility, false).Condition, picture.Unreported)
				g.answer(at(c.facility), c.status)
				f := g.facility(c.facility, false)
				want(t, "after", fmt.Sprint(f.Condition, f.Called), "needs_supportfalse")

				requester := at(cmp.Or(c.requester, c.facility))
				m := g.receive(written(requester, "要請", c.request))
				for _, hop := range c.hops {
					wait(time.Minute)
					want(t, "who is asked", g.now(m).Request.Waiting[0].Body, hop[0])
					g.answer(at(hop[0]), hop[1])
				}
				has(t, p.lastLetter(requester).Letter.Text, "すべてが応諾されました", c.answer)
				g.answer(requester, "済")
				want(t, "state", g.now(m).State, routing.Done)
				g.story(message.ID{})
			}, c.node)
		})
	}
}

func TestTenCylindersComeFromThreeTiersThoughTheBranchIsCutOffMidway(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq, higashi := p.start("hq"), p.start("higashi")
		want(t, "activation", hq.shake("3920100", "7").Result, "opened")
		want(t, "the branch follows", higashi.Incidents()[0].Name, "うみべ沖 12月21日 10:00の地震")
		hq.answer(hospital, status)
		want(t, "the branch's picture", higashi.facility("minato", false).Condition, picture.NeedsSupport)

		m := hq.receive(written(hospital, "至急 酸素", "共通様式6\n品名,数量\n酸素ボンベ,10本\n"))
		hq.answer(city, "応諾。ただし3本のみ")
		has(t, p.lastLetter(hospital).Letter.Text, "酸素ボンベ 10本 → うみべ市災害対策本部 3本、残り 7本", "残りは東医療支部に依頼中")
		want(t, "at the branch", higashi.now(m).Request.Needs[0].Left, 7)

		p.setFate(func(_ context.Context, s sending) error {
			if s.from == "higashi" || s.Peer == "higashi" {
				return errLost
			}
			return nil
		})
		higashi.respond(m, engine.Response{Response: message.Accepted, Items: []engine.Item{{Item: 1, Quantity: new(uint32(5))}}})
		wait(15 * time.Minute)
		want(t, "headquarters has stepped in", fmt.Sprint(hq.now(m).Request.Waiting), "[{higashi 東医療支部} {hq 県医療本部}]")
		hq = p.start("hq")
		hq.respond(m, engine.Response{Response: message.Accepted, Items: []engine.Item{{Item: 1, Quantity: new(uint32(2))}}})
		want(t, "without the branch", hq.now(m).Request.Result, routing.Partial)

		p.setFate(nil)
		wait(5 * time.Minute)
		for _, g := range []*gateway{hq, higashi} {
			want(t, "at "+g.id, fmt.Sprint(g.now(m).Request.Result, g.now(m).Deadline, g.now(m).Alarm), "met<nil> <nil>")
		}
		complete := p.sends(func(s sending) bool {
			return s.To == hospital && strings.Contains(s.Letter.Text, "すべてが応諾されました")
		})
		want(t, "complete answers", len(complete), 1)
		has(t, complete[0].Letter.Subject+complete[0].Letter.Text, "【応諾】", "10本 → うみべ市災害対策本部 3本、県医療本部 2本、東医療支部 5本\n")
		has(t, p.lastLetter(city).Letter.Text, "東医療支部 5本")

		hq.reply(complete[0], hospital, "済")
		want(t, "at the branch", higashi.now(m).State, routing.Done)
		has(t, fmt.Sprint(must(hq.Table(t.Context(), "requests", "", false)).Rows), "酸素ボンベ 10 10 0 本")
	}, "hq", "higashi")
}

func TestTokyosZoneIsPassedOnceItHasClosedAndAgreementsCopyIt(t *testing.T) {
	inRegion(t, "tokyo", func(t *testing.T, p *prefecture) {
		p.gateways["to"].settings = "agreed: [{from: [かえで台病院], topics: [transfer], to: [asahi-chuo]}]"
		g := p.start("to")
		const patient = `"form": "tokyo/7", "fields": {"patients": [{"triage": "red"}]}`
		send := func(more string) view.Message {
			defer wait(0)
			return must(g.Submit(t.Context(), []byte("{"+patient+", "+more+"}"), "test"))
		}
		m := send(`"from": "kaede"`)
		want(t, "by the agreement", fmt.Sprint(m.To, m.Copies), "[asahi-chuo] [asahi]")
		has(t, p.lastLetter("asahi@tokyo.example").Letter.Subject, "【写し】")

		m = send(`"from": "sakura", "to": "nagisa-shimin"`)
		for _, hop := range []string{"asahi", "kita", "minami"} {
			g.answer(hop+"@tokyo.example", "上申")
		}
		g.answer("nagisa-shimin@tokyo.example", "応諾")
		want(t, "the fifth worked route", g.now(m).Request.Needs[0].Shown, "1. 患者1 → なぎさ市民病院")

		must(g.ChangeIncident(t.Context(), engine.OpenIncident, engine.IncidentOrder{}, "test"))
		wait(0) // or the request may overtake the roll call
		m = g.receive(written("sakura@tokyo.example", "要請", "様式4\n必要チーム数: 1班"))
		toWard := p.lastLetter("asahi@tokyo.example")
		must(g.ChangeIncident(t.Context(), engine.ChangePhase, engine.IncidentOrder{Phase: "亜急性期"}, "test"))
		g.reply(toWard, "asahi@tokyo.example", "不可")
		want(t, "past the zone", g.now(m).Request.Waiting[0].Body, "to")
	}, "to")
}
