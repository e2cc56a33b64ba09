package drill

import (
	_ "embed" // the page
	"html/template"
	"io"
	"strconv"
	"strings"

	"denrei/codecs/message"
)

//go:embed page.html
var pageSource string

// figure is a number or a verdict, with its name.
type figure struct {
	Label message.Phrase
	Value string
	Met   bool
}

func grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// clockWords writes seconds in the units that both languages read.
func clockWords(seconds *int) string {
	tenths := func(unit int) string {
		return strings.TrimSuffix(strconv.FormatFloat(float64(*seconds)/float64(unit), 'f', 1, 64), ".0")
	}
	switch {
	case seconds == nil:
		return "—"
	case *seconds < 60:
		return strconv.Itoa(*seconds) + " s"
	case *seconds < 3600:
		return tenths(60) + " min"
	}
	return tenths(3600) + " h"
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 1, 64) + "%" }

func (r *Report) counts() []figure {
	count := func(ja, en string, n int) figure {
		return figure{Label: message.Phrase{JA: ja, EN: en}, Value: grouped(n)}
	}
	return []figure{
		count("発信", "sent", r.Sent), count("経路あり", "reachable", r.Reachable), count("到着", "delivered", r.Delivered),
		count("消失", "lost", r.Lost), count("重複", "duplicated", r.Duplicated),
		count("ゲートウェイに届かず", "never reached a gateway", r.Sent-r.Accepted), count("保持・警報中", "held and alarmed", r.Alarmed),
		count("保持・期限前", "held, not yet overdue", r.Waiting), count("消失のうち庁舎とともに", "of the lost, with their office", r.LostWithOffice),
		count("別のゲートウェイから督促", "also mailed as a reminder by a second gateway", r.Remailed),
		count("メールのみでの到着", "delivered by mail alone", r.MailAlone), count("メールのみの方が早い", "sooner by mail alone", r.SoonerByMail),
	}
}

func (r *Report) verdicts() (all []figure) {
	behind := timing(r.outcomes, message.S).Behind.P95
	for _, t := range r.Targets {
		f := map[string]figure{
			"delivered":  {Label: message.Phrase{JA: "経路のあった伝達の99%以上が到着", EN: "99% of the reachable are delivered"}, Value: percent(float64(r.Delivered) / float64(max(r.Reachable, 1)))},
			"lost":       {Label: message.Phrase{JA: "消失なし", EN: "none is lost"}, Value: grouped(r.Lost)},
			"duplicated": {Label: message.Phrase{JA: "重複表示なし", EN: "none is shown twice"}, Value: grouped(r.Duplicated)},
			"urgent":     {Label: message.Phrase{JA: "優先度 S の95%が最短から5分以内", EN: "95% of priority S within 5 min of the earliest"}, Value: clockWords(behind)},
		}[t.ID]
		f.Met = t.Met
		all = append(all, f)
	}
	return all
}

// Verdict says whether a target was met.
func (f figure) Verdict() message.Phrase {
	if f.Met {
		return message.Phrase{JA: "○ 達成", EN: "met"}
	}
	return message.Phrase{JA: "× 未達", EN: "not met"}
}

// Summary is the counts and the targets, as lines for a terminal.
func (r *Report) Summary() []string {
	lines := []string{strings.TrimSuffix(r.Name.JA+" / "+r.Name.EN, " / ") + " (seed " + strconv.FormatUint(r.Seed, 10) + ")"}
	for _, f := range r.counts() {
		lines = append(lines, f.Label.String()+": "+f.Value)
	}
	for _, f := range r.verdicts() {
		lines = append(lines, f.Verdict().String()+": "+f.Label.String()+": "+f.Value)
	}
	return lines
}

// WriteHTML writes one page that needs nothing else.
func (r *Report) WriteHTML(w io.Writer) error {
	type row struct {
		Label message.Phrase
		Spread
	}
	page, err := template.New("page").Funcs(template.FuncMap{
		"grouped": grouped, "clock": clockWords, "percent": func(share *float64) string { return percent(*share) },
		"rows": func(t Timing) []row {
			return []row{
				{earliestWords, t.Earliest}, {arrivalWords, t.Arrival}, {message.Phrase{JA: "最短からの遅れ", EN: "behind the earliest"}, t.Behind},
				{message.Phrase{JA: "同（期限を待たない場合）", EN: "the same, ignoring deadlines"}, t.BehindAnyone}, {readWords, t.Read}, {mailWords, t.Mail},
			}
		},
		"waits": r.waits,
		"trouble": func(what string) message.Phrase {
			return message.Phrase{EN: what, JA: map[string]string{"lost": "消失", "duplicated": "重複", "undelivered": "未着", "late": "遅延"}[what]}
		},
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, struct {
		*Report
		Figures, Verdicts []figure
		Course            plot
	}{r, r.counts(), r.verdicts(), r.course()})
}
