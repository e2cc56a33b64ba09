package paper

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"denrei/codecs/message"
	"denrei/codecs/paper/internal/canvas"
)

// Sizes of the em. Kanji much under 3.5 mm do not survive 98 lines an inch.
const (
	titleSize   = 6.0
	valueSize   = 4.4
	textSize    = 3.8
	smallSize   = 3.2
	englishSize = 2.6
	leading     = 1.3
	padding     = 1.5
)

// style is how a line is lettered.
type style struct {
	size         float64
	bold, centre bool
}

// pen draws on one page.
type pen struct {
	*canvas.Page
	face *Typeface
}

// words returns the language to print first, and the English to go with it.
func (t *Typeface) words(p message.Phrase) (main, beside string) {
	switch {
	case !t.japanese || p.JA == "":
		return cmp.Or(p.EN, p.JA), ""
	case p.EN == p.JA:
		return p.JA, ""
	}
	return p.JA, p.EN
}

// both is a phrase as running text.
func (t *Typeface) both(p message.Phrase) string {
	main, beside := t.words(p)
	return strings.TrimSpace(main + "  " + beside)
}

// line writes s midway up r, smaller if it would not fit, and returns its width.
func (p pen) line(r rect, st style, s string) float64 {
	font := p.face.font
	s = norm.NFC.String(s)
	if !p.face.japanese {
		s = norm.NFKC.String(strings.ReplaceAll(s, "〜", "~")) // the Go font has no full-width forms
	}
	if w := font.Width(s, st.size); w > r.W {
		st.size *= r.W / w
	}
	w := font.Width(s, st.size)
	at := point{X: r.X, Y: r.Centre().Y + 0.37*st.size}
	if st.centre {
		at.X += (r.W - w) / 2
	}
	p.Text(font, at, st.size, s)
	if st.bold {
		p.Text(font, point{X: at.X + 0.03*st.size, Y: at.Y - 0.02*st.size}, st.size, s)
	}
	return w
}

// phrase writes the Japanese with small English beside it, or under it where
// the width is short and the height allows.
func (p pen) phrase(r rect, st style, phrase message.Phrase) {
	main, beside := p.face.words(phrase)
	r = r.Grow(-padding, 0)
	wide, small := p.face.font.Width(main, st.size), p.face.font.Width(beside, englishSize)
	switch {
	case beside == "" && wide > r.W && !p.face.japanese:
		p.paragraph(r.Grow(padding, -0.3), st, main)
	case beside == "":
		p.line(r, st, main)
	case wide+small+2 > r.W && r.H >= st.size+englishSize+1:
		under := p.face.wrap(beside, englishSize, r.W+2*padding)
		if st.size+float64(len(under))*(englishSize+0.2)+1 > r.H {
			under = []string{beside}
		}
		top := r.Centre().Y - (st.size+float64(len(under))*(englishSize+0.2))/2
		p.line(rect{X: r.X, Y: top, W: r.W, H: st.size}, st, main)
		for i, s := range under {
			p.line(rect{X: r.X, Y: top + st.size + 0.1 + float64(i)*(englishSize+0.2), W: r.W, H: englishSize}, style{size: englishSize}, s)
		}
	default:
		first, _ := r.Cut(max(r.W-small-2, r.W*0.7))
		_, rest := r.Cut(p.line(first, st, main) + 2)
		p.line(rest, style{size: englishSize}, beside)
	}
}

// cell is a phrase in a ruled box.
func (p pen) cell(r rect, st style, phrase message.Phrase) {
	p.Frame(r, ruleWidth)
	p.phrase(r, st, phrase)
}

// lines writes lines of text in the middle of r.
func (p pen) lines(r rect, st style, lines []string) {
	step := st.size * leading
	top := r.Centre().Y - step*float64(len(lines))/2
	for i, s := range lines {
		p.line(rect{X: r.X + padding, Y: top + float64(i)*step, W: r.W - 2*padding, H: step}, st, s)
	}
}

// paragraph writes s in r, wrapped and as large as fits.
func (p pen) paragraph(r rect, st style, s string) {
	s = strings.Join(strings.Fields(s), " ")
	lines := p.face.wrap(s, st.size, r.W)
	for st.size > englishSize && float64(len(lines))*st.size*leading > r.H {
		st.size -= 0.2
		lines = p.face.wrap(s, st.size, r.W)
	}
	if room := max(int(r.H/(st.size*leading)), 1); len(lines) > room {
		lines = lines[:room]
		lines[room-1] += "…"
	}
	p.lines(r, st, lines)
}

// wrap breaks s into the lines of a cell of that width.
func (t *Typeface) wrap(s string, size, width float64) []string {
	var lines []string
	for paragraph := range strings.Lines(norm.NFC.String(s)) {
		line, used := "", 0.0
		for rest := strings.TrimRight(paragraph, " \r\n"); rest != ""; {
			unit := unbreakable(rest)
			w := t.font.Width(unit, size)
			if w > width-2*padding {
				_, n := utf8.DecodeRuneInString(rest)
				unit, w = rest[:n], t.font.Width(rest[:n], size)
			}
			if used+w > width-2*padding && line != "" && unit != " " {
				lines, line, used = append(lines, strings.TrimRight(line, " ")), "", 0
			}
			line, used, rest = line+unit, used+w, rest[len(unit):]
		}
		lines = append(lines, line)
	}
	return lines
}

// unbreakable is the start of s that should stay on one line: a letter, or a
// word or number, with any closing punctuation.
func unbreakable(s string) string {
	const longest = 40
	inWord := func(r rune) bool { return r > ' ' && r < utf8.RuneSelf }
	first, n := utf8.DecodeRuneInString(s)
	for n < min(len(s), longest) {
		next, size := utf8.DecodeRuneInString(s[n:])
		if joined := inWord(first) && inWord(next) || strings.ContainsRune("、。）」』】", next); !joined {
			break
		}
		first, n = next, n+size
	}
	return s[:n]
}
