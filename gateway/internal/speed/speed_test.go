//go:build interop

package speed

import (
	"flag"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"denrei/codecs/mail"
	"denrei/gateway/internal/testbed"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

// Each benchmark does a fixed amount of work, so it is run with -benchtime 1x.
var (
	mailCount = flag.Int("mails", 5000, "how many mails make a round")
	rounds    = flag.Int("rounds", 5, "how many rounds the median is taken of")
	given     = flag.String("binary", "", "a denrei to measure, instead of building one")
)

func binary(b *testing.B) string {
	if *given != "" {
		return *given
	}
	return testbed.Build(b)
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// reportStolen says, when the benchmark ends, how much of the processors' time a virtual machine's host gave to others.
func reportStolen(b *testing.B) {
	ticks := func() (stolen, all float64) {
		stat, err := os.ReadFile("/proc/stat")
		testbed.Check(b, err)
		for _, field := range strings.Fields(string(stat))[1:9] { // the last is steal
			stolen, err = strconv.ParseFloat(field, 64)
			testbed.Check(b, err)
			all += stolen
		}
		return stolen, all
	}
	stolenBefore, allBefore := ticks()
	b.Cleanup(func() {
		stolen, all := ticks()
		b.ReportMetric(100*(stolen-stolenBefore)/(all-allBefore), "%-stolen")
	})
}

// intake is one server's rounds.
type intake struct{ perSecond, cpuEach []float64 }

func (i *intake) round(b *testing.B, server *testbed.Program, address string, mails [][]byte) {
	before := server.CPU()
	took := post(b, address, mails, atOnce)
	i.perSecond = append(i.perSecond, float64(len(mails))/took.Seconds())
	i.cpuEach = append(i.cpuEach, float64((server.CPU()-before).Microseconds())/float64(len(mails)))
}

func (i *intake) report(b *testing.B, name string) {
	b.Logf("%s: %.0f mails a second", name, i.perSecond)
	b.ReportMetric(median(i.perSecond), name+"-mails/s")
	b.ReportMetric(median(i.cpuEach), name+"-cpu-µs/mail")
}

func status(d *testbed.Denrei) view.Status {
	return testbed.Call[view.Status](d, http.MethodGet, "/status", "")
}

type page struct {
	Messages []view.Message `json:"messages"`
	Next     *string        `json:"next"`
}

// checkRouted fails unless so many messages are on their way, and the latest were read in full.
func checkRouted(b *testing.B, d *testbed.Denrei, count int) {
	if sending := status(d).Messages[routing.Sending]; sending != count {
		b.Fatalf("%d messages are on their way, of %d", sending, count)
	}
	for _, m := range testbed.Call[page](d, http.MethodGet, "/messages?limit=100", "").Messages {
		if m.Form == nil || *m.Form != "kochi/1" || len(m.Fields) < 8 || len(m.To) == 0 || m.NeedsReview {
			b.Fatalf("not read and routed: %+v", m)
		}
	}
}

func BenchmarkIntake(b *testing.B) {
	built := binary(b)
	reportStolen(b)
	var postfix, denrei intake
	for round := range *rounds {
		// Each round has new servers, and each stops before the next starts: none works in another's time.
		mails, queue := reports(*mailCount), testbed.StartQueue(b)
		if postfix.round(b, queue.Program, queue.Address, mails); queue.Held() != len(mails) {
			b.Fatalf("round %d: Postfix holds %d mails", round, queue.Held())
		}
		queue.Kill()
		d := testbed.NewDenrei(b, built, b.TempDir(), directory(), settings(silentRelay(b))).Start()
		denrei.round(b, d.Program, d.SMTP, mails)
		d.Kill()
		checkRouted(b, d.Start(), len(mails))
		d.Kill()
	}
	postfix.report(b, "postfix")
	denrei.report(b, "denrei")
	b.ReportMetric(median(denrei.perSecond)/median(postfix.perSecond), "times-postfix")
}

func BenchmarkPostgres(b *testing.B) {
	built, server := binary(b), testbed.StartPostgres(b)
	var denrei intake
	for range *rounds {
		d := testbed.NewDenrei(b, built, b.TempDir(), directory(), "database: "+server.NewDatabase(b)+"\n"+settings(silentRelay(b))).Start()
		denrei.round(b, d.Program, d.SMTP, reports(*mailCount))
		checkRouted(b, d, *mailCount)
		d.Kill()
	}
	denrei.report(b, "denrei")
}

func BenchmarkHandOver(b *testing.B) {
	const interval = time.Second / 200
	mails, number := reports(*mailCount), regexp.MustCompile(`#(\d+)#`)
	type arrival struct {
		at  time.Time
		raw []byte
	}
	var mu sync.Mutex
	var arrivals []arrival
	relay := testbed.StartRelay(b, func(to string, raw []byte) {
		if now := time.Now(); to[0] == 'c' { // the others are confirmations to the hospitals
			mu.Lock()
			defer mu.Unlock()
			arrivals = append(arrivals, arrival{now, raw})
		}
	})
	d := testbed.NewDenrei(b, binary(b), b.TempDir(), directory(), settings(relay)).Start()

	reportStolen(b)
	// Times run from when a mail was due to be sent, so a stall counts against all that it holds up.
	began, before := time.Now().Add(100*time.Millisecond), d.CPU()
	due := func(n int) time.Time { return began.Add(time.Duration(n) * interval) }
	post(b, d.SMTP, mails, func(n int) { time.Sleep(time.Until(due(n))) })
	testbed.Within(b, 10*time.Minute, "all are handed over", func() bool {
		time.Sleep(time.Second)
		return status(d).Channels[0].Queued == 0
	})
	b.ReportMetric(float64((d.CPU()-before).Microseconds())/float64(len(mails)), "cpu-µs/mail")

	mu.Lock()
	defer mu.Unlock()
	waits := make([]time.Duration, len(mails))
	for _, a := range arrivals {
		n, err := strconv.Atoi(number.FindStringSubmatch(mail.Read(a.raw).Text)[1])
		testbed.Check(b, err)
		waits[n] = a.at.Sub(due(n))
	}
	if slices.Sort(waits); len(arrivals) != len(mails) || waits[0] <= 0 {
		b.Fatalf("%d letters came for %d mails", len(arrivals), len(mails))
	}
	for _, percent := range []int{50, 99, 100} {
		b.ReportMetric(waits[(len(waits)*percent+99)/100-1].Seconds()*1000, "p"+strconv.Itoa(percent)+"-ms")
	}
}

func BenchmarkIdle(b *testing.B) {
	const megabyte = 1e6
	d := testbed.NewDenrei(b, binary(b), b.TempDir(), directory(), settings(testbed.StartRelay(b, func(string, []byte) {}))).Start()
	time.Sleep(10 * time.Second)
	b.ReportMetric(float64(d.Resident())/megabyte, "fresh-MB")

	post(b, d.SMTP, reports(*mailCount), atOnce)
	testbed.Within(b, 10*time.Minute, "all are handed over", func() bool {
		time.Sleep(time.Second)
		return status(d).Channels[0].Queued == 0
	})
	time.Sleep(30 * time.Second)
	b.ReportMetric(float64(d.Resident())/megabyte, "after-a-burst-MB")
}
