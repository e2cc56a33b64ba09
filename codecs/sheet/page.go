package sheet

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// Marks stand in a cell, so that its value is listed as unreadable rather than read.
const (
	markDrawn      = "〔図形〕"
	markControl    = "〔判読不能〕"
	markStruck     = "〔取消線〕"
	markHidden     = "〔非表示〕"
	markUncomputed = "〔未計算〕"
)

// Notes close a text. None holds a word that could be a form's label or answer.
const (
	noteDrawn      = "※図形（丸印や線）は読み取れません。元のファイルを確認してください。"
	notePicture    = "※画像や埋め込まれた文書は読み取れません。元のファイルを確認してください。"
	noteControl    = "※判読できないチェック欄や選択欄があります。元のファイルを確認してください。"
	noteStruck     = "※取り消し線の付いた文字は除きました。"
	noteHidden     = "※非表示の行・列・文字は除きました。"
	noteUncomputed = "※計算結果が保存されていない数式があります。"
	noteExample    = "※見本のシートは除きました。"
	noteGarbled    = "※読めない文字があります。"
	noteShapeText  = "※図形内の文字 "
	noteComment    = "※コメント "

	ticked, unticked = "☑", "☐"
)

// position counts from 0.
type position struct{ row, column int }

func (p position) compare(q position) int {
	return cmp.Or(cmp.Compare(p.row, q.row), cmp.Compare(p.column, q.column))
}

// area includes both corners.
type area struct{ from, to position }

func (a area) holds(p position) bool {
	return a.from.row <= p.row && p.row <= a.to.row && a.from.column <= p.column && p.column <= a.to.column
}

// page is a sheet or a document. It is sparse, so a cell far away costs nothing.
type page struct {
	*budget
	cells  map[position]string
	struck []position // cells of which nothing is left
	hidden []position
	drawn  bool
	notes  []string
}

func newPage(b *budget) *page { return &page{budget: b, cells: map[position]string{}} }

func (p *page) set(at position, s string) {
	if p.spendText(len(s)) && strings.TrimSpace(s) != "" && p.spendCell() {
		p.cells[at] = s
	}
}

func (p *page) note(line string) {
	const maxNotes = 50
	if line = oneLine(line); len(p.notes) < maxNotes && !slices.Contains(p.notes, line) && p.spendText(len(line)) {
		p.notes = append(p.notes, line)
	}
}

// quote notes words that stand outside the cells, where they cannot pass for an item.
func (p *page) quote(source, words string) {
	if words = oneLine(words); words != "" {
		p.note(source + "「" + words + "」。")
	}
}

func (p *page) mark(at position, mark string) {
	if !strings.HasSuffix(p.cells[at], mark) {
		p.set(at, strings.TrimSpace(p.cells[at])+mark)
	}
}

// within lists the cells of an area that hold something, by the cheaper way.
func (p *page) within(a area) (found []position) {
	size := int64(a.to.row-a.from.row+1) * int64(a.to.column-a.from.column+1)
	if !p.spendSteps(1 + int(max(0, min(size, int64(len(p.cells)))))) {
		return nil
	}
	if size > int64(len(p.cells)) {
		for at := range p.cells {
			if a.holds(at) {
				found = append(found, at)
			}
		}
		return found
	}
	for row := a.from.row; row <= a.to.row && size > 0; row++ {
		for column := a.from.column; column <= a.to.column; column++ {
			if at := (position{row, column}); p.cells[at] != "" {
				found = append(found, at)
			}
		}
	}
	return found
}

func (p *page) positions() []position {
	return slices.SortedFunc(maps.Keys(p.cells), position.compare)
}

// guard marks the cells that would be misread for what was left out beside them.
func (p *page) guard() {
	first, leftmost := map[int]int{}, lastColumn
	for at := range p.cells {
		leftmost = min(leftmost, at.column)
		if column, seen := first[at.row]; !seen || at.column < column {
			first[at.row] = at.column
		}
	}
	// A value whose label is gone would pass to the label above.
	for _, at := range p.struck {
		if column, kept := first[at.row]; kept && at.column < column {
			p.mark(at, markStruck)
		}
	}
	// A hidden column of numbers or codes before the labels is no such case.
	for _, at := range p.hidden {
		if column, kept := first[at.row]; kept && at.column < column && p.cells[position{at.row - 1, column}] == "" && column > leftmost {
			p.mark(at, markHidden)
		}
	}
	// Of answers stacked beside one label, the first would be read whichever is circled.
	for row, column := range first {
		if above := (position{row - 1, column}); p.drawn && p.cells[above] != "" && first[row-1] < column {
			p.mark(above, markDrawn)
			p.mark(position{row, column}, markDrawn)
		}
	}
}

// render leaves out empty columns, of which a form on squared paper has dozens.
func (p *page) render() string {
	p.guard()
	used := map[int]int{}
	for at := range p.cells {
		used[at.column] = 0
	}
	for i, column := range slices.Sorted(maps.Keys(used)) {
		used[column] = i
	}
	var lines []string
	for rest := p.positions(); len(rest) > 0 && p.spendSteps(len(used)); {
		row, cells, count := rest[0].row, make([]string, len(used)), 0
		for ; count < len(rest) && rest[count].row == row; count++ {
			cells[used[rest[count].column]] = p.cells[rest[count]]
		}
		lines = append(lines, joinCells(cells, count == 1))
		if rest = rest[count:]; len(rest) > 0 && rest[0].row > row+1 {
			lines = append(lines, "")
		}
	}
	if len(p.notes) > 0 {
		lines = append(append(lines, ""), p.notes...)
	}
	if len(lines) == 0 {
		return ""
	}
	return strings.Join(lines, "\n") + "\n"
}

// joinCells keeps a row on one line, or the end of a cell would pass for
// another item. A cell alone in its row may be a whole report, and stays as it is.
func joinCells(cells []string, alone bool) string {
	for i, cell := range cells {
		switch line := oneLine(cell); {
		case alone:
			cells[i] = strings.TrimSpace(lineEnds.Replace(cell))
		case strings.HasPrefix(line, `"`):
			cells[i] = `"` + strings.ReplaceAll(line, `"`, `""`) + `"`
		default:
			cells[i] = line
		}
	}
	return strings.Join(cells, "\t")
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func oneLine(s string) string {
	return strings.TrimSpace(strings.Join(strings.FieldsFunc(s, unicode.IsControl), " "))
}
