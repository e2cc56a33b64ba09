package text

import (
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// readRow reads the cells under a header, unless nothing says which is which:
// with a cell too many or, between spaces, too few.
func (s *sheet) readRow(h *header, cells []string, line string) bool {
	for len(cells) > len(h.columns) && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if spaced := h.delimiter == 0 || h.delimiter == ' '; len(cells) > len(h.columns) || spaced && len(cells) < len(h.columns) {
		return false
	}
	row := message.Fields{}
	for i, cell := range cells {
		switch column := h.columns[i]; {
		case column == nil:
			s.Unread = s.Unread || cell != "" && i > 0 // a first column of our own is the row's number
		case (cell == "〃" || cell == "同上") && len(s.rows) > 0:
			for _, id := range []string{column.ID, column.UnitInto} {
				if above := s.rows[len(s.rows)-1][id]; above != nil {
					row[id] = above
				}
			}
		default:
			s.readCell(row, column, cell)
		}
	}
	s.addRow(row, line)
	return true
}

// unreadableRow names no cell, since a row may hold a patient's name.
func (s *sheet) unreadableRow(line int) {
	s.Unread = true
	s.problem(s.layout.table.ID, message.Phrasef(
		"表の %s 行目は、列の数が見出しと合わず読み取れません", "line %s of the table does not fit its header", strconv.Itoa(line)))
}

// powers puts back what normalize spelled out.
var powers = strings.NewReplacer("^2", "²", "^3", "³")

func (s *sheet) readCell(row message.Fields, column *slot, written string) {
	found := column.read(written, label{})
	if found.outcome == unreadable && column.UnitInto != "" {
		amount, remark, _ := strings.Cut(written, "(")
		if n, unit, ok := readCount(amount); ok && unitPattern.MatchString(unit) && !vague.in(remark) && !hedged.in(remark) {
			found, row[column.UnitInto] = finding{outcome: read, value: n, remark: remark}, message.Text(powers.Replace(unit))
		}
	}
	s.Unread = s.Unread || found.remark != ""
	switch found.outcome {
	case read:
		row[column.ID] = found.value
	case unreadable:
		if column.Personal {
			written = "…" // a problem travels where a patient's details may not
		}
		s.problem(s.layout.table.ID, message.Phrasef("表の %[1]s 件目の%[2]s「%[4]s」を読み取れません", "row %[1]s, %[3]s: cannot read %[4]q",
			strconv.Itoa(len(s.rows)+1), column.Label.JA, column.Label.EN, excerpt(written)))
	}
}

// takeCell reads a table written as label: value lines. A column that comes
// again starts the next row.
func (s *sheet) takeCell(c claim) (understood bool) {
	if c.finding.outcome == unreadable && !c.isItem() && !startsWithDigit(c.value) {
		return false
	}
	if s.occasion != "" {
		s.notPresent(s.layout.table, s.occasion)
		return false
	}
	if s.rowColumns[c.slot] {
		s.closeRow()
	}
	if s.openRow == nil {
		s.openRow, s.rowColumns = message.Fields{}, map[*slot]bool{}
	}
	s.rowColumns[c.slot] = true
	s.readCell(s.openRow, c.slot, strings.TrimRight(c.value, " 、,/"))
	s.rowWords = append(s.rowWords, c.words)
	s.items++
	return true
}

func (s *sheet) closeRow() {
	s.addRow(s.openRow, "")
	s.openRow, s.rowColumns = nil, nil
}

func (s *sheet) addRow(row message.Fields, words string) {
	if len(row) == 0 {
		return
	}
	for _, column := range s.layout.table.cells {
		host, _ := row[column.Within].(message.Text)
		if _, given := row[column.ID]; given || host == "" || strings.ContainsAny(string(host), "→⇒?") {
			continue
		}
		if value := column.wordIn(string(host)); value != nil {
			row[column.ID] = value
		}
	}
	if s.rows = append(s.rows, row); words != "" {
		s.rowWords = append(s.rowWords, strings.TrimSpace(words))
	}
}

// wordIn finds the one answer that opens or closes a text as a whole word: 赤い発疹 is a symptom, not a colour.
func (s *slot) wordIn(host string) (value message.Value) {
	words := strings.FieldsFunc(host, func(r rune) bool { return strings.ContainsRune(" 、,・:/()[]【】", r) })
	var found []message.Value
	for i, w := range words {
		if meanings := s.words().whole(w); meanings != nil {
			// Last, only brackets tell 熱傷(黄) from 尿 黄色.
			if found = append(found, meanings[0].value); i == 0 || i == len(words)-1 && (strings.HasSuffix(host, ")") || meanings[0].printed) {
				value = meanings[0].value
			}
		}
	}
	if len(slices.Compact(found)) != 1 {
		return nil
	}
	return value
}

func (s *sheet) closeTable() {
	s.closeRow()
	if len(s.rows) > form.MaxRows {
		s.rows, s.Unread = s.rows[:form.MaxRows], true
		s.problem(s.layout.table.ID, message.Phrasef("表は %s 件までしか読み取れません", "only the first %s rows were read", strconv.Itoa(form.MaxRows)))
	}
	if len(s.rows) > 0 {
		s.Fields[s.layout.table.ID], s.Words[s.layout.table.ID] = s.rows, strings.Join(s.rowWords, "\n")
	}
}
