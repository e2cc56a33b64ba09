package faximage

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
)

// line is glyphs side by side, from the left.
type line []glyph

func (l line) bounds() box {
	whole := l[0].box
	for _, g := range l {
		whole = whole.union(g.box)
	}
	return whole
}

func linesOf(glyphs []glyph) (lines []line) {
	slices.SortStableFunc(glyphs, func(a, b glyph) int { return cmp.Compare(a.centreY(), b.centreY()) })
	for _, g := range glyphs {
		if last := len(lines) - 1; last >= 0 && g.centreY()-lines[last][0].centreY() <= max(g.height(), lines[last][0].height())/2 {
			lines[last] = append(lines[last], g)
		} else {
			lines = append(lines, line{g})
		}
	}
	for i, l := range lines {
		slices.SortStableFunc(l, func(a, b glyph) int { return cmp.Compare(a.left, b.left) })
		// Bold is often faked by printing twice, which would turn 1 into 11.
		lines[i] = slices.CompactFunc(l, func(a, b glyph) bool {
			return a.text == b.text && a.mark == b.mark && max(a.left-b.left, b.left-a.left) < a.width()/4
		})
	}
	return lines
}

// chunks parts a line wherever the gap is wider than spaces between words.
func (l line) chunks() (chunks []line) {
	start := 0
	for i := 1; i <= len(l); i++ {
		if i == len(l) || l[i].left-l[i-1].right > 1.2*max(l[i].height(), l[i-1].height()) {
			chunks, start = append(chunks, l[start:i]), i
		}
	}
	return chunks
}

func (l line) String() string {
	var b strings.Builder
	for i, g := range l {
		if i > 0 && g.left-l[i-1].right > 0.17*g.height() {
			b.WriteByte(' ')
		}
		if b.WriteString(g.text); i+1 == len(l) || l[i+1].mark != g.mark {
			b.WriteString(g.mark)
		}
	}
	return b.String()
}

// placed is a finished line and how far down the page it stands.
type placed struct {
	y    float32
	text string
}

// lines lays the page out. Ruled lines say which cell a glyph is in, and so
// keep a value in its column when the cells before it are empty.
func (s *sheetOfText) lines() []string {
	s.markGlyphs()
	rows := map[float32][]glyph{}
	var free []glyph
	for _, g := range s.glyphs {
		if cell, enclosed := s.cellAround(g.box); enclosed {
			top := levelOf(cell.top, rows)
			rows[top] = append(rows[top], g)
		} else {
			free = append(free, g)
		}
	}
	all := unruled(linesOf(free))
	for _, top := range slices.Sorted(maps.Keys(rows)) {
		all = append(all, s.ruledRow(top, rows[top])...)
	}
	slices.SortStableFunc(all, func(a, b placed) int { return cmp.Compare(a.y, b.y) })
	texts := make([]string, len(all))
	for i, p := range all {
		texts[i] = p.text
	}
	if s.marked {
		guardStacked(texts)
	}
	return texts
}

// levelOf takes tops that differ by less than a line's width for the same.
func levelOf(top float32, rows map[float32][]glyph) float32 {
	top = float32(math.Round(float64(top)))
	for _, near := range []float32{0, -1, 1, -2, 2} {
		if rows[top+near] != nil {
			return top + near
		}
	}
	return top
}

func (s *sheetOfText) cellAround(g box) (cell box, enclosed bool) {
	const far = 1e9
	x, y := g.centreX(), g.centreY()
	cell = box{-far, -far, far, far}
	for _, rule := range s.down {
		if at := rule.centreX(); rule.top <= y && y <= rule.bottom && at < x {
			cell.left = max(cell.left, at)
		} else if rule.top <= y && y <= rule.bottom {
			cell.right = min(cell.right, at)
		}
	}
	for _, rule := range s.across {
		// An underline does not reach both sides.
		if at := rule.centreY(); rule.left <= x && x <= rule.right && (rule.left <= cell.left+1 || rule.right >= cell.right-1) && at < y {
			cell.top = max(cell.top, at)
		}
	}
	return cell, cell.left > -far && cell.right < far && cell.top > -far
}

// wallsAt returns where the upright lines cross a level, from the left.
func (s *sheetOfText) wallsAt(y float32) (walls []float32) {
	for _, rule := range s.down {
		if rule.top <= y && y <= rule.bottom {
			walls = append(walls, rule.centreX())
		}
	}
	slices.Sort(walls)
	return slices.CompactFunc(walls, func(a, b float32) bool { return max(a-b, b-a) <= ruleWidth })
}

