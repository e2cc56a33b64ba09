package text

import (
	"slices"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

// passage is words that were not read for a value, though they may speak of one.
type passage struct {
	words   string
	inField *slot // the text field that holds them, if any
	// elsewhere is true when the rest of their sentence is about another place or time.
	elsewhere bool
}

// leave keeps for later the parts of a sentence that were not understood.
func (s *sheet) leave(sentence string, claims []claim) {
	s.Unread = true
	for _, c := range claims {
		switch {
		case c.withheld || c.column:
		case c.finding.remark != "":
			s.loose = append(s.loose, passage{words: c.finding.remark, inField: c.slot})
		case c.finding.outcome == unreadable && !c.finding.cause && (c.slot == nil || !c.isItem()):
			s.loose = append(s.loose, passage{words: c.words, elsewhere: s.occasion != "" || c.stray && len(claims) > 1 && isForeign(opening(sentence)) && !strings.Contains(c.words, "当院")})
		}
	}
}

var listedLast = pattern.Of(`(?:` + numeral + `) *(?:[名人]|チーム|班|隊)[ 、。)]*$`)

// doubt looks through the words that no item took. They cannot be read, but
// they may take back an item (電気: 有, and below it その後、停電した模様) or
// be all that is said of one. Such a report goes to a person.
func (s *sheet) doubt() {
	for _, p := range s.loose {
		for sentence := range strings.FieldsFuncSeq(p.words, func(r rune) bool { return r == '。' || r == '\n' }) {
			if !p.elsewhere {
				s.doubtSentence(sentence, p.inField)
				s.doubtSupply(sentence)
			}
		}
		if p.inField == nil || p.inField.isCount() {
			s.doubtAmount(p)
		}
	}
	for _, c := range s.held {
		value := s.Fields[c.slot.ID]
		switch {
		case value == nil && c.finding.cause && !c.withheld, value != nil && c.finding.cause && value == c.slot.good && !c.withheld:
			s.spokenOf(c.slot, c.words)
		case value == nil:
			s.notPresent(c.slot, c.words)
		}
	}
	s.findRange()
}

func (s *sheet) doubtSentence(sentence string, inField *slot) {
	var plain string // the sentence less the labels, since 倒壊の恐れ is no forecast
	for m, after := range s.layout.mentioned(sentence) {
		field := m.slot
		if s.spoiled[field.ID] || field == inField {
			continue
		}
		if plain == "" {
			plain = s.layout.withoutLabels(opening(sentence))
			if s.Sender != "" {
				plain = strings.ReplaceAll(plain, s.Sender, "")
			}
		}
		value, away := s.Fields[field.ID], isElsewhere(plain)
		clause, _, _ := strings.Cut(opening(after), "、")
		said := field.read(clause, m)
		switch {
		case (m.sense == subject || len(field.Group) > 0) && field.good == message.Flag(false) && isBare(field.Yes[0]) && said.outcome != read && !grave.in(clause):
			// 患者, 建物 and 手術室 come up in sentences about anything.
		case field.isCount():
			if value == nil && inField == nil && !isForeign(plain) && amountAfter.MatchString(clause) {
				s.spokenOf(field, sentence)
			}
		case value == nil:
			if inField == nil && !slices.Contains(s.Cleared, field.ID) && (said.outcome == read && !away || m.mayAnswer(clause, plain)) {
				s.spokenOf(field, sentence)
			}
		case away || said.outcome == read && said.value == value && !saysRecovered(after):
		case field.isTrouble(value):
			if saysRecovered(opening(after)) || said.outcome == read && said.value == field.good && inField != nil && inField.ID == remarksID {
				s.spokenOf(field, sentence)
			}
		case field.good != nil && !saysRecovered(opening(after)) && (m.event != "" || said.outcome == read || troubled.in(clause) && !isHarmless.MatchString(clause)):
			s.spokenOf(field, sentence)
		}
	}
}

// mayAnswer reports whether a sentence that could not be read seems meant as the field's value.
func (m label) mayAnswer(clause, sentence string) bool {
	switch {
	case nearby.in(sentence) || facility.in(sentence) || question.in(sentence):
		return false
	case hedged.in(sentence) || hearsay.in(sentence):
		return true
	case isElsewhere(sentence):
		return isPast(sentence) && saysRecovered(sentence)
	}
	badNews := m.event != "" || m.sense == same && m.slot.good == message.Flag(false) // the label says so itself
	terse := clause != "" && len(clause) < 30 && !isHiragana(firstRune(clause)) && !inNoun(firstRune(clause)) && !hasDigit(clause) && !isSentence.MatchString(clause)
	return !isHarmless.MatchString(clause) && (badNews || terse || troubled.in(clause) || partial.in(clause))
}

var (
	amountAfter = pattern.Of(`^[はがをも :]*(?:約|およそ|数[名人十]|多数|少数|若干|\d|[一二三四五六七八九十]+[名人床])`)
	// A denial of something bad: 職員にけがはありません.
	isHarmless = pattern.Of(`(?:けが|ケガ|怪我|負傷|被害|損傷|破損|問題|異常|支障|影響|漏れ)者?人?[はも]?(?:特に)?(?:ありません|いません|なし|無し|ない)`)
)

var inUse = pattern.Of(`^(?:$|[)、]|で[^はきし]|で$|にて|によ|中|の[水電]|から|のみ|[をが]? ?(?:使|利用|稼働|作動|運転|動)|[にへ]切)`)

// doubtSupply knows 電気: 有 and then ※自家発電による, which the form counts as 無.
func (s *sheet) doubtSupply(sentence string) {
	for at := range sentence {
		slots, length := s.layout.telling.match(sentence[at:])
		if length == 0 || s.Fields[slots[0].ID] == nil || s.Fields[slots[0].ID] != slots[0].good {
			continue
		}
		after := opening(sentence[at+length:])
		if inUse.MatchString(after) && !isElsewhere(opening(sentence)) && !notInUse.in(after) {
			s.spokenOf(slots[0], sentence)
		}
	}
}

// doubtAmount keeps a request from losing a line such as 外科医 1名.
func (s *sheet) doubtAmount(p passage) {
	if s.layout.Kind == form.Request && s.layout.table == nil && !p.elsewhere && listedLast.MatchString(p.words) && !s.layout.mentions(p.words) && !possessed.in(p.words) &&
		!strings.Contains(p.words, "計") && (p.inField == nil || !strings.Contains(s.Words[p.inField.ID], "(")) {
		s.problem("", message.Phrasef("「%s」がどの項目のことか分かりません", "cannot tell which item %q is about", excerpt(p.words)))
	}
}

// findRange takes a span of hours from 報告対象期間: 12月21日 8:00~12:00, or from a line of its own.
func (s *sheet) findRange() {
	for _, field := range s.layout.slots {
		for _, p := range s.loose {
			if !field.ranges || s.Fields[field.ID] != nil || s.spoiled[field.ID] {
				break
			}
			spans := hourRange.FindAllString(p.words, 2)
			if len(spans) != 1 || p.elsewhere || p.inField != nil && p.inField.ID == remarksID || strings.ContainsAny(p.words, emptyBoxes) || isElsewhere(p.words) {
				continue
			}
			if found := field.read(spans[0], label{}); found.outcome == read {
				s.take(claim{item: item{label: label{slot: field}, words: p.words}, finding: found})
			}
		}
	}
}

func (s *sheet) spokenOf(field *slot, words string) {
	s.spoil(field, message.Phrasef("「%[1]s」についての文を確認してください: %[3]s", "%[2]s: check what this says of it: %[3]s", field.Name().JA, field.Label.EN, excerpt(strings.TrimSpace(words))))
}

func (s *sheet) notPresent(field *slot, words string) {
	s.spoil(field, message.Phrasef("「%[1]s」は、発信元の現在の状況か分かりません: %[3]s", "%[2]s may not be the sender's present state: %[3]s", field.Name().JA, field.Label.EN, excerpt(words)))
}
