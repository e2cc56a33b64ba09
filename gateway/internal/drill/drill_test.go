package drill

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/channels/radio"
	"denrei/channels/satellite"
	"denrei/codecs/message"
	"denrei/configs"
	"denrei/gateway/internal/drill/internal/scenario"
	"denrei/routing"
)

// town is one hospital under one city, under one branch, under headquarters. It writes one message at 10 min.
const town = `
length: 3h
region: kochi
directory:
  - {kind: headquarters, count: 1}
  - {kind: branch, count: 1, under: headquarters}
  - {kind: municipality, count: 1, under: branch}
  - {kind: relief-hospital, count: 1, under: municipality}
traffic:
  - {from: relief-hospital, priority: S, at: 10m}
`

const byMail = "links: [{name: mail, type: email, who: all, delay: 10s}]\n"

func prepare(t *testing.T, file string) *world {
	t.Helper()
	w, err := newWorld([]byte(file), os.ReadFile, 1)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func finish(t *testing.T, w *world) *Report {
	t.Helper()
	if err := w.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return w.report()
}

func (w *world) gatewayOf(id string) *gateway { return w.gateways[w.Site(id).Row] }

func wantUnmet(t *testing.T, r *Report, ids ...string) {
	t.Helper()
	var unmet []string
	for _, target := range r.Targets {
		if !target.Met {
			unmet = append(unmet, target.ID)
		}
	}
	if !slices.Equal(unmet, ids) {
		t.Fatalf("unmet: %q, want %q: %+v", unmet, ids, r.Counts)
	}
}

func TestWithNothingPlantedEveryTargetIsMet(t *testing.T) {
	r := finish(t, prepare(t, town+byMail+"gateways: all"))
	if wantUnmet(t, r); r.Counts != (Counts{Sent: 1, Accepted: 1, Reachable: 1, Delivered: 1, MailAlone: 1}) {
		t.Fatalf("%+v", r.Counts)
	}
}

func TestACopyForInformationIsNoDelivery(t *testing.T) {
	file := strings.Replace(town, "priority: S", "form: kochi/1", 1) + byMail + "gateways: all\noutages: [{who: municipality}]"
	w := prepare(t, file)
	copied := false
	w.at(11*time.Minute, func() {
		copied = w.gatewayOf("branch-1").cases[w.fates[0].ID] != nil && w.gatewayOf("headquarters-1").cases[w.fates[0].ID] != nil
	})
	if r := finish(t, w); !copied || r.Delivered != 1 || *r.Priorities[0].Arrival.P50 < 3600 {
		t.Fatalf("copied: %v; %s", copied, clockWords(r.Priorities[0].Arrival.P50))
	}
}

func TestProgressRunsToTheEnd(t *testing.T) {
	var told []time.Duration
	_, err := Run(t.Context(), []byte(town+byMail+"gateways: all"), nil, 1, func(played, _ time.Duration) { told = append(told, played) })
	if err != nil || len(told) < 2 || !slices.IsSorted(told) || told[len(told)-1] != 3*time.Hour {
		t.Fatal(told, err)
	}
}

func TestAPlantedLossIsCounted(t *testing.T) {
	const cut = town + byMail + "gateways: all\noutages: [{who: relief-hospital, for: 1h}]"
	wantUnmet(t, finish(t, prepare(t, cut)))

	w := prepare(t, cut)
	w.at(20*time.Minute, func() { w.gatewayOf("relief-hospital-1").cases[w.fates[0].ID].Case = routing.Case{} })
	r := finish(t, w)
	if wantUnmet(t, r, "delivered", "lost", "urgent"); r.Lost != 1 || r.LostWithOffice != 0 || r.Troubles[0].What != "lost" {
		t.Fatalf("%+v", r)
	}
}

func TestWhatCannotLeaveIsAlarmedAndIsLostOnlyWithItsOffice(t *testing.T) {
	const cut = town + byMail + "gateways: all\noutages: [{who: relief-hospital}]\n"
	if r := finish(t, prepare(t, cut)); r.Counts != (Counts{Sent: 1, Accepted: 1, Alarmed: 1}) {
		t.Fatalf("%+v", r.Counts)
	}
	if r := finish(t, prepare(t, cut+"destroyed: [{who: relief-hospital, at: 1h}]")); r.Counts != (Counts{Sent: 1, Accepted: 1, Lost: 1, LostWithOffice: 1}) {
		t.Fatalf("%+v", r.Counts)
	}
}

func TestAPlantedDuplicateIsCounted(t *testing.T) {
	for name, c := range map[string]struct{ gateways, forgets string }{"inbox": {"all", "municipality-1"}, "mailbox": {"relief-hospital", "relief-hospital-1"}} {
		t.Run(name, func(t *testing.T) {
			w := prepare(t, town+byMail+"gateways: "+c.gateways)
			w.at(2*time.Hour, func() {
				clear(w.gatewayOf(c.forgets).cases)
				w.gatewayOf("relief-hospital-1").submit(w.fates[0])
			})
			wantUnmet(t, finish(t, w), "duplicated")
		})
	}
}

func TestAPlantedDelayIsCounted(t *testing.T) {
	w := prepare(t, town+byMail+"gateways: relief-hospital")
	p := w.gatewayOf("relief-hospital-1").port("mail")
	carry := p.carry
	p.carry = func(out parcel, done func(routing.Outcome)) func() {
		w.after(6*time.Minute, func() { carry(out, done) })
		return nil
	}
	r := finish(t, w)
	if wantUnmet(t, r, "urgent"); *r.Priorities[0].Behind.P95 != 361 || r.Troubles[0].What != "late" {
		t.Fatalf("%d s behind", *r.Priorities[0].Behind.P95)
	}
}

func TestTheEarliestArrivalAsWorkedOutByHand(t *testing.T) {
	const (
		m      = time.Minute
		byAir  = "gateways: all\nlinks: [{name: air, type: radio, who: all}]\n"
		mailed = "gateways: all\n" + byMail
	)
	for name, c := range map[string]struct {
		rest           string
		earliest, mail time.Duration
	}{
		"a server keeps it":               {mailed + "outages: [{who: relief-hospital, from: 11m}, {who: municipality, for: 15m}]", 15 * m, 15 * m},
		"the branch after a deadline":     {mailed + "outages: [{who: municipality, for: 1h}]", 20 * m, 60 * m},
		"nobody reads in an empty office": {mailed + "destroyed: [{who: [municipality, branch], left: 3m, at: 2h}]", 30 * m, never},
		"radio needs both at once":        {byAir + "outages: [{who: relief-hospital, from: 11m}, {who: {of: all, not: relief-hospital}, for: 15m}]", never, never},
		"a relay holds it":                {byAir + "outages: [{who: relief-hospital, from: 11m}, {who: municipality, for: 15m}]", 15 * m, never},
		"a destroyed relay does not":      {byAir + "outages: [{who: relief-hospital, from: 11m}, {who: municipality, for: 15m}]\ndestroyed: [{who: [branch, headquarters], at: 12m}]", never, never},
		"deadlines start at intake":       {"gateways: headquarters\n" + byMail + "outages: [{who: headquarters, for: 1h}, {who: municipality}]", 70 * m, never},
		"a satellite goes by its hub":     {"gateways: all\nlinks: [{name: sky, type: satellite, hub: headquarters, who: all}]\noutages: [{who: headquarters, for: 40m}]", 40 * m, never},
		"after the end":                   {mailed + "outages: [{who: relief-hospital, for: 4h}]", never, never},
	} {
		w := prepare(t, town+c.rest)
		if o := w.judge(w.fates[0], newOracle(w.Disaster)); o.earliest.Truncate(m) != c.earliest.Truncate(m) || o.mail.Truncate(m) != c.mail.Truncate(m) {
			t.Errorf("%s: earliest %v and by mail %v, want %v and %v", name, o.earliest, o.mail, c.earliest, c.mail)
		}
	}
}

func TestWhatOneFailureCutsOff(t *testing.T) {
	for rest, want := range map[string]string{
		"gateways: headquarters\n" + byMail: "link mail, gateway headquarters-1, ",
		"gateways: all\nlinks: [{name: mail, type: email, who: all}, {name: air, type: radio, who: all}]": "",
		"gateways: all\nlinks: [{name: air, type: radio, per: branch, who: all}]":                         "link air/branch-1, ",
		"gateways: headquarters\nlinks: [{name: air, type: radio, who: all}]":                             "none , ",
	} {
		got := ""
		for _, f := range singleFailures(prepare(t, town+rest+"\ndestroyed: [{who: all, at: 0s}]").Disaster) {
			if got += f.Kind + " " + f.ID + ", "; len(f.CutsOff) != 1 || f.CutsOff[0].ID != "relief-hospital-1" {
				t.Errorf("%+v", f)
			}
		}
		if got != want {
			t.Errorf("%s: %q, want %q", rest, got, want)
		}
	}
}

func small(t *testing.T, seed uint64) *Report {
	t.Helper()
	file, err := os.ReadFile("testdata/small.yaml")
	if err != nil {
		t.Fatal(err)
	}
	r, err := Run(t.Context(), file, nil, seed, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestASeedGivesTheSameBytesAndNothingBeatsTheEarliest(t *testing.T) {
	var outputs [][]byte
	for _, seed := range []uint64{1, 1, 2} {
		r := small(t, seed)
		for _, o := range r.outcomes {
			if o.arrived < o.earliest {
				t.Errorf("%s arrived at %v, before %v", o.ID, o.arrived, o.earliest)
			}
		}
		if r.Delivered == 0 || slices.ContainsFunc(r.Links, func(l LinkUse) bool { return l.Bytes == 0 }) {
			t.Errorf("%+v %+v", r.Counts, r.Links)
		}
		r.Seed = 0
		out, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		outputs = append(outputs, out)
	}
	if !bytes.Equal(outputs[0], outputs[1]) || bytes.Equal(outputs[0], outputs[2]) {
		t.Fatalf("%s", bytes.Join(outputs, []byte("\n")))
	}
}

func TestThePageNeedsNothingElse(t *testing.T) {
	r := small(t, 1)
	r.Name = message.Phrase{JA: "<script>alert(1)</script>"}
	var page strings.Builder
	if err := r.WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`<script|<link|src=|href=|url\(|NaN|Inf|ZgotmplZ`).FindString(page.String()); found != "" || !strings.Contains(page.String(), "<dd>"+grouped(r.Sent)+"</dd>") {
		t.Fatalf("%q in %s", found, &page)
	}
}

func TestADirectoryFileOfEachRegionRuns(t *testing.T) {
	for _, region := range configs.Regions() {
		file := "{length: 2h, region: " + region + ", directory: list.csv, gateways: {of: all, share: 0.5}, traffic: {from: all}, links: [{name: mail, type: email, who: all}, {name: air, type: radio, who: all}]}"
		r, err := Run(t.Context(), []byte(file), func(string) ([]byte, error) { return configs.Example(region), nil }, 1, nil)
		if err != nil || r.Delivered == 0 || r.Lost > 0 {
			t.Errorf("%s: %v %+v", region, err, r)
		}
	}
}

func TestARunCanBeInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, []byte(town+byMail+"gateways: all"), nil, 1, nil); err == nil {
		t.Fatal("it ran")
	}
}

