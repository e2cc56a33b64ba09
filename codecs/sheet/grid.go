package sheet

import (
	"bytes"
	"path"
	"strings"

	"denrei/codecs/message"
)

// Grid is one sheet of a list that someone keeps in Excel.
type Grid struct {
	Name string
	Rows []Row // without the empty ones
}

// Row is a row's number, from 1, and its cells from column A.
type Row struct {
	Number int
	Cells  []string
}

// Ditto stands in a Grid for the lower cells of a merge, as people write it themselves.
const Ditto = "〃"

// Grids returns the visible sheets of a workbook, but for worked examples.
// Unlike Texts it keeps hidden rows and columns, since a filter that was left
// on must not shorten a list. Its errors are those of Texts, and ErrOther
// means that the data is no Office file and may be text.
func Grids(data []byte) ([]Grid, error) {
	if bytes.HasPrefix(data, []byte(oleMagic)) {
		return nil, refuseCompound(".xls", data)
	} else if !bytes.HasPrefix(data, []byte(zipMagic)) {
		return nil, ErrOther
	}
	a, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	main := a.mainPart()
	if err := checkWorkbook(main); a.err == nil && err != nil {
		return nil, err
	}
	w := openWorkbook(a, main)
	var grids []Grid
	for _, t := range w.tabs {
		if !t.hidden && !exampleName.MatchString(t.name) && a.err == nil {
			grids = append(grids, Grid{t.name, w.readSheet(t).rows()})
		}
	}
	if a.err != nil {
		return nil, a.err
	}
	return grids, nil
}

func checkWorkbook(main string) error {
	switch base := path.Base(main); {
	case base == "workbook.bin":
		return errOldExcel
	case !strings.HasPrefix(base, "workbook"):
		return message.Phrase{JA: "Excel ブック（.xlsx）ではありません", EN: "this is not an xlsx workbook"}
	}
	return nil
}

func (s *worksheet) rows() (rows []Row) {
	for _, merged := range s.merges {
		for row := merged.from.row + 1; row <= merged.to.row && s.cells[merged.from] != "" && s.err == nil; row++ {
			s.set(position{row, merged.from.column}, Ditto)
		}
	}
	for _, at := range s.positions() {
		if len(rows) == 0 || rows[len(rows)-1].Number != at.row+1 {
			rows = append(rows, Row{Number: at.row + 1})
		}
		row := &rows[len(rows)-1]
		gap := at.column - len(row.Cells)
		if !s.spendText(gap * 4) { // an empty cell takes memory too
			return nil
		}
		row.Cells = append(append(row.Cells, make([]string, gap)...), lineEnds.Replace(s.cells[at]))
	}
	return rows
}