// ruledRow gives one line, unless it has separate lines that may each belong with one in another cell.
func (s *sheetOfText) ruledRow(top float32, glyphs []glyph) []placed {
	byLine := linesOf(glyphs)
	walls := s.wallsAt(byLine[0][0].centreY())
	if len(walls) <= 2 { // a frame
		return unruled(byLine)
	}
	cells, broken := make([]string, len(walls)-1), false
	for i, inCell := range intoCells(glyphs, walls) {
		if len(inCell) == 0 {
			continue
		}
		if broken {
			return lineByLine(byLine, walls)
		}
		cells[i], broken = joinWrapped(linesOf(inCell), walls[i+1]-walls[i])
	}
	return []placed{{top + ruleWidth, strings.Join(cells, "\t")}}
}

func intoCells(glyphs []glyph, walls []float32) []line {
	cells := make([]line, len(walls)-1)
	for _, g := range glyphs {
		after, _ := slices.BinarySearch(walls, g.centreX())
		i := min(max(after-1, 0), len(cells)-1)
		cells[i] = append(cells[i], g)
	}
	return cells
}

func lineByLine(lines []line, walls []float32) (out []placed) {
	for _, l := range lines {
		var cells []string
		for _, inCell := range intoCells(l, walls) {
			cells = append(cells, inCell.String())
		}
		out = append(out, placed{l[0].centreY(), strings.Join(cells, "\t")})
	}
	return out
}

// joinWrapped joins a cell's lines. broken says that one ended although there was room.
func joinWrapped(lines []line, cellWidth float32) (text string, broken bool) {
	var b strings.Builder
	for i, l := range lines {
		if b.WriteString(l.String()); i+1 < len(lines) {
			short := l.bounds().width()+2*l[0].height() < cellWidth
			// Two numbers must not run together.
			if broken = broken || short; short || len(l[len(l)-1].text) == 1 && len(lines[i+1][0].text) == 1 {
				b.WriteByte(' ')
			}
		}
	}
	return b.String(), broken
}

// unruled parts lines at wide gaps. Under a line of three or more chunks, a
// shorter one is taken for a table's row, and its chunks go under their headings.
func unruled(lines []line) (out []placed) {
	var headings []box
	for _, l := range lines {
		chunks := l.chunks()
		cells := underHeadings(chunks, headings)
		if cells == nil {
			headings = nil
			for _, chunk := range chunks {
				cells, headings = append(cells, chunk.String()), append(headings, chunk.bounds())
			}
		}
		out = append(out, placed{l[0].centreY(), strings.Join(cells, "\t")})
	}
	return out
}

func underHeadings(chunks []line, headings []box) []string {
	if len(headings) < 3 || len(chunks) < 2 || len(chunks) > len(headings) {
		return nil
	}
	cells, previous := make([]string, len(headings)), -1
	for n, chunk := range chunks {
		at := chunk.bounds()
		// With none above it, a number is set to the right of its heading.
		column := slices.IndexFunc(headings, func(h box) bool { return h.left < at.right && at.left < h.right })
		for i := len(headings) - 1; column < 0 && i >= 0; i-- {
			if headings[i].left <= at.left || i == 0 {
				column = i
			}
		}
		if len(chunks) == len(headings) {
			column = n
		}
		if column <= previous {
			return nil
		}
		cells[column], previous = chunk.String(), column
	}
	return cells
}

// guardStacked marks the lines on either side of a marked answer that has no
// label, or is followed by one with none: of stacked answers, the first would be read.
func guardStacked(lines []string) {
	const longestAnswer = 3 * len("有")
	marked := func(s string) bool { return strings.Contains(s, markDrawn) }
	unlabelled := func(s string) bool {
		return strings.HasPrefix(s, "\t") || len(strings.TrimSpace(strings.ReplaceAll(s, markDrawn, ""))) <= longestAnswer
	}
	for start, end := 0, 1; start < len(lines); start, end = end, end+1 {
		for end < len(lines) && unlabelled(lines[end]) {
			end++
		}
		if stack := lines[start:end]; slices.ContainsFunc(stack, marked) {
			for i, s := range stack {
				if words := strings.TrimRight(s, "\t"); !marked(s) {
					stack[i] = words + markDrawn + s[len(words):]
				}
			}
		}
	}
}
