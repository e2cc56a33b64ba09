package text

import (
	"maps"
	"slices"
	"strings"
	"time"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

const (
	maxProblems = 50
	maxJoined   = 8 << 10 // bytes of remarks that are given in several places
	// remarksID is the field that holds sentences, in every region.
	remarksID = "note"
)

// sheet is one form being filled in from lines of text.
type sheet struct {
	Reading
	layout *layout
	style

	heading   string
	headed    bool   // a heading has been seen
	strayed   bool   // so have words that were not understood
	occasion  string // a heading in force under which items are not the sender's present state
	aside     aside
	asideHere bool    // it began on this line
	recent    []*slot // what the last sentence spoke of

	items   int // how many of this form's own items were recognised
	printed int // how many of those were labelled as on the form
	blanks  int // how many were left blank
	origins map[string]origin
	spoiled map[string]bool // fields that were contradicted or unreadable
	held    []claim
	loose   []passage

	listing  bool // the last line was a row with no header
	rows     message.Rows
	rowWords []string
	// A table row being written as label: value lines.
	openRow    message.Fields
	rowColumns map[*slot]bool
}

// aside is how far words about another place reach. A blank line or 当院 ends it.
type aside int

const (
	noAside        aside = iota
	sentencesAside       // さくら病院は停電しています。 may go on in further sentences
	allAside             // さくら病院から連絡がありました。 may go on in anything
)

// style is what is known of a text before its lines are read.
type style struct {
	named      bool // the form was named, so a list of goods needs no header
	correcting bool
	checklist  bool // lines open with ticks, so an empty box is no bullet
}

// origin is how a field's value was given.
type origin struct{ prose, cause bool }

func (l *layout) read(lines []string, sender string, how style, now time.Time) *sheet {
	expected := min(len(lines), len(l.slots))
	s := &sheet{layout: l, style: how, origins: make(map[string]origin, expected), spoiled: map[string]bool{}}
	s.Reading = Reading{Form: l.ID, Fields: make(message.Fields, expected), Words: make(map[string]string, expected), Sender: sender}
	s.checklist = slices.ContainsFunc(lines, func(line string) bool {
		return strings.ContainsAny(typedBoxes.Replace(line[:bulletLength(line)]), checks)
	})
	for len(lines) > 0 {
		used := s.readTable(lines)
		if used == 0 {
			used = s.readLine(lines)
		}
		lines = lines[used:]
	}
	s.closeTable()
	s.doubt()
	s.liftHeadItems(now)
	maps.DeleteFunc(s.Words, func(id, _ string) bool { return s.Fields[id] == nil })
	s.Cleared = slices.DeleteFunc(s.Cleared, func(id string) bool { return s.Fields[id] != nil || s.spoiled[id] || isHeadItem(id) })
	return s
}

// record notes what one item says, and reports whether all of it was understood.
func (s *sheet) record(c claim) (understood bool) {
	switch {
	case c.stray:
		return s.readStray(c.words)
	case c.ambiguous:
		if c.value = strings.Trim(c.value, " 、,。"); hasDigit(c.value) || c.sep >= spaced && c.value != "" && !isSign(c.value, "人名床") && !unknownCue.in(c.value) && !strings.Contains(c.value, "・") {
			s.problem("", message.Phrasef("「%s %s」がどの見出しの項目か分かりません", "cannot tell which heading \"%s %s\" belongs to", c.name, excerpt(c.value)))
		}
		return false
	case c.slot == nil:
		return s.readUnderHeading(c.item)
	case c.column:
		return s.takeCell(c)
	case c.withheld && c.finding.outcome != blank:
		if c.finding.outcome == read || c.finding.outcome == unreadable && c.isItem() {
			s.held = append(s.held, c)
		}
		return false
	}
	switch c.finding.outcome {
	case unreadable:
		if c.finding.cause && s.origins[c.slot.ID] == (origin{}) && s.Fields[c.slot.ID] == nil {
			s.held = append(s.held, c) // the next sentence may say how it is met
		} else if c.isItem() {
			s.items++
			s.spoil(c.slot, message.Phrasef("「%[1]s」の「%[3]s」を読み取れません", "%[2]s: cannot read %[3]q", c.slot.Name().JA, c.slot.Label.EN, excerpt(c.value)))
			s.Unread = true
			return true
		}
		return false
	case unknown:
		if s.Fields[c.slot.ID] != nil && !c.slot.isText() && c.sep != particle {
			s.contradict(c.slot)
		} else if !slices.Contains(s.Cleared, c.slot.ID) {
			s.Cleared = append(s.Cleared, c.slot.ID)
		}
		s.blanks++
	case blank:
		s.blanks++
	case read:
		s.take(c)
	}
	if c.main && !c.slot.isText() {
		s.printed++
	}
	return c.finding.remark == "" || s.readRemark(c)
}

func (s *sheet) take(c claim) {
	id, value := c.slot.ID, c.finding.value
	before, repeated := s.Fields[id]
	was, words := s.origins[id], strings.Trim(c.words, " \t、,。;|")
	if c.slot.isText() && !isHeadItem(id) {
		s.loose = append(s.loose, passage{words: string(value.(message.Text)), inField: c.slot})
	}
	switch {
	case s.spoiled[id]:
		return
	case !repeated:
		if !c.slot.isText() {
			s.items++
		}
	case c.slot.Need && words != s.Words[id] && strings.Contains(words+s.Words[id], "("):
		s.contradict(c.slot) // 医師 1名(外科) and 医師 1名(内科) are two
		return
	case message.Equal(before, value) && (!c.slot.isText() || id != remarksID), c.finding.cause && before != c.slot.good, id == senderID:
		return
	case c.slot.isText() && !isHeadItem(id):
		if len(before.(message.Text)) >= maxJoined {
			s.Unread = true
			return
		}
		value, words = before.(message.Text)+"\n"+value.(message.Text), s.Words[id]+"\n"+words
	case was.cause && value != c.slot.good, was.prose && c.finding.latest && c.slot.isState():
		words = opening(s.Words[id]) + " " + words
	default:
		s.contradict(c.slot)
		return
	}
	s.Fields[id], s.Words[id], s.origins[id] = value, words, origin{prose: !c.isItem(), cause: c.finding.cause}
}

// readRemark takes 発電機使用中(半日) for what stands under that label.
func (s *sheet) readRemark(c claim) (understood bool) {
	for _, under := range s.layout.slots {
		if len(under.Group) > 0 && under.Group[0] == c.slot.Label.JA && under.isState() {
			if c.finding = under.read(c.finding.remark, label{}); c.finding.outcome == read {
				c.slot = under
				s.take(c)
				return true
			}
			break
		}
	}
	return false
}

// readUnderHeading reads what follows a heading on its line and is no label.
func (s *sheet) readUnderHeading(it item) (understood bool) {
	words := strings.Trim(it.value, " \t、,;|\"。:()は")
	if table := s.layout.table; table != nil && it.heading == table.Label.JA {
		s.occasion = ""
		return words == "" || len(words) <= 2 && hasDigit(words) || s.readList(words)
	}
	if s.layout.Kind == form.Request {
		s.occasion = ""
	}
	for _, under := range s.layout.slots {
		// 倒壊あり in a form that asks building by building.
		if len(under.Group) > 0 && under.Group[0] == it.heading && under.Type == form.Flag && under.isTrouble(under.read(it.value, label{}).value) {
			s.problem("", message.Phrasef("「%s」がどの項目のことか分かりません", "cannot tell which item %q is about", excerpt(it.words)))
			break
		}
	}
	return words == ""
}

func (s *sheet) contradict(field *slot) {
	s.spoil(field, message.Phrasef("「%[1]s」に食い違う記載があります", "%[2]s is given twice, differently", field.Name().JA, field.Label.EN))
}

func (s *sheet) spoil(field *slot, why message.Phrase) {
	delete(s.Fields, field.ID)
	if !s.spoiled[field.ID] {
		s.problem(field.ID, why)
	}
	s.spoiled[field.ID] = true
}

func (s *sheet) problem(field string, why message.Phrase) {
	if isHeadItem(field) {
		field = ""
	}
	if len(s.Problems) < maxProblems {
		s.Problems = append(s.Problems, message.Problem{Field: field, Phrase: why})
	}
}
