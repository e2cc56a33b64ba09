package text

import (
	"slices"
	"strings"
)

// A grid is a table pasted from a spreadsheet whose cells are a form's own
// items. It is unfolded into label: value lines before anything is read.

const maxGridColumns = 200

// unfold rewrites the grids among lines.
func (l *layout) unfold(lines []line) []line {
	out := make([]line, 0, len(lines))
	for len(lines) > 0 {
		unfolded, used := l.unfoldGrid(lines)
		if used == 0 {
			unfolded, used = lines[:1], 1
		}
		out, lines = append(out, unfolded...), lines[used:]
	}
	return out
}

// grid is a header and the rows under it.
type grid struct {
	*layout
	head      []string
	groups    []string // the cells of a row of headings above the header
	delimiter rune
	sources   []int
	out       []line
}

func (l *layout) unfoldGrid(lines []line) (unfolded []line, used int) {
	text := lines[0].text
	if len(lines) < 2 || strings.Contains(text, ": ") {
		return nil, 0
	}
	for _, delimiter := range []rune{'\t', '|', ',', ';', ' '} {
		if !strings.ContainsRune(strings.TrimSpace(text), delimiter) {
			continue
		}
		g := grid{layout: l, head: splitCells(text, delimiter), delimiter: delimiter, sources: lines[0].sources}
		if len(g.head) > maxGridColumns {
			break
		}
		if l.isTableHeader(g.head) { // the form's own table, whose rows stay as they are
			for used < len(lines) && strings.ContainsRune(lines[used].text, delimiter) && !rule.MatchString(lines[used].text) {
				used++
			}
			return lines[:used], used
		}
		used = 1
		if below := splitCells(lines[1].text, delimiter); delimiter != ' ' && g.countLabels(g.head, true) > 0 && g.countLabels(below, false) >= 2 && g.isHeader(below) && g.isHeader(g.head) && len(below) <= maxGridColumns {
			g.groups, g.head, g.sources, used = g.head, below, slices.Concat(g.sources, lines[1].sources), 2
		}
		if n := g.read(lines[used:]); n > 0 {
			return g.out, used + n
		}
		break
	}
	return nil, 0
}

// countLabels counts the cells that are headings, or those that are fields.
func (g *grid) countLabels(cells []string, headings bool) (n int) {
	for _, cell := range cells {
		if meanings := g.wholeLabel(cell); len(meanings) > 0 && (meanings[0].slot == nil) == headings {
			n++
		}
	}
	return n
}

// isHeader reports whether no cell is the value of the label before it.
func (g *grid) isHeader(cells []string) bool {
	known, unknown := 0, 0
	for i, cell := range cells {
		if cell == "" {
			continue
		}
		isLabel := g.wholeLabel(cell) != nil
		if isLabel {
			known++
		} else {
			unknown++
		}
		if i == 0 {
			continue
		}
		if before := g.wholeLabel(cells[i-1]); len(before) > 0 && before[0].slot != nil {
			field := before[0].slot
			if isValue := field.read(cell, before[0]).outcome != unreadable; isValue && !field.isText() && (!isLabel || g.wholeLabel(cell)[0].slot == field) || !isLabel && (hasDigit(cell) || facility.in(cell)) {
				return false
			}
		}
	}
	return known > unknown
}

// read unfolds the rows, and returns how many lines they are.
func (g *grid) read(rows []line) (used int) {
	heads := g.head[min(1, len(g.head)):]
	switch {
	case g.delimiter == ' ' && g.isOneItem():
		return 0
	case g.countLabels(g.head, false) >= 2 && g.isHeader(g.head):
		return g.eachRow(rows, g.valuesUnderLabels)
	case len(heads) < 2 || g.wholeLabel(g.head[0]) != nil && g.wholeLabel(g.head[0])[0].slot.isState():
		return 0
	case facility.in(heads[0]) && facility.in(heads[1]) && g.delimiter != ' ':
		return g.bodiesInColumns(rows)
	case slices.ContainsFunc(heads, otherTime.in) && slices.ContainsFunc(heads, presentTime.in) && g.namesColumns():
		column := 1 + slices.IndexFunc(heads, presentTime.in)
		return g.eachRow(rows, func(cells []string, row line) bool { return g.emitColumn(cells, column, row) })
	case g.countLabels(heads, true) >= 2 && g.delimiter != ' ':
		return g.eachRow(rows, g.labelsUnderHeadings)
	case g.delimiter != ' ' && !slices.ContainsFunc(heads, hasDigit):
		return g.eachRow(rows, g.ticksUnderChoices)
	}
	return 0
}

// namesColumns tells 項目 昨日 本日 from 備考 昨日は停電 本日は復旧, whose next lines are no rows.
func (g *grid) namesColumns() bool {
	if meanings := g.wholeLabel(g.head[0]); len(meanings) > 0 && meanings[0].slot != nil {
		return false
	}
	return g.delimiter != ' ' || !slices.ContainsFunc(g.head, func(cell string) bool { return isStatement.MatchString(cell) || isSentence.MatchString(cell) })
}

// isOneItem knows a line whose spaces only part a number, a heading and its label: 3. 電気 残り.
func (g *grid) isOneItem() bool {
	for i, cell := range g.head {
		meanings := g.wholeLabel(cell)
		if i == 0 && bulletLength(cell+" ") > len(cell) || i == len(g.head)-2 && len(meanings) > 0 && meanings[0].slot != nil && g.headingOpenedBy(meanings[0].slot) != "" && i <= 1 {
			return true
		}
	}
	return false
}

