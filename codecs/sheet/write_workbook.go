package sheet

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/width"

	"denrei/codecs/message"
)

const (
	textFormat = 49 // "@": the cell stays text even when someone edits it
	fontName   = "游ゴシック"
	lineHeight = 19 // points
	headerFill = "DDE5EE"
)

// book is a workbook being written. It keeps the first error, since with names
// and ranges of our own making there should be none.
type book struct {
	*excelize.File
	names []string
	err   error
}

func newBook() *book {
	b := &book{File: excelize.NewFile()}
	b.check(b.SetDefaultFont(fontName))
	return b
}

func (b *book) check(err error) { b.err = cmp.Or(b.err, err) }

func (b *book) style(s excelize.Style) int {
	id, err := b.NewStyle(&s)
	b.check(err)
	return id
}

// addSheet returns the name it used: as near to wanted as Excel allows.
func (b *book) addSheet(wanted string) string {
	const maxUnits = 27 // of 31, leaving room for a number
	units := 0
	base := strings.Map(func(r rune) rune {
		switch units += utf16.RuneLen(r); {
		case units > maxUnits:
			return -1
		case strings.ContainsRune(`:\/?*[]'：￥＼／？＊［］`, r) || !unicode.IsGraphic(r):
			return '_'
		}
		return r
	}, strings.TrimSpace(wanted))
	base = cmp.Or(base, "Sheet")
	name := base
	// Japanese Excel tells names apart by neither case nor width, and reserves two.
	for n := 2; slices.ContainsFunc(append([]string{"History", "履歴"}, b.names...), func(taken string) bool {
		return strings.EqualFold(width.Fold.String(taken), width.Fold.String(name))
	}); n++ {
		name = base + " " + strconv.Itoa(n)
	}
	if b.names = append(b.names, name); len(b.names) == 1 {
		b.check(b.SetSheetName(b.GetSheetName(0), name))
	} else {
		_, err := b.NewSheet(name)
		b.check(err)
	}
	return name
}

func (b *book) finish() ([]byte, error) {
	out, err := b.WriteToBuffer()
	b.check(err)
	b.check(b.Close())
	if b.err != nil {
		return nil, message.Phrasef("Excel ブックを作成できません（%s）", "cannot write the workbook (%s)", b.err.Error())
	}
	return out.Bytes(), nil
}

// cellName spells a column and a row, both from 1, as B3.
func cellName(column, row int) string {
	letters := ""
	for ; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return letters + strconv.Itoa(row)
}

func shaded(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

type tableStyles struct{ header, text, number, time int }

// Workbook writes each table as a sheet of an xlsx file.
func Workbook(tables ...Table) ([]byte, error) {
	b := newBook()
	top := &excelize.Alignment{Vertical: "top", WrapText: true}
	styles := tableStyles{
		header: b.style(excelize.Style{NumFmt: textFormat, Alignment: top, Fill: shaded(headerFill), Font: &excelize.Font{Bold: true, Family: fontName, Size: 11}}),
		text:   b.style(excelize.Style{NumFmt: textFormat, Alignment: top}),
		number: b.style(excelize.Style{NumFmt: 1, Alignment: top}),
		time:   b.style(excelize.Style{CustomNumFmt: new("yyyy/mm/dd hh:mm:ss"), Alignment: top}),
	}
	for _, t := range tables {
		b.check(b.addTable(t, styles))
	}
	return b.finish()
}

func (b *book) addTable(t Table, styles tableStyles) error {
	stream, err := b.NewStreamWriter(b.addSheet(t.Name))
	if err != nil {
		return err
	}
	rows := t.Rows
	if len(t.Header) > 0 {
		rows = append([][]Cell{t.headerCells()}, rows...)
		b.check(stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	}
	widths := columnWidths(rows)
	for i, w := range widths {
		b.check(stream.SetColWidth(i+1, i+1, float64(w)))
	}
	for n, row := range rows {
		values := make([]any, len(row)) // the library's type
		for i, cell := range row {
			written := styles.cell(cell)
			if n == 0 && len(t.Header) > 0 {
				written.StyleID = styles.header
			}
			values[i] = written
		}
		if err := stream.SetRow(cellName(1, n+1), values, excelize.RowOpts{Height: rowHeight(row, widths)}); err != nil {
			return err
		}
	}
	return stream.Flush()
}

func (s tableStyles) cell(cell Cell) excelize.Cell {
	if cell == nil || cell.shown() == "" {
		return excelize.Cell{}
	}
	switch value := cell.(type) {
	case Number:
		if value.exact() {
			return excelize.Cell{StyleID: s.number, Value: int64(value)}
		}
	case Time:
		if at := time.Time(value).In(message.Japan); at.Year() > 1900 && at.Year() <= 9999 {
			return excelize.Cell{StyleID: s.time, Value: at.Truncate(time.Second)}
		}
	}
	return excelize.Cell{StyleID: s.text, Value: cell.shown()}
}

func columnWidths(rows [][]Cell) []int {
	const narrowest, widest, margin, sampled = 6, 60, 3, 1000
	var widths []int
	for _, row := range rows[:min(len(rows), sampled)] {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, narrowest)
			}
			if cell != nil {
				widths[i] = min(max(widths[i], displayWidth(cell.shown())+margin), widest)
			}
		}
	}
	return widths
}

// rowHeight makes room for wrapped text, which LibreOffice would cut off. 0 leaves it to the program.
func rowHeight(row []Cell, widths []int) float64 {
	most := 1
	for i, cell := range row[:min(len(row), len(widths))] {
		if words, isText := cell.(Text); isText {
			lines := 0
			for line := range strings.SplitSeq(words.shown(), "\n") {
				lines += 1 + displayWidth(line)/(widths[i]-2)
			}
			most = max(most, lines)
		}
	}
	if most == 1 {
		return 0
	}
	return min(float64(most*lineHeight), excelize.MaxRowHeight)
}

// displayWidth is that of the longest line, in half-width characters.
func displayWidth(s string) (longest int) {
	for line := range strings.SplitSeq(s, "\n") {
		w := 0
		for _, r := range line {
			if w++; r > unicode.MaxLatin1 && width.LookupRune(r).Kind() != width.EastAsianHalfwidth {
				w++
			}
		}
		longest = max(longest, w)
	}
	return longest
}
