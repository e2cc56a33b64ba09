package routing

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/text"
)

const maxDirectoryBytes = 16 << 20

// columnNames gives each column's name, then what else a header may call it.
var columnNames = [][]string{
	{"id", "機関ID", "機関コード"},
	{"name", "名称", "機関名"},
	{"aliases", "別名", "略称"},
	{"kind", "区分", "機関区分", "種別"},
	{"parent", "上位", "上位機関"},
	{"municipality", "市町村", "所在市町村"},
	{"standin", "stand-in", "代行", "代行機関"},
	{"email", "e-mail", "mail", "メール", "メールアドレス"},
	{"fax", "FAX番号"},
	{"radio", "無線", "コールサイン"},
	{"satellite", "衛星"},
	{"key", "鍵", "公開鍵"},
}

// record is one row of the file, by column name.
type record struct {
	line  int
	cells map[string]string
}

// readRecords finds the header, under any title, and returns the rows below it.
func readRecords(raw []byte) ([]record, error) {
	switch {
	case len(raw) > maxDirectoryBytes:
		return nil, message.Phrase{JA: "名簿が 16 MiB を超えています", EN: "the directory is over 16 MiB"}
	case bytes.HasPrefix(raw, []byte("PK\x03\x04")):
		return nil, message.Phrase{JA: "Excel ブックは読めません。CSV として保存してください", EN: "this is a workbook; save it as CSV"}
	}
	decoded, clean := text.Decode(raw, "")
	if !clean {
		line := strings.Count(decoded[:max(strings.IndexRune(decoded, '\ufffd'), 0)], "\n") + 1
		return nil, atLine(line, message.Phrase{JA: "読めない文字があります。UTF-8 か Shift_JIS で保存してください", EN: "it has characters that cannot be read; save it as UTF-8 or Shift_JIS"})
	}
	for _, delimiter := range []rune{',', '\t', ';', '|'} {
		reader := csv.NewReader(strings.NewReader(decoded))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
		const maxTitleRows = 50
		for range maxTitleRows {
			cells, err := reader.Read()
			if err != nil {
				break
			}
			if columns := headerOf(cells); columns != nil {
				return readRows(reader, columns)
			}
		}
	}
	return nil, message.Phrase{JA: "id・name・kind の列がある見出し行が見つかりません", EN: "no header row has the columns id, name and kind"}
}

func headerOf(cells []string) []string {
	columns := make([]string, len(cells))
	for i, cell := range cells {
		for _, names := range columnNames {
			if slices.ContainsFunc(names, func(name string) bool { return text.Fold(name) == text.Fold(cell) }) {
				columns[i] = names[0]
			}
		}
	}
	for _, required := range []string{"id", "name", "kind"} {
		if !slices.Contains(columns, required) {
			return nil
		}
	}
	return columns
}

func readRows(reader *csv.Reader, columns []string) ([]record, error) {
	for i, column := range columns {
		if column != "" && slices.Contains(columns[:i], column) {
			line, _ := reader.FieldPos(0)
			return nil, atLine(line, message.Phrasef("列 %s が二つあります", "there are two %s columns", column))
		}
	}
	var records []record
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return nil, err
		}
		if strings.TrimSpace(strings.Join(cells, "")) == "" || slices.Equal(headerOf(cells), columns) {
			continue
		}
		row := record{cells: map[string]string{}}
		row.line, _ = reader.FieldPos(0)
		for i, cell := range cells {
			cell = strings.TrimSpace(cell)
			if i < len(columns) {
				row.cells[columns[i]] = cell
			} else if cell != "" {
				return nil, atLine(row.line, message.Phrase{JA: "列が見出しより多くあります", EN: "the row has more cells than the header"})
			}
		}
		records = append(records, row)
	}
}

// several returns the values of a cell that may hold more than one.
func (r record) several(column string) []string {
	separators := ";；\n"
	if column == "email" || column == "radio" || column == "fax" {
		separators += ",、"
	}
	var values []string
	for value := range strings.FieldsFuncSeq(r.cells[column], func(c rune) bool { return strings.ContainsRune(separators, c) }) {
		if value = strings.TrimSpace(value); value != "" {
			values = append(values, value)
		}
	}
	return values
}
