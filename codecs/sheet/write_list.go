package sheet

import (
	"fmt"

	"github.com/xuri/excelize/v2"
)

// listRows is how far down a list's drop-down lists reach.
const listRows = 5000

// List is a table that people will go on editing.
type List struct {
	Name    string
	Columns []ListColumn
	Rows    [][]string
}

// ListColumn is a column of a List.
type ListColumn struct {
	Heading string
	Hint    string // shown while one of its cells is selected; up to 255 characters
	Width   int    // in half-width characters
	// Choices are offered in a drop-down list; or else, the cells under the heading ChoicesFrom.
	Choices     []string
	ChoicesFrom string
}

// Workbook writes the list as an xlsx file. Every cell is text, also in rows
// that are added later, so that a number keeps its leading zero and its digits.
func (l List) Workbook() ([]byte, error) {
	t := &template{book: newBook(), lists: [][]string{nil}}
	name := t.addSheet(l.Name)
	text := t.style(excelize.Style{NumFmt: textFormat})
	heading := t.style(excelize.Style{NumFmt: textFormat, Fill: shaded(headerFill), Font: &excelize.Font{Bold: true, Family: fontName, Size: 11}})
	letters := map[string]string{}
	for i, column := range l.Columns {
		letter, err := excelize.ColumnNumberToName(i + 1)
		t.check(err)
		letters[column.Heading] = letter
	}
	for _, column := range l.Columns {
		letter := letters[column.Heading]
		t.check(t.SetColStyle(name, letter, text))
		t.check(t.SetColWidth(name, letter, letter, float64(column.Width)))
		t.check(t.SetCellStr(name, letter+"1", column.Heading))
		t.check(t.SetCellStyle(name, letter+"1", letter+"1", heading))
		rule := t.ruleFor(column, letters[column.ChoicesFrom])
		rule.Sqref = fmt.Sprintf("%[1]s2:%[1]s%[2]d", letter, listRows)
		t.check(t.AddDataValidation(name, rule))
	}
	for row, cells := range l.Rows {
		for column, cell := range cells {
			if cell != "" {
				t.check(t.SetCellStr(name, cellName(column+1, row+2), cell))
			}
		}
	}
	t.check(t.SetPanes(name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	return t.finishWithLists()
}

func (t *template) ruleFor(column ListColumn, sourceLetter string) *excelize.DataValidation {
	rule := excelize.NewDataValidation(true)
	switch {
	case len(column.Choices) > 0:
		rule = t.dropDown(column.Choices)
		rule.SetError(excelize.DataValidationErrorStyleWarning, "一覧から選択", "▼を押して一覧から選んでください。")
	case sourceLetter != "":
		rule.SetSqrefDropList(fmt.Sprintf("$%[1]s$2:$%[1]s$%[2]d", sourceLetter, listRows))
	}
	rule.SetInput(column.Heading, column.Hint)
	return rule
}
