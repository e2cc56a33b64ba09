package engine_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	site "denrei/gateway"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// The name's pairs of letters stand nowhere else, so they show it in the search index too.
const patient, stillWaiting = "鰐淵鱒彦", "鷺沼鶴代"

func transfer(name string) string {
	return "共通様式5\ntag.no,氏名,年齢,トリアージ区分,症状\nA-1," + name + ",54,赤," + name + "は意識なし\n備考: " + name
}

// traces lists the files of a folder that hold a name, a pair of its letters, or its base64.
func traces(folder, name string) (files []string) {
	signs := []string{base64.StdEncoding.EncodeToString([]byte(name))}
	for letters := []rune(name); len(letters) > 1; letters = letters[1:] {
		signs = append(signs, string(letters[:2]), string(letters[:2])[2:]) // the index shares the start of neighbouring terms
	}
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		if slices.ContainsFunc(signs, func(sign string) bool { return bytes.Contains(content, []byte(sign)) }) {
			files = append(files, entry.Name())
		}
		return err
	})
	return must(files, err)
}

func (o office) closeAll() {
	for _, m := range o.inbox() {
		o.respond(m, engine.Response{Response: message.Done})
	}
}

func (o office) purge(before time.Time) site.Purged {
	t := o.p.t
	t.Helper()
	plan := must(o.commands().PlanPurge(t.Context(), before, nil))
	done := must(o.commands().Purge(t.Context(), before, nil))
	want(t, "what was done, beside the plan", fmt.Sprint(done), fmt.Sprint(plan))
	found := must(o.commands().Verify(t.Context(), "", nil))
	want(t, "faults", fmt.Sprint(found.Faults), "[]")
	return done
}

func (g *gateway) search(words string) []view.Message {
	found, _, err := g.Messages(g.p.t.Context(), store.Filter{Text: words, Limit: 100})
	return must(found, err)
}

func TestAPurgeLeavesNoByteOfAName(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		p.gateways["umibe"].settings = "fax: {ocr: false}\n"
		umibe, minato := p.office("umibe"), p.office("minato")
		umibe.open(false)
		byFrame := minato.submit(map[string]string{"text": transfer(patient), "subject": patient, "key": patient})
		umibe.respond(byFrame, engine.Response{Response: message.Accepted, Speaker: engine.Speaker{Person: patient, Note: patient + "を受け入れます"}})
		minato.respond(byFrame, engine.Response{Response: message.Done, Speaker: engine.Speaker{Note: patient + "到着"}})
		umibe.receive(withFiles(aidStation, patient+"の件", transfer(patient), message.Attachment{Name: patient + ".bin", Data: []byte(strings.Repeat(patient, 9000))}))
		umibe.reply(p.lastLetter(aidStation), aidStation, "了解 "+patient+"の家族に連絡済み")
		report := umibe.receive(written(aidStation, "報告", status+"備考: "+patient+"さんが避難"))
		must(umibe.GiveToDesk(t.Context(), report.ID, patient, "test"))
		umibe.receive(written(aidStation, "要請", "共通様式6\n品名,数量\n"+patient+"さんの薬,10\n"))
		umibe.receive(written("stranger@elsewhere.example", patient, patient+"を探しています"))
		must(umibe.Assign(t.Context(), umibe.inbox()[0].ID, "hama", "test"))
		umibe.receive(mailed("fax@server.example", `Fax received from "000-0000-0006"`, patient, []byte("II*\x00"+patient)))
		umibe.post(`{"text": "` + patient + `から電話", "from": "hama"}`)
		must(umibe.Write(t.Context(), engine.Line{From: patient, To: patient, Text: patient + "来所", Action: patient}, "", "test"))
		wait(time.Minute)
		umibe.closeAll()
		open := umibe.receive(written(aidStation, "転院", transfer(stillWaiting)))
		umibe.respond(open, engine.Response{Response: message.Accepted})
		wait(time.Hour)
		cutoff := time.Now()
		wait(time.Minute)
		recent := umibe.receive(written(aidStation, "報告", "最近の連絡"))
		umibe.respond(recent, engine.Response{Response: message.Done})
		wait(time.Minute)
		want(t, "it is found before", len(umibe.search(patient)) > 4, true)
		before, story, sent := must(umibe.Status(t.Context())).Messages, umibe.story(byFrame.ID), p.sends(func(s sending) bool { return s.Frame != nil })

		must(umibe.commands().PlanPurge(t.Context(), cutoff, nil))
		want(t, "the story after only a plan", umibe.story(byFrame.ID), story)
		noted := must(umibe.commands().Verify(t.Context(), "", nil)).Hash
		done := umibe.purge(cutoff)
		want(t, "files with the name", fmt.Sprint(traces(umibe.data(), patient)), "[]")
		want(t, "files with the name in an open request", fmt.Sprint(traces(umibe.data(), stillWaiting)), "[denrei.db]")
		want(t, "spared", fmt.Sprint(done.Spared), fmt.Sprint([]message.ID{open.ID}))
		want(t, "faults against the earlier hash", must(umibe.commands().Verify(t.Context(), noted, nil)).FaultCount, 0)
		want(t, "counts by state", fmt.Sprint(must(umibe.Status(t.Context())).Messages), fmt.Sprint(before))
		want(t, "a report", fmt.Sprint(umibe.now(report).Fields), "map[power_supplied:false water_supplied:true]")
		want(t, "a transfer", fmt.Sprint(umibe.now(byFrame).Fields), "map[patients:[map[triage:red]]]")
		want(t, "what is recent", umibe.now(recent).Text, "最近の連絡")
		has(t, umibe.story(byFrame.ID), "received from minato by ", `"kind":"accepted"`, store.Erased.EN)
		has(t, umibe.story(message.ID{}), "began to purge", fmt.Sprintf("purged %d messages", done.Messages))
		for _, table := range []string{"chronology", "requests", "emis"} {
			must(umibe.Table(t.Context(), table, "", false))
		}

		story = umibe.story(byFrame.ID) + minato.story(byFrame.ID)
		for _, s := range sent {
			want(t, "error", p.gateways[s.To].offer(channels.Inbound{Format: channels.Frame, Data: s.Frame}, "mail"), nil)
		}
		wait(time.Hour)
		want(t, "the stories after a replay", umibe.story(byFrame.ID)+minato.story(byFrame.ID), story)
		want(t, "files with the name after a replay", fmt.Sprint(traces(umibe.data(), patient)), "[]")
		want(t, "a second purge", umibe.purge(cutoff).Phrase(), site.Purged{}.Phrase())
		want(t, "found by its form", len(umibe.restart().search("重症患者")), 3)
	}, "minato", "umibe")
}

