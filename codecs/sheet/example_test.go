package sheet_test

import (
	"fmt"

	"denrei/codecs/sheet"
)

// No cell of an export is read as a formula.
func ExampleCSV() {
	file := sheet.CSV(sheet.Table{Header: []string{"品名", "数量"}, Rows: [][]sheet.Cell{{sheet.Text("=毛布"), sheet.Number(200)}}})
	fmt.Printf("%q\n", file)
	// Output: "\ufeff品名,数量\r\n'=毛布,200\r\n"
}
