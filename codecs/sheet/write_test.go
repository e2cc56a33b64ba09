package sheet_test

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"denrei/codecs/sheet"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	convertible = []string{
		"=1+1", "+1", "-1", "@SUM(A1)", "＝1+1", "＋1", "－1", "＠A", "\t=1", " =1", "0888", "０８８８", "1-2", "1/2", "1234e56789012345",
		"1234567890123456", "12:30", "1.10", "(5)", "50%", "R6.1.2", "令和6年1月2日", "1月2日", "MAR1", "3 PM", "TRUE", "#N/A",
	}
	ordinary = []string{"髙﨑記念病院 𠮷", "12", "酸素 10本", `a,"b"`, "a;=1", "上\n下", "A", "_x000D_", "12ab34cd56ef7890"}
	evening  = sheet.Time(time.Date(2031, 1, 1, 18, 4, 5, 900e6, time.UTC))
)

func textTable(texts []string) sheet.Table {
	table := sheet.Table{Name: "記録", Header: []string{"内容"}}
	for _, s := range texts {
		table.Rows = append(table.Rows, []sheet.Cell{sheet.Text(s)})
	}
	return table
}

func TestCSVMarksWhatExcelWouldConvert(t *testing.T) {
	all := slices.Concat(convertible, ordinary)
	body, marked := bytes.CutPrefix(sheet.CSV(textTable(all)), []byte("\ufeff"))
	records := must(csv.NewReader(bytes.NewReader(body)).ReadAll())
	if !marked || len(records) != len(all)+1 {
		t.Fatalf("%q", body)
	}
	for i, wanted := range all {
		if i < len(convertible) {
			wanted = "'" + wanted
		}
		if records[i+1][0] != wanted {
			t.Errorf("%q, want %q", records[i+1][0], wanted)
		}
	}
	got := sheet.CSV(sheet.Table{Rows: [][]sheet.Cell{{sheet.Number(-3), sheet.Number(1e15), evening, sheet.Time{}, nil, sheet.Text("\r=1\x00")}}})
	if wanted := "\ufeff-3,'1000000000000000,2031/01/02 03:04:05,,,\"'\n=1\ufffd\"\r\n"; string(got) != wanted {
		t.Errorf("%q", got)
	}
}

func TestAWorkbookKeepsTextAsText(t *testing.T) {
	all := slices.Concat(convertible, ordinary)
	book := must(excelize.OpenReader(bytes.NewReader(must(sheet.Workbook(textTable(all))))))
	for i, wanted := range all {
		at := must(excelize.CoordinatesToCellName(1, i+2))
		if got := must(book.GetCellValue("記録", at)); got != wanted || must(book.GetCellType("記録", at)) != excelize.CellTypeInlineString || must(book.GetCellFormula("記録", at)) != "" {
			t.Errorf("%q, want %q", got, wanted)
		}
	}
	if panes := must(book.GetPanes("記録")); !panes.Freeze || panes.YSplit != 1 {
		t.Errorf("%+v", panes)
	}
}

func TestAWorkbookStaysWithinExcelsLimits(t *testing.T) {
	row := []sheet.Cell{evening, sheet.Time{}, sheet.Number(-3), sheet.Number(1234567890123456789), sheet.Text("a\x00b"), sheet.Text(strings.Repeat("𠮷", 20000))}
	book := must(excelize.OpenReader(bytes.NewReader(must(sheet.Workbook(
		sheet.Table{Name: "a/b", Rows: [][]sheet.Cell{row}}, sheet.Table{Name: "Ａ:b"}, sheet.Table{}, sheet.Table{Name: strings.Repeat("長", 40)},
	)))))
	if names := book.GetSheetList(); !slices.Equal(names, []string{"a_b", "Ａ_b 2", "Sheet", strings.Repeat("長", 27)}) {
		t.Errorf("%q", names)
	}
	got := must(book.GetRows("a_b"))[0]
	if !slices.Equal(got[:5], []string{"2031/01/02 03:04:05", "", "-3", "1234567890123456789", "a\ufffdb"}) {
		t.Errorf("%q", got[:5])
	}
	if units := len(utf16.Encode([]rune(got[5]))); units > 32767 || !strings.HasSuffix(got[5], "（以下省略）") {
		t.Errorf("a long cell has %d units", units)
	}
}
