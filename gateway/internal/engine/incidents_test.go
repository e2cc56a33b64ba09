package engine_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/picture"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

const (
	aidStation   = "hama@umibe.example"
	baseHospital = "saigai@takasaki.example"
)

func (g *gateway) open(drill bool) {
	must(g.ChangeIncident(g.p.t.Context(), engine.OpenIncident, engine.IncidentOrder{Name: "うみべ沖地震", Drill: drill}, "test"))
	wait(0)
}

func (p *prefecture) subjects(to string) (all string) {
	for _, s := range p.letters(to) {
		all += s.Letter.Subject + "\n"
	}
	return all
}

func TestASilentFacilityIsChasedRaisedAndEnteredByProxy(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		hq.receive(written(baseHospital, "報告", "共通様式1\n電気の通常の供給: 有\n"))
		hq.open(false)
		want(t, "one that has reported is not called", strings.Contains(p.subjects(baseHospital), "依頼"), false)
		has(t, p.lastLetter(hospital).Letter.Text, "うみべ沖地震", "機関名: みなと救護病院", "電気の通常の供給")
		hq.answer(hospital, "了解")
		hq.answer(hospital, "変化なし")
		want(t, "neither is a first report", hq.facility("minato", false).Condition, picture.Unreported)

		wait(30 * time.Minute)
		has(t, p.lastLetter(hospital).Letter.Subject, "【督促】状況報告の依頼")
		hq = p.start("hq")
		wait(30 * time.Minute)
		raised := p.sends(func(s sending) bool {
			return s.To == city && strings.Contains(s.Letter.Subject, "【未報告】状況報告の依頼 みなと")
		})
		has(t, raised[0].Letter.Text, "電話か訪問")
		isTask := func(task view.Task) bool { return task.Body == "minato" && task.Errands[0].Silent }
		want(t, "a task", slices.ContainsFunc(must(hq.Tasks(t.Context())), isTask), true)

		hq.reply(raised[0], city, "共通様式1\n機関名: みなと病院\n電気の通常の供給: 無\n")
		want(t, "its reference, where others can read it", strings.Contains(fmt.Sprint(hq.inbox()), raised[0].Reference), false)
		f := hq.facility("minato", false)
		want(t, "entered", fmt.Sprint(f.Condition, *f.EnteredBy, f.Called), "needs_support{umibe "+city+"} false")
		want(t, "a task", slices.ContainsFunc(must(hq.Tasks(t.Context())), isTask), false)
		has(t, hq.story(message.ID{}), "うみべ市災害対策本部（"+city+"）が代行入力")
		has(t, fmt.Sprint(must(hq.Picture(t.Context(), "", false)).Tiers), "{hq 県医療本部 0 1 1 2 ", "{higashi 東医療支部 1 1 1 1 ", "{umibe うみべ市災害対策本部 2 1 0 1 ")

		must(hq.ChangeIncident(t.Context(), engine.CloseIncident, engine.IncidentOrder{}, "test"))
		before := len(p.letters(aidStation))
		wait(24 * time.Hour)
		want(t, "letters after the close", len(p.letters(aidStation)), before)
	}, "hq")
}

func TestAPeriodicReportFallsDueAndUnchangedWillDo(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		hq.open(false)
		hq.answer(aidStation, status)
		hq.answer(hospital, status)
		wait(2*time.Hour + 5*time.Minute)
		hq.receive(written(hospital, "定時", "共通様式3\n累積死亡者数: 0\n"))
		wait(2 * time.Hour)
		want(t, "one that has sent it is not chased", strings.Contains(p.subjects(hospital), "定時報告の依頼"), false)
		has(t, p.subjects(aidStation), "定時報告の依頼")
		hq.receive(written(aidStation, "定時報告", "変化なし"))
		f := hq.facility("hama", false)
		want(t, "confirmed", fmt.Sprint(f.Called, f.Condition, f.AsOf.Equal(time.Now())), "falseneeds_supporttrue")
	}, "hq")
}

