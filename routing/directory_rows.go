package routing

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
)

// place is where a row stands.
type place struct {
	sheet string // empty in a CSV file
	line  int
}

func (p place) String() string {
	if p.sheet == "" {
		return strconv.Itoa(p.line)
	}
	return p.sheet + "!" + strconv.Itoa(p.line)
}

func (p place) wrap(fault error) error { return fmt.Errorf("line %s: %w", p, fault) }

func (p place) fault(ja, en string, args ...string) error {
	return p.wrap(message.Phrasef(ja, en, args...))
}

// list is the rows of a CSV file or of one sheet.
type list struct {
	rows      []listRow
	header    listHeader
	start     int  // the index of the row after the header
	delimiter rune // 0 in a workbook
}

// record is one body's row, by column id.
type record struct {
	place
	list  *list
	cells map[string]string
	// idIsName is set in a list with no id column.
	idIsName bool
}

var (
	dittoMarks = []string{sheet.Ditto, "同上", "同", "々", "″", "”", `"`, "''", "↑", "上に同じ", "上記に同じ"}
	noValue    = regexp.MustCompile(`(?i)^(?:[-‐―—–−－ーｰ/／×]+|なし|無し|無|n/a)$`)
	footnote   = regexp.MustCompile(`^(?:[※*＊#＃]|[(（]?(?:注|備考|凡例|出典)\d*[)）:：\s\x{3000}]|以上$|[合総小]?[\s\x{3000}]*計(?:$|[\s\x{3000}:：\d]))`)
	tally      = regexp.MustCompile(`^[\d０-９]`)
	subheading = regexp.MustCompile(`^[【■●◆◎○<＜〈《\[(（]|。$|現在$|時点$|更新|作成|(?:地域|地区|圏域?|管内|ブロック)$`)
)

// readList finds the header and returns the rows below it that stand for bodies.
func readList(rows []listRow, delimiter rune) ([]record, error) {
	h, start, err := findHeader(rows)
	if err != nil {
		return nil, err
	}
	whole := &list{rows, h, start, delimiter}
	var records []record
	var above []string
	for i := start; i < len(rows); i++ {
		row := rows[i]
		if row.afterGap {
			above = nil
		}
		if slices.ContainsFunc(rows[max(start-3, 0):start], func(r listRow) bool { return sameCells(r.cells, row.cells) }) {
			continue // the title or header again, at the top of a printed page
		}
		if h.isAside(row.cells) {
			above = nil
			continue
		}
		continues := h.isContinuation(row.cells)
		r, err := h.record(row, above)
		if err != nil {
			return nil, err
		}
		if r.list, above = whole, row.cells; !continues {
			records = append(records, r)
		} else if err := records[len(records)-1].extend(r); err != nil { // its ditto marks were resolved, so there is a row above
			return nil, err
		}
	}
	return records, nil
}

func sameCells(a, b []string) bool {
	for i := range max(len(a), len(b)) {
		if cellAt(a, i) != cellAt(b, i) {
			return false
		}
	}
	return true
}

// isAside reports whether a row is a note, a total or a heading. A row that
// may be a body with cells left out is not: it must be refused, not dropped.
func (h listHeader) isAside(cells []string) bool {
	filled, inUse, first := 0, 0, slices.IndexFunc(cells, isFilled)
	for i, cell := range cells {
		if cell == "" {
			continue
		}
		filled++
		if use := h.at(i); use != nil {
			inUse++
			if i != first && (use.id == "kind" && !tally.MatchString(cell) || use.id == "email" && strings.Contains(cell, "@")) {
				return false
			}
		}
	}
	words := cells[first]
	return inUse == 0 || footnote.MatchString(words) || filled == 1 && (subheading.MatchString(words) || h.at(first).id == "id" && !validID(width.Fold.String(words)))
}

func (h listHeader) at(i int) *listColumn {
	if i < len(h) {
		return h[i].listColumn
	}
	return nil
}

// isContinuation reports whether a row only adds to the body above, whose name is merged over both.
func (h listHeader) isContinuation(cells []string) bool {
	continues := false
	for i, cell := range cells {
		switch use := h.at(i); {
		case use == nil:
		case use.id == "name":
			continues = slices.Contains(dittoMarks, cell)
		case use.id == "id" && cell != "" && !slices.Contains(dittoMarks, cell):
			return false
		}
	}
	return continues
}

// record resolves the row's ditto marks in place, for the row below.
func (h listHeader) record(row listRow, above []string) (record, error) {
	r := record{place: row.place, cells: map[string]string{}, idIsName: !h.has("id")}
	for i, cell := range row.cells {
		use := h.at(i)
		switch {
		case i >= len(h) && cell != "" && row.sheet == "": // a comma within a cell has shifted the rest
			return r, row.fault("列が見出しより多くあります", "the row has more cells than the header")
		case use == nil:
			continue
		case slices.Contains(dittoMarks, cell) && above == nil:
			return r, row.fault("「%s」のすぐ上に機関の行がありません", "no body's row stands right above the ditto mark %q", cell)
		case slices.Contains(dittoMarks, cell):
			cell = cellAt(above, i)
		case noValue.MatchString(cell):
			cell = ""
		}
		if use.id == "fax" || use.id == "satellite" {
			cell = plainDigits(cell)
		}
		row.cells[i] = cell
		r.add(use.id, cell)
	}
	return r, nil
}

var (
	groupedDigits  = regexp.MustCompile(`^[1-9]\d{0,2}(?:[,.\x{a0}\x{202f}]\d{3}){2,}$`)
	exponentDigits = regexp.MustCompile(`(?i)^([1-9])[.,](\d+)E\+?0?(\d+)$`)
)

// plainDigits undoes a spreadsheet's formats for a quantity, where they have kept every digit.
func plainDigits(cell string) string {
	if parts := exponentDigits.FindStringSubmatch(cell); parts != nil && strconv.Itoa(len(parts[2])) == parts[3] {
		return parts[1] + parts[2]
	}
	if groupedDigits.MatchString(cell) {
		return strings.Join(strings.FieldsFunc(cell, func(r rune) bool { return r < '0' || r > '9' }), "")
	}
	return cell
}

func (r record) add(column, cell string) {
	if earlier := r.cells[column]; earlier != "" && cell != "" {
		cell = earlier + "\n" + cell
	}
	if cell != "" {
		r.cells[column] = cell
	}
}

func (r record) extend(more record) error {
	for _, column := range listColumns {
		switch cell := more.cells[column.id]; {
		case cell == "" || cell == r.cells[column.id]:
		case column.several || r.cells[column.id] == "":
			r.add(column.id, cell)
		default:
			return more.fault("同じ機関の %s が %s 行目と違います", "the same body has another %s on line %s", column.id, r.String())
		}
	}
	return nil
}

// several returns the values of a cell that may hold more than one.
func (r record) several(column string) []string {
	separators := ";；\n"
	switch column {
	case "email":
		separators += ",，、／"
	case "radio", "fax":
		separators += ",，、"
	case "aliases":
		separators += "、"
	}
	var values []string
	seen := map[string]bool{}
	for value := range strings.FieldsFuncSeq(r.cells[column], func(c rune) bool { return strings.ContainsRune(separators, c) }) {
		if value = strings.TrimSpace(value); value != "" && !seen[value] {
			values, seen[value] = append(values, value), true
		}
	}
	return values
}
