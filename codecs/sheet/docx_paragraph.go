package sheet

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// paragraph is one being put together.
type paragraph struct {
	*document
	out      strings.Builder
	style    string
	boxed    bool // within a run of characters that have a border
	hasShape bool
}

func (d *document) paragraph(n *node) string {
	p := &paragraph{document: d, style: n.child("pPr", "pStyle").attr("val")}
	p.inline(n)
	p.border(false)
	words := p.out.String()
	if list := n.child("pPr", "numPr"); strings.TrimSpace(words) != "" {
		words = d.bullets[list.child("numId").attr("val")][whole(list.child("ilvl").attr("val"))] + words
	}
	if p.hasShape {
		words += markDrawn
	}
	return words
}

// boxBullets returns a list's bullets that are boxes, since □ 有 is not 有.
func boxBullets(list *node) map[int]string {
	bullets := map[int]string{}
	for level := range list.each("lvl") {
		r, _ := utf8.DecodeRuneInString(level.child("lvlText").attr("val"))
		if bullet := cmp.Or(symbol(level.child("rPr", "rFonts").attr("ascii"), r), string(r)); strings.ContainsAny(bullet, "□"+unticked+ticked) {
			bullets[whole(level.attr("ilvl"))] = bullet
		}
	}
	return bullets
}

func (p *paragraph) inline(n *node) {
	switch {
	case n.name == "r":
		p.run(n)
	case n.name == "fldSimple" && isEquation(n.attr("instr")):
		p.out.WriteString(equation(n.attr("instr")))
	case n.name == "sdt" && n.child("sdtPr", "checkbox") != nil && n.find("del") == nil && !n.find("strike").on():
		p.out.WriteString(box(n.child("sdtPr", "checkbox", "checked").on())) // its glyph may be in any font
	default:
		for _, c := range contentOf(n) {
			p.inline(c)
		}
	}
}

// property looks for a run's setting in the run, its style and its paragraph's style.
func (p *paragraph) property(run *node, name string) *node {
	const longestChain = 10
	if own := run.child("rPr", name); own != nil {
		return own
	}
	for _, id := range []string{run.child("rPr", "rStyle").attr("val"), p.style} {
		for depth := 0; id != "" && p.styles[id] != nil && depth < longestChain; depth++ {
			style := p.styles[id]
			if !p.spendSteps(len(style.children) + len(cmp.Or(style.child("rPr"), style).children)) {
				return nil
			}
			if inherited := style.child("rPr", name); inherited != nil {
				return inherited
			}
			id = style.child("basedOn").attr("val")
		}
	}
	return nil
}

func (p *paragraph) run(r *node) {
	var words strings.Builder
	font := p.property(r, "rFonts").attr("ascii")
	for _, c := range r.children {
		words.WriteString(p.piece(c, font))
	}
	switch border := p.property(r, "bdr").attr("val"); {
	case words.Len() == 0:
	case p.property(r, "vanish").on():
		p.note(noteHidden)
	case p.property(r, "strike").on() || p.property(r, "dstrike").on():
		p.note(noteStruck)
		p.struck = append(p.struck, position{})
	default:
		p.border(border != "" && border != "none" && border != "nil")
		p.out.WriteString(words.String())
	}
}

// border shows a 囲み線 as brackets, since it may be how an answer was chosen.
func (p *paragraph) border(boxed bool) {
	if boxed && !p.boxed {
		p.out.WriteByte('[')
	} else if p.boxed && !boxed {
		p.out.WriteByte(']')
	}
	p.boxed = boxed
}

