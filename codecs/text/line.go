package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

var (
	reportNumber = pattern.Of(`[(【]?第 *([\d一二三四五六七八九十]+) *報[)】]?`)
	// A remark goes on for as long as sentences follow, but not into the farewell.
	isSentence = pattern.Of(`(?:です|ます|ません|ました|ください|。)$`)
	// A heading of the sender's own, such as 昨日の状況: or 【薬剤部】.
	ownHeading = pattern.Of(`^[^。]{1,20}[:】\]]$`)
	answerSign = pattern.Of(`^(?:[→⇒>:・=-]|(?:回答|答え?|A)[:.]|\s)+`)
)

// readLine reads the first line and returns how many lines that took.
func (s *sheet) readLine(lines []string) (used int) {
	line := strings.TrimLeft(strings.TrimRight(lines[0], " "), " \t")
	if line == "" {
		s.aside, s.listing = noAside, false
		return 1
	}
	used, s.asideHere = 1, false
	if name, value, closed := strings.Cut(line, ")"); closed && name != "" && name[0] == '(' && s.layout.wholeLabel(name[1:]) != nil {
		line = "【" + name[1:] + "】" + value
	}
	if len(lines) > 1 && strings.ContainsRune("、・の", lastRune(line)) { // a long label that the mailer wrapped
		whole := line[bulletLength(line):] + strings.TrimSpace(lines[1])
		if _, length := s.layout.labelAt(whole); length > len(line)-bulletLength(line) {
			line, used = whole, 2
		}
	}
	if line = s.cutReportNumber(line); isColumnNames(line) || s.readOccasion(line) {
		return used
	}
	if asked := s.readQuestion(line, lines[used:]); asked > 0 {
		return used - 1 + asked
	}
	if s.listing = s.readList(line); s.listing {
		return used
	}
	for rest := line; rest != ""; rest = strings.TrimLeft(rest, " ") {
		var items []item
		if items, rest = s.parse(rest, make([]item, 0, 2)); len(items) == 0 {
			continue
		}
		if last := &items[len(items)-1]; rest == "" && last.slot != nil && (len(items) == 1 || items[len(items)-2].value == "" && !items[len(items)-2].stray || last.sep == explicit || last.event != "") {
			used += s.readBelow(last, lines[used:])
		}
		s.settle(items)
	}
	return used
}

// cutReportNumber takes 第2報 from a short line such as a title.
func (s *sheet) cutReportNumber(line string) string {
	if len(line) > 120 || !strings.Contains(line, "第") {
		return line
	}
	at := reportNumber.FindStringSubmatchIndex(line)
	if at == nil || isHiragana(firstRune(line[at[1]:])) && !strings.HasPrefix(line[at[1]:], "です") || at[0] > 0 && isHiragana(lastRune(line[:at[0]])) {
		return line
	}
	if meanings := s.layout.labels.whole("第N報"); len(meanings) > 0 && meanings[0].slot != nil && s.occasion == "" {
		s.record(claim{item: item{label: meanings[0], words: line[at[0]:at[1]], sep: explicit}, finding: meanings[0].slot.read(line[at[2]:at[3]], label{})})
	}
	return strings.TrimSpace(line[:at[0]] + strings.TrimPrefix(line[at[1]:], "です"))
}
