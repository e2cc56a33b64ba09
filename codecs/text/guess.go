package text

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"denrei/codecs/form"
)

const (
	enough      = 2        // items that make a text a form's
	enoughBytes = 16 << 10 // every form is tried, so only on the opening
)

func (r *Reader) firstTitle(lines []line) *layout {
	for _, l := range lines {
		if found, _ := r.title(l.text); found != nil {
			return found
		}
	}
	return nil
}

// guess finds the form of a text with no title: the one that the subject names
// or, with none, the one whose items the text clearly uses.
func (r *Reader) guess(subject string, lines []line, how style, now time.Time) (found *layout, named bool) {
	for i, size := 0, 0; i < len(lines); i++ {
		if size += len(lines[i].text) + 1; size > enoughBytes {
			lines = lines[:i]
		}
	}
	// A reply keeps the subject of what it answers, so 酸素ボンベ 3本 under it is no new request.
	how.named = !replySubject.MatchString(subject)
	if l := r.titleInSubject(subject); l != nil {
		if s := l.read(texts(l.unfold(lines)), "", how, now); s.items > 0 && (how.named || l.Kind != form.Request || s.items >= enough && ReadReply(strings.Join(texts(lines), "\n")).Response == "") {
			return l, how.named
		}
	}
	how.named = false
	return r.likeliest(lines, how, now), false
}

func (r *Reader) likeliest(lines []line, how style, now time.Time) *layout {
	var best *sheet
	tied := false
	hits := map[*layout]int{}
	for _, l := range r.forms {
		hits[l] = l.countLabels(lines)
	}
	for _, l := range slices.SortedStableFunc(slices.Values(r.forms), func(a, b *layout) int { return hits[b] - hits[a] }) {
		if hits[l] == 0 || best != nil && hits[l] < best.items {
			break
		}
		candidate := l.read(texts(l.unfold(lines)), "", how, now)
		if candidate.items < enough {
			continue
		}
		order := 1
		if best != nil {
			order = cmp.Or(candidate.items-best.items, len(best.Problems)-len(candidate.Problems), candidate.printed-best.printed)
		}
		switch {
		case order > 0:
			best, tied = candidate, false
		case order < 0:
		case l.Kind != form.Status || best.layout.Kind != form.Status:
			tied = true
		case len(l.Fields) < len(best.layout.Fields): // two status forms say the same
			best = candidate
		}
	}
	if best == nil || tied {
		return r.plain
	}
	return best.layout
}

// countLabels saves reading a text as a form that has few of its words.
func (l *layout) countLabels(lines []line) (n int) {
	for _, ln := range lines {
		skip := 0
		for at := range ln.text {
			if at < skip {
				continue
			}
			meanings, length := l.labels.match(ln.text[at:])
			if slices.ContainsFunc(meanings, func(m label) bool { return m.slot != nil && (m.column || !m.slot.isText()) }) {
				n++
			}
			skip = at + length
		}
	}
	return n
}