func TestTheProfilesAreTheChannelsOwn(t *testing.T) {
	kiss, err := radio.New(radio.Options{Framing: radio.KISS{}, Bitrate: 9600})
	if err != nil {
		t.Fatal(err)
	}
	for _, bytes := range []int{0, 300, 100_000} {
		if kiss.Airtime(bytes) != kissProfile(9600, 2, 0).Airtime(bytes) || satellite.NewIP(satellite.IPOptions{Bitrate: 9600}).Airtime(bytes) != ipProfile(9600).Airtime(bytes) {
			t.Errorf("%d bytes take another time", bytes)
		}
	}
}

func TestNankaiIsAsLargeAsPromised(t *testing.T) {
	file, _ := configs.Scenario("nankai")
	s, err := scenario.Read(file, nil)
	if err != nil {
		t.Fatal(err)
	}
	d, err := s.Draw(1)
	if err != nil {
		t.Fatal(err)
	}
	if facilities := slices.DeleteFunc(d.Directory.Bodies(), func(b *routing.Body) bool { return !d.Region.IsFacility(b) }); len(facilities) < 300 || len(d.Letters) < 5000 || d.Length < 72*time.Hour {
		t.Fatalf("%d facilities, %d messages, %v", len(facilities), len(d.Letters), d.Length)
	}
}

func BenchmarkNankai(b *testing.B) {
	file, _ := configs.Scenario("nankai")
	for b.Loop() {
		if _, err := Run(b.Context(), file, nil, 1, nil); err != nil {
			b.Fatal(err)
		}
	}
}