func (p *paragraph) piece(n *node, font string) string {
	switch n.name {
	case "t":
		if !strings.HasPrefix(font, "Wingdings") {
			return n.text()
		}
		var b strings.Builder
		for _, r := range n.text() {
			b.WriteString(cmp.Or(symbol(font, r), string(r)))
		}
		return b.String()
	case "sym":
		code, _ := strconv.ParseInt(n.attr("char"), 16, 32)
		return cmp.Or(symbol(n.attr("font"), rune(code)), markControl)
	case "tab", "ptab":
		return "\t"
	case "br", "cr":
		return "\n"
	case "noBreakHyphen":
		return "-"
	case "ruby":
		return p.paragraph(n)
	case "fldChar", "instrText":
		return p.fieldPiece(n)
	case "drawing", "pict", "object", "AlternateContent", "contentPart":
		p.shape(n)
	}
	return ""
}

func (p *paragraph) shape(n *node) {
	words := ""
	if box := n.find("txbxContent"); box != nil {
		words = p.cellText(box)
		p.quote(noteShapeText, words)
	}
	switch {
	case n.find("control") != nil:
		p.note(noteControl)
		p.out.WriteString(markControl)
	case n.find("wsp") == nil && n.find("contentPart") == nil && (n.find("pic") != nil || n.find("imagedata") != nil):
		p.note(notePicture)
	case !isRemark(words):
		p.note(noteDrawn)
		p.drawn, p.hasShape = true, true
	}
}

// symbol returns the box or tick that a code stands for in a symbol font.
func symbol(font string, code rune) string {
	if code >= 0xf000 && code <= 0xf0ff {
		code -= 0xf000
	}
	switch in := func(codes string) bool { return strings.ContainsRune(codes, code) }; {
	case font == "Wingdings" && in("\u00fe\u00fd\u00fcx"), font == "Wingdings 2" && in("PRST"):
		return ticked
	case font == "Wingdings" && in("\u00a8opqr"), font == "Wingdings 2" && in("\u00a3*"):
		return unticked
	}
	return ""
}

// field is a Word field whose instruction is still being read.
type field struct{ instruction strings.Builder }

func (d *document) fieldPiece(n *node) string {
	last := len(d.fields) - 1
	switch kind := n.attr("fldCharType"); {
	case kind == "begin" && d.spendCell():
		d.fields = append(d.fields, &field{})
		return formField(n.child("ffData"))
	case last < 0:
	case n.name == "instrText":
		d.fields[last].instruction.WriteString(n.text())
	case kind == "end":
		instruction := d.fields[last].instruction.String()
		if d.fields = d.fields[:last]; isEquation(instruction) {
			return equation(instruction)
		}
	}
	return ""
}

// formField reads the older kind of check box or drop-down, whose value is not in the text.
func formField(data *node) string {
	if check := data.child("checkBox"); check != nil {
		return box(cmp.Or(check.child("checked"), check.child("default")).on())
	}
	list := data.child("ddList")
	chosen := whole(cmp.Or(list.child("result"), list.child("default")).attr("val"))
	for entry := range list.each("listEntry") {
		if chosen--; chosen < 0 {
			return entry.attr("val")
		}
	}
	return ""
}

var (
	overstrike = regexp.MustCompile(`\\o\s*(?:\\a[cdlr]\s*)?\((.*),([^,()]*)\)\s*$`)
	raised     = regexp.MustCompile(`^\\s\s*\\up`)
)

func isEquation(instruction string) bool {
	words := strings.Fields(instruction)
	return len(words) > 0 && strings.EqualFold(words[0], "eq")
}

// equation reads the EQ field with which Word sets one text over another:
// a circled character (囲い文字), a ticked box, or a reading above its word.
func equation(instruction string) string {
	parts := overstrike.FindStringSubmatch(instruction)
	if parts == nil {
		return markControl
	}
	switch over, under := strings.TrimSpace(parts[1]), strings.TrimSpace(parts[2]); {
	case raised.MatchString(over):
		return under
	case under == "":
		return over
	case over == "□" && strings.Trim(under, "レﾚ✓✔") == "":
		return ticked
	case over == "○" || over == "◯":
		return " ○" + under + " "
	default:
		return under + markControl
	}
}
