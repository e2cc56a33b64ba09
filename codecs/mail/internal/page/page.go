// Package page turns formatted text into the lines that its reader sees: a
// table's row to a line with tabs between its cells, and a quotation behind >.
package page

import (
	"slices"
	"strings"
)

// Shown is what a document shows. Hidden and struck-out words are not in Text.
type Shown struct {
	Text string
	// Withdrawn is the first line that was struck out whole. A word struck from
	// a line leaves its correction behind; a line leaves nothing.
	Withdrawn string
	// Rich is true when formatting carries meaning that a plain copy would have lost.
	Rich bool
	// Cut is true when the document was not read to its end.
	Cut bool
}

const (
	maxColumns = 64 // bounds what merged cells can add
	maxQuoting = 8
	maxStruck  = 256
)

type line struct {
	text  string
	quote int
}

type cell struct{ firstLine, columns, rows int }

type table struct {
	cells  []cell
	merged []int // for each column, the rows that a cell above still covers
	grids  int   // Writer.grids when the row began
}

// Writer lays text out. Its zero value is ready for use.
type Writer struct {
	// Quote is the depth of quotation of the line being written.
	Quote int

	shown   Shown
	lines   []line
	current []byte
	struck  []byte
	tables  []table
	grids   int // rows of several columns so far
}

// Write adds words to the line.
func (w *Writer) Write(words string) { w.current = append(w.current, words...) }

// Strike notes words that were struck out.
func (w *Writer) Strike(words string) {
	if strings.TrimSpace(words) != "" && w.Quote == 0 && len(w.struck) < maxStruck {
		w.struck, w.shown.Rich = append(w.struck, words[:min(len(words), maxStruck)]...), true
	}
}

// Break ends the line, even an empty one.
func (w *Writer) Break() {
	before := len(w.lines)
	if w.EndLine(); len(w.lines) == before && len(w.tables) == 0 {
		w.lines = append(w.lines, line{quote: w.Quote})
	}
}

// EndLine ends the line if it has words.
func (w *Writer) EndLine() {
	if words := strings.Trim(string(w.current), " "); strings.TrimSpace(words) != "" {
		w.lines = append(w.lines, line{words, w.Quote})
	} else if w.shown.Withdrawn == "" {
		w.shown.Withdrawn = strings.TrimSpace(strings.ToValidUTF8(string(w.struck), ""))
	}
	w.current, w.struck = w.current[:0], w.struck[:0]
}

// StartTable opens a table, which may be inside another's cell.
func (w *Writer) StartTable() {
	w.EndLine()
	w.tables = append(w.tables, table{})
}

// EndTable closes the innermost table.
func (w *Writer) EndTable() {
	if w.EndRow(); len(w.tables) > 0 {
		w.tables = w.tables[:len(w.tables)-1]
	}
}

// StartCell opens a cell that covers so many columns and rows.
func (w *Writer) StartCell(columns, rows int) {
	if w.EndLine(); len(w.tables) == 0 {
		w.StartTable()
	}
	t := &w.tables[len(w.tables)-1]
	if len(t.cells) == 0 {
		t.grids = w.grids
	}
	t.cells = append(t.cells, cell{len(w.lines), min(max(columns, 1), maxColumns), rows})
}

// EndRow joins the row's cells into one line, unless the table only frames
// other things: paragraphs, a quotation or another table.
func (w *Writer) EndRow() {
	if w.EndLine(); len(w.tables) == 0 {
		return
	}
	t := &w.tables[len(w.tables)-1]
	cells := t.cells
	columns := t.place()
	if t.cells = t.cells[:0]; len(cells) == 0 {
		return
	}
	contents, filled := make([][]line, len(cells)), 0
	for i, end := len(cells)-1, len(w.lines); i >= 0; i, end = i-1, cells[i].firstLine {
		if contents[i] = w.lines[cells[i].firstLine:end]; len(contents[i]) > 0 {
			filled++
		}
	}
	first := cells[0].firstLine
	if filled == 0 || t.grids != w.grids || filled == 1 && len(w.lines) > first+1 || columns[len(columns)-1] == 0 {
		return
	}
	w.grids++
	if slices.ContainsFunc(w.lines[first:], func(l line) bool { return l.quote != w.Quote }) {
		return
	}
	w.shown.Rich = w.shown.Rich || filled > 1 && w.Quote == 0
	w.lines = append(w.lines[:first], line{joinCells(contents, columns), w.Quote})
}

// place returns each cell's column. Merged cells leave gaps, as in a paste
// from a spreadsheet, so that no value slides under another heading.
func (t *table) place() []int {
	if len(t.cells) == 0 {
		return nil
	}
	columns, next := make([]int, len(t.cells)), 0
	for i, c := range t.cells {
		for next < len(t.merged) && t.merged[next] > 0 {
			next++
		}
		columns[i], next = next, max(next+1, min(next+c.columns, maxColumns))
		for column := columns[i]; c.rows > 1 && column < min(next, maxColumns); column++ {
			t.merged = append(t.merged, make([]int, max(column+1-len(t.merged), 0))...)
			t.merged[column] = c.rows
		}
	}
	t.nextRow()
	return columns
}

func (t *table) nextRow() {
	for column := range t.merged {
		t.merged[column] = max(t.merged[column]-1, 0)
	}
}

// passEmptyRow counts a row that shows no cell, since merged cells reach across it.
func (w *Writer) passEmptyRow() {
	if last := len(w.tables) - 1; last >= 0 && len(w.tables[last].cells) == 0 {
		w.tables[last].nextRow()
	}
}

func joinCells(contents [][]line, columns []int) string {
	var row strings.Builder
	at := 0
	for i, content := range contents {
		for j, l := range content {
			if j > 0 {
				row.WriteByte(' ')
			}
			row.WriteString(strings.Repeat("\t", columns[i]-at))
			row.WriteString(strings.ReplaceAll(l.text, "\t", " "))
			at = columns[i]
		}
	}
	return row.String()
}

// Shown ends the document.
func (w *Writer) Shown() Shown {
	for w.EndLine(); len(w.tables) > 0; {
		w.EndTable()
	}
	var out strings.Builder
	for _, l := range w.lines {
		if l.quote > 0 {
			out.WriteString(strings.Repeat(">", min(l.quote, maxQuoting)))
			out.WriteByte(' ')
		}
		out.WriteString(strings.TrimRight(l.text, "\t "))
		out.WriteByte('\n')
	}
	w.shown.Text = out.String()
	return w.shown
}
