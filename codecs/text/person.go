package text

import (
	"slices"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

var (
	rowBullet = pattern.Of(`^[\s・*■●○◆-]*(?:\(?\d{1,2}[.)]|患者 *\d{1,2}[: ]|[\d一二三四五六七八九]{1,2}[人名例]目:?)?`)
	tagWord   = pattern.Of(`^(?i:(?:tag|タグ)?[ .]*(?:no\.?|番号|#)?)[ :]*([A-Za-z]{0,3}-?\d[\d-]*):?$`)
	tagGap    = pattern.Of(`(?i)((?:^|[ ,、])(?:タグ|tag|no\.?)) +([A-Z]{0,3}-?\d)`)
	decade    = pattern.Of(`^\d{1,2}0歳?[代台]$`)
	joinedUp  = pattern.Of(`(\d(?:歳代|[歳才代]))の?([^\s代])`)
)

// readPerson places each word by what it is: an age has its unit, and a choice
// its own words. What comes before them names the row, and the rest describes it.
func (s *sheet) readPerson(line string) bool {
	table := s.layout.table
	words := joinedUp.ReplaceAllString(line, "$1 $2")
	words = words[len(rowBullet.FindString(words)):]
	words = tagGap.ReplaceAllString(words, "$1$2")
	row := message.Fields{}
	var before, after []string
	for w := range strings.FieldsFuncSeq(words, func(r rune) bool { return strings.ContainsRune(" \t,、/|()。", r) }) {
		column, value := table.placeOf(w)
		switch {
		case column != nil && row[column.ID] != nil && row[column.ID] != value:
			return s.unreadablePerson() // two people, or a colour that changed
		case column != nil:
			row[column.ID] = value
		case decade.MatchString(w): // no age, but worth passing on
			after = append(after, w)
		case len(row) == 0:
			before = append(before, w)
		default:
			after = append(after, w)
		}
	}
	if len(row) < 2 {
		return len(row) == 1 && len(before)+len(after) > 0 && !isSentence.MatchString(line) && !anyAmount.MatchString(line) && s.unreadablePerson()
	}
	if s.occasion != "" || len(before) > 3 || len(before) > 0 && hasDigit(strings.Join(before[1:], "")) || len(before) > 0 && hasDigit(before[0]) && !tagWord.MatchString(before[0]) || slices.ContainsFunc(before, notGoods.MatchString) && !tagWord.MatchString(before[0]) || settled.in(line) {
		return s.unreadablePerson()
	}
	if len(before) > 0 && table.column("tag") != nil {
		if tag := tagWord.FindStringSubmatch(before[0]); tag != nil {
			row["tag"], before = message.Text(tag[1]), before[1:]
		}
	}
	for id, text := range map[string]string{"name": strings.Join(before, " "), "symptoms": strings.Join(after, " ")} {
		if column := table.column(id); column.isText() && column.read(text, label{}).outcome == read {
			row[id] = message.Text(text)
		} else if text != "" {
			s.Unread = true
		}
	}
	s.closeRow()
	s.addRow(row, line)
	s.items++
	return true
}

func (s *sheet) unreadablePerson() bool {
	s.Unread = true
	s.problem(s.layout.table.ID, message.Phrasef("%sの行に読み取れないものがあります", "a line of the table (%s) cannot be read", s.layout.table.Label.JA))
	return true
}

// placeOf returns the column that a word can only belong to.
func (s *slot) placeOf(w string) (*slot, message.Value) {
	for _, column := range s.cells {
		if n, unit, ok := readCount(w); column.isCount() && ok && unit != "" && sameUnit(unit, column.Unit) {
			return column, n
		}
		if meanings := column.words().whole(w); column.Type == form.Choice && meanings != nil {
			return column, meanings[0].value
		}
	}
	return nil, nil
}
