package sheet_test

import (
	"bytes"
	"errors"
	"flag"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"denrei/codecs/form"
	"denrei/codecs/internal/fixture"
	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/codecs/text"
	"denrei/configs"
)

var (
	senders = []string{"みなと救護病院", "髙﨑記念病院"}
	now     = time.Date(2031, 1, 17, 15, 0, 0, 0, message.Japan)
)

// TestMain fixes the dice. -rapid.seed and -rapid.checks still override them.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "10")); err != nil {
		panic(err)
	}
	m.Run()
}

// nurse fills in a sheet by what it shows, from the top down.
type nurse struct {
	*rapid.T
	book    *excelize.File
	sheet   string
	printed [][]string
	row     int
}

func (n *nurse) goTo(label string) {
	for n.row++; n.row <= len(n.printed); n.row++ {
		if slices.Index(n.printed[n.row-1], label) == 0 {
			return
		}
	}
	n.Fatalf("the sheet has no %s", label)
}

// entryCell is the first tinted cell of the row.
func (n *nurse) entryCell() string {
	for column := 2; column < 20; column++ {
		cell := must(excelize.CoordinatesToCellName(column, n.row))
		if slices.Contains(must(n.book.GetStyle(must(n.book.GetCellStyle(n.sheet, cell)))).Fill.Color, "FFFDEB") {
			return cell
		}
	}
	return ""
}

func (n *nurse) did(err error) {
	if err != nil {
		n.Fatal(err)
	}
}

// pick chooses an entry of the cell's drop-down list.
func (n *nurse) pick(cell string, entry int) {
	column, row, _ := excelize.CellNameToCoordinates(cell)
	for _, rule := range must(n.book.GetDataValidations(n.sheet)) {
		corners := strings.Split(rule.Sqref, ":")
		left, top, _ := excelize.CellNameToCoordinates(corners[0])
		_, bottom, _ := excelize.CellNameToCoordinates(corners[len(corners)-1])
		if lists, cells, isList := strings.Cut(rule.Formula1, "!"); isList && column == left && top <= row && row <= bottom {
			source := must(excelize.JoinCellName(strings.Split(cells, "$")[1], entry+1))
			n.did(n.book.SetCellStr(n.sheet, cell, must(n.book.GetCellValue(lists, source))))
			return
		}
	}
	n.Fatalf("%s has no list", cell)
}

func (n *nurse) answer(f *form.Field, cell string, into message.Fields) {
	if rapid.IntRange(0, 3).Draw(n.T, "skip "+f.ID) == 3 {
		return
	}
	switch f.Type {
	case form.Flag:
		entry := rapid.IntRange(0, 2).Draw(n.T, f.ID)
		if n.pick(cell, entry); entry < 2 { // the third is 不明
			into[f.ID] = message.Flag(entry == 0)
		}
	case form.Choice:
		entry := rapid.IntRange(0, len(f.Options)-1).Draw(n.T, f.ID)
		n.pick(cell, entry)
		into[f.ID] = message.Text(f.Options[entry].ID)
	case form.Count:
		count := rapid.Uint32Range(0, 5000).Draw(n.T, f.ID)
		n.did(n.book.SetCellUint(n.sheet, cell, uint64(count)))
		into[f.ID] = message.Count(count)
	default:
		words := rapid.SampledFrom([]string{"うみべ第2倉庫", "0888", "1-2", "000-0000-0004", "髙﨑 はな", "500mL, 20入"}).Draw(n.T, f.ID)
		n.did(n.book.SetCellStr(n.sheet, cell, words))
		into[f.ID] = message.Text(words)
	}
}

func (n *nurse) fill(f *form.Form) message.Fields {
	n.goTo("機関名：")
	n.pick(n.entryCell(), 1)
	n.goTo("日時：")
	n.did(n.book.SetCellFloat(n.sheet, n.entryCell(), 47865.6041666667, -1, 64))
	n.goTo("優先度：")
	n.pick(n.entryCell(), 2)
	values := message.Fields{}
	var table *form.Field
	for i := range f.Fields {
		if field := &f.Fields[i]; field.Type == form.Rows {
			table = field
		} else {
			n.goTo(field.Label.JA + "：")
			n.answer(field, n.entryCell(), values)
		}
	}
	if table == nil {
		return values
	}
	n.goTo(table.Columns[0].Label.JA)
	var rows message.Rows
	for range rapid.IntRange(0, 4).Draw(n.T, "rows") {
		n.row++
		row := message.Fields{}
		for c := range table.Columns {
			n.answer(&table.Columns[c], must(excelize.CoordinatesToCellName(c+1, n.row)), row)
		}
		if len(row) > 0 {
			rows = append(rows, row)
			values[table.ID] = rows
		}
	}
	return values
}

func TestEveryFormComesBackFromTheTemplate(t *testing.T) {
	for _, region := range configs.Regions() {
		forms := fixture.RegionForms(t, region)
		reader := text.NewReader(forms)
		for i := range forms {
			f, blank := &forms[i], must(sheet.Template(forms[i:i+1], senders))
			t.Run(f.ID, rapid.MakeCheck(func(t *rapid.T) {
				book := must(excelize.OpenReader(bytes.NewReader(blank)))
				wanted := (&nurse{T: t, book: book, sheet: book.GetSheetName(0), printed: must(book.GetRows(book.GetSheetName(0)))}).fill(f)
				texts := must(sheet.Texts("report.xlsx", must(book.WriteToBuffer()).Bytes()))
				if len(texts) != 1 {
					t.Fatalf("%q", texts)
				}
				got := reader.Read("", texts[0], now)
				if got.Form != f.ID || !got.Fields.Equal(wanted) || len(wanted) > 0 && len(got.Problems) > 0 || got.Unread ||
					got.Sender != senders[1] || got.Priority != message.B || !got.ReportedAt.Equal(now.Add(-30*time.Minute)) {
					t.Fatalf("%s\ngot  %+v\nwant %+v", texts[0], got, wanted)
				}
			}))
		}
	}
}

func TestUntouchedSheetsOfATemplateAreLeftOut(t *testing.T) {
	for _, region := range configs.Regions() {
		forms := fixture.RegionForms(t, region)
		blank := must(sheet.Template(forms, senders))
		if texts := must(sheet.Texts("forms.xlsx", blank)); len(texts) != 0 {
			t.Errorf("%s: %q", region, texts)
		}
		book := must(excelize.OpenReader(bytes.NewReader(blank)))
		if err := book.SetCellStr(book.GetSheetName(len(forms)-1), "Z99", "至急"); err != nil {
			t.Fatal(err)
		}
		texts := must(sheet.Texts("forms.xlsx", must(book.WriteToBuffer()).Bytes()))
		if len(texts) != 1 || !strings.HasPrefix(texts[0], forms[len(forms)-1].Title.JA) {
			t.Errorf("%s: %q", region, texts)
		}
	}
}
