package paper

import (
	"slices"

	"denrei/codecs/form"
)

// column is a table's column with the least width that it needs.
type column struct {
	field *form.Field
	width float64
}

// table is empty rows under the columns' names. Where one line cannot hold a
// row, each is a block of several, with the names beside the cells.
func (l *layout) table(field *form.Field) {
	lines := packColumns(field.Columns, 0)
	nameWidth := 0.0
	if len(lines) > 1 {
		nameWidth = 19
		lines = packColumns(field.Columns, nameWidth)
	}
	heights, height := make([]float64, len(lines)), 0.0
	for i, line := range lines {
		heights[i] = writingHeight
		for _, c := range line {
			heights[i] = max(heights[i], placeOptions(optionsOf(c.field), rect{W: c.width - nameWidth}))
		}
		height += heights[i]
	}
	l.gap()
	for n := range max(int(tableHeight/max(height, writingHeight)), 4) {
		it := item{role: written, field: field.ID, name: numbered(field.Label, n+1)}
		if nameWidth > 0 {
			l.need(groupHeight + height)
			l.heading(it.name)
		} else if l.need(height) || n == 0 {
			l.need(groupHeight + 8 + height)
			l.heading(field.Label)
			l.columnNames(slices.Concat(lines...))
		}
		it.area = l.row(height)
		y := it.area.Y
		for i, line := range lines {
			rest := rect{X: left, Y: y, W: width, H: heights[i]}
			for _, c := range line {
				var name, cell rect
				cell, rest = rest.Cut(c.width)
				options := optionsOf(c.field)
				if name, cell = cell.Cut(nameWidth); nameWidth > 0 {
					it.captions = append(it.captions, caption{name, c.field.Label, style{size: smallSize}})
				}
				placeOptions(options, cell)
				it.entries = append(it.entries, entry{cell, unitHint(c.field, cell), options})
			}
			y += heights[i]
		}
		l.add(it)
	}
	l.gap()
}

func (l *layout) columnNames(columns []column) {
	it := item{area: l.row(8)}
	rest := it.area
	for _, c := range columns {
		var cell rect
		cell, rest = rest.Cut(c.width)
		it.captions = append(it.captions, caption{cell, c.field.Label, style{size: smallSize}})
	}
	l.add(it)
}

// packColumns breaks the columns into lines, each stretched to the full width.
func packColumns(fields []form.Field, nameWidth float64) (lines [][]column) {
	var used []float64
	for i := range fields {
		c := column{&fields[i], 24 + nameWidth}
		if c.field.Type == form.Count {
			c.width = 16
		} else if options := optionsOf(c.field); options != nil {
			c.width = 2*optionMargin - optionGap
			for _, o := range options {
				c.width += boxSide + wordGap + max(span(o.words.JA, wordSize), wordSize) + optionGap
			}
		}
		c.width = min(c.width+nameWidth, width)
		if len(lines) == 0 || used[len(used)-1]+c.width > width {
			lines, used = append(lines, nil), append(used, 0)
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], c)
		used[len(used)-1] += c.width
	}
	for n, line := range lines {
		for i := range line {
			line[i].width *= width / used[n]
		}
	}
	return lines
}
