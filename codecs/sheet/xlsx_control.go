package sheet

import (
	"cmp"
	"slices"
	"strings"
)

// control is a check box or an option button.
type control struct {
	at      position
	indent  int // pixels from the cell's left edge
	checked bool
	caption string
}

// readControls goes by the VML drawing, which every Excel writes. LibreOffice
// leaves the state out of it, and gives that in parts that follow the same order.
func (s *worksheet) readControls(related links) {
	var shapes []*node
	held := 0
	for _, part := range related.targets("vmlDrawing") { // a picture in the page's header has one too
		s.book.scan(part, visitors{"shape": func(n *node) {
			if kind := n.child("ClientData").attr("ObjectType"); kind != "" && kind != "Note" && s.spend(&held, n.size(), maxNodes) {
				shapes = append(shapes, n)
			}
		}})
	}
	properties := make([]*node, len(shapes))
	stated := slices.ContainsFunc(shapes, func(n *node) bool { return n.child("ClientData", "Checked") != nil })
	for _, l := range related {
		if stated || l.kind != "ctrlProp" || !s.spendSteps(len(s.controlLinks)) {
			continue
		}
		s.book.scan(l.target, visitors{"formControlPr": func(n *node) {
			if i := slices.Index(s.controlLinks, l.id); i >= 0 && len(s.controlLinks) == len(shapes) {
				properties[i] = n
			} else if n.attr("checked") != "" {
				s.note(noteControl)
			}
		}})
	}
	var boxes []control
	for i, shape := range shapes {
		if c, isBox := s.readControl(shape, properties[i]); isBox {
			boxes = append(boxes, c)
		}
	}
	s.placeBoxes(boxes)
}

func (s *worksheet) readControl(shape, properties *node) (c control, isBox bool) {
	data := shape.child("ClientData")
	kind := data.attr("ObjectType")
	if !slices.Contains([]string{"Checkbox", "Radio", "Drop", "List", "Pict"}, kind) || strings.Contains(strings.Join(strings.Fields(shape.attr("style")), ""), "visibility:hidden") {
		return c, false
	}
	// The linked cell holds FALSE for a box that nobody touched, which is no answer.
	linked := cmp.Or(strings.TrimSpace(data.child("FmlaLink").text()), properties.attr("fmlaLink"))
	if name, ref, elsewhere := strings.Cut(linked, "!"); elsewhere && strings.Trim(name, "'") == s.tab.name {
		linked = ref
	}
	if at, ok := parsePosition(linked); ok {
		delete(s.cells, at)
	}
	// Column, pixels, row, pixels: for the top left and then the bottom right.
	var anchor [8]int
	numbers := strings.SplitN(data.child("Anchor").text(), ",", len(anchor))
	for i, number := range numbers {
		anchor[i] = whole(number)
	}
	covered := area{position{min(anchor[2], lastRow), min(anchor[0], lastColumn)}, position{min(anchor[6], lastRow), min(anchor[4], lastColumn)}}
	row, certain := s.mainRow(covered, anchor[3], anchor[7])
	state := cmp.Or(whole(data.child("Checked").text()), map[string]int{"Checked": 1, "Mixed": 2}[properties.attr("checked")])
	switch at := (position{row, covered.from.column}); {
	case len(numbers) < len(anchor):
		s.note(noteControl)
	case s.isHidden(at) || s.hiddenRows[covered.from.row] && !certain:
	case !certain || state > 1 || kind != "Checkbox" && kind != "Radio":
		s.giveUp(covered)
	default:
		return control{at, anchor[1], state == 1, strings.Join(strings.Fields(shape.child("textbox").allText()), " ")}, s.spendCell()
	}
	return c, false
}

func (s *worksheet) giveUp(covered area) {
	s.note(noteControl)
	s.markArea(covered, markControl)
}

// mainRow returns the row that has the middle of a control, which often
// reaches into the rows above and below. That is not certain near a row's edge.
func (s *worksheet) mainRow(covered area, topPixels, bottomPixels int) (row int, certain bool) {
	const pointsPerPixel, tallest, edge = 0.75, 10, 0.15
	height := func(row int) float64 {
		if s.hiddenRows[row] {
			return 0
		}
		return cmp.Or(s.heights[row], s.usualHeight)
	}
	if covered.to.row-covered.from.row > tallest {
		return covered.from.row, false
	}
	bottom := min(float64(bottomPixels)*pointsPerPixel, height(covered.to.row))
	for row := covered.from.row; row < covered.to.row; row++ {
		bottom += height(row)
	}
	middle := (min(float64(topPixels)*pointsPerPixel, height(covered.from.row)) + bottom) / 2
	for row = covered.from.row; row < covered.to.row && middle > height(row); row++ {
		middle -= height(row)
	}
	margin := edge * min(height(row), s.usualHeight)
	return row, covered.from.row == covered.to.row || middle > margin && middle < height(row)-margin
}

// placeBoxes writes each box into its cell, from left to right.
func (s *worksheet) placeBoxes(boxes []control) {
	const boxWidth = 16 // pixels
	slices.SortFunc(boxes, func(a, b control) int { return cmp.Or(a.at.compare(b.at), cmp.Compare(a.indent, b.indent)) })
	for i, c := range boxes {
		under := s.cells[c.at]
		shares := i > 0 && boxes[i-1].at == c.at || i+1 < len(boxes) && boxes[i+1].at == c.at
		switch {
		case c.caption != "":
			s.set(c.at, strings.TrimSpace(under+" "+box(c.checked)+c.caption))
		case under == "" && !shares && !s.liesOnText(c.at):
			s.set(c.at, box(c.checked))
		case !shares && c.indent < boxWidth && len(strings.Fields(under)) == 1 && !strings.ContainsAny(under, "・/／、"):
			s.set(c.at, box(c.checked)+strings.TrimSpace(under))
		default: // nothing says which of the words beneath it belongs to
			s.giveUp(area{c.at, c.at})
		}
	}
}

func (s *worksheet) liesOnText(at position) bool {
	return s.spendSteps(len(s.merges)) && slices.ContainsFunc(s.merges, func(merged area) bool { return merged.holds(at) && s.cells[merged.from] != "" })
}
