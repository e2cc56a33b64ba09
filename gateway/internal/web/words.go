package web

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"time"

	"denrei/codecs/message"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

type language string

const (
	japanese language = "ja"
	english  language = "en"
)

func (v visit) language() language {
	if v.cookieValue("denrei-language") == string(english) {
		return english
	}
	return japanese
}

func (v visit) setLanguage() error {
	const year = 365 * 24 * 60 * 60
	v.setCookie("denrei-language", url.QueryEscape(v.FormValue("to")), year)
	v.redirect(local(v.FormValue("back")))
	return nil
}

func (l language) pick(ja, en string) string {
	if l == english {
		return cmp.Or(en, ja)
	}
	return ja
}

func (l language) phrase(p message.Phrase) string { return l.pick(p.JA, p.EN) }

func (l language) span(d time.Duration) string {
	switch minutes := int(d / time.Minute); {
	case minutes < 90:
		return fmt.Sprint(minutes, l.pick("分", " min"))
	case minutes < 48*60:
		return fmt.Sprint(minutes/60, l.pick("時間", " h"))
	default:
		return fmt.Sprint(minutes/(24*60), l.pick("日", " d"))
	}
}

func (l language) left(deadline time.Time) string {
	if time.Until(deadline) < time.Minute {
		return l.pick("まもなく期限", "due now")
	}
	return fmt.Sprintf(l.pick("あと%s", "%s left"), l.span(time.Until(deadline)))
}

func (l language) ago(t time.Time) string {
	if time.Since(t) < time.Minute {
		return l.pick("いま", "just now")
	}
	return fmt.Sprintf(l.pick("%s前", "%s ago"), l.span(time.Since(t)))
}

// tag is a state in words, with a tone that only repeats them.
type tag struct{ Tone, Words string }

// standing is how far a message has come. For a request, what counts is whether the need is met.
func (l language) standing(m view.Message) (tags []tag) {
	tone := map[routing.State]string{routing.Review: "warn", routing.Delivered: "info", routing.Acknowledged: "good", routing.Answered: "good"}[m.State]
	switch {
	case m.Cancelled:
		tags = append(tags, tag{"", l.phrase(message.Cancelled.Phrase())})
	case m.Request != nil && m.State == routing.Acknowledged:
		tags = append(tags, tag{"info", l.pick("了解・回答待ち", "read, not answered")})
	case m.Request == nil || m.State != routing.Answered:
		tags = append(tags, tag{tone, l.phrase(m.State.Phrase())})
	case m.Request.Result == routing.Met:
		tags = append(tags, tag{"good", l.phrase(m.Request.Result.Phrase())})
	case m.Request.Result == routing.Partial:
		tags = append(tags, tag{"info", l.pick("一部応諾", "accepted in part")})
	case m.Request.Result == routing.Open:
		tags = append(tags, tag{"info", l.pick("次へ依頼中", "asking the next")})
	}
	if m.Alarm != nil {
		tags = append(tags, tag{"bad", "⚠ " + l.phrase(m.Alarm.Phrase())})
	}
	if m.NeedsReview && m.State != routing.Review && m.State != routing.Done {
		tags = append(tags, tag{"warn", l.pick("要確認", "check")})
	}
	return tags
}

func (l language) role(h view.Holder) string {
	words := map[string]message.Phrase{
		"copy": {JA: "写し", EN: "copy"}, "escalated": {JA: "期限超過で上申", EN: "escalated"}, "passed": {JA: "回付", EN: "passed on"}, "asked": {JA: "照会", EN: "asked"},
	}
	return l.phrase(words[h.Role])
}

// summary is the few words of a message that a list has room for. It never holds a patient's details.
func (l language) summary(site view.Site, m view.Message) string {
	var parts []string
	f := site.Forms.Find(*cmp.Or(m.Form, new("")))
	switch {
	case m.Call:
		return l.pick("宛先: ", "to ") + site.Directory.NameOf(m.To[0])
	case m.Request != nil && (len(m.Request.Needs) > 1 || len(m.Request.Needs) == 1 && m.Request.Needs[0].Counted):
		for _, need := range m.Request.Needs {
			said := strings.TrimSpace(need.Name + " " + need.Amount(need.Quantity))
			if need.Left > 0 && need.Left < need.Quantity {
				said += fmt.Sprintf(l.pick("（残り %d）", " (%d left)"), need.Left)
			}
			parts = append(parts, said)
		}
	case f != nil:
		var calm []string
		for _, line := range f.Show(f.WithoutPersonal(m.Fields)) {
			if said := l.phrase(line.Label) + ": " + l.pick(line.Value, line.ValueEN); line.Trouble {
				parts = append(parts, "★"+said)
			} else {
				calm = append(calm, said)
			}
		}
		if len(parts) == 0 {
			parts = calm
		}
	case strings.TrimSpace(m.Text) != "":
		parts = []string{m.Text[:min(len(m.Text), 1000)]}
	case len(m.Problems) > 0:
		parts = []string{l.pick(m.Problems[0].Message, m.Problems[0].MessageEN)}
	}
	const most = 90
	runes := []rune(strings.Join(strings.Fields(strings.Join(parts, l.pick("、", ", "))), " "))
	if len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return string(runes)
}

var openedWords = map[string]string{"message": "伝達", "list": "一覧（API）", "attachment": "添付", "sheet": "用紙", "voice": "読み上げ原稿", "original": "原本"}
