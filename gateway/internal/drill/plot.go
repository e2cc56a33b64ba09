package drill

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
)

// The plotting area, within the 560 × 300 that page.html gives each plot.
const plotLeft, plotRight, plotTop, plotBottom = 52.0, 536.0, 12.0, 268.0

type plot struct {
	Title  message.Phrase
	Lines  []line
	Across []tick
	Up     []tick
}

// line is told from the others by its dashes and width as well as its colour; Style names them in page.html.
type line struct {
	Label        message.Phrase
	Style, Trace string
}

type tick struct {
	At    string
	Label string
}

func across(share float64) string {
	return strconv.FormatFloat(plotLeft+share*(plotRight-plotLeft), 'f', 1, 64)
}

func up(share float64) string {
	return strconv.FormatFloat(plotBottom-share*(plotBottom-plotTop), 'f', 1, 64)
}

// trace draws how many of some sorted times have passed, out of all, at each point of an axis.
func trace(sorted []time.Duration, all int, axis func(share float64) time.Duration) string {
	const points = 240
	var out strings.Builder
	for i := range points + 1 {
		share := float64(i) / points
		passed, _ := slices.BinarySearch(sorted, axis(share)+1)
		fmt.Fprintf(&out, "%s,%s ", across(share), up(float64(passed)/float64(max(all, 1))))
	}
	return out.String()
}

var (
	earliestWords = message.Phrase{JA: "理論上の最短", EN: "earliest possible"}
	arrivalWords  = message.Phrase{JA: "担当者に到着", EN: "with a responsible person"}
	readWords     = message.Phrase{JA: "了解", EN: "acknowledged"}
	mailWords     = message.Phrase{JA: "メールのみ", EN: "mail alone"}
)

// waits plots the share of one priority's reachable messages against the time since each was written.
func (r *Report) waits(t Timing) plot {
	const shortest = 10 * time.Second
	decades := math.Log(float64(r.length) / float64(shortest))
	axis := func(share float64) time.Duration { return time.Duration(float64(shortest) * math.Exp(share*decades)) }
	draw := func(label message.Phrase, style string, of func(outcome) time.Duration) line {
		return line{label, style, trace(measure(r.outcomes, t.Priority, of), t.Reachable, axis)}
	}
	p := plot{
		Title: message.Phrasef("優先度 %[1]s（%[2]s 通）", "Priority %[1]s, %[2]s messages", string(t.Priority), grouped(t.Reachable)),
		Lines: []line{
			draw(earliestWords, "best", outcome.toEarliest), draw(arrivalWords, "ours", outcome.toArrival),
			draw(readWords, "read", outcome.toRead), draw(mailWords, "mail", outcome.toMail),
		},
	}
	for _, d := range []time.Duration{shortest, time.Minute, 5 * time.Minute, time.Hour, 6 * time.Hour, 24 * time.Hour, 72 * time.Hour} {
		if d <= r.length {
			p.Across = append(p.Across, tick{across(math.Log(float64(d)/float64(shortest)) / decades), clockWords(seconds(d))})
		}
	}
	for percent := 0; percent <= 100; percent += 25 {
		p.Up = append(p.Up, tick{up(float64(percent) / 100), strconv.Itoa(percent) + "%"})
	}
	return p
}

// course plots how many messages had come how far, hour by hour.
func (r *Report) course() plot {
	const steps = 4
	step := int(math.Pow10(len(strconv.Itoa(r.Sent/steps)) - 1))
	most := (r.Sent/steps/step + 1) * step * steps
	draw := func(label message.Phrase, style string, of func(outcome) time.Duration) line {
		var times []time.Duration
		for _, o := range r.outcomes {
			times = append(times, of(o))
		}
		slices.Sort(times)
		return line{label, style, trace(times, most, func(share float64) time.Duration { return time.Duration(share * float64(r.length)) })}
	}
	p := plot{Title: message.Phrase{JA: "発災からの累計", EN: "Messages since the start"}, Lines: []line{
		draw(earliestWords, "best", func(o outcome) time.Duration { return o.earliest }), draw(arrivalWords, "ours", func(o outcome) time.Duration { return o.arrived }),
		draw(message.Phrase{JA: "発信", EN: "sent"}, "read", func(o outcome) time.Duration { return o.At }), draw(mailWords, "mail", func(o outcome) time.Duration { return o.mail }),
	}}
	for i := range steps + 1 {
		share := float64(i) / steps
		p.Across = append(p.Across, tick{across(share), clockWords(seconds(time.Duration(share * float64(r.length))))})
		p.Up = append(p.Up, tick{up(share), grouped(most / steps * i)})
	}
	return p
}
