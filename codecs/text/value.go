package text

import (
	"slices"
	"strings"
	"unicode/utf8"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// sense is how a label bears on a bare 有 or 無 after it.
type sense int

const (
	same sense = iota
	opposite
	subject
)

// outcome is what a written value turned out to be.
type outcome int

const (
	unreadable outcome = iota
	blank              // nothing, 不明, or the form's choices left untouched
	read
)

// word is one known word of a value: an answer, a bare 有 or 無, or filler.
type word struct {
	value message.Value
	bare  bool
}

var (
	bareYes = []string{"有", "有り", "あり", "ある", "あります", "有ります", "はい", "yes", "true"}
	bareNo  = []string{"無", "無し", "なし", "ない", "ありません", "いいえ", "no", "false"}
	// These only follow the name of an event, as in 停電中 or 断水はしていません.
	happening    = []string{"中", "しています", "している", "しました"}
	notHappening = []string{"していません", "していない", "しておりません"}
	fillers      = []string{"です", "で対応中", "で対応", "対応中", "使用中", "を使用中", "で稼働中", "稼働中"}
	unknowns     = []string{"不明", "不詳", "未確認", "確認中", "調査中", "未定", "未記入", "わかりません", "分かりません", "?", "-", "--", "ー", "n/a"}
)

const (
	ticks      = "■☑☒✓✔✅レ●◉○◯〇◎"
	emptyBoxes = "□☐"
	circles    = "○◯〇"
)

// slot is a field with the words that its values are made of.
type slot struct {
	*form.Field
	words   lexicon[word]
	columns lexicon[*slot]
	cells   []*slot
}

func newSlot(f *form.Field) *slot {
	s := &slot{Field: f}
	s.words.add(word{}, fillers...)
	if f.Type == form.Flag {
		// The bare words go first, so that a form's own 有 keeps depending on the label.
		s.words.add(word{value: message.Flag(true), bare: true}, slices.Concat(bareYes, happening)...)
		s.words.add(word{value: message.Flag(false), bare: true}, slices.Concat(bareNo, notHappening)...)
		s.words.add(word{value: message.Flag(true)}, f.Yes...)
		s.words.add(word{value: message.Flag(false)}, f.No...)
	}
	for _, option := range f.Options {
		s.words.add(word{value: message.Text(option.ID)}, append([]string{option.Label.JA, option.ID}, option.Also...)...)
	}
	for i := range f.Columns {
		column := newSlot(&f.Columns[i])
		s.cells = append(s.cells, column)
		s.columns.add(column, append([]string{column.Label.JA, column.ID}, column.Also...)...)
	}
	return s
}

func isUnknown(s string) bool {
	return slices.Contains(unknowns, strings.TrimSuffix(strings.ToLower(s), "です"))
}

// read interprets a written value. All of it must be understood: one strange
// word may be the one that turns the meaning round.
func (s *slot) read(written string, how sense) (message.Value, outcome) {
	if s.Type != form.Text {
		written = strings.Trim(written, " \t、,。;|/\"")
	}
	switch {
	case written == "" || isUnknown(written):
		return nil, blank
	case s.Type == form.Text:
		return message.Text(written), read
	case s.Type == form.Count:
		return s.readCount(written)
	}
	return s.readWords(written, how)
}

func (s *slot) readCount(written string) (message.Value, outcome) {
	if strings.Count(written, "(") != strings.Count(written, ")") {
		written = strings.Trim(written, "() ")
	}
	written = strings.TrimSuffix(written, "です")
	if sameUnit(written, s.Unit) {
		return nil, blank // the form's printed unit, with no number before it
	}
	if slices.Contains([]string{"なし", "無し", "無"}, written) {
		return message.Count(0), read
	}
	if n, unit, ok := readCount(written); ok && sameUnit(unit, s.Unit) {
		return n, read
	}
	return nil, unreadable
}

// mention is an answer that the value names, and the mark before it.
type mention struct {
	value   message.Value
	mark    rune
	bare    bool
	printed bool // spelled as on the form
}

func (s *slot) readWords(written string, how sense) (message.Value, outcome) {
	var mentions []mention
	var mark rune
	wordEnd := 0
	for at := 0; at < len(written); {
		r, size := utf8.DecodeRuneInString(written[at:])
		meanings, length := s.words.match(written[at:])
		switch {
		case length > 0 && meanings[0].value == nil:
			size = length
		case length > 0:
			size, wordEnd = length, at+length
			spelled := written[at:wordEnd]
			value, ok := resolve(meanings[0], how, spelled)
			// 復旧済 and ではない each mean something; together they mean the opposite.
			qualifies := meanings[0].bare && mark == 0 && len(mentions) > 0 && !mentions[len(mentions)-1].bare
			if !ok || qualifies {
				return nil, unreadable
			}
			mentions, mark = append(mentions, mention{value, mark, meanings[0].bare, s.isPrinted(spelled)}), 0
		case strings.ContainsRune(ticks+emptyBoxes, r):
			if mark != 0 || len(mentions) > 0 && mentions[len(mentions)-1].mark == 0 && couldTrail(written[wordEnd:at], written[at+size:]) {
				return nil, unreadable
			}
			mark = r
		case !ignorable(r) && !strings.ContainsRune("/。[]【】「」!", r):
			return nil, unreadable
		}
		at += size
	}
	if mark != 0 || len(mentions) == 0 {
		return nil, unreadable
	}
	return s.choose(mentions, strings.ContainsAny(written, "([【「"))
}

// couldTrail reports whether a mark might belong to the word before it, as in 有○ 無.
func couldTrail(before, after string) bool {
	if strings.ContainsAny(before, "・/、,") {
		return false
	}
	next, _ := utf8.DecodeRuneInString(after)
	return strings.Trim(before, "([") == "" || ignorable(next) || next == ']'
}

// resolve turns a word into a value under a label of that sense.
func resolve(w word, how sense, spelled string) (message.Value, bool) {
	switch {
	case !w.bare:
		return w.value, true
	case how == opposite:
		return message.Flag(w.value == message.Flag(false)), true
	}
	return w.value, how == same && !slices.Contains(happening, spelled) && !slices.Contains(notHappening, spelled)
}

func (s *slot) isPrinted(spelled string) bool {
	if s.Type == form.Flag {
		return spelled == s.Yes[0] || spelled == s.No[0]
	}
	return slices.ContainsFunc(s.Options, func(o form.Option) bool { return Fold(o.Label.JA) == key(spelled) })
}

// choose picks the one answer that the marks leave. Brackets round one of
// several answers may stand for a circle, so such a value is not a blank.
func (s *slot) choose(mentions []mention, bracketed bool) (message.Value, outcome) {
	filled := slices.ContainsFunc(mentions, func(m mention) bool { return m.mark == '●' || m.mark == '◉' })
	var chosen, unmarked []message.Value
	boxes, allPrinted := false, true
	for _, m := range mentions {
		allPrinted = allPrinted && m.printed
		switch {
		case m.mark == 0:
			unmarked = appendNew(unmarked, m.value)
		case strings.ContainsRune(emptyBoxes, m.mark), filled && strings.ContainsRune(circles, m.mark):
			boxes = true // beside a filled circle, an open one is an empty button
		default:
			chosen = appendNew(chosen, m.value)
		}
	}
	switch {
	case len(chosen) == 1:
		return chosen[0], read
	case len(chosen) > 1, boxes && len(unmarked) > 0:
		return nil, unreadable
	case boxes:
		return nil, blank
	case len(unmarked) == 1:
		return unmarked[0], read
	case allPrinted && !bracketed && len(unmarked) == max(len(s.Options), 2):
		return nil, blank
	}
	return nil, unreadable
}

func appendNew(values []message.Value, value message.Value) []message.Value {
	if slices.Contains(values, value) {
		return values
	}
	return append(values, value)
}
