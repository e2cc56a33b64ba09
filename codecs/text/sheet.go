package text

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

const (
	maxProblems = 50
	maxJoined   = 8 << 10 // bytes of remarks that are given in several places
)

var (
	bullet       = regexp.MustCompile(`^(?:[\s,;|"・*※>◆◇■□●○◎▼▶★☆【\[<《-]+|\(?\d{1,2}(?:[.)、]|\s)|\([ア-ン]\))+`)
	reportNumber = regexp.MustCompile(`^第 *(\S+?) *報\)?$`)
	// The form prints guidance after some headings: 受入負傷者数(1の時間帯に…).
	guidance = regexp.MustCompile(`^ *\([^()]*(?:記入|入力|選択|ください|人数|概数|場合)[^()]*\)`)
	// A remark goes on for as long as sentences follow, but not into the farewell.
	isSentence = regexp.MustCompile(`^[^以よ宜].*(?:です|ます|ません|ました|ください|。)$`)
	// A heading of the sender's own, such as 昨日の状況: or 【薬剤部】.
	ownHeading = regexp.MustCompile(`^[^。]{1,20}[:】\]]$`)
)

// sheet is one form being filled in from lines of text.
type sheet struct {
	Reading
	layout  *layout
	heading string
	spoiled map[string]bool // fields that were contradicted or unreadable
	items   int             // how many of this form's own items were recognised
	loose   []string        // sentences and remarks
	rows    message.Rows

	// A table row being written as label: value lines.
	openRow    message.Fields
	rowColumns map[*slot]bool
}

func (l *layout) read(lines []string, now time.Time) *sheet {
	s := &sheet{Reading: Reading{Form: l.ID, Fields: message.Fields{}}, layout: l, spoiled: map[string]bool{}}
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
	return s
}

// readLine reads the first line and returns how many lines that took.
func (s *sheet) readLine(lines []string) (used int) {
	line := strings.TrimSpace(lines[0])
	if number := reportNumber.FindStringSubmatch(line); number != nil {
		line = "第N報:" + number[1]
	}
	rest := line
	if _, length := s.layout.labels.match(rest); length == 0 {
		rest = bullet.ReplaceAllString(rest, "")
	}
	for first := true; rest != ""; first = false {
		meanings, length := s.layout.labels.match(rest)
		if length == 0 {
			s.leave(rest)
			return 1
		}
		name, after := rest[:length], rest[length:]
		value, separator := cutSeparator(after[len(guidance.FindString(after)):])
		item, ambiguous := pick(meanings, s.heading)
		isText := item.slot != nil && item.slot.Type == form.Text
		if isText && !separator.parts(value) {
			s.leave(rest) // 担当の者が… is a sentence
			return 1
		}
		previous := s.heading
		s.heading = item.heading
		end := s.nextLabel(value, isText)
		value, rest = strings.TrimSpace(value[:end]), value[end:]
		if isText {
			value = unquote(value)
		}
		switch {
		case ambiguous:
			s.heading = previous
			s.ambiguous(name, value, separator)
		case item.slot == nil:
			if strings.Trim(value, " 、,;|\"") != "" {
				s.Unread = true
			}
		case value == "" && rest == "" && first:
			return 1 + s.readBelow(item, lines[1:])
		default:
			clearlyAnItem := separator == explicit || !first || item.main && (separator == spaced || strings.Contains(value, ":"))
			if _, result := item.slot.read(value, item.sense); isText || !clearlyAnItem && result == unreadable {
				s.loose = append(s.loose, name+after[:len(after)-len(rest)])
			}
			s.take(item, value, clearlyAnItem)
		}
	}
	return 1
}

// leave notes a line that no field took. The heading ends there, because the
// line may be a heading that we do not know.
func (s *sheet) leave(words string) {
	s.Unread, s.loose = true, append(s.loose, words)
	if s.heading != "" {
		s.heading = unknownHeading
	}
}

// readBelow takes a value from under its label, as in 備考: and then a line.
func (s *sheet) readBelow(item label, below []string) (used int) {
	if item.main && item.slot.Type != form.Text {
		s.items++
	}
	for _, line := range below {
		line = strings.TrimSpace(line)
		if item.slot.Type != form.Text {
			if _, result := item.slot.read(line, item.sense); result != read || s.isLabelled(line) && s.namesAnother(line, item) {
				return 0
			}
			s.take(item, line, true)
			return 1
		}
		isAnother := line == "" || s.isLabelled(line) || strings.Contains(line, ":") || ownHeading.MatchString(line) || s.tableHeader(line) != nil
		if isAnother || used > 0 && (item.column || isHeadItem(item.slot.ID) || !isSentence.MatchString(line)) {
			break
		}
		s.take(item, line, true)
		s.loose = append(s.loose, line)
		used++
	}
	return used
}

func (s *sheet) isLabelled(line string) bool {
	_, length := s.layout.labels.match(bullet.ReplaceAllString(line, ""))
	return length > 0
}

func (s *sheet) namesAnother(line string, item label) bool {
	meanings, _ := s.layout.labels.match(bullet.ReplaceAllString(line, ""))
	return !slices.ContainsFunc(meanings, func(m label) bool { return m.slot == item.slot })
}

// separator is what stands between a label and its value.
type separator int

const (
	joined   separator = iota // 倒壊なし
	particle                  // 職員は足りています
	spaced
	explicit // a colon, tab, comma or the like
)

// parts reports whether free text after this separator is a value.
func (s separator) parts(value string) bool { return s >= spaced || value == "" }

