package scenario

import (
	"io/fs"
	"strings"
	"testing"
	"time"
)

const sound = `length: 3h
region: kochi
directory:
  - {kind: headquarters, count: 1}
  - {kind: municipality, count: 4, under: headquarters}
  - {kind: aid-station, count: 8, under: municipality}
gateways: headquarters
links:
  - {name: mail, type: email, who: all}
traffic:
  - {from: facilities, form: kochi/1}
`

func drawn(file string) (*Disaster, error) {
	s, err := Read([]byte(file), func(string) ([]byte, error) { return nil, fs.ErrNotExist })
	if err != nil {
		return nil, err
	}
	return s.Draw(1)
}

func TestABadScenarioIsRefusedWithItsLine(t *testing.T) {
	for _, c := range [][3]string{
		{"length: 3h", "lasts: 3h", "line 1: lasts: このキーはありません"},
		{"3h", "3", "line 1: length: "},
		{"3h", "400h", "line 1: length: "},
		{"length: 3h\n", "", "length: 必要です"},
		{"region: kochi", "region: atlantis", "line 2: region: "},
		{"count: 8", "count: 1999", "line 6: directory.3.count: 合わせて 2000"},
		{"under: municipality", "under: branch", "line 6: directory.3.under: "},
		{"kind: aid-station", "kind: castle", "line 6: directory.3.kind: "},
		{"gateways: headquarters\n", "", "gateways: ゲートウェイは 1 から"},
		{"type: email", "type: pigeon", "line 9: links.1.type: "},
		{"type: email", "type: email, loss: 20", "line 9: links.1.loss: "},
		{"type: email", "type: email, loss: NaN", "line 9: links.1.loss: "},
		{"type: email", "type: email, bitrate: 0", "line 9: links.1.bitrate: "},
		{"type: email", "type: satellite, hub: municipality", "line 9: links.1.hub: "},
		{"who: all", "who: coast", "line 9: links.1.who: 「coast」"},
		{"who: all", "who: &a [*a]", "line 9: *a: "},
		{"who: all}", "who: all", "line "},
		{"kochi/1", "kochi/99", "line 11: traffic.1.form: "},
		{"kochi/1", "kochi/1, at: 2h..1h", "line 11: traffic.1.at: "},
		{"kochi/1", "kochi/1, count: 50000, every: 1m", "line 11: traffic.1: 伝達は合わせて 50000"},
		{"traffic:", "outages: [{links: fax, who: all}]\ntraffic:", "line 10: outages.1.links: 「fax」"},
		{"traffic:", "length: 4h\ntraffic:", "line 10: length: キーが重複"},
		{sound, "", "空です"},
		{sound, "- 1", "line 1: scenario: "},
		{sound, strings.Repeat("#", mostBytes+1), "256 KiB"},
	} {
		if _, err := drawn(strings.Replace(sound, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.40s: %v, want %s", c[1], err, c[2])
		}
	}
}

func TestAGroupIsDrawnOnceAndTakesThoseBeneath(t *testing.T) {
	d, err := drawn(sound + `groups: {coast: {of: municipality, share: 0.5, beneath: true}}
outages: [{who: coast, from: 10m, for: 5m, every: 1h}]
destroyed: [{who: coast, left: 0s, at: 2h}]`)
	if err != nil {
		t.Fatal(err)
	}
	struck := 0
	for _, site := range d.Sites {
		if site.Gone == Never {
			continue
		}
		struck++
		if out := site.Outages[0]; out.UpAt(72*time.Minute) != 75*time.Minute || !out.Up(80*time.Minute) || out.UpAt(2*time.Hour) != Never {
			t.Errorf("%s: %v", site.ID, out)
		}
	}
	if struck != 6 || len(d.Letters) != 4 {
		t.Fatalf("%d struck, %d letters", struck, len(d.Letters))
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sound)
	f.Fuzz(func(_ *testing.T, file string) { _, _ = drawn(file) })
}
