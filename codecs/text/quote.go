package text

import (
	"slices"
	"strings"

	"denrei/codecs/internal/pattern"
)

var (
	// Where a copy of the earlier mail starts when the mailer does not mark it
	// with >. Our own letters open with such a line, for mailers that add none.
	copyStart = pattern.Of(`(?i)^(?:[-_=]{2,} *(?:original message|forwarded message|元のメッセージ|オリジナルメッセージ|返信元メッセージ|転送(?:された)?メッセージ|伝令 Denrei).*|begin forwarded message:|転送されたメッセージ[:：])$`)
	copyRule  = pattern.Of(`^_{20,}$`)
	copyFrom  = pattern.Of(`(?i)^(?:from|差出人|送信者) *[:：]`)
	copyNext  = pattern.Of(`(?i)^(?:sent|date|to|subject|送信日時|日時|日付|宛先|件名) *[:：]`)
	// The line that introduces a quotation.
	attribution = pattern.Of(`(?i)(?:wrote|のメール|書きました|>) *[:：]$`)
	forwarded   = pattern.Of(`(?i)forwarded message|転送(?:された)?メッセージ|^\s*(?:fwd?|転送) *:`)
)

// ourOpening is in the first line of every letter that a gateway writes.
const ourOpening = "伝令 Denrei"

// Fresh returns what the writer typed, without the mail that is quoted in it.
// A text that is nothing but an unmarked copy is a forward, and is kept.
func Fresh(body string) string {
	lines := strings.Split(body, "\n")
	depths := quoteDepths(lines)
	if slices.Max(depths) == 0 {
		return body
	}
	var fresh []string
	for i, depth := range depths {
		if depth == 0 {
			fresh = append(fresh, lines[i])
		}
	}
	return strings.Join(fresh, "\n")
}

// quoteDepths returns, for each line, how many mails back it was written.
func quoteDepths(lines []string) []int {
	depths := make([]int, len(lines))
	copies, typed, inHeader := 0, false, false
	for i, line := range lines {
		trimmed, marks := unquoted(line)
		if marks == 0 && startsCopy(trimmed, lines[i+1:]) {
			if typed && !inHeader {
				copies++
			}
			inHeader = true
		} else if inHeader && trimmed != "" && !strings.ContainsAny(trimmed, ":：") {
			inHeader = false
		}
		if last := lastRune(trimmed); marks == 0 && (last == ':' || last == '：') && attribution.MatchString(trimmed) {
			marks = 1
		}
		depths[i], typed = copies+marks, typed || trimmed != "" && marks == 0
	}
	return depths
}

func startsCopy(line string, below []string) bool {
	if len(line) > 400 || !strings.ContainsRune("-_=bBfF転差送", firstRune(line)) {
		return false
	}
	next := ""
	if len(below) > 0 {
		next = strings.TrimSpace(below[0])
	}
	return copyStart.MatchString(line) || copyRule.MatchString(line) && copyFrom.MatchString(next) || copyFrom.MatchString(line) && copyNext.MatchString(next)
}

// unquoted returns a line without the marks that quote it, and their number.
func unquoted(line string) (words string, marks int) {
	for words = strings.TrimSpace(line); ; marks++ {
		rest, found := cutAnyPrefix(words, ">", "＞")
		if !found {
			return words, marks
		}
		words = strings.TrimSpace(rest)
	}
}

// source is a text cut into lines.
type source struct {
	raw    []string
	depths []int
}

func newSource(body string) source {
	raw := strings.Split(evenLineEnds(body), "\n")
	return source{raw, quoteDepths(raw)}
}

// lines returns the normalized lines that keep chooses. A spreadsheet's quoted
// cell that holds line breaks stays one line.
func (s source) lines(keep func(i int) bool) []line {
	const longestCell = 30
	lines := make([]line, 0, len(s.raw))
	numbers := make([]int, len(s.raw))
	for i := 0; i < len(s.raw); i++ {
		if numbers[i] = i; !keep(i) {
			continue
		}
		words, first := s.raw[i], i
		if s.depths[i] > 0 {
			words, _ = unquoted(words)
		}
		if strings.Count(words, `"`)%2 == 1 && openCell.MatchString(words) {
			below := s.raw[i+1 : min(len(s.raw), i+longestCell)]
			if n := slices.IndexFunc(below, func(l string) bool { return strings.Count(l, `"`)%2 == 1 }); n >= 0 && s.depths[i+1+n] == 0 {
				words += "\n" + strings.Join(below[:n+1], "\n")
				for range n + 1 {
					i++
					numbers[i] = i
				}
			}
		}
		lines = append(lines, line{normalize(words), numbers[first : i+1]})
	}
	return lines
}

var openCell = pattern.Of(`(?:^|[\t,;:] ?)"(?:[^"]|"")*$`)

func (s source) fresh() []line { return s.lines(func(i int) bool { return s.depths[i] == 0 }) }

// text returns the original of those lines.
func (s source) text(lines []line) string {
	var numbers []int
	for _, l := range lines {
		numbers = append(numbers, l.sources...)
	}
	slices.Sort(numbers)
	var b strings.Builder
	for _, i := range slices.Compact(numbers) {
		b.WriteString(s.raw[i] + "\n")
	}
	return strings.TrimSpace(b.String())
}
