package text

import (
	"strconv"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

var (
	hourRange = pattern.Of(`(\d{1,2})(?::00|時(?:00分)?)? *(?:~|-|ー|から) *(\d{1,2})(?::00|時(?:00分)?)(?:まで)?`)
	duration  = pattern.Of(`^[はが ]*(?:約|およそ|あと|残り)? *(半日|(?:` + numeral + `) *(?:時間|日|週間))(?:間|分)*(以上)?(?:程度|くらい|ぐらい|ほど)?(?:分)?(?:です|あり|あります|もちます|持ちます)?\)?$`)
)

// spellRanges writes each span of hours as the forms do: 8:00~12:00.
func spellRanges(written string) string {
	return hourRange.ReplaceAllStringFunc(written, func(span string) string {
		hours := hourRange.FindStringSubmatch(span)
		end := atoi(hours[2])
		if end == 0 {
			end = 24
		}
		return strconv.Itoa(atoi(hours[1])) + ":00~" + strconv.Itoa(end) + ":00"
	})
}

// readDuration finds the option for 12時間 or 3日分 in a choice of how long something lasts.
func (s *slot) readDuration(written string) message.Value {
	if len(s.Options) == 0 || s.Options[len(s.Options)-1].Hours == nil {
		return nil
	}
	parts := duration.FindStringSubmatch(written)
	if parts == nil {
		return nil
	}
	n, unit, _ := cutNumber(strings.Replace(parts[1], "半日", "12時間", 1))
	hours := n * map[string]float64{"時間": 1, "日": 24, "週間": 7 * 24}[unit]
	for _, option := range s.Options {
		if option.Hours == nil || hours == 0 {
			continue
		}
		if least := float64(*option.Hours); hours == least && parts[2] == "" || hours >= least && strings.HasSuffix(option.Label.JA, "以上") {
			return message.Text(option.ID)
		}
	}
	return nil
}