func (g *grid) eachRow(rows []line, unfold func(cells []string, row line) bool) (used int) {
	for i, row := range rows {
		if rule.MatchString(row.text) && i-used < 2 && (used == 0 || strings.TrimSpace(row.text) != "" || strings.Contains(row.text, "\t")) {
			continue
		}
		cells := splitCells(row.text, g.delimiter)
		for len(cells) > len(g.head) && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) < 2 || !unfold(cells, row) {
			break
		}
		used = i + 1
	}
	return used
}

func (g *grid) emit(text string, row line) {
	g.out = append(g.out, line{text, slices.Concat(g.sources, row.sources)})
}

func (g *grid) emitItem(name, value string, row line) {
	if meanings := g.wholeLabel(name); len(meanings) > 0 && meanings[0].slot.isText() && value != "" {
		value = `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
	}
	if value == "" {
		value = "-" // so that no value is sought on the next line
	}
	g.emit(name+": "+value, row)
}

// valuesUnderLabels unfolds a row of values. Its first cell may be a heading: 在院患者数, 8, 40.
func (g *grid) valuesUnderLabels(cells []string, row line) bool {
	first := g.wholeLabel(cells[0])
	hasHeading := len(first) > 0 && first[0].slot == nil
	if hasHeading && g.wholeLabel(g.head[0]) != nil && len(cells) == len(g.head)+1 {
		g.emit(cells[0], row)
		cells = cells[1:]
	} else if len(first) > 0 && !hasHeading && first[0].event == "" || g.countLabels(cells, false) > len(cells)/2 && g.isHeader(cells) && !g.answers(cells) {
		return false
	}
	for i, cell := range cells[:min(len(cells), len(g.head))] {
		meanings, above := g.wholeLabel(cell), g.wholeLabel(g.head[i])
		if i > 0 && len(meanings) > 0 && len(above) > 0 && above[0].slot != nil && !above[0].slot.isText() && above[0].slot.read(cell, above[0]).outcome != read {
			return false // the next item, with a number before it
		}
	}
	// Only a tab or comma keeps the place of an empty cell.
	if len(cells) > len(g.head) || g.delimiter == ' ' && len(cells) != len(g.head) {
		return false
	}
	order := make([]int, len(cells))
	for i := range order {
		order[i] = i
		if meanings := g.wholeLabel(g.head[i]); len(meanings) > 0 && meanings[0].slot != nil && meanings[0].slot.ID == senderID {
			copy(order[1:i+1], order[:i]) // the name goes first, since it starts the report
			order[0] = i
		}
	}
	for _, i := range order {
		if i < len(g.groups) && g.groups[i] != "" && g.groups[i] != g.head[i] && g.head[i] != "" {
			g.emit(g.groups[i], row)
		}
		switch name := g.head[i]; {
		case g.wholeLabel(name) != nil:
			g.emitItem(name, cells[i], row)
		case name == "" && i < len(g.groups) && g.groups[i] != "":
			g.emitItem(g.groups[i], cells[i], row)
		case i == 0 && cells[0] != "" && !startsWithDigit(cells[0]):
			g.emit(cells[0]+":", row) // a heading, a hospital or 昨日
		case cells[i] != "" && i > 0:
			g.emit(name+": "+cells[i], row)
		}
	}
	return true
}

// answers knows 停電, 断水 under 電気, 水道, which are labels too.
func (g *grid) answers(cells []string) bool {
	above := g.wholeLabel(g.head[0])
	return len(above) > 0 && above[0].slot.isState() && above[0].event == "" && above[0].slot.read(cells[0], above[0]).outcome == read
}

func (g *grid) emitColumn(cells []string, column int, row line) bool {
	if g.wholeLabel(cells[0]) == nil {
		return false
	}
	value := ""
	if column < len(cells) {
		value = cells[column]
	}
	g.emitItem(cells[0], value, row)
	return true
}

// bodiesInColumns unfolds a table with a column for each hospital.
func (g *grid) bodiesInColumns(rows []line) (used int) {
	for column := 1; column < min(len(g.head), maxReports+2); column++ {
		if g.head[column] != "" {
			g.emitItem("機関名", g.head[column], line{})
			used = g.eachRow(rows, func(cells []string, row line) bool { return g.emitColumn(cells, column, row) })
		}
	}
	return used
}

// labelsUnderHeadings unfolds 赤, 2, 1 under the header 区分, 受入負傷者数, 受入可能数.
func (g *grid) labelsUnderHeadings(cells []string, row line) bool {
	if g.wholeLabel(cells[0]) == nil || len(cells) > len(g.head) {
		return false
	}
	for i := 1; i < len(cells); i++ {
		if g.wholeLabel(g.head[i]) != nil && cells[i] != "" {
			g.emit(g.head[i], row)
			g.emitItem(cells[0], cells[i], row)
		} else if cells[i] != "" {
			g.emit(g.head[i]+": "+cells[i], row)
		}
	}
	return true
}

// ticksUnderChoices unfolds 電気, ○, (nothing) under the header 項目, 有, 無.
func (g *grid) ticksUnderChoices(cells []string, row line) bool {
	meanings := g.wholeLabel(cells[0])
	if len(meanings) == 0 || !meanings[0].slot.isState() || len(cells) > len(g.head) {
		return false
	}
	field := meanings[0].slot
	if field.read(g.head[1], label{}).outcome != read && !isBare(g.head[1]) {
		return false
	}
	var chosen []string
	for i, cell := range cells[1:] {
		switch {
		case cell == "" || isSign(cell, emptyBoxes+"-"):
		case isSign(cell, ticks+"レ1"):
			chosen = append(chosen, "☑"+g.head[i+1])
		default:
			chosen = append(chosen, "("+cell+")")
		}
	}
	g.emitItem(cells[0], strings.Join(chosen, " "), row)
	return true
}
