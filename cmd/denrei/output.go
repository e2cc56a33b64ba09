package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"denrei/cmd/denrei/internal/client"
	"denrei/codecs/message"
	"denrei/routing"
)

// printable keeps a sender's text from driving the terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r) {
			return '\ufffd'
		}
		return r
	}, s)
}

func (a *app) print(lines ...string) error {
	for _, line := range lines {
		if _, err := io.WriteString(a.stdout, printable(line)+"\n"); err != nil {
			return err
		}
	}
	return nil
}

// show prints the API's JSON as it is with --json, and otherwise in words.
func show[T any](a *app, document json.RawMessage, words func(T) []string) error {
	if a.json {
		var indented bytes.Buffer
		if err := json.Indent(&indented, bytes.TrimSpace(document), "", "  "); err != nil {
			return err
		}
		_, err := fmt.Fprintln(a.stdout, indented.String())
		return err
	}
	var value T
	if err := json.Unmarshal(document, &value); err != nil {
		return err
	}
	return a.print(words(value)...)
}

func clock(t time.Time) string { return t.In(message.Japan).Format("01/02 15:04") }

func headline(m client.Message) string {
	line := fmt.Sprintf("%s  %s  [%s]", m.ID, m.Priority, m.State.Phrase())
	if m.Cancelled {
		line += " [" + message.Cancelled.Phrase().String() + "]"
	} else if m.Request != nil && m.State == routing.Answered && m.Request.Result.Phrase() != m.Alarm.Phrase() {
		line += " [" + m.Request.Result.Phrase().String() + "]"
	}
	if m.Alarm != "" {
		line += " [⚠ " + m.Alarm.Phrase().String() + "]"
	}
	return line + "  " + drillMark(m.Drill) + cmp.Or(m.FromName, "発信元不明") + "  " + m.Title
}

// tally adds up a request's answers, or counts who has responded to an order.
func tally(m client.Message) (lines []string) {
	if m.Group {
		awaited := slices.DeleteFunc(slices.Clone(m.Holders), func(h client.Holder) bool { return h.Acknowledged != nil })
		lines = append(lines, fmt.Sprintf("応答 / Responded: %d / %d", len(m.Holders)-len(awaited), len(m.Holders)))
	}
	if m.Request == nil {
		return lines
	}
	for _, need := range m.Request.Needs {
		lines = append(lines, "  "+need.Shown)
	}
	for _, body := range m.Request.Waiting {
		lines = append(lines, "  依頼中 / Waiting for: "+body.Name)
	}
	return lines
}

func list(page client.Page) []string {
	if len(page.Messages) == 0 {
		return []string{"伝達はありません / no messages"}
	}
	var lines []string
	for _, m := range page.Messages {
		lines = append(lines, clock(m.ReceivedAt)+"  "+headline(m))
	}
	return lines
}

func describe(m client.Message) []string {
	lines := []string{headline(m)}
	if len(m.To) > 0 {
		lines = append(lines, "宛先 / To: "+strings.Join(m.To, ", "))
	}
	if !m.ReportedAt.IsZero() {
		lines = append(lines, "報告日時 / Reported: "+clock(m.ReportedAt))
	}
	if !m.Deadline.IsZero() {
		lines = append(lines, "期限 / Due: "+clock(m.Deadline))
	}
	for _, line := range m.Lines {
		lines = append(lines, map[bool]string{true: "★ ", false: "・ "}[line.Trouble]+line.Label+": "+line.Value)
	}
	for i, file := range m.Attachments {
		line := fmt.Sprintf("添付 / Attachment: %s (%d B)", file.Name, file.Size)
		if file.Pages > 0 {
			line += fmt.Sprintf(" 全 %d ページ / %[1]d pages", file.Pages)
		}
		if slices.Contains(m.Pending, i) {
			line += " 未着。denrei fetch で取り寄せられます / not here yet; denrei fetch asks for it"
		}
		lines = append(lines, line)
	}
	for _, p := range m.Problems {
		lines = append(lines, "要確認 / Check: "+message.Phrase{JA: p.Message, EN: p.MessageEN}.String())
	}
	if by := m.EnteredBy; by != nil {
		lines = append(lines, "代行入力 / Entered by: "+by.Body+" "+by.Person)
	}
	lines = append(lines, tally(m)...)
	for _, h := range m.Holders {
		lines = append(lines, "→ "+h.Name+map[string]string{"copy": "（写し / copy）", "asked": "（照会 / asked）"}[h.Role]+": "+progress(h))
	}
	if m.Suggestion != "" {
		lines = append(lines, "", "OCR の推測（未確認） / A guess by OCR, unconfirmed:", "? "+strings.ReplaceAll(m.Suggestion, "\n", "\n? "))
	}
	if text := strings.TrimSpace(m.Text); text != "" {
		lines = append(lines, "", "| "+strings.ReplaceAll(text, "\n", "\n| "))
	}
	for _, other := range m.More {
		lines = append(append(lines, ""), describe(other)...)
	}
	return lines
}

