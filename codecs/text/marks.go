package text

import (
	"slices"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

var (
	markPattern = pattern.Of(`[【\[(<《「] *(?:訓練|大?至急) *[】\])>》」]`)

	// Taking a real report for a drill is the worse mistake, so 訓練 counts
	// only as a mark, never as a word in a sentence (訓練棟が倒壊).
	drillMark = pattern.Of(`[【\[(<《「] *訓練 *[】\])>》」]|(?:^|[\s*※★:])(?:これは)?訓練(?:です)?(?:$|[\s*※★:。、!・])`)
	notADrill = pattern.Of(`訓練(?:では|じゃ)(?:ありません|ない|なく)|実災害`)
	notUrgent = pattern.Of(`至急(?:では|じゃ)(?:ありません|ない|なく)`)
)

// readMarks looks for 訓練 and 至急 in the subject and the first lines.
func readMarks(reading *Reading, subject string, lines []string) {
	const headLines = 3
	var head []string
	for _, line := range lines {
		if line = strings.TrimSpace(line); line != "" {
			if head = append(head, line); len(head) == headLines {
				break
			}
		}
	}
	marked := drillMark.MatchString(subject) || slices.ContainsFunc(head, drillMark.MatchString)
	reading.Drill = marked && !notADrill.MatchString(subject) && !slices.ContainsFunc(lines, notADrill.MatchString)

	urgentLine := func(line string) bool {
		return strings.Contains(markPattern.FindString(line), "至急") || strings.Trim(line, "大!") == "至急"
	}
	if strings.Contains(notUrgent.ReplaceAllString(subject, ""), "至急") || slices.ContainsFunc(head, urgentLine) {
		reading.Priority = message.S
	}
}
