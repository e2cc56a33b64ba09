package text

import (
	"iter"
	"strings"
)

// mentioned yields each flag, choice or count that words name, with what follows the name.
func (l *layout) mentioned(words string) iter.Seq2[label, string] {
	return func(yield func(label, string) bool) {
		skip := 0
		for at := range words {
			if at < skip {
				continue
			}
			meanings, length := l.labelAt(words[at:])
			if length == 0 {
				continue
			}
			after := words[at+length:]
			// 水 in 浸水 or 水曜日 is part of another word, but 停電 in 全館停電 is not.
			if meanings[0].event == "" && (!endsLabel(meanings, after) || inNoun(lastRune(words[:at])) && length <= len("医師")) {
				continue
			}
			skip = at + length
			for _, m := range meanings {
				if m.slot != nil && !m.slot.isText() && !m.column {
					if !yield(m, after) {
						return
					}
					break
				}
			}
		}
	}
}

func (l *layout) mentions(words string) bool {
	for range l.mentioned(words) {
		return true
	}
	return false
}

func (l *layout) withoutLabels(words string) string {
	var b strings.Builder
	skip := 0
	for at, r := range words {
		if at >= skip {
			_, length := l.labels.match(words[at:])
			if skip = at + length; length == 0 {
				b.WriteRune(r)
			}
		}
	}
	return b.String() + " "
}
