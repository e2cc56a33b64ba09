package engine_test

import (
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/codecs/message"
	site "denrei/gateway"
	"denrei/gateway/internal/auth"
	"denrei/gateway/internal/engine"
	"denrei/gateway/internal/store"
	"denrei/routing"
)

// The backups in testdata are named by their last migration, and are never
// changed: data of those versions is in the field. Their keys serve nothing else.

// revive restores a stored backup, and starts its gateway.
func (p *prefecture) revive(id, file string) office {
	o := office{p.gateways[id], p.t.TempDir()}
	want(p.t, "error", os.WriteFile(o.settings(), fmt.Appendf(nil, "node: %s\ndata: %[1]s\n", id), 0o600), nil)
	want(p.t, "faults in the backup", fmt.Sprint(must(site.VerifyBackup(p.t.Context(), file, "", nil)).Faults), "[]")
	must(site.Restore(p.t.Context(), file, o.settings(), false, nil))
	return o
}

func TestDataOfMigration4IsListedSearchedAndChained(t *testing.T) {
	scenario(t, func(t *testing.T, p *prefecture) {
		hq := p.revive("hq", "testdata/0004.zip").restart()
		wait(time.Minute)
		want(t, "messages", len(hq.inbox()), 4)
		want(t, "a report", fmt.Sprint(hq.search("燃料")[0].Fields), "map[note:自家発電の燃料は明朝まで power_supplied:false water_supplied:true]")
		want(t, "a closed message", hq.search("土砂")[0].State, routing.Done)
		want(t, "a drill", hq.search("感度")[0].Drill, true)
		want(t, "by its sender's name", len(hq.search("記念病院 酸素")), 1)
		want(t, "counts", must(hq.Status(t.Context())).Messages[routing.Done], 1)
		has(t, p.subjects(city), "共通様式1")

		found := must(hq.commands().Verify(t.Context(), "", nil))
		want(t, "faults, and the length of the hash", fmt.Sprint(found.Faults, len(found.Hash)), "[] 32")
		wait(48 * time.Hour)
		want(t, "messages purged", hq.purge(time.Now()).Messages, 1)
		want(t, "files with its words", fmt.Sprint(traces(hq.data(), "国道が土砂")), "[]")
	}, "hq")
}

// holds reports whether all that was stored is in what was read, which may have more.
func holds(read, stored any) bool {
	switch stored := stored.(type) {
	case map[string]any:
		members, _ := read.(map[string]any)
		return !slices.ContainsFunc(slices.Collect(maps.Keys(stored)), func(key string) bool { return !holds(members[key], stored[key]) })
	case []any:
		items, _ := read.([]any)
		return slices.EqualFunc(items, stored, holds)
	}
	return reflect.DeepEqual(read, stored)
}

func wantWhole(t *testing.T, read any, stored []byte) {
	t.Helper()
	var got, wanted any
	document := must(json.Marshal(read))
	if json.Unmarshal(document, &got) != nil || json.Unmarshal(stored, &wanted) != nil || !holds(got, wanted) {
		t.Errorf("read   %s\nstored %s", document, stored)
	}
}

// wantNothingDropped decodes each stored document by today's type, and looks for all its members.
func wantNothingDropped(t *testing.T, folder string) {
	db := must(sql.Open("sqlite", filepath.Join(folder, store.Files()[0])))
	defer func() { want(t, "error", db.Close(), nil) }()
	for query, fresh := range map[string]func() any{
		"record FROM messages": func() any { return new(store.Record) }, "ledger FROM cases": func() any { return new(routing.Case) }, "send FROM outbox": func() any { return new(routing.Send) },
		"report FROM reports": func() any { return new(store.Report) }, "record FROM incidents": func() any { return new(store.Incident) },
	} {
		rows, count := must(db.QueryContext(t.Context(), "SELECT "+query)), 0
		for ; rows.Next(); count++ {
			var stored []byte
			read := fresh()
			want(t, "error", rows.Scan(&stored), nil)
			want(t, "error", json.Unmarshal(stored, read), nil)
			wantWhole(t, read, stored)
		}
		want(t, "whether there is a "+query, count > 0 && rows.Err() == nil, true)
	}
}

// contents is what a gateway shows of each message, less the wording, which may change.
func (g *gateway) contents() (all []map[string]any) {
	ctx := g.p.t.Context()
	for _, m := range g.inbox() {
		original, _ := g.Original(ctx, m.ID) // some have none
		sums := []string{fmt.Sprintf("%.8x", sha256.Sum256(original.Data))}
		for i := range m.Attachments {
			file, _ := g.Attachment(ctx, m.ID, i) // some have yet to come
			sums = append(sums, fmt.Sprintf("%s %.8x", file.Name, sha256.Sum256(file.Data)))
		}
		all = append(all, map[string]any{
			"id": m.ID, "form": m.Form, "from": m.From, "to": m.To, "subject": m.Subject, "text": m.Text, "priority": m.Priority, "drill": m.Drill,
			"fields": m.Fields, "state": m.State, "via": m.Via, "problems": len(m.Problems), "files": sums,
		})
	}
	return all
}

func TestStoredDataIsStillReadWholeAndCarriedOn(t *testing.T) {
	listings := must(filepath.Glob("testdata/*.json"))
	want(t, "whether there is stored data", len(listings) > 0, true)
	for _, listing := range listings {
		scenario(t, func(t *testing.T, p *prefecture) {
			umibe := p.revive("umibe", strings.TrimSuffix(listing, "json")+"zip")
			wantNothingDropped(t, umibe.data())
			wantWhole(t, umibe.restart().contents(), must(os.ReadFile(listing)))
			want(t, "keys", len(must(auth.ReadKeys(umibe.data()))), 2)
			want(t, "accounts and tokens", len(must(umibe.commands().Granted(t.Context()))), 2)

			wait(5 * time.Minute)
			queued := func(s sending) bool {
				return s.To == aidStation && strings.Contains(s.Letter.Text, "まだ出ていません")
			}
			want(t, "whether a letter that was queued has gone", len(p.sends(queued)) > 0, true)
			want(t, "what is left of a request", umibe.search("酸素ボンベ")[0].Request.Result, routing.Partial)
			waiting := umibe.search("給水は正午")[0]
			umibe.respond(waiting, engine.Response{Response: message.Done})
			want(t, "state", umibe.now(waiting).State, routing.Done)
			for _, table := range []string{"chronology", "requests", "emis"} {
				want(t, "whether the "+table+" has rows", len(must(umibe.Table(t.Context(), table, "", false)).Rows) > 0, true)
			}
			wait(time.Hour)
			want(t, "faults", fmt.Sprint(must(umibe.commands().Verify(t.Context(), "", nil)).Faults), "[]")
			want(t, "errors in the log", strings.Count(umibe.logged(), `"level":"error"`), 0)
		}, "umibe")
	}
}

func (g *gateway) logged() string {
	g.stop()
	return g.log.String()
}
