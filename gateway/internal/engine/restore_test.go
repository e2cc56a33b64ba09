package engine_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/message"
	site "denrei/gateway"
	"denrei/gateway/internal/engine"
	"denrei/routing"
)

func (o office) backup() string {
	file := filepath.Join(o.p.t.TempDir(), "backup.zip")
	want(o.p.t, "faults", must(site.Backup(o.p.t.Context(), o.settings(), file, nil)).FaultCount, 0)
	return file
}

// replace moves the gateway to a new machine, which has only the backup.
func (o office) replace(file string) office {
	o.stop()
	wait(10 * time.Minute)
	o.folder = o.p.t.TempDir()
	must(site.Restore(o.p.t.Context(), file, o.settings(), false, nil))
	return o.restart()
}

func onlyThrough(relay string) func(context.Context, sending) error {
	return func(_ context.Context, s sending) error {
		if s.from != relay && s.To != relay {
			return &channels.Error{Cause: channels.Unreachable, Err: errors.New("cut")}
		}
		return nil
	}
}

func TestAnAnswerAfterARestoreOutranksTheLostOnes(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe := p.office("minato"), p.office("umibe")
		m := minato.submit(map[string]string{"text": request})
		file := umibe.backup()
		umibe.respond(m, engine.Response{Response: message.Acknowledged})
		umibe.respond(m, engine.Response{Response: message.Accepted})
		receipts := p.sends(func(s sending) bool { return s.To == "umibe" })

		for _, answer := range []message.Response{message.Declined, message.Accepted} { // twice from the one backup
			umibe = umibe.replace(file)
			want(t, "state", umibe.now(m).State, routing.Delivered)
			p.setFate(lose(func(sending) bool { return true }))
			umibe.respond(m, engine.Response{Response: answer})
			for _, s := range receipts { // none of them is for the new answer, so that is sent again
				want(t, "error", umibe.offer(channels.Inbound{Format: channels.Frame, Data: s.Frame}, "broker"), nil)
			}
			p.setFate(nil)
			wait(5 * time.Minute)
			want(t, "the answer that counts", minato.now(m).Holders[0].Answered.Response, answer)
		}
		has(t, umibe.story(message.ID{}), "restored from the backup of 2026-12-21 10:00")
	}, "minato", "umibe")
}

func TestARestoreReusesNoMessageIDAndHonoursNoLostReference(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.office("hq")
		old := hq.receive(written(hospital, "要請", request))
		file := hq.backup()
		wait(3 * time.Hour)
		hq.receive(written(aidStation, "要請", request))
		lost := p.lastLetter(city)

		hq = hq.replace(file)
		fresh := hq.receive(written(aidStation, "要請", request))
		wait(3 * time.Hour)
		hq.reply(lost, city, "応諾")
		want(t, "the state of one in the backup", hq.now(old).State, routing.Delivered)
		want(t, "the state of a new one", hq.now(fresh).State, routing.Delivered)
		has(t, hq.inbox()[0].Text, "応諾")
		seen := map[string]bool{}
		for _, s := range p.sends(func(sending) bool { return true }) {
			id := fmt.Sprint(s.Reference, ".", s.Attempt)
			want(t, "whether "+id+" was used before", seen[id], false)
			seen[id] = true
		}
	}, "hq")
}

func TestAnIncidentsNoticeAfterARestoreHasANewID(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq, higashi := p.office("hq"), p.office("higashi")
		change := func(action engine.IncidentAction, order engine.IncidentOrder) {
			must(hq.ChangeIncident(t.Context(), action, order, "test"))
			wait(time.Minute)
		}
		change(engine.OpenIncident, engine.IncidentOrder{Name: "地震"})
		file := hq.backup()
		change(engine.CloseIncident, engine.IncidentOrder{})
		closing := higashi.inbox()[0].ID
		hq = hq.replace(file)
		change(engine.CloseIncident, engine.IncidentOrder{})
		for _, m := range hq.inbox() {
			want(t, "whether a lost notice's id is used again", m.ID == closing, false)
		}
	}, "hq", "higashi")
}

func TestAnOldBackupUndoesNeitherARotationNorARevocation(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		minato, umibe, higashi := p.office("minato"), p.office("umibe"), p.office("higashi")
		file := minato.backup()
		key := minato.rotate(true)
		umibe.addPeer("minato", key, true)
		want(t, "error", minato.commands().RevokePeer(t.Context(), "higashi"), nil)
		minato.stop()
		want(t, "error", os.Remove(filepath.Join(minato.folder, "directory.csv")), nil)
		has(t, fmt.Sprint(must(site.Restore(t.Context(), file, minato.settings(), true, nil)).Notes), "mend this before starting")
		want(t, "key", must(minato.commands().PublicKey()), key)
		talk(t, minato.restart(), umibe)
		want(t, "secrets shared with the revoked gateway", len(p.host("minato", "broker").Secrets(higashi.id)), 0)
	}, "minato", "umibe", "higashi")
}
