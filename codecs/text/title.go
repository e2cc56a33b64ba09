package text

import (
	"strings"

	"denrei/codecs/internal/pattern"
)

const decoration = " \t【】[]<>《》「」『』()■□◆◇●○◎★☆▼*#=-~:,;|・\""

var (
	announcement = pattern.Of(`^(?:です|について|の(?:件|送付|報告|提出|ご?連絡|訂正|修正)(?:です)?|(?:を|で|にて|により)(?:お送り|送り|送付|送信|ご?報告|提出|ご?連絡|要請|お願い|訂正)(?:いたし|致し|し)?ます|します|いたします)(?:。|$|[ 】(])`)
	titleTail    = pattern.Of(`^(?:兼 *応諾連絡書|応諾(?:連絡)?書)`)
	formNumber   = pattern.Of(`様式[ -]*第? *(\d+(?:[-ーの]\d+)?|[一二三四五六七八九]) *号?`)
	hyphens      = strings.NewReplacer("の", "-", "ー", "-")
	subjectLabel = pattern.Of(`(?i)^(?:件名|表題|題名|タイトル|様式名?|書式|subject) *[:\t]`)
)

// spellTitle writes 様式第一号 as 様式1.
func spellTitle(s string) string {
	if !strings.Contains(s, "様式") {
		return s
	}
	return formNumber.ReplaceAllStringFunc(s, func(written string) string {
		number := hyphens.Replace(strings.Trim(written, "様式 -第号"))
		if digit := strings.Index(kanjiDigits, number); digit >= 0 {
			number = "0123456789"[digit/len("一"):][:1]
		}
		return "様式" + number + " "
	})
}

// titleAt returns the form whose name opens s. 様式1 does not open 様式12 or 様式1-3.
func (r *Reader) titleAt(s string) (found *layout, length int) {
	for layouts, n := range r.titles.prefixes(s) {
		if rest := strings.TrimPrefix(s[n:], "-"); !startsWithDigit(rest) || !startsWithDigit(s[n-1:]) {
			// The lexicon skips spaces, but 様式1 2 is not 様式12.
			if !spacedDigits.MatchString(s[:n]) {
				found, length = layouts[0], n
			}
		}
	}
	return found, length
}

var spacedDigits = pattern.Of(`\d +\d`)

// title returns the form that a line announces, and the rest of the line. A
// number decides over a name, since forms 4 and 7 differ only in that.
func (r *Reader) title(line string) (found *layout, rest string) {
	if len(line) > 600 || strings.Count(line, ", ") > 1 { // a paragraph or a table's row
		return nil, line
	}
	words := line
	if strings.Contains(words, "訓練") || strings.Contains(words, "至急") {
		words = markPattern.ReplaceAllString(words, " ")
	}
	words = spellTitle(strings.TrimLeft(words, decoration))
	before := r.beforeTitle(words)
	rest, numbered := strings.TrimLeft(words[before:], decoration), false
	for {
		l, length := r.titleAt(rest)
		if length == 0 {
			break
		}
		if found == nil || !numbered && hasDigit(rest[:length]) {
			found, numbered = l, hasDigit(rest[:length])
		}
		after := rest[length:]
		if rest = strings.TrimLeft(after, decoration); !numbered && strings.HasPrefix(strings.TrimSpace(after), ":") && rest != "" && !found.mentions(rest) {
			return nil, line // 詳細情報: and then a remark
		}
	}
	if found == nil {
		return nil, line
	}
	announced := announcement.FindString(rest)
	if name, _, _ := found.senderIn(rest); isHiragana(firstRune(rest)) && announced == "" && name == "" {
		return nil, line // 様式2は後で送ります only speaks of the form
	}
	rest = strings.Trim(titleTail.ReplaceAllString(rest[len(announced):], ""), " \t■□◆◇●★☆*#=-~:,;|\"")
	if subjectLabel.MatchString(words) {
		return found, rest
	}
	return found, strings.TrimSpace(strings.TrimRight(words[:before], "の ") + " " + rest)
}

// beforeTitle returns the length of the greeting, name or number that stands before a title on its line.
func (r *Reader) beforeTitle(words string) int {
	for at, letter := range opening(words) {
		if !r.titles.mayOpenWith(foldRune(letter)) {
			continue
		}
		if _, length := r.titleAt(words[at:]); length == 0 {
			continue
		}
		before := strings.TrimRight(words[:at], decoration+"の、")
		if before == "" || bulletLength(words) == at {
			return at
		}
		for sentence := range strings.SplitSeq(before, "。") {
			if !isPleasantry(sentence) && !subjectLabel.MatchString(words) && !titleLead.MatchString(sentence) {
				return 0
			}
		}
		return at
	}
	return 0
}

var titleLead = pattern.Of(`^(?:EMIS|\p{Han}{2,3}[都道府県]|別紙|至急|訓練|訂正|修正|再送|第 *\d+ *報|以下|続いて|あわせて|併せて|次に|また|当院)$`)

// titleInSubject returns the form that a subject names anywhere in it.
func (r *Reader) titleInSubject(subject string) *layout {
	subject = spellTitle(subject)
	for at := range subject {
		if l, length := r.titleAt(subject[at:]); length > 0 {
			return l
		}
	}
	return nil
}