func progress(h client.Holder) string {
	switch response := cmp.Or(h.Answered, h.Acknowledged); {
	case response != nil:
		return strings.TrimSpace(fmt.Sprintf("%s (%s) %s", response.Response.Phrase(), response.Person, response.Note))
	case h.Partial:
		return "一部のみ到着。氏名や自由記述は回線の復旧待ち / stored in part; names and free text wait for a fit link"
	case h.Stored:
		return "相手が保存、未読 / stored, unread"
	case h.Unreachable:
		return "送る手段なし。口頭か伝令で / no way left; use voice or a runner"
	case h.Taken:
		return "回線が受付 / taken by a channel"
	}
	return "送信待ち / queued"
}

func summarize(s client.Status) []string {
	lines := []string{s.Name + " (" + s.Node + ")"}
	if s.StoreFailure != "" {
		lines = append(lines, "⚠ 保存できません。ディスクを確認してください / nothing can be stored: "+s.StoreFailure)
	}
	if s.DirectoryFailure != "" {
		lines = append(lines, "⚠ 名簿に誤りがあり、前の名簿で動いています / the directory was refused, and the old one is in force:", s.DirectoryFailure)
	}
	for _, incident := range s.Incidents {
		lines = append(lines, incidentLine(incident))
	}
	for i, alarms := range []map[routing.Alarm]int{s.Alarms, s.Drill.Alarms} {
		for _, alarm := range routing.Alarms() {
			if n := alarms[alarm]; n > 0 {
				command := cmp.Or(map[routing.Alarm]string{routing.Unreachable: "tasks", routing.Silent: "tasks"}[alarm], "inbox --alarm")
				lines = append(lines, fmt.Sprintf("⚠ %s%s: %d (denrei %s)", drillMark(i > 0), alarm.Phrase(), n, command))
			}
		}
	}
	if s.Faxes > 0 {
		lines = append(lines, fmt.Sprintf("読み取り待ちの FAX / faxes being decoded: %d", s.Faxes))
	}
	lines = append(lines, "", "伝達 / Messages")
	for _, state := range routing.States() {
		lines = append(lines, fmt.Sprintf("%6d  %s", s.Messages[state], state.Phrase()))
	}
	health := func(h client.Health) string {
		return fmt.Sprintf("[%s] %s～ %s", h.State.Phrase(), clock(h.Since), message.Phrase{JA: h.Reason, EN: h.ReasonEN})
	}
	lines = append(lines, "", "回線 / Channels")
	for _, c := range s.Channels {
		lines = append(lines, fmt.Sprintf("  %s (%s) %s", c.Name, c.Type, health(c.Health)), fmt.Sprintf("    送信待ち / queued: %d", c.Queued))
		for _, u := range c.Usage {
			line := fmt.Sprintf("    %s: %d", u.Resource.Phrase(), u.Used)
			if u.Limit > 0 {
				line += fmt.Sprintf(" (上限 / limit %d)", u.Limit)
			}
			lines = append(lines, line)
		}
		for _, p := range c.Peers {
			lines = append(lines, "    "+p.Name+" "+health(p.Health))
		}
	}
	if len(s.Gateways) > 0 {
		lines = append(lines, "", "他のゲートウェイの回線 / Other gateways' channels")
	}
	for _, g := range s.Gateways {
		lines = append(lines, "  "+g.Name+" ("+clock(g.At)+") "+peerChannels(g))
	}
	return lines
}

func peerChannels(g client.Gateway) string {
	var states []string
	for _, c := range g.Channels {
		states = append(states, fmt.Sprintf("%s [%s]", c.Name, c.State.Phrase()))
	}
	return strings.Join(states, "  ")
}
