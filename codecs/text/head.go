package text

import (
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// The ids of the items that head any message, which no form's field can have.
const (
	senderID    = ":sender"
	timeID      = ":time"
	dayID       = ":day"
	clockID     = ":clock"
	stampID     = ":stamp"
	priorityID  = ":priority"
	addresseeID = ":addressee"
)

var headItems = []form.Field{
	headItem(senderID, "Sender", "医療機関名 機関名 病院名 施設名 救護所名 発信元 発信元医療機関名 医療機関 報告機関 報告機関名 報告元 要請元 要請機関 要請機関名 発信機関 送信元"),
	headItem(timeID, "Time", "日時 報告日時 発信日時 記入日時 作成日時 要請日時 確認日時 入力日時"),
	headItem(dayID, "Date", "日付 報告日 記入日 年月日 要請日 作成日"),
	headItem(clockID, "Time", "時刻 報告時刻 記入時刻 報告時間 確認時刻 発信時刻"),
	headItem(priorityID, "Priority", "優先度 緊急度 緊急性"),
	headItem(addresseeID, "Addressee", "送信先 宛先 報告先 要請先"),
}

func headItem(id, english, labels string) form.Field {
	names := list(labels)
	return form.Field{ID: id, Type: form.Text, Label: message.Phrase{JA: names[0], EN: english}, Also: names[1:]}
}

func isHeadItem(id string) bool { return strings.HasPrefix(id, ":") }

var stamp = pattern.Of(`^[(【\[ ]*((?:令和|R|本日|午[前後]|\d)[\d\s年月日時分半午前後:./()火水木金土曜-]*?(?:\d:\d\d|時|分|半)) *(現在|時点)?(?:の(?:状況|報告|情報)(?:です|を(?:報告|連絡)します)?)?[)】\] 。]*$`)

// readStamp takes a line that is only a time, such as 12/21 14:00現在.
func (s *sheet) readStamp(words string) bool {
	if !hasDigit(words) || len(words) > 120 {
		return false
	}
	parts := stamp.FindStringSubmatch(words)
	if parts == nil || parts[2] == "" && !strings.ContainsAny(parts[1], "/月.-") || s.occasion != "" || hourRange.MatchString(words) {
		return false
	}
	s.Fields[stampID] = message.Text(parts[1])
	return true
}

// liftHeadItems moves the sender, time and priority out of the fields.
func (s *sheet) liftHeadItems(now time.Time) {
	lift := func(id string) string {
		written, _ := s.Fields[id].(message.Text)
		delete(s.Fields, id)
		return string(written)
	}
	lift(addresseeID)
	if written := lift(senderID); s.Sender == "" {
		s.Sender = senderName(written)
	}
	written, stamped := strings.TrimSpace(lift(dayID)+" "+lift(clockID)), lift(stampID)
	if whole := lift(timeID); whole != "" {
		written = whole
	}
	if strings.ContainsAny(written, "0123456789十正"+kanjiDigits) {
		s.readWhen(written, now)
	} else if at, ok := readTime(stamped, now); ok {
		s.ReportedAt = at
	}
	written = lift(priorityID)
	switch found := priorities.read(written, label{}); found.outcome {
	case read:
		s.Priority = message.Priority(found.value.(message.Text))
	case unreadable:
		s.problem("priority", message.Phrasef("優先度「%s」を読み取れません", "cannot read the priority %q", excerpt(written)))
	}
}

// priorities reads a letter, its word, or a tick among all four as Kyoto's sheet prints them.
var priorities = func() *slot {
	field := &form.Field{Type: form.Choice}
	for _, p := range message.Priorities() {
		option := form.Option{ID: string(p), Label: message.Phrase{JA: string(p) + ":" + p.Phrase().JA}, Also: []string{p.Phrase().JA, string(p) + p.Phrase().JA}}
		if p == message.S {
			option.Also = append(option.Also, "至急", "大至急")
		}
		field.Options = append(field.Options, option)
	}
	return newSlot(field)
}()

func (s *sheet) readWhen(written string, now time.Time) {
	if at, ok := readTime(written, now); ok {
		s.ReportedAt = at
		return
	}
	// Today's date with no time says no more than the time of arrival does.
	day, isDate := readTime(written+" 0:00", now)
	if isToday := isDate && !now.Before(day) && now.Sub(day) < 24*time.Hour; !isToday && s.Form != "" {
		s.problem("reported_at", message.Phrasef("日時「%s」を読み取れません", "cannot read the date and time %q", excerpt(written)))
	}
}
