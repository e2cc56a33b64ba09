package text

import (
	"strings"
)

// item is a label and the value written after it, or words that open with no label.
type item struct {
	label
	ambiguous bool
	stray     bool
	name      string
	value     string
	words     string // all of it, as written
	sep       separator
	lead      lead
	bullet    string
	link      link
}

// link is how a label with no value is joined to the next.
type link int

const (
	unlinked link = iota
	beside        // a space
	comma
	together // 電気・水道, 停電と断水
)

// sentenceEnd returns the length of the first sentence of a line.
func sentenceEnd(line string) int {
	depth := 0
	for at, r := range line {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth = max(depth-1, 0)
		case r == '。' && depth == 0:
			return at + len("。")
		case (r == '!' || r == '?' && lastRune(line[:at]) == 'か' || r == '.' && isHiragana(lastRune(line[:at])) && !strings.HasPrefix(line[at:], "..")) && depth == 0:
			return at + 1
		}
	}
	return len(line)
}

// parse cuts the first sentence of a line into items. Free text runs on to the end of the line.
// They are appended to room, with which a caller keeps them off the heap.
func (s *sheet) parse(line string, room []item) (items []item, rest string) {
	items = room
	end := sentenceEnd(line)
	heading, stop := s.heading, end
	if trailing, counts, clause := s.trailingHeading(line[:end]); trailing != "" {
		heading, stop, end = trailing, counts, clause
	}
	for at := 0; at < stop; {
		found, ok := s.startAt(line[at:stop], true)
		it := item{lead: found.lead, bullet: found.bullet, name: line[at+found.from : at+found.to]}
		if ok {
			it.label, it.ambiguous = s.choose(found.meanings, heading)
			it.past = found.lead&pastLead != 0
			it.value, it.sep = cutSeparator(line[at+found.to : stop])
			if it.slot.isText() {
				it.value, it.sep = cutSeparator(line[at+found.to:])
				ok = it.holdsText()
			}
		}
		var next int
		switch {
		case !ok:
			next = at + s.nextItem(line[at:stop], item{stray: true}, heading)
			it = item{stray: true}
			heading = s.headingAfter(line[at:next], heading)
		case it.slot.isText():
			next = len(line) - len(it.value)
			length := s.textEnd(it)
			it.value, next, heading = textOf(it.value[:length], it.sep), next+length, it.heading
			if next > stop {
				end = next + sentenceEnd(line[next:])
				stop = end
			}
		default:
			heading, next = it.heading, stop-len(it.value)
			length := 0
			if it.link, length = s.linkAt(line[at+found.to:stop], it); it.link != unlinked {
				it.value, next = "", at+found.to+length
				break
			}
			length = s.nextItem(it.value, it, heading)
			it.value, next = strings.TrimSpace(it.value[:length]), next+length
			if it.slot == nil && !it.ambiguous && (otherTime.in(it.value) || strings.Contains(it.value, "累")) {
				heading = unknownHeading // 受入負傷者数(累計)
			}
			if next < stop && it.slot.isCount() {
				if remark := it.slot.read(it.value, it.label).remark; remark != "" && !strings.HasSuffix(it.value, ")") {
					heading = s.headingAfter(remark, heading)
				}
			}
		}
		it.words, at = strings.TrimSpace(line[at:next]), max(next, at+1)
		items = append(items, it)
	}
	if s.heading = heading; stop < end {
		s.heading = ""
	}
	s.headed = s.headed || heading != ""
	return items, line[end:]
}

// choose picks a label's meaning. Before any heading or unread word, a label
// that the form prints for just one field is that field.
func (s *sheet) choose(meanings []label, heading string) (chosen label, ambiguous bool) {
	if chosen, ambiguous = s.layout.pick(meanings, heading); !ambiguous || heading != "" || s.headed || s.strayed {
		return chosen, ambiguous
	}
	var printed []label
	for _, m := range meanings {
		if m.main && (len(printed) == 0 || printed[0].slot != m.slot) {
			printed = append(printed, m)
		}
	}
	if len(printed) != 1 || s.correcting {
		return chosen, true
	}
	printed[0].guessed = true
	return printed[0], false
}