func cutSeparator(s string) (value string, kind separator) {
	if rest, found := strings.CutPrefix(s, "は"); found && !strings.HasPrefix(s, "はい") {
		return strings.TrimLeft(rest, " 、"), particle
	}
	if rest, found := strings.CutPrefix(s, "が"); found {
		return rest, particle
	}
	value = strings.TrimLeft(s, " \t:=,;|→⇒…】]>》\"")
	if strings.HasPrefix(value, "...") || strings.HasPrefix(value, "・・") {
		value = strings.TrimLeft(value, ".・ ")
	}
	switch between := s[:len(s)-len(value)]; {
	case between == "":
		return value, joined
	case strings.Trim(between, " ") == "":
		return value, spaced
	}
	return value, explicit
}

// nextLabel returns where the value ends and another item on the same line
// begins. Free text ends only at a label with a colon or tab after it.
func (s *sheet) nextLabel(value string, isText bool) int {
	previous := ' '
	for at, r := range value {
		apart := strings.ContainsRune(" \t、,。/;|", previous)
		if apart || !isText && (unicode.IsDigit(previous) || strings.ContainsRune("人名床(", previous)) {
			if meanings, length := s.layout.labels.match(value[at:]); length > 0 && s.begins(meanings, value[at+length:], isText, at == 0) {
				return at
			}
		}
		previous = r
	}
	return len(value)
}

// begins reports whether a label found inside a value starts an item. 停電 is
// a label, but in 電気: 停電中 it is the value.
func (s *sheet) begins(meanings []label, after string, inText, atStart bool) bool {
	_, kind := cutSeparator(after)
	item, ambiguous := pick(meanings, s.heading)
	switch {
	case inText || item.slot != nil && item.slot.Type == form.Text:
		return kind == explicit || !inText && kind == spaced
	case ambiguous || item.slot == nil:
		return true
	case item.sense == opposite:
		return kind == explicit || !atStart && strings.TrimLeft(after, "中 )、。です") != ""
	}
	return true
}

func unquote(value string) string {
	value = strings.TrimRight(value, " \t,;|、")
	if inner, quoted := strings.CutSuffix(value, `"`); quoted && strings.Count(inner, `"`)%2 == 0 {
		return strings.ReplaceAll(inner, `""`, `"`) // the opening quote went with the separator
	}
	return value
}

// take records a value. If the line was not clearly an item, words that
// cannot be read are a sentence rather than a problem.
func (s *sheet) take(item label, written string, clearlyAnItem bool) {
	if item.column {
		s.takeCell(item.slot, written, clearlyAnItem)
		return
	}
	if strings.Count(written, "(") > strings.Count(written, ")") {
		written = strings.TrimRight(written, "( ")
	}
	field := item.slot
	value, result := field.read(written, item.sense)
	earlier, repeated := s.Fields[field.ID]
	switch {
	case result == blank:
	case result == unreadable && !clearlyAnItem:
		s.Unread = true
	case result == unreadable:
		s.spoil(field, message.Phrasef("「%[1]s」の「%[3]s」を読み取れません", "%[2]s: cannot read %[3]q", field.Name().JA, field.Label.EN, excerpt(written)))
	case s.spoiled[field.ID]:
	case !repeated:
		s.Fields[field.ID] = value
		if field.Type != form.Text {
			s.items++
		}
	case message.Equal(earlier, value):
	case field.Type == form.Text && !isHeadItem(field.ID) && len(earlier.(message.Text)) < maxJoined:
		s.Fields[field.ID] = earlier.(message.Text) + "\n" + value.(message.Text)
	default:
		s.spoil(field, message.Phrasef("「%[1]s」に食い違う記載があります", "%[2]s is given twice, differently", field.Name().JA, field.Label.EN))
	}
}

func (s *sheet) ambiguous(name, value string, kind separator) {
	s.Unread = true
	if first, _ := utf8.DecodeRuneInString(value); value != "" && (kind >= spaced || unicode.IsDigit(first)) {
		s.problem("", message.Phrasef("「%s %s」がどの見出しの項目か分かりません", "cannot tell which heading \"%s %s\" belongs to", name, excerpt(value)))
	}
}

func (s *sheet) spoil(field *slot, why message.Phrase) {
	delete(s.Fields, field.ID)
	s.spoiled[field.ID] = true
	s.problem(field.ID, why)
}

func (s *sheet) problem(field string, why message.Phrase) {
	if isHeadItem(field) {
		field = ""
	}
	if len(s.Problems) < maxProblems {
		s.Problems = append(s.Problems, message.Problem{Field: field, Phrase: why})
	}
}

func isHeadItem(id string) bool { return strings.HasPrefix(id, ":") }

// liftHeadItems moves the sender, time and priority out of the fields.
func (s *sheet) liftHeadItems(now time.Time) {
	lift := func(item form.Field) string {
		written, _ := s.Fields[item.ID].(message.Text)
		delete(s.Fields, item.ID)
		return string(written)
	}
	s.Sender = lift(senderItem)
	if written := lift(timeItem); strings.ContainsAny(written, "0123456789十"+kanjiDigits) {
		if at, ok := readTime(written, now); ok {
			s.ReportedAt = at
		} else if s.Form != "" {
			s.problem("reported_at", message.Phrasef("日時「%s」を読み取れません", "cannot read the date and time %q", excerpt(written)))
		}
	}
	if written := lift(priorityItem); strings.Trim(written, "大!") == "至急" {
		s.Priority = message.S
	} else if written != "" {
		var err error
		if s.Priority, err = message.ParsePriority(written); err != nil {
			s.problem("priority", message.Phrasef("優先度「%s」を読み取れません", "cannot read the priority %q", excerpt(written)))
		}
	}
}
