package text

import (
	"strconv"
	"strings"
	"time"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

var (
	weekday     = pattern.Of(`\((?:[月火水木金土日](?:曜日?|・祝)?|[A-Za-z]{3})\)|[月火水木金土日]曜日?`)
	kanjiNumber = pattern.Of(`[〇零一二三四五六七八九十千]+`)
	datePattern = pattern.Of(`^(?:(令和?|平成|[RrHh])\.? *(\d{1,2}|元) *[年./-] *|(\d{4}) *[年./-] *)?(\d{1,2}) *[月./-] *(\d{1,2}) *日?[ ,T]*(.*)$`)
	yearLast    = pattern.Of(`^(\d{1,2})[./-](\d{1,2})[./-](\d{4})\b`)
	shortYear   = pattern.Of(`^(\d{1,2})(?: *年|[./-]\d{1,2}[./-]\d{1,2}\b)`)
	packed      = pattern.Of(`^(20\d\d)(\d\d)(\d\d)[ T_-]?(\d\d):?(\d\d)(?:\d\d)?$`)
	dayOnly     = pattern.Of(`^(\d{1,2}) *日 *(.*)$`)
	fourDigits  = pattern.Of(`^(\d\d)(\d\d)$`)
	serialDay   = pattern.Of(`^[4-7]\d{4}\.\d+$`)
	dayParts    = strings.NewReplacer("正午", "12:00", "今朝", "午前", "朝", "午前", "夕方", "午後", "の", " ", "\t", " ", "+09:00", "", "+0900", "", "です", "", "。", "")
	timePattern = pattern.Of(`(?i)^(午前|午後|am|pm|夜)? *(\d{1,2}) *(?::(\d{2})(?::(\d{2})(?:\.\d+)?)?|時 *(?:(\d{1,2}) *分? *(?:(\d{1,2}) *秒)?|(半))?) *(am|pm)? *\(?(?:現在|時点|頃|ごろ|JST|発信|作成)?\)?$`)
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
	s, now = respell(strings.TrimSpace(dayParts.Replace(s)), now.In(message.Japan).Year()), now.In(message.Japan)
	if serialDay.MatchString(s) { // a spreadsheet's cell that lost its format
		days, _ := strconv.ParseFloat(s, 64)
		return time.Date(1899, 12, 30, 0, 0, 0, 0, message.Japan).Add(time.Duration(days * float64(24*time.Hour))).Round(time.Minute), true
	}
	date := datePattern.FindStringSubmatch(s)
	if date == nil {
		return readRecentTime(s, now)
	}
	sinceMidnight, ok := readTimeOfDay(date[6])
	month, day := time.Month(atoi(date[4])), atoi(date[5])
	year := atoi(date[3])
	switch strings.ToUpper(date[1]) {
	case "令和", "令", "R":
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

// respell puts the year first. 01/02/2026 could be either month, and stays unreadable.
func respell(s string, year int) string {
	// A short year is of the era or the century, whichever makes it this one.
	if parts := shortYear.FindStringSubmatch(s); parts != nil && (atoi(parts[1]) == year-2018 || atoi(parts[1]) == year%100) {
		return strconv.Itoa(year) + s[len(parts[1]):]
	}
	if parts := yearLast.FindStringSubmatch(s); parts != nil {
		month, day := atoi(parts[1]), atoi(parts[2])
		if max(month, day) > 12 || month == day {
			return parts[3] + "/" + strconv.Itoa(min(month, day)) + "/" + strconv.Itoa(max(month, day)) + s[len(parts[0]):]
		}
	}
	return packed.ReplaceAllString(s, "$1/$2/$3 $4:$5")
}

// readRecentTime reads a time with no month as the latest such time, since a report tells of the past.
func readRecentTime(s string, now time.Time) (time.Time, bool) {
	const longestMonth = 31
	day := time.Date(now.Year(), now.Month(), now.Day(), 0, 0, 0, 0, message.Japan)
	rest, dated := cutAnyPrefix(s, "本日", "今日")
	if after, found := strings.CutPrefix(s, "昨日"); found {
		rest, dated, day = after, true, day.AddDate(0, 0, -1)
	} else if parts := dayOnly.FindStringSubmatch(s); parts != nil {
		for back := 0; day.Day() != atoi(parts[1]); back++ {
			if day = day.AddDate(0, 0, -1); back > longestMonth/2 {
				return time.Time{}, false
			}
		}
		rest, dated = parts[2], true
	}
	sinceMidnight, ok := readTimeOfDay(strings.TrimSpace(rest))
	t := day.Add(sinceMidnight)
	if !dated && t.After(now.Add(time.Hour)) {
		t = t.AddDate(0, 0, -1)
	}
	return t, ok
}

func readTimeOfDay(s string) (time.Duration, bool) {
	parts := timePattern.FindStringSubmatch(fourDigits.ReplaceAllString(s, "$1:$2"))
	if parts == nil {
		return 0, false
	}
	hour, minute, second := atoi(parts[2]), atoi(parts[3]+parts[5]), atoi(parts[4]+parts[6])
	if parts[7] != "" {
		minute = 30
	}
	switch half := strings.ToLower(parts[1] + parts[8]); {
	case half == "夜" && (hour < 6 || hour == 12):
		return 0, false
	case (half == "午後" || half == "pm" || half == "夜") && hour < 12:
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
