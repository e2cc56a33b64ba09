package sheet

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

const lastRow, lastColumn = 1<<20 - 1, 1<<14 - 1

// worksheet is one sheet of an xlsx.
type worksheet struct {
	*page
	book          *workbook
	tab           tab
	merges        []area
	hiddenRows    map[int]bool
	hiddenColumns map[int]bool
	heights       map[int]float64 // in points, where not the usual
	usualHeight   float64
	hidesZeros    bool
	controlLinks  []string // of each control, in order
	controlShapes map[string]bool
}

func (w *workbook) readSheet(t tab) *worksheet {
	s := &worksheet{
		page: newPage(&w.budget), book: w, tab: t, usualHeight: 15,
		hiddenRows: map[int]bool{}, hiddenColumns: map[int]bool{}, heights: map[int]float64{}, controlShapes: map[string]bool{},
	}
	row, rows := -1, 0
	w.scan(t.part, visitors{
		"sheetView":     func(n *node) { s.hidesZeros = isFalse(n.attr("showZeros")) },
		"sheetFormatPr": func(n *node) { s.usualHeight = cmp.Or(decimal(n.attr("defaultRowHeight")), s.usualHeight) },
		"col":           s.readColumn,
		"row": func(n *node) {
			if row = cmp.Or(whole(n.attr("r")), row+2) - 1; w.spend(&rows, 1, maxCells) {
				s.readRow(row, n)
			}
		},
		"mergeCell": func(n *node) {
			if merged, ok := parseArea(n.attr("ref")); ok && w.spendCell() {
				s.merges = append(s.merges, merged)
			}
		},
		"control": func(n *node) {
			if id := n.attr("shapeId"); !s.controlShapes[id] && w.spendCell() { // one may come again as a fallback
				s.controlShapes[id], s.controlLinks = true, append(s.controlLinks, n.attr("id"))
			}
		},
		"conditionalFormatting": s.readConditions,
	})
	for _, merged := range s.merges {
		for _, at := range s.within(merged) {
			if at != merged.from { // LibreOffice keeps what a merge covers
				delete(s.cells, at)
			}
		}
	}
	return s
}

func decimal(s string) float64 {
	n, _ := strconv.ParseFloat(s, 64)
	return n
}

func isHidden(n *node, size string) bool {
	return isTrue(n.attr("hidden")) || n.attr(size) != "" && decimal(n.attr(size)) == 0
}

func (s *worksheet) readColumn(n *node) {
	for column := whole(n.attr("min")); isHidden(n, "width") && column <= min(whole(n.attr("max")), lastColumn+1) && s.spendSteps(1); column++ {
		s.hiddenColumns[column-1] = true
	}
}

func (s *worksheet) readRow(row int, n *node) {
	if isHidden(n, "ht") {
		s.hiddenRows[row] = true
	} else if height := decimal(n.attr("ht")); height > 0 {
		s.heights[row] = height
	}
	at := position{row, -1}
	for c := range n.each("c") {
		at.column++
		if named, ok := parsePosition(c.attr("r")); ok {
			at = named
		} else if c.attr("r") != "" || at.row > lastRow || at.column > lastColumn {
			s.fail(errDamaged)
			return
		}
		if len(c.children) > 0 {
			s.readCell(at, c)
		}
	}
}

func (s *worksheet) readCell(at position, c *node) {
	style := item(s.book.styles, whole(c.attr("s")))
	value := s.valueOf(c, style)
	kept := value.inPlainCell
	if style.struck {
		kept = value.inStruckCell
	}
	if len(kept) < value.length {
		s.note(noteStruck)
		if strings.TrimSpace(kept) == "" && s.spendCell() {
			s.struck = append(s.struck, at)
		}
	}
	if kind := c.attr("t"); kept != "" && (kind == "s" || kind == "inlineStr" || kind == "str") {
		kept = style.format.showText(kept)
	}
	s.set(at, kept)
}

func (s *worksheet) valueOf(c *node, style cellStyle) richText {
	stored, kind := c.child("v").text(), c.attr("t")
	switch isFormula := c.child("f") != nil; {
	case kind == "inlineStr":
		return readRichText(c.child("is"))
	case isFormula && (c.child("v") == nil || stored == "" && kind != "str" || s.book.stale && stored == "0"):
		s.note(noteUncomputed)
		stored = markUncomputed
	case stored == "":
	case kind == "s":
		if i, err := strconv.Atoi(strings.TrimSpace(stored)); err == nil && i >= 0 && i < len(s.book.strings) {
			return s.book.strings[i]
		}
		s.fail(errDamaged)
	case kind == "b" && style.checkBox:
		stored = box(isTrue(stored))
	case kind == "b":
		stored = strings.ToUpper(strconv.FormatBool(isTrue(stored)))
	case kind == "d":
		stored = strings.Replace(strings.TrimSuffix(stored, "Z"), "T", " ", 1)
	case kind != "" && kind != "n":
		stored = unescape(stored)
	case s.hidesZeros && stored == "0":
		stored = ""
	default:
		stored = style.format.showNumber(stored, s.book.from1904)
	}
	return richText{inPlainCell: stored, length: len(stored)}
}

func box(checked bool) string {
	if checked {
		return ticked
	}
	return unticked
}

// readConditions marks the cells that a rule may strike through, since rules are not worked out.
func (s *worksheet) readConditions(n *node) {
	if !slices.ContainsFunc(n.children, func(rule *node) bool {
		return rule.attr("dxfId") != "" && item(s.book.strikingRules, whole(rule.attr("dxfId"))) || rule.find("strike").on()
	}) {
		return
	}
	for ref := range strings.FieldsSeq(n.attr("sqref") + n.child("sqref").text()) {
		if ruled, ok := parseArea(ref); ok {
			for _, at := range s.within(ruled) {
				s.mark(at, markStruck)
			}
		}
	}
}

func (s *worksheet) isHidden(at position) bool {
	return s.hiddenRows[at.row] || s.hiddenColumns[at.column]
}

func (s *worksheet) dropHidden() {
	for at := range s.cells {
		if s.isHidden(at) {
			delete(s.cells, at)
			s.note(noteHidden)
			s.hidden = append(s.hidden, at)
		}
	}
}

// parsePosition reads B3 or $B$3.
func parsePosition(ref string) (position, bool) {
	ref = strings.ReplaceAll(ref, "$", "")
	column, letters := 0, 0
	for ; letters < min(len(ref), 3) && ref[letters] >= 'A' && ref[letters] <= 'Z'; letters++ {
		column = column*26 + int(ref[letters]-'A') + 1
	}
	at := position{whole(ref[letters:]) - 1, column - 1}
	return at, area{to: position{lastRow, lastColumn}}.holds(at)
}

func parseArea(ref string) (area, bool) {
	first, second, _ := strings.Cut(ref, ":")
	from, fromOK := parsePosition(first)
	to, toOK := parsePosition(cmp.Or(second, first))
	return area{from, to}, fromOK && toOK && from.row <= to.row && from.column <= to.column
}
