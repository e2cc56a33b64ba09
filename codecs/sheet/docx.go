package sheet

import (
	"cmp"
	"strings"
)

// document is a docx being laid out: a paragraph or a table row to a line.
type document struct {
	*page
	styles  map[string]*node
	bullets map[string]map[int]string // the boxes that lists use, by numId and level
	lines   []string
	fields  []*field // those that are open, innermost last
}

func documentTexts(a *archive, main string) ([]string, error) {
	d := &document{page: newPage(&a.budget), styles: map[string]*node{}, bullets: map[string]map[int]string{}}
	related := a.linksOf(main)
	d.readDefinitions(a, related)
	blocks := visitors{"p": d.block, "tbl": d.block, "sdt": d.block, "altChunk": d.block, "del": d.block, "moveFrom": d.block}
	for _, part := range related.targets("header") { // where 様式1 or 訓練 may stand
		a.scan(part, blocks)
	}
	a.scan(main, blocks)
	a.scanLinked(related, "comments", visitors{"comment": func(n *node) { d.quote(noteComment, d.cellText(n)) }})
	if d.drawn {
		d.guardStacked()
	}
	if len(d.notes) > 0 {
		d.lines = append(append(d.lines, ""), d.notes...)
	}
	text := strings.Trim(strings.Join(d.lines, "\n"), "\n")
	if a.err != nil || strings.TrimSpace(text) == "" {
		return nil, a.err
	}
	return []string{text + "\n"}, nil
}

func (d *document) readDefinitions(a *archive, related links) {
	a.scanLinked(related, "styles", visitors{"styles": func(n *node) {
		for style := range n.each("style") {
			d.styles[style.attr("styleId")] = style
		}
	}})
	a.scanLinked(related, "numbering", visitors{"numbering": func(n *node) {
		lists := map[string]map[int]string{}
		for list := range n.each("abstractNum") {
			lists[list.attr("abstractNumId")] = boxBullets(list)
		}
		for use := range n.each("num") {
			d.bullets[use.attr("numId")] = lists[use.child("abstractNumId").attr("val")]
		}
	}})
}

func (d *document) addLine(line string) {
	if strings.TrimSpace(line) == "" {
		if line = ""; len(d.lines) == 0 || d.lines[len(d.lines)-1] == "" {
			return
		}
	}
	if d.spendCell() && d.spendText(len(line)) {
		d.lines = append(d.lines, line)
	}
}

func (d *document) block(n *node) {
	switch n.name {
	case "p":
		d.addLine(d.paragraph(n))
	case "tr":
		d.row(n)
	case "altChunk":
		d.note(notePicture)
	default:
		for _, c := range contentOf(n) {
			d.block(c)
		}
		if n.name == "tbl" {
			d.addLine("")
		}
	}
}

// contentOf returns the children that are part of the text as it now stands.
func contentOf(n *node) []*node {
	switch {
	case n.name == "del" || n.name == "moveFrom" || n.name == "rt" || strings.HasSuffix(n.name, "Pr"):
		return nil
	case n.name == "sdt" && n.child("sdtPr", "showingPlcHdr").on(): // the prompt of an empty control
		return nil
	case n.name == "AlternateContent": // the same thing twice
		return n.children[:min(1, len(n.children))]
	}
	return n.children
}

func (d *document) row(tr *node) {
	const widest = 63 // Word's limit on columns
	if tr.child("trPr", "del") != nil {
		return
	}
	cells := make([]string, min(whole(tr.child("trPr", "gridBefore").attr("val")), widest))
	filled := 0
	for _, tc := range cellsOf(tr) {
		words := ""
		merge := tc.child("tcPr", "vMerge")
		switch {
		case merge != nil && merge.attr("val") != "restart", tc.child("tcPr", "cellDel") != nil:
		case tc.find("tbl") != nil: // a frame round another table, whose rows stay rows
			d.addLine(joinCells(cells, filled == 1))
			cells, filled = nil, 0
			d.block(tc)
			continue
		default:
			struckBefore := len(d.struck)
			if words = d.cellText(tc); words == "" && filled == 0 && len(d.struck) > struckBefore {
				words = markStruck
			} else if words != "" {
				filled++
			}
		}
		span := min(max(whole(tc.child("tcPr", "gridSpan").attr("val")), 1), widest)
		if cells = append(append(cells, words), make([]string, span-1)...); !d.spendText(span * 4) {
			return
		}
	}
	if filled > 0 {
		d.addLine(joinCells(cells, filled == 1))
	}
}

func cellsOf(n *node) (cells []*node) {
	for _, c := range contentOf(n) {
		switch {
		case c.name == "tc":
			cells = append(cells, c)
		case c.name == "sdt" && c.child("sdtPr", "showingPlcHdr").on() && c.find("tc") != nil: // empty, but it keeps its column
			cells = append(cells, &node{children: []*node{cmp.Or(c.find("tcPr"), &node{})}})
		default:
			cells = append(cells, cellsOf(c)...)
		}
	}
	return cells
}

func (d *document) cellText(n *node) string {
	var lines []string
	for _, c := range contentOf(n) {
		if c.name == "p" {
			lines = append(lines, d.paragraph(c))
		} else if inner := d.cellText(c); inner != "" {
			lines = append(lines, inner)
		}
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

// guardStacked marks a line with no label, and the one above it. A shape can lie
// anywhere on the page, and of answers stacked beside one label the first would be read.
func (d *document) guardStacked() {
	for i := 1; i < len(d.lines); i++ {
		if words := strings.TrimSpace(d.lines[i]); words != "" && !isRemark(strings.TrimSuffix(words, markDrawn)) || strings.HasPrefix(d.lines[i], "\t") {
			for _, at := range []int{i - 1, i} {
				if line := strings.TrimRight(d.lines[at], "\t"); line != "" && !strings.HasSuffix(line, markDrawn) {
					d.lines[at] = line + markDrawn + d.lines[at][len(line):]
				}
			}
		}
	}
}
