package radio

import (
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/width"

	"denrei/codecs/text"
)

const (
	// Our own words stand between these lines, so that neither an echo nor another gateway takes them for a report.
	openingLine = "===== 伝令 Denrei ====="
	closingLine = "===== ここまで END ====="

	rubOut    = 0x7f
	maxReport = 16 << 10
	// A report that nobody ends is taken as it stands after this long.
	abandonedAfter = 2 * time.Minute
	// Two empty lines end one too, unless more follows at once, as it does in pasted text.
	emptyLinesWait = 3 * time.Second
)

var (
	endsReport = regexp.MustCompile(`(?i)^(?:[.。]|以上(?:です)?[。.、]? *(?:どうぞ)?。?|どうぞ。?|nnnn|/ex)$`)
	asksHelp   = regexp.MustCompile(`(?i)^(?:\?|help|ヘルプ)$`)
	// N0HQ DE N0MIN, DE N0MIN, こちらは N0MIN, or N0MIN alone.
	introduction = regexp.MustCompile(`(?i)^(?:(?:\S+ +)?de +(\S+)|こちらは? *([a-z0-9/-]+)|([a-z0-9]{1,2}\d[a-z]{1,4}(?:[-/]\d+)?))(?: *です。?| +k)?$`)
	controlKeys  = strings.NewReplacer("\b", string(rune(rubOut)), "\x00", "\x01")
	cursorKey    = regexp.MustCompile("\x1b(?:\\[[0-9;]*[A-Za-z~]|O[A-Z])")
)

// typed is one report as it was typed.
type typed struct {
	callSign string
	text     string
	help     bool
	// unfinished is true if its writer never ended it.
	unfinished bool
}

// typing gathers keystrokes into reports.
type typing struct {
	line     []byte
	afterCR  bool
	lines    []string
	size     int
	empty    int // lines, at the end
	ours     bool
	shiftJIS *bool // what the latest Japanese line was in
	junk     int   // bytes of lines that were no text
}

func (t *typing) feed(data []byte) (reports []typed) {
	const endOfText, endOfFile = 0x04, 0x1a // Ctrl-D and Ctrl-Z
	for _, b := range data {
		wasCR := t.afterCR
		switch t.afterCR = b == '\r'; {
		case b == '\n' && wasCR, b == 0 && wasCR:
		case b == '\r', b == '\n':
			reports = append(reports, t.endLine()...)
		case b == endOfText, b == endOfFile:
			reports = append(append(reports, t.endLine()...), t.take(false)...)
		case t.size+len(t.line) >= maxReport:
			reports = append(append(reports, t.endLine()...), t.take(true)...)
			fallthrough
		default:
			t.line = append(t.line, b)
		}
	}
	return reports
}

// patience is how long a silence may last before idle is called.
func (t *typing) patience() time.Duration {
	if len(t.line) == 0 && t.empty >= 2 {
		return emptyLinesWait
	}
	return abandonedAfter
}

func (t *typing) idle() []typed {
	unfinished := t.patience() == abandonedAfter
	reports := t.endLine()
	t.ours = false
	return append(reports, t.take(unfinished)...)
}

func (t *typing) endLine() []typed {
	raw := t.line
	t.line = nil
	// No terminal sends UTF-16. The space, and the NULs' going, keep noise from being read as that.
	decoded, clean := text.Decode([]byte(" "+controlKeys.Replace(string(cursorKey.ReplaceAll(raw, nil)))), "")
	line := edit(strings.TrimPrefix(decoded, " "))
	if text.Garbled(line) {
		t.junk += len(raw)
		return t.add("\ufffd") // the gap shows in a report that it falls into
	}
	if clean && len(line) > utf8.RuneCountInString(line) {
		t.shiftJIS = new(!utf8.Valid(raw))
	}
	switch plain := strings.TrimSpace(width.Fold.String(line)); {
	case strings.HasSuffix(plain, openingLine), t.ours:
		t.ours = !strings.HasSuffix(plain, closingLine)
	case endsReport.MatchString(plain):
		return t.take(false)
	case asksHelp.MatchString(plain) && len(t.lines) == 0:
		return []typed{{help: true}}
	default:
		return t.add(line)
	}
	return nil
}

func (t *typing) add(line string) []typed {
	if t.empty++; strings.TrimSpace(line) != "" {
		t.empty = 0
	}
	if len(t.lines) > 0 || t.empty == 0 && line != "\ufffd" {
		t.lines, t.size = append(t.lines, line), t.size+len(line)+1
	}
	if t.size >= maxReport {
		return t.take(true)
	}
	return nil
}

// edit applies backspaces.
func edit(line string) string {
	var kept []rune
	for _, r := range line {
		if r == rubOut {
			kept = kept[:max(len(kept)-1, 0)]
		} else {
			kept = append(kept, r)
		}
	}
	return string(kept)
}

func (t *typing) take(unfinished bool) []typed {
	lines, report := t.lines, typed{unfinished: unfinished}
	t.lines, t.size, t.empty = nil, 0, 0
	if len(lines) > 0 {
		if said := introduction.FindStringSubmatch(strings.TrimSpace(width.Fold.String(lines[0]))); said != nil {
			report.callSign, lines = strings.ToUpper(said[1]+said[2]+said[3]), lines[1:]
		}
	}
	if report.text = strings.TrimSpace(strings.Join(lines, "\n")); report.text == "" {
		return nil
	}
	// What is mostly unreadable, and was never ended, is noise that happened to hold some letters.
	if unfinished && text.Garbled(report.text) {
		t.junk += len(report.text)
		return nil
	}
	return []typed{report}
}
