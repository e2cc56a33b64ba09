package text

import (
	"slices"
	"strings"
	"unicode/utf8"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

const (
	checks     = "☑☒✓✔✅"
	circles    = "○◯〇⭕"
	crosses    = "×✕✖❌"
	ticks      = checks + circles + "■●◉◎"
	emptyBoxes = "□☐"
	dividers   = "・/、,"
)

var typedBoxes = pattern.NewReplacer(
	" or ", "/", "または", "/", "又は", "/",
	"[x]", "☑", "[X]", "☑", "[*]", "☑", "[v]", "☑", "[レ]", "☑", "(レ)", "☑", "[✓]", "☑", "(✓)", "☑", "[■]", "☑", "[●]", "☑", "(●)", "☑",
	"[○]", "☑", "(○)", "☑", "[〇]", "☑", "(〇)", "☑", "(◯)", "☑", "【○】", "☑", "□レ", "☑", "□✓", "☑", "[ ]", "□", "[]", "□", "( )", "□", "()", "□", "【 】", "□")

// choice is one of the answers that a value lists, and the mark that goes with it.
type choice struct {
	spelled   string
	from, to  int
	mark      rune
	bare      bool
	printed   bool
	bracketed bool
}

type mark struct {
	sign     rune
	from, to int
	before   int // the choice that follows it
}

// readTicks returns the words that the marks choose out of a list of answers,
// or written itself if it is no such list.
func (s *slot) readTicks(written string, under label) (chosen string, result outcome) {
	if sign := strings.Trim(written, "() "); isSign(sign, circles+crosses+"◎x") {
		return s.readSign(sign, under)
	}
	if sign, remark, found := strings.Cut(written, "("); found && isSign(strings.TrimSpace(sign), crosses) {
		chosen, result = s.readSign(strings.TrimSpace(sign), under)
		return chosen + "(" + remark, result
	}
	if sign, other, found := strings.Cut(written, "、"); found && isSign(sign, circles+crosses) && s.isOtherMatter(other) { // 水道○、ガス×
		return s.readSign(sign, under)
	}
	written = typedBoxes.Replace(written)
	choices, marks, tail := s.listed(written)
	if len(marks) == 0 {
		return s.readUnmarked(written, choices)
	}
	if len(choices) == 0 && tail == "" && len(marks) == 1 { // one box after the label
		if strings.ContainsRune(emptyBoxes, marks[0].sign) {
			return "", blank
		}
		if strings.ContainsRune(checks, marks[0].sign) && under.sense != subject {
			return "有", read
		}
	}
	if len(choices) == 0 || !attach(written, choices, marks) {
		return "", unreadable
	}
	has := func(signs string) bool {
		return slices.ContainsFunc(choices, func(c choice) bool { return c.mark != 0 && strings.ContainsRune(signs, c.mark) })
	}
	empty := emptyBoxes
	switch {
	case has("●◉◎" + checks), len(choices) > 1 && !slices.ContainsFunc(choices, func(c choice) bool { return !strings.ContainsRune(circles, c.mark) }):
		empty += circles // beside a filled circle, or on every answer, an open one is an empty button
	case has(circles):
		empty += crosses
	case has(crosses):
		return "", unreadable // it may choose or strike out
	}
	var picked []string
	for _, c := range choices {
		if c.mark != 0 && !strings.ContainsRune(empty, c.mark) {
			picked = append(picked, c.spelled)
		}
	}
	switch {
	case len(picked) > 0:
		return strings.Join(append(picked, tail), "、"), read
	case tail != "" || slices.ContainsFunc(choices, func(c choice) bool { return c.mark == 0 }):
		return "", unreadable
	}
	return "", blank
}

// readSign reads a lone ○ or ×. After 倒壊 either could mean "yes" or "bad".
func (s *slot) readSign(sign string, under label) (string, outcome) {
	switch {
	case s.good == nil, under.event != "", s.good == message.Flag(false) && under.sense != subject:
		return "", unreadable
	case isSign(sign, circles+"◎"):
		return "正常", read
	}
	return "正常ではない", read
}

// listed cuts a value into answers and marks, as far as it is made of those.
func (s *slot) listed(written string) (choices []choice, marks []mark, tail string) {
	at := 0
	for at < len(written) && len(choices)+len(marks) <= 2*len(s.Options)+maxPhrases {
		r, size := utf8.DecodeRuneInString(written[at:])
		var c choice
		length := 0
		for words, n := range s.words().prefixes(written[at:]) {
			second := s.words().whole(strings.TrimLeft(written[at+length:at+n], "/"))
			if twoAnswers := c.printed && len(second) > 0 && second[0].printed && written[at+length] != '('; words[0].printed || !twoAnswers { // A重油・LSA
				c.printed, length = words[0].printed, n
			}
		}
		if found, n := endings.match(written[at:]); n > length && found[0].kind == existence {
			c, length = choice{bare: true}, n
		}
		switch {
		case length > 0 && (r != '(' || at == 0):
			c.spelled, c.from, c.to = written[at:at+length], at, at+length
			c.bracketed = strings.ContainsRune("([【「<《", lastRune(strings.TrimRight(written[:at], " "))) && strings.ContainsRune(")]】」>》", firstRune(strings.TrimLeft(written[c.to:], " ")))
			choices, size = append(choices, c), length
		case strings.ContainsRune(ticks+emptyBoxes+crosses, r), r == 'レ' && !inNoun(lastRune(written[:at])) && (firstRune(written[at+size:]) > 'ヶ' || !inNoun(firstRune(written[at+size:]))):
			marks = append(marks, mark{r, at, at + size, len(choices)})
		case r == '(' && len(marks) > 0 && len(choices) > 1, !strings.ContainsRune(dividers+" \t()[]【】「」<>《》|", r):
			return choices, marks, written[at:]
		}
		at += size
	}
	return choices, marks, written[at:]
}

// attach gives each mark to the answer before or after it, and fails where it could be either.
func attach(written string, choices []choice, marks []mark) bool {
	leading, trailing := marks[0].before == 0, marks[len(marks)-1].before == len(choices)
	if leading && trailing {
		return false
	}
	for _, m := range marks {
		owner := m.before
		if !leading && !trailing {
			left, right := written[choices[owner-1].to:m.from], written[m.to:choices[owner].from]
			toLeft, toRight := strings.ContainsAny(right, dividers), strings.ContainsAny(left, dividers)
			if !toLeft && !toRight {
				toLeft, toRight = left == "", right == ""
			}
			if toLeft == toRight {
				return false
			}
			if toLeft {
				owner--
			}
		} else if trailing {
			owner--
		}
		if owner < 0 || owner >= len(choices) || choices[owner].mark != 0 {
			return false
		}
		choices[owner].mark = m.sign
	}
	return true
}

// readUnmarked knows the form's choices left as printed, with perhaps one in
// brackets for a circle, or with the answer typed after them.
func (s *slot) readUnmarked(written string, choices []choice) (string, outcome) {
	all := max(len(s.Options), 2)
	if len(choices) < all {
		return written, read
	}
	var bracketed []string
	for i, c := range choices[:all] {
		repeats := slices.ContainsFunc(choices[:i], func(other choice) bool {
			return firstRune(other.spelled) == firstRune(c.spelled) && (c.bare || other.spelled == c.spelled)
		})
		if c.bare != choices[0].bare || !c.bare && !c.printed && c.spelled != "否" || repeats || c.bare && i > 0 && isDenial(c.spelled) == isDenial(choices[0].spelled) {
			return written, read
		}
		if c.bracketed {
			bracketed = append(bracketed, c.spelled)
		}
	}
	between, after := written[choices[0].to:choices[1].from], strings.Trim(written[choices[all-1].to:], " \t()[]【】「」<>《》/|:→⇒=-")
	switch {
	case len(bracketed) == 1 && after == "" && (strings.ContainsAny(between, dividers) || choices[0].bracketed):
		return bracketed[0], read
	case len(bracketed) > 0, strings.ContainsAny(between, "、>") && after == "" && !choices[0].printed && len(choices[0].spelled) > len("有"):
		return "", unreadable
	case after != "":
		return after, read
	}
	return "", blank
}

func isDenial(spelled string) bool {
	found := endings.whole(spelled)
	return len(found) > 0 && found[0].mood == denied
}
