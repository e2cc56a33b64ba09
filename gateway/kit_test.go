package gateway_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/image/font/gofont/goregular"

	"denrei/codecs/paper"
	"denrei/configs"
	"denrei/gateway"
	"denrei/gateway/internal/config"
	"denrei/gateway/internal/kit"
	"denrei/gateway/internal/view"
)

func guideFor(settings, body string) paper.Guide {
	site := must(config.Load(settings))
	return kit.Guide(site, site.Directory.Body(body), time.Now())
}

func TestAKitGivesOnlyTheWaysThatWork(t *testing.T) {
	full := newDaemon(t, "hq", "", `channels:
  mail: {type: email, address: gateway@pref.example, listen: "2525"}
  out: {type: email, address: nobody-reads@pref.example, relay: "smtp://relay.example"}
  terminal: {type: radio, framing: text, port: radio}
  sbd: {type: satellite, mode: sbd-email}
policy: {acknowledge_within: {S: 7m}}
agreed: [{from: [minato], topics: [transfer], to: [takasaki]}]`)
	said := fmt.Sprint(guideFor(full.config, "minato"))
	for _, want := range []string{"gateway@pref.example", "000-0000-0001", "DE N0MIN", "Satellite messenger", "bousai@umibe.example", "N0HIG", "髙﨑記念病院 共通様式5", "within 7 min", "Every 4 h", "within 30 min"} {
		if !strings.Contains(said, want) {
			t.Errorf("no %q in %s", want, said)
		}
	}
	if other := fmt.Sprint(guideFor(full.config, "chuo")); strings.Contains(said, "nobody-reads") || strings.Contains(other, "Radio terminal") || strings.Contains(other, "messenger") {
		t.Error(said, other)
	}
}

func TestAKitsSampleIsReadAsItStands(t *testing.T) {
	for _, region := range configs.Regions() {
		created := must(gateway.Init(t.Context(), t.TempDir(), gateway.Setup{Region: region}))
		g := must(gateway.Load(created.Settings))
		for _, facility := range g.Facilities() {
			sample := ""
			for _, section := range guideFor(created.Settings, facility).Sections {
				sample += section.Sample
			}
			var read view.Message
			check(t, json.Unmarshal(must(g.Parse(t.Context(), "mail.txt", []byte(sample))), &read))
			if read.From == nil || *read.From != facility || len(read.Fields) == 0 || len(read.Fields) != strings.Count(sample, "\n")-2 || len(read.Problems) > 0 {
				t.Errorf("%s\nis read as %+v", sample, read)
			}
		}
	}
}

func TestAKitIsRefusedWithoutAJapaneseFont(t *testing.T) {
	d := newDaemon(t, "hq", "", "fax: {font: latin.ttf}")
	check(t, os.WriteFile(d.folder+"/latin.ttf", goregular.TTF, 0o600))
	for facility, cause := range map[string]string{"minato": "Japanese font", "nobody": "not in the directory"} {
		if _, _, err := d.Kit(facility, nil); err == nil || !strings.Contains(err.Error(), cause) {
			t.Error(err)
		}
	}
}
