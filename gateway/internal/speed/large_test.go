//go:build interop

package speed

import (
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	_ "modernc.org/sqlite"

	"denrei/gateway/internal/testbed"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

var keptSites = flag.String("sites", "", "a folder in which BenchmarkLargeStore keeps its sites, to run it again")

func BenchmarkLargeStore(b *testing.B) {
	built, folder := binary(b), *keptSites
	if folder == "" {
		folder = b.TempDir()
	}
	type site struct {
		*testbed.Denrei
		intake
		name     string
		messages int
		starts   []float64
	}
	sites := []*site{{name: "100k", messages: 100_000}, {name: "1M", messages: 1_000_000}}
	for _, s := range sites {
		s.Denrei = filled(b, built, filepath.Join(folder, strconv.Itoa(s.messages)), s.messages)
	}
	for range *rounds {
		for _, s := range sites {
			s.Set(settings(silentRelay(b)))
			began := time.Now()
			s.Start()
			s.starts = append(s.starts, time.Since(began).Seconds())
			before := status(s.Denrei).Messages
			if before[routing.Sending] < s.messages/10 || before[routing.Sending]+before[routing.Acknowledged] < s.messages {
				b.Fatalf("the site is not full: %v", before)
			}
			s.round(b, s.Program, s.SMTP, reports(*mailCount))
			checkRouted(b, s.Denrei, before[routing.Sending]+*mailCount)
			s.Kill() // so that each start is one after a crash
		}
	}
	for _, s := range sites {
		s.report(b, s.name)
		b.ReportMetric(median(s.starts), s.name+"-start-s")
	}
	b.ReportMetric(100*(1-median(sites[1].perSecond)/median(sites[0].perSecond)), "%-slower")
}

const seedMessages = 1000

// filled returns a stopped site. One message in ten is unacknowledged, and so has a deadline.
func filled(b *testing.B, binary, folder string, messages int) *testbed.Denrei {
	testbed.Check(b, os.MkdirAll(folder, 0o700))
	d := testbed.NewDenrei(b, binary, folder, directory(), settings(testbed.StartRelay(b, func(string, []byte) {})))
	done := filepath.Join(folder, "filled")
	if _, err := os.Stat(done); err == nil {
		return d
	}
	testbed.Check(b, os.RemoveAll(filepath.Join(folder, "data")))
	post(b, d.Start().SMTP, reports(seedMessages), atOnce)
	drained := func() bool { time.Sleep(time.Second); return status(d).Channels[0].Queued == 0 }
	testbed.Within(b, 10*time.Minute, "the letters go out", drained)
	var clerks errgroup.Group
	clerks.SetLimit(connections)
	for query := ""; ; {
		listed := testbed.Call[page](d, http.MethodGet, "/messages?limit=500"+query, "")
		for i, m := range listed.Messages {
			clerks.Go(func() error { return acknowledge(d, m, i%10 > 0) })
		}
		if listed.Next == nil {
			break
		}
		query = "&cursor=" + *listed.Next
	}
	testbed.Check(b, clerks.Wait())
	testbed.Within(b, 10*time.Minute, "the notices go out", drained)
	for range seedMessages / 100 { // each search indexes some more
		testbed.Call[page](d, http.MethodGet, "/messages?limit=1&q=a", "")
	}
	testbed.Check(b, d.End(syscall.SIGTERM))
	testbed.Check(b, multiply(b, filepath.Join(folder, "data", "denrei.db"), messages/seedMessages-1))
	testbed.Check(b, os.WriteFile(done, nil, 0o600))
	return d
}

func acknowledge(d *testbed.Denrei, m view.Message, wanted bool) error {
	if !wanted {
		return nil
	}
	if status, reply := d.Fetch(http.MethodPost, "/api/v1/messages/"+m.ID.String()+"/acknowledge", fmt.Sprintf(`{"body": %q}`, m.To[0])); status != http.StatusOK {
		return errors.New(reply)
	}
	return nil
}

// multiply copies every row of the stored messages under new random ids, which is
// many times quicker than receiving them. The copied lines of the chronology keep their old hashes.
func multiply(b *testing.B, path string, copies int) error {
	db, err := sql.Open("sqlite", "file:"+path+"?_pragma=journal_mode(OFF)&_pragma=synchronous(OFF)&_pragma=cache_size(-1500000)")
	if err != nil {
		return err
	}
	db.SetMaxOpenConns(1)
	_, err = db.ExecContext(b.Context(), `BEGIN;
		CREATE VIRTUAL TABLE temp.terms USING fts5vocab(main, search, instance);
		CREATE TEMP TABLE texts AS SELECT doc, group_concat(term, ' ' ORDER BY "offset") AS pairs FROM terms GROUP BY doc;
		CREATE TEMP TABLE seed_parties AS SELECT * FROM parties;
		CREATE TEMP TABLE twins (was INTEGER PRIMARY KEY, old TEXT, seq INTEGER, new TEXT);
		INSERT INTO twins SELECT seq, id, seq, id FROM messages`)
	for ; copies > 0 && err == nil; copies-- {
		_, err = db.ExecContext(b.Context(), `
		UPDATE twins SET seq = seq + (SELECT MAX(was) FROM twins), new = lower(hex(randomblob(8)));
		INSERT INTO messages (seq, id, received_at, sender, form, likeness, record, searchable)
			SELECT t.seq, new, received_at, sender, form, lower(hex(randomblob(8))), replace(record, old, new), 1 FROM twins t CROSS JOIN messages m ON m.seq = was;
		INSERT INTO cases (id, state, alarm, stalled, due, ledger) SELECT new, state, alarm, stalled, due + t.seq, ledger FROM twins t CROSS JOIN cases ON id = old;
		INSERT INTO originals (id, case_id, format, data) SELECT new, new, format, data FROM twins CROSS JOIN originals ON id = old;
		INSERT INTO reply_references (reference, case_id, body) SELECT hex(randomblob(6)), new, body FROM twins CROSS JOIN reply_references ON case_id = old WHERE true ON CONFLICT DO NOTHING;
		INSERT INTO chronology (at, case_id, kind, from_body, to_body, channel, original, ja, en, hash, salt, message)
			SELECT at, new, kind, from_body, to_body, channel, replace(original, old, new), ja, en, hash, salt, t.seq FROM twins t CROSS JOIN chronology ON message = was;
		INSERT INTO reports (message_id, facility, drill, received_at, report, current, message, outline)
			SELECT new, facility, drill, received_at, replace(report, old, new), 0, t.seq, outline FROM twins t CROSS JOIN reports ON message = was;
		INSERT INTO listing SELECT t.seq, state, alarm, drill, priority, deadline, attention, wanting FROM twins t CROSS JOIN listing l ON l.seq = was;
		INSERT INTO parties SELECT body, t.seq, awaited FROM seed_parties p CROSS JOIN twins t ON p.seq = was;
		INSERT INTO search (rowid, pairs) SELECT seq, pairs FROM texts CROSS JOIN twins ON doc = was`)
	}
	if err == nil {
		_, err = db.ExecContext(b.Context(), "COMMIT")
	}
	return errors.Join(err, db.Close())
}
