package text

import (
	"slices"
	"strings"
	"sync"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// word is one known word of a value.
type word struct {
	value message.Value // nil for a cause that is no answer by itself
	// negation is the value once the word is denied. Most words have none:
	// 自家発電なし does not say that the mains are on.
	negation message.Value
	past     bool
	recovery bool
	cause    bool
	loose    bool // it answers the form's question, but not a bare subject
	printed  bool // spelled as on the form
}

// slot is a field with the words that its values are made of.
type slot struct {
	*form.Field
	vocabulary lexicon[word]
	learned    sync.Once
	printed    func() map[string]finding
	good       message.Value // the answer that says all is well, if there is one
	// ofPeriod is true in a report of a period, whose counts may be told in the past.
	ofPeriod bool
	// ranges is true for a choice among spans of the day.
	ranges  bool
	columns lexicon[*slot]
	cells   []*slot
}

func newSlot(f *form.Field) *slot {
	s := &slot{Field: f}
	s.printed = sync.OnceValue(s.readPrinted)
	if f.Type == form.Choice {
		s.learnChoice()
	} else if f.Type == form.Flag && f.Trouble != nil {
		s.good = message.Flag(!*f.Trouble)
	}
	for i := range f.Columns {
		column := newSlot(&f.Columns[i])
		s.cells = append(s.cells, column)
		s.columns.add(column, append([]string{column.Label.JA, column.ID}, column.Also...)...)
	}
	return s
}

// words learns a flag's when they are first wanted: those of all a region's forms take 3 MB.
func (s *slot) words() *lexicon[word] {
	if s.Type == form.Flag {
		s.learned.Do(s.learnFlag)
	}
	return &s.vocabulary
}

func (s *slot) learnFlag() {
	yes, no := message.Flag(true), message.Flag(false)
	for value, words := range map[message.Flag][]string{yes: s.Yes, no: s.No} {
		if !isBare(words[0]) {
			s.vocabulary.add(word{value: value, negation: !value, printed: true}, words[0])
		}
	}
	s.vocabulary.add(word{value: no, negation: yes}, s.Opposite...)
	if s.Trouble != nil {
		s.learnRecovery(message.Flag(*s.Trouble))
	}
	s.learn(yes, no, s.Yes)
	s.learn(no, yes, s.No)
	s.vocabulary.add(word{value: no}, s.Substitutes...)
	if s.Trouble != nil {
		// 患者: 異常なし does not deny a crowd, nor 職員は大丈夫 a shortage.
		s.learnAs(word{value: s.good, loose: *s.Trouble && isBare(s.Yes[0])}, message.Flag(*s.Trouble), fineWords)
		s.vocabulary.add(word{value: s.good, loose: *s.Trouble && s.Aspect == ""}, "大丈夫")
	}
	if s.good == yes || s.Trouble == nil && isBare(s.Yes[0]) {
		s.learn(yes, nil, list("行っている 実施している"))
	}
	if s.good == yes {
		s.learn(yes, no, workingWords)
		s.learn(no, yes, brokenWords)
	}
}

func (s *slot) learnChoice() {
	for _, option := range s.Options {
		if slices.Contains(option.Also, "正常") || option.Label.JA == "正常" {
			s.good = message.Text(option.ID)
		}
	}
	for _, option := range s.Options {
		isCause := slices.ContainsFunc(s.Causes, func(cause string) bool { return strings.HasPrefix(option.Label.JA, cause) })
		if isCause {
			s.vocabulary.add(word{value: message.Text(option.ID), negation: s.good, cause: true}, s.Causes...)
		}
		s.vocabulary.add(word{value: message.Text(option.ID), printed: true, cause: isCause}, option.Label.JA)
		s.ranges = s.ranges || hourRange.MatchString(normalize(option.Label.JA))
	}
	s.vocabulary.add(word{negation: s.good, cause: true}, s.Causes...)
	for _, option := range s.Options {
		s.learn(message.Text(option.ID), nil, append([]string{option.ID}, option.Also...))
	}
	if s.good != nil {
		s.learnRecovery(nil)
		s.learn(s.good, nil, append(list("使える 使用可 使用可能 大丈夫"), fineWords...))
	}
}

func (s *slot) learnRecovery(bad message.Value) {
	s.vocabulary.add(word{value: s.good, negation: bad, recovery: true}, joinAll(recoveryWords, list("_ 済 済み"))...)
	if bad != nil {
		s.vocabulary.add(word{value: bad}, joinAll(list("未"), recoveryWords)...)
		s.vocabulary.add(word{value: bad}, joinAll(recoveryWords, list("しません しない できません"))...)
	}
}

// learn adds words in all their forms. opposite is nil where denying one leaves the answer open.
func (s *slot) learn(value, opposite message.Value, words []string) {
	s.learnAs(word{value: value}, opposite, words)
}

func (s *slot) learnAs(model word, opposite message.Value, words []string) {
	for _, written := range words {
		if s.Type == form.Flag && isBare(written) {
			continue // its meaning depends on the label
		}
		inflect(written, func(spelling string, m mood, noun bool) {
			w := model
			w.past, w.recovery = m == past, w.value == s.good && saysRecovered(spelling)
			if noun {
				w.negation = opposite
			}
			if m == denied {
				w.value = opposite
			}
			if w.value != nil {
				s.vocabulary.add(w, spelling)
			}
		})
	}
}

// isBare reports whether a word is a plain 有 or 無.
func isBare(written string) bool {
	return slices.Contains(being[affirmed], written) || slices.Contains(being[denied], written)
}

// isTrouble reports whether a value calls for help.
func (s *slot) isTrouble(value message.Value) bool {
	if s.Trouble != nil {
		return value == message.Flag(*s.Trouble)
	}
	return slices.ContainsFunc(s.Options, func(o form.Option) bool { return o.Trouble && value == message.Text(o.ID) })
}

// isSupply reports whether the field is a utility, for which a substitute could pass.
func (s *slot) isSupply() bool { return s.Aspect != "" && s.good == message.Flag(true) }

func (s *slot) isText() bool { return s != nil && s.Type == form.Text }

func (s *slot) isCount() bool { return s != nil && s.Type == form.Count }

// isState reports whether the field is a flag or a choice.
func (s *slot) isState() bool { return s != nil && (s.Type == form.Flag || s.Type == form.Choice) }
