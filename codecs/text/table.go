package text

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

var (
	wideGap = regexp.MustCompile(` {2,}`)
	// A sentence after a table is no row.
	closingWords = regexp.MustCompile(`^\s*以上|(?:ます|です|ください|ません)[。.!]?\s*$|。\s*$`)
	rule         = regexp.MustCompile(`^[\s|:+=─━-]*$`)
)

// header is a table's first line: how cells are parted, and their columns.
type header struct {
	delimiter rune    // 0 for a run of spaces
	columns   []*slot // nil for a column that the form does not have
}

func splitCells(line string, delimiter rune) []string {
	var cells []string
	switch delimiter {
	case 0:
		cells = wideGap.Split(strings.TrimSpace(line), -1)
	case ' ':
		cells = strings.Fields(line)
	default:
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes = delimiter, true
		reader.TrimLeadingSpace = delimiter != '\t'
		cells, _ = reader.Read() // a line that is no record has no cells
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

func (s *sheet) tableHeader(line string) *header {
	if s.layout.table == nil || strings.Contains(line, ":") {
		return nil
	}
	for _, delimiter := range []rune{'\t', '|', ',', ';', '、', '/', 0, ' '} {
		if delimiter != 0 && !strings.ContainsRune(line, delimiter) {
			continue
		}
		h, known, unknown := &header{delimiter: delimiter}, 0, 0
		for _, cell := range splitCells(line, delimiter) {
			var column *slot
			if found := s.layout.table.columns.whole(cell); found != nil && !slices.Contains(h.columns, found[0]) {
				column = found[0]
				known++
			} else if cell != "" {
				unknown++
			}
			h.columns = append(h.columns, column)
		}
		// 品名 毛布 数量 200 is a row with its labels, not a header.
		if known >= 2 && (known > unknown || len(h.columns) > 1 && h.columns[1] != nil) {
			return h
		}
	}
	return nil
}

// readTable reads a table if one starts here, and returns how many lines it took.
func (s *sheet) readTable(lines []string) (used int) {
	h := s.tableHeader(lines[0])
	if h == nil {
		return 0
	}
	s.closeRow()
	s.items += 2
	afterGap := false
	for used = 1; used < len(lines); used++ {
		line := lines[used]
		cells := splitCells(line, h.delimiter)
		if rule.MatchString(line) || strings.Join(cells, "") == "" {
			afterGap = len(s.rows) > 0 && (afterGap || !strings.ContainsAny(line, ",;|\t"))
			continue
		}
		if s.isItemLine(line) && !h.counts(cells) || s.tableHeader(line) != nil {
			break
		}
		switch {
		case h.fits(cells, afterGap) && (h.delimiter != '、' || !closingWords.MatchString(line)):
			s.readRow(h, cells, used)
		case h.resumes(lines[used+1:]), !afterGap && !closingWords.MatchString(line):
			s.unreadableRow(used) // it may be an item with no quantity
		default:
			return used
		}
	}
	return used
}

// fits reports whether a line is meant as a row. After a blank line it must
// have every cell, since by then it is more likely a signature.
func (h *header) fits(cells []string, afterGap bool) bool {
	return len(cells) >= 2 && (!afterGap || h.delimiter == '\t' || len(cells) == len(h.columns))
}

// counts reports whether a whole row has a number where one belongs, as a
// request for 電話 has, unlike the sender's own 電話.
func (h *header) counts(cells []string) bool {
	for i, column := range h.columns {
		if column != nil && column.Type == form.Count && len(cells) == len(h.columns) {
			_, unit, ok := readCount(cells[i])
			return ok && (unit == "" && len(cells[i]) < len("0000000") || unitPattern.MatchString(unit))
		}
	}
	return false
}

// resumes reports whether whole rows follow within the next few lines.
func (h *header) resumes(lines []string) bool {
	const near = 3
	return h.delimiter != ' ' && slices.ContainsFunc(lines[:min(len(lines), near)], func(line string) bool {
		return len(splitCells(line, h.delimiter)) == len(h.columns) && strings.ContainsAny(line, "0123456789")
	})
}

// isItemLine reports whether a line is one of the form's own items, which ends a table.
func (s *sheet) isItemLine(line string) bool {
	line = strings.TrimLeft(line, " \t・■●【\"")
	meanings, length := s.layout.labels.match(line)
	if length == 0 {
		return false
	}
	value, kind := cutSeparator(line[length:])
	return kind.parts(value) && slices.ContainsFunc(meanings, func(m label) bool { return !m.column })
}

func (s *sheet) readRow(h *header, cells []string, line int) {
	for len(cells) > len(h.columns) && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	last := len(h.columns) - 1
	spaced := h.delimiter == 0 || h.delimiter == ' '
	// With a cell too many or, between spaces, too few, nothing says which is which.
	if len(cells) > len(h.columns) || spaced && len(cells) <= last {
		s.unreadableRow(line)
		return
	}
	row := message.Fields{}
	for i, cell := range cells {
		if h.columns[i] != nil {
			s.readCell(row, h.columns[i], cell)
		} else if cell != "" && i > 0 { // a first column of our own is the row's number
			s.Unread = true
		}
	}
	s.addRow(row)
}

// unreadableRow names no cell, since a row may hold a patient's name.
func (s *sheet) unreadableRow(line int) {
	s.Unread = true
	s.problem(s.layout.table.ID, message.Phrasef(
		"表の %s 行目は、列の数が見出しと合わず読み取れません", "line %s of the table does not fit its header", strconv.Itoa(line)))
}

func (s *sheet) readCell(row message.Fields, column *slot, written string) {
	value, result := column.read(written, same)
	if result == unreadable && column.UnitInto != "" {
		if n, unit, ok := readCount(written); ok && unitPattern.MatchString(unit) {
			value, result, row[column.UnitInto] = n, read, message.Text(unit)
		}
	}
	switch result {
	case blank:
	case read:
		row[column.ID] = value
	case unreadable:
		s.problem(s.layout.table.ID, message.Phrasef("表の %[1]s 件目の%[2]s「%[4]s」を読み取れません", "row %[1]s, %[3]s: cannot read %[4]q",
			strconv.Itoa(len(s.rows)+1), column.Label.JA, column.Label.EN, excerpt(written)))
	}
}

// takeCell reads a table written as label: value lines. A column that comes
// again starts the next row.
func (s *sheet) takeCell(column *slot, written string, clearlyAnItem bool) {
	if _, result := column.read(written, same); result == unreadable && !clearlyAnItem && !startsWithDigit(written) {
		s.Unread = true
		return
	}
	if s.rowColumns[column] {
		s.closeRow()
	}
	if s.openRow == nil {
		s.openRow, s.rowColumns = message.Fields{}, map[*slot]bool{}
	}
	s.rowColumns[column] = true
	s.readCell(s.openRow, column, written)
	s.items++
}

func (s *sheet) closeRow() {
	s.addRow(s.openRow)
	s.openRow, s.rowColumns = nil, nil
}

func (s *sheet) addRow(row message.Fields) {
	if len(row) == 0 {
		return
	}
	for _, column := range s.layout.table.cells {
		host, _ := row[column.Within].(message.Text)
		if _, given := row[column.ID]; given || host == "" {
			continue
		}
		// Only a whole first word counts: 赤い発疹 is a symptom, not a colour.
		words := strings.FieldsFunc(string(host), func(r rune) bool { return strings.ContainsRune(" 、,・:/()[]【】", r) })
		if len(words) > 0 && !strings.ContainsAny(string(host), "→⇒") {
			if value, result := column.read(words[0], same); result == read {
				row[column.ID] = value
			}
		}
	}
	s.rows = append(s.rows, row)
}

func (s *sheet) closeTable() {
	s.closeRow()
	if len(s.rows) > form.MaxRows {
		s.rows, s.Unread = s.rows[:form.MaxRows], true
		s.problem(s.layout.table.ID, message.Phrasef("表は %s 件までしか読み取れません", "only the first %s rows were read", strconv.Itoa(form.MaxRows)))
	}
	if len(s.rows) > 0 {
		s.Fields[s.layout.table.ID] = s.rows
	}
}
