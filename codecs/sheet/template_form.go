package sheet

import (
	"slices"

	"github.com/xuri/excelize/v2"

	"denrei/codecs/form"
	"denrei/codecs/message"
)

// Widths are in half-width characters, heights in points.
const (
	labelWidth, valueWidth, unitWidth = 36, 40, 8
	portraitWidth                     = 110
	tableRows                         = 10
)

// blankForm is one sheet of a template being laid out. An item is a label, a
// value and a unit, each merged over as many of the table's columns as it needs.
type blankForm struct {
	*template
	name        string
	words       *page
	widths      []int
	valueColumn int
	row         int
}

func (t *template) addForm(f *form.Form, senders []string) *page {
	b := &blankForm{template: t, name: t.addSheet(f.Title.JA), words: newPage(&budget{})}
	b.setColumns(f)
	b.nextRow(2)
	b.put(1, len(b.widths), t.styles.title, f.Title.JA)
	b.addHead(senders)
	b.addFields(slices.DeleteFunc(slices.Clone(f.Fields), isTable))
	// The table goes last: rows can be added, and no item below can pass for one.
	if i := slices.IndexFunc(f.Fields, isTable); i >= 0 {
		b.nextRow(0.4)
		b.addTable(&f.Fields[i])
	}
	b.setPrinting()
	return b.words
}

func isTable(f form.Field) bool { return f.Type == form.Rows }

func (b *blankForm) addFields(fields []form.Field) {
	heading := ""
	for i := range fields {
		field, group := &fields[i], groupOf(&fields[i])
		// 電気の使用状況 is an item, and also the heading of 残り.
		isHeading := group == "" && i+1 < len(fields) && groupOf(&fields[i+1]) == field.Label.JA
		if i == 0 || group != heading || isHeading {
			b.nextRow(0.4)
		}
		if group != heading && group != "" {
			b.nextRow(1)
			b.put(1, len(b.widths), b.styles.heading, group)
		}
		if heading = group; isHeading {
			heading = field.Label.JA
		}
		b.addField(field)
	}
}

func groupOf(f *form.Field) string {
	if len(f.Group) == 0 {
		return ""
	}
	return f.Group[0]
}

func (b *blankForm) setColumns(f *form.Form) {
	b.widths = []int{labelWidth, valueWidth, unitWidth}
	if i := slices.IndexFunc(f.Fields, isTable); i >= 0 {
		b.widths = nil
		for _, column := range f.Fields[i].Columns {
			wanted := 10
			if column.Names || column.ID == "symptoms" {
				wanted = 26
			} else if column.Type == form.Text {
				wanted = 16
			}
			b.widths = append(b.widths, max(wanted, min(displayWidth(column.Label.JA)+3, 18)))
		}
		for len(b.widths) < 3 {
			b.widths = append(b.widths, 18)
		}
	}
	for b.valueColumn = 2; b.valueColumn < len(b.widths)-1 && b.width(1, b.valueColumn-1) < labelWidth*2/3; {
		b.valueColumn++
	}
	for i, w := range b.widths {
		letters, _ := excelize.ColumnNumberToName(i + 1)
		b.check(b.SetColWidth(b.name, letters, letters, float64(w)))
	}
}

func (b *blankForm) width(from, to int) (total int) {
	for _, w := range b.widths[from-1 : to] {
		total += w
	}
	return total
}

// nextRow sets the height, which Excel does not fit to a merged cell.
func (b *blankForm) nextRow(lines float64) {
	b.row++
	b.check(b.SetRowHeight(b.name, b.row, min(lines*lineHeight+2, excelize.MaxRowHeight)))
}

func (b *blankForm) put(from, to, style int, words string) (cell string) {
	cell = cellName(from, b.row)
	if to > from {
		b.check(b.MergeCell(b.name, cell, cellName(to, b.row)))
	}
	b.check(b.SetCellStyle(b.name, cell, cellName(to, b.row), style))
	if words != "" {
		b.check(b.SetCellStr(b.name, cell, words))
		b.words.set(position{b.row, from}, words)
	}
	return cell
}

func (b *blankForm) restrict(cells string, rule *excelize.DataValidation) {
	if rule != nil {
		rule.SetSqref(cells)
		b.check(b.AddDataValidation(b.name, rule))
	}
}

func (b *blankForm) addItem(label, unit string, lines, style int, rule *excelize.DataValidation) {
	b.nextRow(float64(max(lines, 1+displayWidth(label)/(b.width(1, b.valueColumn-1)-1))))
	b.put(1, b.valueColumn-1, b.styles.label, label+"：") // or 時間帯 and 10:00 could run together as 時間帯1
	end := len(b.widths)
	if unit != "" {
		b.put(end, end, b.styles.label, unit)
		end--
	}
	b.restrict(b.put(b.valueColumn, end, style, ""), rule)
}

// addHead gives its advice in prompts: words in a cell would come back as part of the report.
func (b *blankForm) addHead(senders []string) {
	var sender *excelize.DataValidation
	if len(senders) > 0 {
		sender = b.dropDown(senders)
		sender.SetInput("機関名", "▼で選ぶか、入力します。色の付いた欄に記入し、分からない欄は空欄のままにしてください。")
	}
	b.addItem("機関名", "", 1, b.styles.text, sender)
	if len(senders) == 1 {
		b.put(b.valueColumn, len(b.widths), b.styles.text, senders[0])
	}

	when := excelize.NewDataValidation(true)
	when.SetInput("日時", "いつ時点の状況か。例: 1/17 14:30")
	b.addItem("日時", "", 1, b.styles.time, when)

	var names []string
	for _, p := range message.Priorities() {
		names = append(names, p.Phrase().JA)
	}
	priority := b.dropDown(names)
	priority.SetInput("優先度", "空欄なら、この様式の通常の優先度になります。")
	b.addItem("優先度", "", 1, b.styles.text, priority)
}

func (b *blankForm) addField(f *form.Field) {
	lines := 1
	if f.ID == "note" {
		lines = 3
	}
	style, rule := b.entryFor(f)
	b.addItem(f.Label.JA, f.Unit, lines, style, rule)
}

func (b *blankForm) addTable(f *form.Field) {
	b.nextRow(2)
	for i := range f.Columns {
		b.put(i+1, i+1, b.styles.heading, f.Columns[i].Label.JA)
	}
	first := b.row + 1
	for range tableRows {
		b.nextRow(2)
	}
	for i := range f.Columns {
		style, rule := b.entryFor(&f.Columns[i])
		b.check(b.SetCellStyle(b.name, cellName(i+1, first), cellName(i+1, b.row), style))
		b.restrict(cellName(i+1, first)+":"+cellName(i+1, b.row), rule)
	}
}

func (b *blankForm) setPrinting() {
	const a4 = 9
	orientation := "portrait"
	if b.width(1, len(b.widths)) > portraitWidth {
		orientation = "landscape"
	}
	b.check(b.SetSheetProps(b.name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.check(b.SetPageLayout(b.name, &excelize.PageLayoutOptions{Size: new(a4), Orientation: &orientation, FitToWidth: new(1), FitToHeight: new(0)}))
	b.check(b.SetSheetView(b.name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
}
