package text

import (
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// A questionnaire's line. A negative question is left alone, since はい to it may mean either.
var asked = pattern.Of(`^([^。?]+(?:ます|です))か(?:[?。]|[ \t:→]|$)(.*)$`)

var yesOrNo = newSlot(&form.Field{Type: form.Flag, Yes: []string{"はい"}, No: []string{"いいえ"}})

// readQuestion reads 電気は来ていますか? はい, with the answer beside or below
// the question. It returns how many lines that took, or 0.
func (s *sheet) readQuestion(line string, below []string) (used int) {
	if !strings.Contains(line, "すか") || len(line) > len(opening(line)) || s.occasion != "" || s.aside != noAside {
		return 0
	}
	parts := asked.FindStringSubmatch(line)
	if parts == nil {
		return 0
	}
	found, labelled := s.startAt(parts[1], true)
	if !labelled || found.lead&pastLead != 0 {
		return 0
	}
	it := item{sep: explicit, words: line}
	if it.label, it.ambiguous = s.choose(found.meanings, s.heading); it.slot == nil || it.slot.Type != form.Flag || it.column {
		return 0
	}
	ifSo := it.slot.read(parts[1][found.to:], it.label)
	if used, it.value = 1, parts[2]; strings.TrimSpace(it.value) == "" && len(below) > 0 && !s.opensAnother(below[0], &it) {
		used, it.value, it.words = 2, below[0], line+" "+below[0]
	}
	it.value = strings.TrimSpace(it.value[len(answerSign.FindString(it.value)):])
	said := it.slot.answerTo(ifSo, it)
	if ifSo.outcome != read || ifSo.remark != "" || said.outcome == unreadable && used == 2 || it.value == "" {
		return 0
	}
	s.record(claim{item: it, finding: said})
	return used
}

// answerTo reads an answer. ifSo is what the question would say as a statement.
func (s *slot) answerTo(ifSo finding, it item) finding {
	if ifSo.outcome != read {
		return finding{}
	}
	word, more, _ := strings.Cut(strings.Replace(it.value, "。", "、", 1), "、")
	said := yesOrNo.read(word, label{})
	if said.outcome == unreadable || said.remark != "" {
		return s.read(it.value, label{sense: subject})
	}
	if said.outcome == read {
		said.value = message.Flag(said.value == ifSo.value)
	}
	if more != "" && s.read(more, label{sense: subject}).value != said.value {
		return finding{}
	}
	return said
}
