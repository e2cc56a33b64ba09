package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/xuri/excelize/v2"

	"denrei/codecs/message"
)

// SetCell returns a workbook with text in one cell of a row that exists. Rows
// count from 1 and columns from 0, as in a Grid. Every other part is copied byte
// for byte, since a library that rewrites a workbook drops what it does not know.
func SetCell(data []byte, sheetName string, row, column int, text string) ([]byte, error) {
	a, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	w := openWorkbook(a, a.mainPart())
	i := slices.IndexFunc(w.tabs, func(t tab) bool { return t.name == sheetName })
	if i < 0 {
		return nil, cmp.Or[error](a.err, errDamaged)
	}
	part := a.open(w.tabs[i].part)
	if part == nil {
		return nil, a.err
	}
	before, err := io.ReadAll(part)
	if errors.Join(err, part.Close()) != nil {
		return nil, errDamaged
	}
	after, err := withCell(before, position{row - 1, column}, text)
	if err != nil {
		return nil, err
	}
	return withPart(data, w.tabs[i].part, after)
}

func withPart(data []byte, name string, content []byte) ([]byte, error) {
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errDamaged
	}
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, file := range files.File {
		var part io.Writer
		if partKey(file.Name) != partKey(name) {
			err = w.Copy(file)
		} else if part, err = w.CreateHeader(&zip.FileHeader{Name: file.Name, Method: zip.Deflate, Modified: file.Modified}); err == nil {
			_, err = part.Write(content)
		}
		if err != nil {
			return nil, err
		}
	}
	err = w.Close()
	return out.Bytes(), err
}

// cellSite is the bytes of a sheet's XML that a cell has, or where it would go.
type cellSite struct {
	from, to      int
	prefix, style string
}

func withCell(sheet []byte, at position, text string) ([]byte, error) {
	site, err := findCell(sheet, at)
	if err != nil {
		return nil, err
	}
	name, err := excelize.CoordinatesToCellName(at.column+1, at.row+1)
	if err != nil {
		return nil, err
	}
	if site.prefix != "" {
		site.prefix += ":"
	}
	var escaped bytes.Buffer
	_ = xml.EscapeText(&escaped, []byte(text)) // a buffer takes every write
	cell := fmt.Appendf(nil, `<%[1]sc r="%[2]s" s="%[3]d" t="inlineStr"><%[1]sis><%[1]st>%[4]s</%[1]st></%[1]sis></%[1]sc>`, site.prefix, name, whole(site.style), &escaped)
	return slices.Concat(sheet[:site.from], cell, sheet[site.to:]), nil
}

func findCell(sheet []byte, wanted position) (site cellSite, err error) {
	d, at, inCell := xml.NewDecoder(bytes.NewReader(sheet)), position{-1, -1}, false
	for {
		start := int(d.InputOffset())
		token, err := d.RawToken()
		if err != nil {
			return site, errDamaged
		}
		switch t := token.(type) {
		case xml.StartElement:
			switch name := t.Name.Local; {
			case name == "row":
				at, site.prefix = position{cmp.Or(whole(attribute(t, "r")), at.row+2) - 1, -1}, t.Name.Space
			case name == "f" && inCell:
				return site, message.Phrase{JA: "そのセルには数式があります", EN: "that cell holds a formula"}
			case name == "c" && at.row == wanted.row:
				at.column++
				if named, ok := parsePosition(attribute(t, "r")); ok {
					at.column = named.column
				}
				if site.from, site.to, inCell = start, start, at == wanted; inCell {
					site.style = attribute(t, "s")
				} else if at.column > wanted.column {
					return site, nil
				}
			case name == "extLst" && at.row == wanted.row && !inCell && site.to == start: // after the row's last cell
				return cellSite{from: start, to: start, prefix: site.prefix}, nil
			}
		case xml.EndElement:
			if t.Name.Local == "c" {
				if site.to = int(d.InputOffset()); inCell {
					return site, nil
				}
			} else if t.Name.Local == "row" && at.row == wanted.row {
				return cellSite{from: start, to: start, prefix: site.prefix}, nil
			}
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
