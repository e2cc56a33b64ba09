package routing

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/sheet"
	"denrei/codecs/text"
)

const maxDirectoryBytes = 16 << 20

// listRow is a row of the file that is not empty.
type listRow struct {
	place
	cells    []string
	afterGap bool
}

// readRecords returns the bodies' rows from a CSV file, or from every sheet of a workbook that has a header.
func readRecords(raw []byte) ([]record, error) {
	if len(raw) > maxDirectoryBytes {
		return nil, message.Phrase{JA: "名簿が 16 MiB を超えています", EN: "the directory is over 16 MiB"}
	}
	grids, err := sheet.Grids(raw)
	if errors.Is(err, sheet.ErrOther) {
		return readCSV(raw)
	} else if err != nil {
		return nil, err
	}
	var records []record
	err = errNoHeader
	for _, grid := range grids {
		found, fault := readList(rowsOfGrid(grid), 0)
		if errors.Is(fault, errNoHeader) {
			continue
		} else if fault != nil {
			return nil, fault
		}
		records, err = append(records, found...), nil
	}
	return records, err
}

func rowsOfGrid(grid sheet.Grid) (rows []listRow) {
	for i, row := range grid.Rows {
		rows = append(rows, listRow{place{grid.Name, row.Number}, trimmed(row.Cells), i == 0 || grid.Rows[i-1].Number != row.Number-1})
	}
	return rows
}

// readCSV takes the delimiter under which a header appears.
func readCSV(raw []byte) ([]record, error) {
	decoded, clean := text.Decode(raw, "")
	if !clean {
		line := strings.Count(decoded[:max(strings.IndexRune(decoded, '\ufffd'), 0)], "\n") + 1
		return nil, place{line: line}.fault("読めない文字があります。UTF-8 か Shift_JIS で保存してください", "it has characters that cannot be read; save it as UTF-8 or Shift_JIS")
	}
	for _, delimiter := range ",\t;|" {
		head, _ := rowsOfCSV(decoded, delimiter, maxTitleRows+1) // a fault will come again below
		if _, _, err := findHeader(head); errors.Is(err, errNoHeader) {
			continue
		}
		rows, err := rowsOfCSV(decoded, delimiter, len(decoded))
		if err != nil {
			return nil, err
		}
		return readList(rows, delimiter)
	}
	return nil, errNoHeader
}

func newCSVReader(s string, delimiter rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(s))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	return reader
}

func rowsOfCSV(s string, delimiter rune, most int) (rows []listRow, err error) {
	reader := newCSVReader(s, delimiter)
	for nextLine := 0; len(rows) < most; {
		start := reader.InputOffset()
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		written := strings.Trim(s[start:reader.InputOffset()], "\n")
		if cells = trimmed(cells); slices.ContainsFunc(cells, isFilled) {
			rows = append(rows, listRow{place{line: line}, cells, line != nextLine})
			nextLine = line + strings.Count(written, "\n") + 1
		}
		// An open quotation would swallow the bodies below it.
		if strings.Contains(written, "\n") && strings.Count(written, `"`)%2 != 0 {
			return rows, place{line: line}.fault("引用符（\"）が閉じていません", "a quotation mark is not closed")
		}
	}
	return rows, nil
}

func isFilled(cell string) bool { return cell != "" }

// trimmed also removes what exports put round a number to keep it text: '0888 and ="0888".
func trimmed(cells []string) []string {
	for i, cell := range cells {
		cell = strings.Trim(strings.TrimSpace(cell), "\u200b\ufeff")
		if inner, wrapped := strings.CutPrefix(cell, `="`); wrapped {
			cell = strings.TrimSuffix(inner, `"`)
		}
		if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune("+0123456789", rune(cell[1])) {
			cell = cell[1:]
		}
		cells[i] = cell
	}
	return cells
}
