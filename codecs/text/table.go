package text

import (
	"encoding/csv"
	"slices"
	"strings"

	"denrei/codecs/form"
	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

var (
	wideGap = pattern.Of(` {2,}`)
	// A sentence after a table is no row.
	closingWords = pattern.Of(`^\s*以上|(?:ます|です|ください|ません)[。.!]?\s*$|。\s*$`)
	totalRow     = pattern.Of(`^[\s,|"]*(?:合計|小計|総計|計|(?i:total))[\s,|":]`)
	rule         = pattern.Of(`^[\s|:+=*_,;~\x60ー─-╋-]*$`)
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
		cells = wideGap.Regexp().Split(strings.TrimSpace(line), -1)
	case ' ':
		cells = strings.Fields(line)
	case '|':
		cells = strings.Split(strings.TrimPrefix(strings.TrimSpace(line), "|"), "|")
	default:
		if !strings.Contains(line, `"`) {
			cells = strings.Split(line, string(delimiter))
			break
		}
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
	if s.layout.table == nil || strings.Contains(line, ":") || len(line) > 2000 {
		return nil
	}
	for _, delimiter := range []rune{'\t', '|', ',', ';', '、', '/', 0, ' '} {
		if delimiter != 0 && !strings.ContainsRune(line, delimiter) {
			continue
		}
		if columns := s.layout.columnsOf(splitCells(line, delimiter)); columns != nil {
			return &header{delimiter, columns}
		}
	}
	return nil
}

func (l *layout) isTableHeader(cells []string) bool {
	return l.table != nil && l.columnsOf(cells) != nil
}

// columnsOf returns the column of each cell, or nil if they are no header.
func (l *layout) columnsOf(cells []string) (columns []*slot) {
	known, unknown := 0, 0
	for _, cell := range cells {
		cell = strings.Trim(cell, "【】[]・■*")
		found := l.table.columns.whole(cell)
		if name, _, explained := strings.Cut(cell, "("); found == nil && explained {
			found = l.table.columns.whole(name)
		}
		var column *slot
		if found != nil && !slices.Contains(columns, found[0]) {
			column = found[0]
			known++
		} else if cell != "" {
			if unknown++; startsWithDigit(cell) {
				return nil
			}
		}
		columns = append(columns, column)
	}
	// 品名 毛布 数量 200 is a row with its labels, not a header.
	if known >= min(2, len(l.table.cells)) && (known > unknown || len(columns) > 1 && columns[1] != nil) {
		return columns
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
	for i, cell := range splitCells(lines[0], h.delimiter) {
		if h.columns[i] != nil && Fold(cell) == Fold(h.columns[i].Label.JA) {
			s.printed++
		}
	}
	s.blanks++
	for _, column := range s.layout.table.cells {
		if column.Need && !slices.Contains(h.columns, column) {
			s.problem(s.layout.table.ID, message.Phrasef("表に「%[1]s」の列が見つかりません", "the table has no column for %[2]s", column.Label.JA, column.Label.EN))
		}
	}
	afterGap := false
	for used = 1; used < len(lines); used++ {
		line := lines[used]
		cells := splitCells(line, h.delimiter)
		if rule.MatchString(line) || strings.Join(cells, "") == "" {
			afterGap = len(s.rows) > 0 && (afterGap || !strings.ContainsAny(line, ",;|\t"))
			continue
		}
		written := len(cells) == len(h.columns) && len(cells) > 2 && strings.Count(line, ", ") >= len(cells)-2 // as Write does it
		if !written && s.isItemLine(line) && !h.counts(cells) || s.tableHeader(line) != nil || len(cells) < 2 && ownHeading.MatchString(line) {
			break
		}
		isProse := (h.delimiter == '、' || h.delimiter == ' ') && (closingWords.MatchString(line) || isSignature(line))
		switch fits := h.fits(cells, afterGap) && !isProse; {
		case totalRow.MatchString(line):
		case s.occasion != "":
			s.unreadableRow(used)
		case fits && s.readRow(h, cells, line):
		case (!fits || h.delimiter == 0 || h.delimiter == ' ') && s.readList(line):
		case fits:
			s.unreadableRow(used)
		case isPleasantry(line):
			return used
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
	return len(cells) >= min(2, len(h.columns)) && (!afterGap || h.delimiter == '\t' || len(cells) == len(h.columns))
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
	meanings, length := s.layout.labelAt(line)
	if length == 0 {
		return false
	}
	value, kind := cutSeparator(line[length:])
	return (kind >= spaced || value == "") && slices.ContainsFunc(meanings, func(m label) bool { return !m.column })
}
