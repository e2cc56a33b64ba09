package mail

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

var (
	clockTime = pattern.Of(`(午前|午後)? *(\d{1,2}) *[:時] *(\d{1,2})(?: *[:分] *(\d{1,2})(?:\.\d+)?)?[分秒]? *([ap]m\b)?`)
	// The day and the month are told apart only by a month's name or a leading year: 01/02/2026 is not read.
	numericDay = pattern.Of(`(\d{4}) *[-/.年] *(\d{1,2}) *[-/.月] *(\d{1,2})t?`)
	zoneOffset = pattern.Of(`^(?:gmt|utc?|jst)? *([+-])(\d{1,2}?):?(\d\d)?(?:$|\D)`)
	dateWord   = pattern.Of(`[a-z]+|\d+`)

	monthNames = strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec")
	// RFC 5322 §4.3, and our own.
	zoneHours = map[string]int{"jst": 9, "ut": 0, "utc": 0, "gmt": 0, "z": 0, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
)

// number reads digits that a pattern matched; none are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// readDate reads a Date as copiers and scripts write it. With no zone it is Japan's.
func readDate(written string) time.Time {
	const longest = 100
	if t, err := time.Parse("Mon, 2 Jan 2006 15:04:05 -0700", strings.TrimSuffix(written, " (JST)")); err == nil && t.Year() >= 1970 && t.Nanosecond() == 0 {
		if _, offset := t.Zone(); offset == 0 || offset == 9*60*60 { // nearly every mail
			return t.In(time.FixedZone("", offset))
		}
	}
	written = strings.ToLower(foldWidth(decodeRaw(opening(written, longest))))
	at := clockTime.FindStringIndex(written)
	if at == nil {
		return time.Time{}
	}
	clock := clockTime.FindStringSubmatch(written[at[0]:at[1]])
	hour, minute, second := number(clock[2]), number(clock[3]), number(clock[4])
	if half := clock[1] + clock[5]; (half == "pm" || half == "午後") && hour < 12 {
		hour += 12
	} else if half == "am" && hour == 12 {
		hour = 0
	}
	zone, rest := readZone(strings.TrimSpace(written[at[1]:]))
	year, month, day := readDay(written[:at[0]] + " " + rest)
	if zone == nil || year < 1970 || year > 9999 || minute > 59 || second > 60 {
		return time.Time{}
	}
	t := time.Date(year, time.Month(month), day, hour, minute, min(second, 59), 0, zone)
	if int(t.Month()) != month || t.Day() != day { // time.Date carries 30 February over
		return time.Time{}
	}
	return t
}

// readZone reads what follows the time, and returns nil for a zone that it does not know.
func readZone(after string) (zone *time.Location, rest string) {
	if offset := zoneOffset.FindStringSubmatch(after); offset != nil {
		seconds := number(offset[2])*3600 + number(offset[3])*60
		if seconds > 14*3600 || number(offset[3]) > 59 {
			return nil, ""
		} else if offset[1] == "-" {
			seconds = -seconds
		}
		return time.FixedZone("", seconds), after[len(offset[0]):]
	}
	name := dateWord.FindString(after)
	if hours, known := zoneHours[name]; known {
		return time.FixedZone("", hours*3600), after
	} else if name != "" && (number(name) < 1970 || strings.ContainsAny(after[:1], "+-")) { // C's asctime puts the year here
		return nil, ""
	}
	return message.Japan, after
}

func readDay(written string) (year, month, day int) {
	if found := numericDay.FindStringSubmatch(written); found != nil {
		return number(found[1]), number(found[2]), number(found[3])
	}
	var numbers []string
	for _, word := range dateWord.FindAllString(written, -1) {
		if word[0] <= '9' {
			numbers = append(numbers, word)
		} else if month == 0 {
			month = slices.Index(monthNames, opening(word, 3)) + 1
		}
	}
	if month == 0 || len(numbers) < 2 {
		return 0, 0, 0
	}
	switch year = number(numbers[1]); { // RFC 5322 §4.3
	case len(numbers[1]) == 2 && year < 50:
		year += 2000
	case len(numbers[1]) <= 3:
		year += 1900
	}
	return year, month, number(numbers[0])
}