func TestThePictureKeepsTheNewestOfEachField(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		report := func(text string, headers ...string) picture.Facility {
			hq.receive(written(hospital, "報告", text, headers...))
			return hq.facility("minato", false)
		}
		f := report("共通様式2\n日時: 2026/12/21 9:00\n電気の使用状況: 発電機使用中\n電気の使用状況 残り: 半日\n")
		want(t, "hours", fmt.Sprint(f.Condition, f.Supplies[0].Aspect, f.Supplies[0].HoursLeft), "needs_supportpower11")
		f = report("共通様式1\n日時: 2026/12/21 9:50\n電気の通常の供給: 有\n")
		want(t, "a newer form 1 ends what form 2 said", fmt.Sprint(f.Condition, f.Supplies), "normal[]")
		f = report("共通様式1\n日時: 2026/12/21 9:30\n電気の通常の供給: 無\n職員の不足: 充足\n")
		want(t, "a late older one only fills gaps", fmt.Sprint(f.Condition, f.Fields["power_supplied"].Value, f.Fields["staff_short"].AsOf.Minute()), "normaltrue 30")
		f = report("共通様式1\n電気の通常の供給: 無\n", "Date: Mon, 21 Dec 2026 09:40:00 +0900")
		want(t, "nor does a mail that sat in a queue", f.Condition, picture.Normal)
		f = report("共通様式1\n機関名: 高崎記念病院\n電気の通常の供給: 無\n")
		want(t, "nor one about another hospital", f.Condition, picture.Normal)

		want(t, "a slip", report("共通様式1\n電気の通常の供給: 無\n").Condition, picture.NeedsSupport)
		hq.answer(hospital, "取消")
		want(t, "cancelled", hq.facility("minato", false).Condition, picture.Normal)
		has(t, fmt.Sprint(must(hq.Table(t.Context(), "emis", "", false)).Rows), "[みなと救護病院 うみべ市災害対策本部 正常 ")
	}, "hq")
}

func TestADrillIsMarkedEverywhereAndNeverCounted(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		result := must(hq.Bulletin(t.Context(), bulletin("1", "訓練", "発表", "3920100", "7")))
		want(t, "a drill", result.Incident.Drill, true)
		hq.answer(hospital, status)
		hq.receive(written(hospital, "【訓練】要請", request))
		wait(2 * time.Hour)
		for _, s := range p.sends(func(sending) bool { return true }) {
			has(t, s.Letter.Subject, "【訓練】")
		}
		want(t, "pictures", fmt.Sprint(hq.facility("minato", true).Condition, " ", hq.facility("minato", false).Condition), "needs_support unreported")
		s := must(hq.Status(t.Context()))
		want(t, "alarms", fmt.Sprint(s.Alarms[routing.Silent], s.Drill.Alarms[routing.Silent]), "0 3")
		for _, name := range []string{"requests", "chronology"} {
			want(t, "the drill in the real "+name, strings.Contains(fmt.Sprint(must(hq.Table(t.Context(), name, "", false)).Rows), "うみべ"), false)
			has(t, fmt.Sprint(must(hq.Table(t.Context(), name, "", true)).Rows[0]), "[【訓練】 ")
		}

		m := hq.receive(written(aidStation, "報告", status))
		want(t, "an unmarked report is real, and flagged", [2]bool{m.Drill, m.NeedsReview}, [2]bool{false, true})
		want(t, "a real earthquake during the drill", hq.shake("3920100", "6-").Result, "opened")
		want(t, "open", len(must(hq.Status(t.Context())).Incidents), 2)
	}, "hq")
}

func TestBulletinsAreActedOnOnceAndOnlyFromAKnownSource(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["hq"].settings = "jma: {from: [feed@jma.example, feed]}"
		hq := p.start("hq")
		give := func(event, status, info, city string) string {
			wait(time.Minute)
			return must(hq.Bulletin(t.Context(), bulletin(event, status, info, city, "7"))).Result
		}
		want(t, "a test", give("1", "試験", "発表", "3920100"), "noted")
		want(t, "elsewhere", give("1", "通常", "発表", "0420100"), "noted")
		m := hq.receive(written("someone@else.example", "地震", string(bulletin("2", "通常", "発表", "3920100", "7"))))
		want(t, "a stranger's", fmt.Sprint(m.State, m.Priority, len(hq.Incidents())), "reviewS0")

		early := bulletin("3", "通常", "発表", "3920100", "7")
		want(t, "a cancellation that comes first", give("3", "通常", "取消", "3920100"), "noted")
		want(t, "then its bulletin", must(hq.Bulletin(t.Context(), early)).Result, "noted")

		hq.receive(written("feed@jma.example", "地震", string(bulletin("4", "通常", "発表", "3920100", "7"))))
		want(t, "a later report on it", give("4", "通常", "発表", "3920100"), "noted")
		want(t, "its cancellation", give("4", "通常", "取消", "3920100"), "closed")

		if err := hq.offer(channels.Inbound{Format: channels.JSON, Sender: "feed", Data: bulletin("5", "通常", "発表", "3920100", "7")}, "broker"); err != nil {
			t.Fatal(err)
		}
		hq.answer(hospital, status)
		want(t, "a cancellation once someone needs help", give("5", "通常", "取消", "3920100"), "review")
		want(t, "a second earthquake", give("6", "通常", "発表", "3920100"), "called")
		want(t, "is called again", hq.facility("minato", false).Called, true)
	}, "hq")
}

