package text

import (
	"slices"
	"strings"

	"denrei/codecs/form"
)

// line is a normalized line, and which lines of the original it came from.
type line struct {
	text    string
	sources []int
}

func texts(lines []line) []string {
	all := make([]string, len(lines))
	for i, l := range lines {
		all[i] = l.text
	}
	return all
}

// part is the lines of one report: one form, for one body.
type part struct {
	layout *layout
	lines  []line
	sender string
	naming naming
	titled bool
	filled bool // it holds an item
	timed  bool
	// shared is how many of its lines stand before the name of its body.
	shared int
}

// splitter cuts a text where a title, or the name of another body, follows items.
type splitter struct {
	parts []*part
}

func (r *Reader) split(lines []line, untitled *layout) []*part {
	s := splitter{parts: []*part{{layout: untitled, lines: make([]line, 0, len(lines))}}}
	for len(lines) > 0 {
		if l, rest := r.title(lines[0].text); l != nil && !s.current().hasItem(lines[0].text) {
			s.title(l)
			lines[0].text = rest
		}
		// A grid is unfolded by the labels of the form in force, so a section at a time.
		end := 1
		for ; end < len(lines); end++ {
			if l, _ := r.title(lines[end].text); l != nil {
				break
			}
		}
		for _, l := range s.current().layout.unfold(lines[:end]) {
			s.add(l)
		}
		lines = lines[end:]
	}
	return s.finish()
}

func (s *splitter) current() *part { return s.parts[len(s.parts)-1] }

// hasItem knows 件名: 様式2の提出 in a form that has a 件名 of its own.
func (p *part) hasItem(words string) bool {
	meanings, _ := p.layout.labelAt(words)
	return p.titled && len(meanings) > 0 && subjectLabel.MatchString(words)
}

func (s *splitter) title(l *layout) {
	p := s.current()
	if p.titled && (p.filled || p.layout != l && p.hasSubstance()) || p.filled && p.layout != l && len(s.parts) > 1 {
		p = &part{sender: p.sender}
		s.parts = append(s.parts, p)
	}
	if len(s.parts) == 1 && !p.titled {
		p.shared = len(p.lines)
	}
	p.layout, p.titled = l, true
}

// hasSubstance reports whether a part must be kept: a request matters even if none of it can be read.
func (p *part) hasSubstance() bool {
	return p.filled || p.titled && p.layout.Kind == form.Request && slices.ContainsFunc(p.lines[min(p.shared+1, len(p.lines)):], func(l line) bool {
		name, _, _ := p.layout.senderIn(l.text)
		return name == "" && !isPleasantry(l.text) && !contactLine.MatchString(l.text)
	})
}

func (s *splitter) add(l line) {
	p := s.current()
	if name, how, rest := p.layout.senderIn(l.text); how == labelled || how != unnamed && !p.awaitsText() && (p.layout.table == nil || !strings.ContainsAny(l.text, ",\t")) {
		differs := Fold(name) != Fold(p.sender)
		switch {
		case p.filled && differs && (p.sender != "" || how == headed):
			p = &part{layout: p.layout, sender: name, naming: how}
			s.parts = append(s.parts, p)
		case !p.filled && (how != introduced || p.naming <= introduced), p.sender == "":
			if !p.filled && differs {
				p.shared = len(p.lines)
			}
			p.sender, p.naming = name, how
		}
		if how == headed {
			l.text = strings.TrimSpace(reportNumber.FindString(opening(l.text)) + " " + rest)
		}
	}
	p.lines = append(p.lines, l)
	p.filled = p.filled || p.layout.holdsItem(l.text)
	meanings, _ := p.layout.labelAt(l.text[bulletLength(l.text):])
	p.timed = p.timed || len(meanings) > 0 && meanings[0].slot != nil && meanings[0].slot.ID == timeID
}

// awaitsText reports whether the last line was a label such as 受渡し場所, whose value may be a hospital's name.
func (p *part) awaitsText() bool {
	if len(p.lines) == 0 {
		return false
	}
	meanings := p.layout.wholeLabel(strings.TrimSpace(p.lines[len(p.lines)-1].text))
	return len(meanings) > 0 && meanings[0].slot.isText() && meanings[0].slot.ID != senderID
}

// holdsItem is a quick guess, made before the line is read.
func (l *layout) holdsItem(words string) bool {
	if l.table != nil && hasDigit(words) {
		meanings, _ := l.labelAt(words[bulletLength(words):])
		if len(meanings) > 0 && meanings[0].column || len(meanings) == 0 && hasDigit(timeStamp.ReplaceAllString(notAnAmount.ReplaceAllString(words, ""), "")) && !contactLine.MatchString(words) {
			return true
		}
	}
	for m, after := range l.mentioned(words) {
		if !m.slot.isCount() || amountAfter.MatchString(opening(strings.TrimLeft(after, "\t,"))) {
			return true
		}
	}
	return false
}

// finish joins what only looked like a report of its own: a signature, or a form's second page.
func (s *splitter) finish() []*part {
	kept := s.parts[:1]
	for _, p := range s.parts[1:] {
		last := kept[len(kept)-1]
		if p.hasSubstance() {
			// Two reports of one form, each with its time, are a first and a second report.
			at := slices.IndexFunc(kept, func(k *part) bool {
				return k.layout == p.layout && Fold(k.sender) == Fold(p.sender) && (!k.timed || !p.timed)
			})
			if at < 0 && len(kept) <= maxReports {
				kept = append(kept, p)
				continue
			}
			if at >= 0 {
				last = kept[at]
			}
		} else if last.sender == "" {
			last.sender = p.sender
		}
		last.lines = append(last.lines, p.lines...)
	}
	return kept
}
