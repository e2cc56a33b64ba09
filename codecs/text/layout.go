package text

import (
	"slices"
	"strings"
	"unicode/utf8"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// layout is a form prepared for reading.
type layout struct {
	*form.Form
	labels lexicon[label]
	// telling holds the words that name their field by themselves: 自家発電 is power.
	telling lexicon[*slot]
	parts   lexicon[*slot]
	slots   []*slot
	table   *slot
	// rivals holds each pair of headings that share a label, as 赤 is both received and acceptable.
	rivals map[[2]string]bool
}

// label is one meaning of a label's words: a field, a column or a heading.
type label struct {
	slot    *slot
	sense   sense
	event   string // 停電 or the 不足 of 職員不足: said alone, it has happened
	main    bool   // spelled as on the form
	column  bool
	heading string
	guessed bool // no heading placed it
	past    bool // 昨夜 or the like came before it
}

func newLayout(f *form.Form) *layout {
	l := &layout{Form: f, rivals: map[[2]string]bool{}}
	headings := map[[2]string]bool{}
	for _, field := range slices.Concat(f.Fields, headItems) {
		s := newSlot(&field)
		s.ofPeriod = f.Kind == form.Report
		if field.Type == form.Rows {
			l.table = s
			l.labels.add(label{heading: field.Label.JA}, append([]string{field.Label.JA}, field.Also...)...)
			for _, column := range s.cells {
				l.add(column, true)
			}
			continue
		}
		l.add(s, false)
		l.slots = append(l.slots, s)
		for _, name := range field.Group {
			if pair := [2]string{field.Group[0], name}; !headings[pair] {
				headings[pair] = true
				l.labels.add(label{heading: field.Group[0]}, spellings(name)...)
			}
		}
	}
	for _, s := range l.slots {
		l.findRivals(s)
		l.findTelling(s)
		l.parts.add(s, s.Parts...)
	}
	return l
}

func (l *layout) add(s *slot, column bool) {
	l.labels.add(label{slot: s, column: column, main: true}, spellings(s.Label.JA)...)
	for _, name := range s.Also {
		also := label{slot: s, column: column}
		if s.good == message.Flag(false) && strings.HasSuffix(name, s.Yes[0]) && !strings.HasSuffix(name, "の"+s.Yes[0]) && !isBare(s.Yes[0]) {
			also.event = s.Yes[0]
		}
		l.labels.add(also, spellings(name)...)
	}
	for _, name := range append([]string{s.Label.JA}, s.Also...) {
		if short, counts := strings.CutSuffix(name, "数"); counts && s.isCount() && !column && len(short) > len("人") && short != s.Unit && !l.isAnswer(short) {
			l.labels.add(label{slot: s}, spellings(short)...) // 空床 for 空床数
		}
	}
	for _, event := range slices.Concat(s.Opposite, s.Causes) {
		l.labels.add(label{slot: s, column: column, sense: opposite, event: event}, event)
	}
	l.labels.add(label{slot: s, column: column, sense: subject}, spellings(s.Subject...)...)
	if !column && s.Type != form.Text {
		l.labels.add(label{slot: s}, s.ID)
	}
}

// isAnswer reports whether a word answers one of the flags, as the 出場可能 of 出場可能数 does.
func (l *layout) isAnswer(word string) bool {
	return slices.ContainsFunc(l.Fields, func(f form.Field) bool { return slices.Contains(f.Yes, word) || slices.Contains(f.No, word) })
}

func (l *layout) findRivals(s *slot) {
	if !s.isCount() || len(s.Group) == 0 {
		return
	}
	for _, name := range append([]string{s.Label.JA}, s.Also...) {
		for _, other := range l.labels.whole(normalize(name)) {
			if other.slot != nil && len(other.slot.Group) > 0 && other.slot.Group[0] != s.Group[0] {
				l.rivals[[2]string{s.Group[0], other.slot.Group[0]}] = true
			}
		}
	}
}

// findTelling collects the substitutes of a utility.
func (l *layout) findTelling(s *slot) {
	l.telling.add(s, s.Substitutes...)
	for _, option := range s.Options {
		if len(s.Causes) > 0 && message.Text(option.ID) != s.good {
			l.telling.add(s, append([]string{option.Label.JA}, option.Also...)...)
		}
	}
}

var (
	labelSuffixes = list("の有無 有無 の使用状況 使用状況 の供給状況 供給状況 の状況 状況 の状態 の在庫 の人数 人数 の数 数 につきましては については について に関しては")
	// The form prints guidance after some labels: 受入負傷者数(1の時間帯に…).
	guidance = pattern.Of(`^ *\((?:[^()]*(?:記入|入力|選択|ください|人数|概数|場合|記載|患者数)[^()]*|必須|任意|[人名床]|数値)\)`)
)

// labelAt returns the meanings of the label that opens s, and its length with
// whatever words any label may have after it.
func (l *layout) labelAt(s string) (meanings []label, length int) {
	for found, n := range l.labels.prefixes(s) {
		if !isAlphanumeric(lastRune(s[:n])) || !isAlphanumeric(firstRune(s[n:])) || startsWithDigit(s[n:]) && !startsWithDigit(s[n-1:]) {
			meanings, length = found, n // not 時間帯1 in 時間帯 12:00
		}
	}
	if length == 0 {
		return nil, 0
	}
	if m := meanings[0]; m.sense == subject && m.slot.Trouble != nil && *m.slot.Trouble && !isBare(m.slot.Yes[0]) {
		// 職員不足 is a label of its own, unless it opens the untouched 不足・充足.
		after, found := strings.CutPrefix(strings.TrimPrefix(s[length:], "の"), m.slot.Yes[0])
		if found && !strings.HasPrefix(strings.TrimLeft(after, "・/ "), m.slot.No[0]) {
			m.sense, m.event = same, m.slot.Yes[0]
			meanings, length = []label{m}, len(s)-len(after)
		}
	}
	if !meanings[0].slot.isText() && firstRune(s[length:]) >= utf8.RuneSelf {
		rest, _ := cutAnyPrefix(s[length:], labelSuffixes...)
		if !strings.HasPrefix(s[length:], "数") || !strings.ContainsRune("名人十百床", firstRune(rest)) { // 医師数名 is "a few"
			length = len(s) - len(rest)
		}
	}
	if strings.HasPrefix(strings.TrimLeft(opening(s[length:]), " "), "(") {
		length += len(guidance.FindString(opening(s[length:])))
	}
	return meanings, length
}

// unknownHeading is in force after a line that may have been a heading.
const unknownHeading = "?"

// pick chooses among a label's meanings by the heading in force. 重症(赤) with
// no heading could be any of four fields, so it is ambiguous. The chosen
// label's heading is the one in force after it.
func (l *layout) pick(meanings []label, heading string) (chosen label, ambiguous bool) {
	fields := make([]label, 0, 4)
	opens := ""
	for _, m := range meanings {
		if m.slot == nil {
			opens = m.heading
		} else if !slices.ContainsFunc(fields, func(other label) bool { return other.slot == m.slot }) {
			fields = append(fields, m)
		}
	}
	under := slices.IndexFunc(fields, func(m label) bool { return len(m.slot.Group) > 0 && m.slot.Group[0] == heading })
	free := slices.IndexFunc(fields, func(m label) bool { return len(m.slot.Group) == 0 && !m.column })
	switch {
	case under >= 0:
		chosen, opens = fields[under], heading
	case free >= 0:
		chosen = fields[free]
	case len(fields) == 1 && fields[0].column:
		chosen = fields[0]
	case len(fields) == 1 && heading != unknownHeading && !l.rivals[[2]string{fields[0].slot.Group[0], heading}]:
		chosen = fields[0]
	case len(fields) > 0 && opens == "":
		return label{heading: heading}, true
	}
	if chosen.heading = opens; opens == "" && chosen.slot != nil {
		chosen.heading = l.headingOpenedBy(chosen.slot)
	}
	return chosen, false
}

// headingOpenedBy returns the field's own label if other fields stand under it, as 残り does under 電気の使用状況.
func (l *layout) headingOpenedBy(s *slot) string {
	for _, other := range l.slots {
		if len(other.Group) > 0 && other.Group[0] == s.Label.JA {
			return s.Label.JA
		}
	}
	return ""
}

// wholeLabel returns the meanings of a cell that is one label and no more.
func (l *layout) wholeLabel(cell string) []label {
	cell = strings.Trim(cell, " 【】[]<>\"*")
	meanings, length := l.labelAt(cell)
	if length == 0 {
		cell = cell[bulletLength(cell):]
		meanings, length = l.labelAt(cell)
	}
	if strings.Trim(cell[length:], " :】)") != "" {
		return nil
	}
	return meanings
}
