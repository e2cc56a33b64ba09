//go:build interop

package paper

import (
	"flag"
	"fmt"
	"image"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
)

var (
	sheetCount = flag.Int("sheets", 20, "how many sheets the benchmark marks and faxes")
	sheetSeed  = flag.Uint64("seed", 1, "the benchmark's seed")
	keepFolder = flag.String("keep", "", "a folder for the faxes that were not read perfectly")
)

// deed is what was done to one item.
type deed struct {
	item    item
	values  []message.Value // of the options marked
	manner  string
	written bool
}

// fillIn leaves 15% of the ticked items untouched and doubles 5%; it writes in
// 40% of the others.
func fillIn(l *layout, pages []*image.Gray, dice *rand.Rand) (deeds []deed) {
	h := &hand{dice: dice, shade: uint8(dice.IntN(70))}
	h.nib = h.between(0.3, 0.9)
	for n, items := range l.pages {
		h.page = pages[n]
		for _, it := range items {
			d := deed{item: it}
			switch luck := dice.IntN(100); {
			case it.role == printed:
				continue
			case it.role == written:
				if d.written = luck < 40; d.written {
					h.write(it.entries[0])
				}
			case luck >= 15 && (it.role == ticked || luck >= 60):
				options, marks := it.entries[0].options, 1
				if luck < 20 {
					marks = 2
				}
				for _, i := range dice.Perm(len(options))[:marks] {
					d.manner = manners[dice.IntN(len(manners))]
					d.values = append(d.values, options[i].value)
					h.mark(options[i], d.manner)
				}
			}
			deeds = append(deeds, d)
		}
	}
	return deeds
}

// outcome names how an item was read. A name that starts with WRONG is an
// error that nobody would be told of.
func (d deed) outcome(r Reading) string {
	flagged := slices.ContainsFunc(r.Problems, func(p message.Problem) bool { return p.Field == d.item.field || p.Field == "" })
	cropped := slices.ContainsFunc(r.Crops, func(c Crop) bool { return c.Field == d.item.field && c.Label == d.item.name })
	got := r.Fields[d.item.field]
	if !flagged && (d.item.role == urgentTick && r.Urgent || d.item.role == drillTick && r.Drill) {
		got = message.Flag(true)
	}
	if d.item.role == written {
		switch {
		case got != nil || d.written && !cropped && !flagged:
			return "WRONG: writing lost"
		case d.written:
			return fmt.Sprint("written box, cropped ", cropped)
		}
		return fmt.Sprint("empty box, cropped ", cropped)
	}
	what := []string{"untouched", "mark", "doubled"}[len(d.values)]
	switch {
	case got == nil && flagged:
		return what + " flagged"
	case got == nil && d.values == nil:
		return "untouched absent"
	case len(d.values) == 1 && got == d.values[0]:
		return "mark read"
	}
	return fmt.Sprintf("WRONG: %s read as %v", what, got)
}

func TestInteropBenchmark(t *testing.T) {
	face, forms := japanese(t), fixture.Forms(t)
	// Form 1 comes most often, as it does in a disaster.
	mix := []int{0, 0, 1, 0, 2, 0, 0, 4, 0, 3, 0, 0, 5, 0, 0, 6, 0, 0, 7, 0}
	stock := map[*form.Form][]*image.Gray{}
	for i := range forms {
		d, err := face.Blank(Blank{Form: &forms[i], Facility: "minato", FacilityName: "みなと病院", To: "架空市", FaxTo: "000-0000-0001"})
		if err != nil {
			t.Fatal(err)
		}
		stock[&forms[i]] = printOut(t, d)
	}

	var mu sync.Mutex
	var times []time.Duration
	tally := map[string]int{}
	sheet := func(t *testing.T, n int) {
		f, dice := &forms[mix[n%len(mix)]], rand.New(rand.NewPCG(*sheetSeed, uint64(n)))
		var pages []*image.Gray
		for _, page := range stock[f] {
			pages = append(pages, &image.Gray{Pix: slices.Clone(page.Pix), Stride: page.Stride, Rect: page.Rect})
		}
		deeds := fillIn(newLayout(f), pages, dice)
		fax := transmit(t, pages, dice, badLine)
		readings, _, took := receive(t, forms, fax)

		mu.Lock()
		defer mu.Unlock()
		times = append(times, took...)
		if len(readings) != 1 || readings[0].Form != f.ID || readings[0].Facility != "minato" {
			tally["sheet not recognised"]++
			readings = []Reading{{Problems: []message.Problem{{}}}}
		}
		for _, d := range deeds {
			outcome := d.outcome(readings[0])
			tally[outcome]++
			if slices.Contains([]string{"mark read", "untouched absent", "doubled flagged", "written box, cropped true", "empty box, cropped false"}, outcome) {
				continue
			}
			t.Logf("sheet %d, %s %s (%s): %s", n, f.ID, d.item.field, d.manner, outcome)
			if *keepFolder != "" {
				if err := os.WriteFile(filepath.Join(*keepFolder, fmt.Sprintf("%d.tif", n)), fax, 0o600); err != nil {
					t.Error(err)
				}
			}
		}
	}
	const workers = 2
	t.Run("sheets", func(t *testing.T) {
		for worker := range workers {
			t.Run(fmt.Sprint(worker), func(t *testing.T) {
				t.Parallel()
				for n := worker; n < *sheetCount; n += workers {
					sheet(t, n)
				}
			})
		}
	})

	for _, outcome := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%6d %s", tally[outcome], outcome)
		if strings.HasPrefix(outcome, "WRONG") {
			t.Error("an error went unflagged")
		}
	}
	if slices.Sort(times); len(times) > 0 {
		t.Logf("%d pages: median %v, slowest %v", len(times), times[len(times)/2], times[len(times)-1])
	}
	if read, flagged := tally["mark read"], tally["mark flagged"]; 100*read < 99*(read+flagged) {
		t.Errorf("only %d of %d marks were read", read, read+flagged)
	}
}