func TestRepliesCorrectCancelAndHandOn(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.start("hq")
		first := hq.receive(written(hospital, "要請", request))
		hq.answer(city, "応諾 3箱ほど")
		want(t, "a doubtful answer", fmt.Sprint(hq.inbox()[0].State, hq.now(first).Request.Result), "reviewopen")

		second := hq.reply(p.letters(hospital)[0], hospital, "訂正\n共通様式6\n品名,数量\n酸素ボンベ,15\n")
		want(t, "the first", fmt.Sprint(hq.now(first).Cancelled, *hq.now(first).ReplacedBy == second.ID), "true true")
		has(t, p.subjects(city), "【取消】", "【訂正】")
		toCity := p.sends(func(s sending) bool { return s.To == city && strings.Contains(s.Letter.Subject, "【訂正】") })[0]

		hq.reply(toCity, city, "転送: どこかの病院")
		want(t, "an unknown name", hq.inbox()[0].State, routing.Review)
		hq.reply(toCity, city, "転送: 高崎記念病院\n在庫があるはずです")
		has(t, p.lastLetter(baseHospital).Letter.Text, "うみべ市災害対策本部から回ってきました", "在庫があるはずです")
		must(hq.HandOn(t.Context(), second.ID, engine.Escalate, engine.Handover{}, "test"))
		want(t, "escalated by hand", fmt.Sprint(hq.now(second).Request.Waiting), "[{takasaki 髙﨑記念病院} {higashi 東医療支部}]")

		hq.answer(baseHospital, "応諾")
		hq.answer(branch, "応諾")
		want(t, "alarm", *hq.now(second).Alarm, routing.Doubled)
		has(t, p.lastLetter(hospital).Letter.Subject, "【応諾の重複】")
		_, err := hq.Respond(t.Context(), second.ID, engine.Response{Response: message.Accepted, Items: []engine.Item{{Item: 1, Quantity: new(uint32(16))}}}, "test")
		_, refused := errors.AsType[engine.InvalidError](err)
		want(t, "more than was asked", refused, true)
	}, "hq")
}

func TestReceivingHospitalsAreAskedByTheirRoomAndAnswerPerPatient(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.directory += "nishi,にし総合病院,,base-hospital,higashi,,er@nishi.example,,,,\n"
		hq := p.start("hq")
		hq.receive(written(baseHospital, "報告", "共通様式3\n受け入れ可能数 重症者: 1\n"))
		hq.receive(written("er@nishi.example", "報告", "共通様式3\n受け入れ可能数 重症者: 4\n"))
		m := hq.receive(written(hospital, "転院", "共通様式5\ntag.no,氏名,トリアージ区分\nA-1,甲野一郎,赤\nA-2,乙野二郎,赤\n"))
		hq.answer(city, "不可")
		hq.answer(branch, "照会")
		hq.answer("er@nishi.example", "A-2 受入可")
		has(t, p.lastLetter(baseHospital).Letter.Text, "Asked of you\nA-1\n")
		hq.answer(baseHospital, "応諾")
		has(t, p.lastLetter(hospital).Letter.Text, "1. A-1 → 髙﨑記念病院\n2. A-2 → にし総合病院")
		want(t, "names in the log", strings.Contains(fmt.Sprint(must(hq.Table(t.Context(), "requests", "", false)))+hq.story(m.ID), "甲野"), false)
	}, "hq")
}

func TestAnOrderListsWhoHasAcknowledged(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq, umibe := p.start("hq"), p.start("umibe")
		m := hq.submit(map[string]string{"text": "19時に会議", "group": "all"})
		umibe.respond(m, engine.Response{Response: message.Acknowledged})
		hq.answer(hospital, "了解")
		var awaited []string
		for _, h := range hq.now(m).Holders {
			if h.Awaited {
				awaited = append(awaited, h.Body)
			}
		}
		slices.Sort(awaited)
		want(t, "awaited", fmt.Sprint(awaited), "[chuo hama higashi takasaki]")
	}, "hq", "umibe")
}
