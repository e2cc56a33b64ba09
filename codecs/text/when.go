package text

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/message"
)

var (
	weekday     = regexp.MustCompile(`\((?:[月火水木金土日](?:曜日?)?|[A-Za-z]{3})\)`)
	kanjiNumber = regexp.MustCompile(`[〇一二三四五六七八九十]+`)
	datePattern = regexp.MustCompile(`^(?:(令和|平成|[RrHh])\.? *(\d{1,2}|元) *[年./-] *|(\d{4}) *[年./-] *)?(\d{1,2}) *[月./-] *(\d{1,2}) *日?[ ,T]*(.*)$`)
	timePattern = regexp.MustCompile(`(?i)^(午前|午後|am|pm)? *(\d{1,2}) *(?::(\d{2})(?::(\d{2}))?|時 *(?:(\d{1,2}) *分? *(?:(\d{1,2}) *秒)?|(半))?) *(am|pm)? *(?:現在|時点|頃|ごろ|JST)?$`)
)

// readTime reads a date and time of day as Japanese offices write them. A
// missing year or date is the one that puts it nearest to now.
func readTime(s string, now time.Time) (time.Time, bool) {
	if t, err := time.Parse(time.RFC3339, s); err == nil {
		return t.In(message.Japan), true
	}
	s = kanjiNumber.ReplaceAllStringFunc(weekday.ReplaceAllString(s, " "), func(kanji string) string {
		if n, ok := readKanjiNumber(kanji); ok {
			return strconv.Itoa(n)
		}
		return kanji
	})
	s, now = strings.TrimSpace(s), now.In(message.Japan)
	date := datePattern.FindStringSubmatch(s)
	if date == nil {
		sinceMidnight, ok := readTimeOfDay(strings.TrimSpace(strings.TrimPrefix(s, "本日")))
		t := time.Date(now.Year(), now.Month(), now.Day(), 0, 0, 0, 0, message.Japan).Add(sinceMidnight)
		if t.After(now.Add(time.Hour)) { // a report tells of the past
			t = t.AddDate(0, 0, -1)
		}
		return t, ok
	}
	sinceMidnight, ok := readTimeOfDay(date[6])
	month, day := time.Month(atoi(date[4])), atoi(date[5])
	year := atoi(date[3])
	switch strings.ToUpper(date[1]) {
	case "令和", "R":
		year = 2018 + max(atoi(date[2]), 1)
	case "平成", "H":
		year = 1988 + max(atoi(date[2]), 1)
	}
	if year == 0 {
		year = now.Year()
		if gap := int(month) - int(now.Month()); gap > 6 {
			year--
		} else if gap < -6 {
			year++
		}
	}
	midnight := time.Date(year, month, day, 0, 0, 0, 0, message.Japan)
	return midnight.Add(sinceMidnight), ok && midnight.Month() == month && midnight.Day() == day && year >= 1989 && year < 2200
}

func readTimeOfDay(s string) (time.Duration, bool) {
	parts := timePattern.FindStringSubmatch(s)
	if parts == nil {
		return 0, false
	}
	hour, minute, second := atoi(parts[2]), atoi(parts[3]+parts[5]), atoi(parts[4]+parts[6])
	if parts[7] != "" {
		minute = 30
	}
	switch half := strings.ToLower(parts[1] + parts[8]); {
	case (half == "午後" || half == "pm") && hour < 12:
		hour += 12
	case half == "am" && hour == 12:
		hour = 0
	case (half == "午前" || half == "am") && hour >= 12: // 午前12時 is noon to some and midnight to others
		return 0, false
	}
	since := time.Duration(hour)*time.Hour + time.Duration(minute)*time.Minute + time.Duration(second)*time.Second
	return since, minute < 60 && second < 60 && since <= 24*time.Hour
}

// atoi reads digits that a pattern has matched; an absent group is 0.
func atoi(s string) int {
	n, _ := strconv.Atoi(s)
	return n
}