func TestAMailThatAlsoHoldsAnOpenRequestIsKeptUntilThatCloses(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.office("hq")
		raw := withFiles(hospital, "2件", patient, workbook("a.xlsx", "共通様式1", "電気の通常の供給,無"), workbook("b.xlsx", "共通様式6", "品名,数量", "毛布,20"))
		hq.receive(raw)
		request, report := hq.inbox()[0], hq.inbox()[1]
		hq.respond(report, engine.Response{Response: message.Done})
		wait(time.Minute)
		want(t, "messages purged", hq.purge(time.Now()).Messages, 1)
		want(t, "the request's original", string(must(hq.Original(t.Context(), request.ID)).Data), string(raw))

		hq.respond(request, engine.Response{Response: message.Done})
		wait(time.Minute)
		want(t, "originals purged", hq.purge(time.Now()).Originals, 1)
		want(t, "files with the name", fmt.Sprint(traces(hq.data(), patient)), "[]")
		hq.receive(raw)
		want(t, "messages after a repeat", len(hq.inbox()), 2)
	}, "hq")
}

func TestARelayCanCarryAgainWhatItHasPurged(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe, higashi := p.office("minato"), p.office("umibe"), p.office("higashi")
		p.setFate(onlyThrough("higashi"))
		m := minato.submit(map[string]string{"text": status})
		umibe.respond(m, engine.Response{Response: message.Acknowledged})
		want(t, "state", minato.now(m).State, routing.Acknowledged)
		wait(time.Minute)
		higashi.purge(time.Now())
		entrusted := p.sends(func(s sending) bool { return s.from == "minato" && s.To == "higashi" })[0]
		toUmibe := func(s sending) bool { return s.from == "higashi" && s.To == "umibe" }
		first, earlier := p.sends(toUmibe)[0], len(p.sends(toUmibe))
		want(t, "error", higashi.offer(channels.Inbound{Format: channels.Frame, Data: entrusted.Frame}, "mail"), nil)
		want(t, "the same frame is passed on", bytes.Equal(p.sends(toUmibe)[earlier].Frame, first.Frame), true)
	}, "minato", "umibe", "higashi")
}
