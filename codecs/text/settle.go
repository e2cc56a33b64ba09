package text

import (
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
)

// claim is an item with what was made of its value.
type claim struct {
	item
	finding finding
	// withheld is true when the words around it may give it to another place or time.
	withheld bool
}

// isItem reports whether it was written as an item of the form rather than as prose.
func (it *item) isItem() bool {
	if it.slot.isCount() && it.sep == spaced && !amountAfter.MatchString(it.value) {
		return false // 看護師 山田 is a signature
	}
	return it.sep == explicit || it.main && (it.sep == spaced && !isHiragana(lastRune(strings.TrimRight(it.value, "。"))) || strings.Contains(it.value, ":"))
}

// settle decides what the items of one sentence say, and records it.
func (s *sheet) settle(items []item) {
	claims := append(make([]claim, 0, 2), make([]claim, len(items))...) // most sentences then need no heap
	for i, it := range items {
		claims[i] = claim{item: it, finding: s.find(it)}
		if it.event != "" && it.value == "" && it.link == unlinked && !strings.ContainsAny(typedBoxes.Replace(it.bullet), checks) {
			// 停電 alone is news, unless it stands as the unfilled line or cell of a form would.
			claims[i].withheld = strings.ContainsAny(it.bullet, "■0123456789") || i > 0 && items[i-1].sep == explicit && items[i-1].value == ""
		}
	}
	shareValues(claims)
	s.withholdAfter(claims)
	withholdBefore(claims)
	var named []*slot
	understood := true
	for _, c := range claims {
		understood = s.record(c) && understood
		if c.slot.isState() {
			named = append(named, c.slot)
		}
	}
	if !understood {
		var sentence strings.Builder
		for _, c := range claims {
			sentence.WriteString(c.words + " ")
		}
		s.leave(sentence.String(), claims)
	}
	if len(named) > 0 || understood {
		s.recent = named
	}
}

// The last of a list may be something that the form does not ask about: 電気・水道・ガスは正常.
var alsoNamed = pattern.Of(`^(・[\p{Han}\p{Katakana}ー]{2,6})(?:[ :]|は|とも|すべて)`)

func (s *sheet) find(it item) finding {
	switch {
	case it.slot == nil:
		return finding{}
	case it.slot.isText():
		return it.slot.read(it.value, it.label)
	case strings.ContainsAny(typedBoxes.Replace(it.bullet), emptyBoxes) && !strings.ContainsAny(it.value, ticks) && (it.sep < spaced || it.value == "" || s.checklist):
		return finding{outcome: blank} // a line of a checklist that was not ticked
	case strings.Trim(it.value, "。、!") != "":
	case it.event != "" && it.sep != explicit, it.slot.Type == form.Flag && it.sense != subject && strings.ContainsAny(typedBoxes.Replace(it.bullet), checks):
		found := it.slot.read("有", it.label)
		found.open = true
		return found
	}
	if again, n := s.layout.labelAt(it.value); n > 0 && again[0].slot == it.slot && it.slot.isState() && it.slot.read(it.value, it.label).outcome == unreadable {
		it.label = again[0] // 職員: 人手が足りません
		if it.value, _ = cutSeparator(it.value[n:]); it.value == "" && it.event != "" {
			it.value = "有"
		} else if it.value == "" {
			return finding{}
		}
	}
	if also := alsoNamed.FindStringSubmatch(opening(it.value)); also != nil && it.slot.isState() && it.event == "" && it.slot.words().whole(also[1]) == nil {
		it.value = it.value[len(also[1]):]
	}
	if s.correcting {
		it.value = corrected(it.value)
	} else if strings.Contains(it.value, "誤り") || strings.Contains(it.value, "間違い") {
		return finding{}
	}
	found := it.slot.read(it.value, it.label)
	if name := []rune(it.name); found.outcome == unreadable && len(name) > 2 && strings.HasPrefix(it.value, "されて") {
		found = it.slot.read(string(name[len(name)-2:])+it.value, it.label) // the label took the verb of 電気 供給されていません
	}
	found.latest = found.latest || it.lead&presentLead != 0
	return found
}
