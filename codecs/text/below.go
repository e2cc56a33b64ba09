package text

import (
	"strings"
)

// readBelow takes a value from under its label, as in 備考: and then a line.
func (s *sheet) readBelow(it *item, below []string) (used int) {
	if it.slot.isText() {
		return s.readTextBelow(it, below)
	}
	if len(below) == 0 || it.slot.read(it.value, it.label).outcome != blank {
		return 0
	}
	for used < min(len(below)-1, 2) && strings.TrimSpace(below[used]) == "" {
		used++ // double spacing
	}
	value := strings.TrimSpace(below[used])
	if isSign(value, "-ー") {
		it.sep = explicit
		return used + 1
	}
	pointed := strings.ContainsRune("→⇒", firstRune(value))
	value = value[len(answerSign.FindString(value)):]
	if value == "" || s.opensAnother(value, it) {
		return 0
	}
	// One choice a line: □有, and below it ■無.
	isChoice := func(line string) bool {
		choices, marks, tail := it.slot.listed(typedBoxes.Replace(line))
		return len(choices) > 0 && len(marks) > 0 && tail == "" && !s.opensAnother(line, it)
	}
	for used++; it.slot.isState() && used < len(below) && used <= maxPhrases && isChoice(value) && isChoice(below[used]); used++ {
		value += " " + strings.TrimSpace(below[used])
	}
	found := it.slot.read(value[:s.nextItem(value, *it, it.heading)], it.label)
	if found.outcome == unreadable {
		if pointed || it.event != "" && it.sep != explicit && s.answersVaguely(value, it) {
			it.value, it.sep = value, explicit // so that 停電 above it is not taken for the answer
			return used
		}
		if it.isItem() && s.answersVaguely(value, it) {
			it.value = value
			return used
		}
		return 0
	}
	if end := s.nextItem(value, *it, it.heading); end < len(value) {
		below[used-1], value = value[end:], value[:end] // the rest is read as a line of its own
		used--
	}
	it.value, it.sep, it.words = value, explicit, it.words+" "+value
	return used
}

// answersVaguely reports whether an unreadable line under a label is meant as its value.
func (s *sheet) answersVaguely(line string, it *item) bool {
	_, isWord := it.slot.words().match(line)
	_, isEnding := endings.match(line)
	return it.slot.isState() && (isWord > 0 || isEnding > len("で") || isBare(string(firstRune(line))) || hedged.in(line) && len(line) < 45) || it.slot.isCount() && strings.HasPrefix(line, "約")
}

func (s *sheet) opensAnother(line string, it *item) bool {
	found, labelled := s.startAt(line, true)
	if !labelled {
		return it.slot.isCount() && numbering.MatchString(opening(line)) && it.slot.read(line, it.label).remark != ""
	}
	_, kind := cutSeparator(line[found.to:])
	if words, length := it.slot.words().match(line[found.from:]); length > 0 && words[0].printed && length >= found.to-found.from && !strings.Contains(line, ":") && found.meanings[0].slot != it.slot {
		return false // その他 is an answer before it is a label
	}
	return found.meanings[0].slot != it.slot || kind == explicit || found.meanings[0].event == "" && found.to > found.from
}

func (s *sheet) readTextBelow(it *item, below []string) (used int) {
	if it.value != "" {
		return 0
	}
	var lines []string
	for _, line := range below {
		line = strings.TrimSpace(line)
		found, labelled := s.startAt(line, true)
		if labelled { // a sentence may open with a label's word and still be the remark
			_, kind := cutSeparator(line[found.to:])
			labelled = kind != particle || it.slot.ID != remarksID
		}
		hasColon := strings.Contains(line, ":") && strings.Contains(notAnAmount.ReplaceAllString(line, ""), ":")
		isAnother := line == "" || labelled || hasColon || ownHeading.MatchString(line) || rule.MatchString(line) || isGreeting(strings.TrimRight(line, "。")) || s.tableHeader(line) != nil
		if isAnother || used > 0 && (it.column || it.slot.ID != remarksID || !isSentence.MatchString(line) && bulletLength(line) == 0) {
			break
		}
		lines, used = append(lines, line), used+1
	}
	if used > 0 {
		it.value, it.sep = strings.Join(lines, "\n"), explicit
		it.words += " " + it.value
	}
	return used
}
