package text

import (
	"regexp"
	"strings"
)

var (
	// Where a copy of the earlier mail starts when the mailer does not mark it
	// with >. Our own letters open with such a line, for mailers that add none.
	copyStart = regexp.MustCompile(`(?i)^(?:[-_=]{2,} *(?:original message|元のメッセージ|オリジナルメッセージ|返信元メッセージ|伝令 Denrei).*|_{20,})$`)
	copyFrom  = regexp.MustCompile(`(?i)^(?:from|差出人|送信者) *[:：]`)
	copyNext  = regexp.MustCompile(`(?i)^(?:sent|date|to|送信日時|日時|日付|宛先) *[:：]`)
	// The line that introduces a quotation.
	attribution = regexp.MustCompile(`(?i)(?:wrote|のメール|書きました|>) *[:：]$`)
)

// Fresh returns what the writer typed, without the mail that is quoted in it.
// A text that is nothing but an unmarked copy is a forward, and is kept.
func Fresh(body string) string {
	lines := strings.Split(body, "\n")
	var fresh []string
	typed := false
	for i, line := range lines {
		trimmed := strings.TrimSpace(line)
		startsCopy := copyStart.MatchString(trimmed) ||
			copyFrom.MatchString(trimmed) && i+1 < len(lines) && copyNext.MatchString(strings.TrimSpace(lines[i+1]))
		if startsCopy && typed {
			break
		}
		if strings.HasPrefix(trimmed, ">") || strings.HasPrefix(trimmed, "＞") || strings.HasSuffix(trimmed, ":") && attribution.MatchString(trimmed) {
			continue
		}
		fresh, typed = append(fresh, line), typed || trimmed != ""
	}
	return strings.Join(fresh, "\n")
}
