package page

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"
)

// maxOpen is generous, since old mailers open a <font> on each line and close none.
const maxOpen = 10_000

func set(words string) map[string]bool {
	members := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		members[word] = true
	}
	return members
}

var (
	blocks = set("address article aside blockquote caption center dd details div dl dt fieldset figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main nav ol p pre section summary table ul xmp")
	voids  = set("area base br col embed hr img input link meta source track wbr")
	// A ruby's reading would run into the word that it stands over.
	unshown    = set("datalist iframe rp rt script style template title xml")
	formatting = set("a b big em font i s small strike strong tt u")
	tableParts = set("table tbody td tfoot th thead tr")
)

type tag struct {
	name, id, class, style, kind, value, alt string
	columns, rows                            int
	checked, hidden                          bool
}

type element struct {
	name  string
	look  look
	quote int
	items int // of a numbered list
	// wraps is true for a box around a copy of an earlier mail.
	wraps                  bool
	firstLine, blockquotes int
}

// renderer keeps its own stack rather than build a tree, whose repair of
// misnested tags can multiply a hostile page's size.
type renderer struct {
	Writer
	looks   map[string]look
	stack   []element
	open    map[string][]int // places in stack, by name
	forward bool

	blockquotes int
	ruled       bool // a line was just drawn, as Outlook does above a copy
	inCopy      bool
	pendingGap  gap
}

// HTML returns what a page shows. If the mail is a forward, the copy in it is
// what the sender means to say, and is marked as quoted only by a blockquote.
func HTML(source string, forward bool) Shown {
	r := &renderer{looks: readSheets(source), stack: []element{{}}, open: map[string][]int{}, forward: forward}
	for tokens := html.NewTokenizer(strings.NewReader(source)); !r.shown.Cut; r.shown.Cut = len(r.stack) > maxOpen {
		kind := tokens.Next()
		if kind == html.ErrorToken {
			break
		}
		switch kind {
		case html.TextToken:
			r.text(string(tokens.Text()))
		case html.StartTagToken, html.SelfClosingTagToken:
			t := readTag(tokens)
			if r.start(t); kind == html.SelfClosingTagToken && (unshown[t.name] || strings.Contains(t.name, ":")) {
				tokens.NextIsNotRawText()
				r.end(t.name)
			}
		case html.EndTagToken:
			name, _ := tokens.TagName()
			r.end(string(name))
		default:
		}
	}
	r.closeFrom(1)
	return r.Shown()
}

func readTag(tokens *html.Tokenizer) tag {
	name, more := tokens.TagName()
	t := tag{name: string(name)}
	for more {
		var key, value []byte
		switch key, value, more = tokens.TagAttr(); string(key) {
		case "id":
			t.id = strings.ToLower(string(value))
		case "class":
			t.class = strings.ToLower(string(value))
		case "style":
			t.style = strings.ToLower(string(value))
		case "type":
			t.kind = strings.ToLower(string(value))
		case "value":
			t.value = string(value)
		case "alt":
			t.alt = string(value)
		case "colspan":
			t.columns, _ = strconv.Atoi(string(value)) // nonsense is no span
		case "rowspan":
			t.rows, _ = strconv.Atoi(string(value))
		case "checked", "selected":
			t.checked = true
		case "hidden":
			t.hidden = true
		}
	}
	return t
}

func (r *renderer) top() *element { return &r.stack[len(r.stack)-1] }

// innermost returns the place of the last open element with one of these names, or 0.
func (r *renderer) innermost(names ...string) (at int) {
	for _, name := range names {
		if places := r.open[name]; len(places) > 0 {
			at = max(at, places[len(places)-1])
		}
	}
	return at
}

func (r *renderer) lookOf(t tag) look {
	l := readStyle(t.style)
	if len(r.looks) > 0 {
		l |= r.looks[t.name] | r.looks["#"+t.id] | r.looks[t.name+"#"+t.id]
		for class := range strings.FieldsSeq(t.class) {
			l |= r.looks["."+class] | r.looks[t.name+"."+class]
		}
	}
	switch {
	case t.hidden, unshown[t.name], t.name == "option" && !t.checked:
		l |= gone
	case t.name == "s", t.name == "strike", t.name == "del":
		l |= struck
	case t.name == "pre", t.name == "textarea", t.name == "xmp":
		l |= preformatted
	}
	return r.top().look.inside(l)
}

// closeImplied closes what HTML lets an author leave open.
func (r *renderer) closeImplied(name string) {
	within := func(at int, bounds ...string) {
		if at > r.innermost(bounds...) {
			r.closeFrom(at)
		}
	}
	switch name {
	case "td", "th":
		within(r.innermost("td", "th"), "table")
	case "tr":
		within(r.innermost("td", "th"), "table")
		within(r.innermost("tr"), "table")
	case "li":
		within(r.innermost("li"), "ul", "ol", "table")
	case "option", "rt", "rp", "rb":
		within(r.innermost("option", "rt", "rp"), "table")
	}
	if blocks[name] {
		within(r.innermost("p"), "table")
	}
}

func (r *renderer) start(t tag) {
	r.closeImplied(t.name)
	e := element{name: t.name, look: r.lookOf(t), quote: r.top().quote}
	if e.look&gone == 0 {
		if blocks[t.name] {
			r.EndLine()
		}
		r.markQuotation(t, &e)
		r.draw(t, e.look)
	}
	if !voids[t.name] {
		r.push(e)
	}
}

func (r *renderer) push(e element) {
	r.open[e.name] = append(r.open[e.name], len(r.stack))
	r.stack = append(r.stack, e)
	r.setQuote()
}

func (r *renderer) draw(t tag, l look) {
	switch t.name {
	case "br":
		r.Break()
	case "table":
		r.StartTable()
	case "tr":
		r.EndRow()
	case "td", "th":
		r.StartCell(t.columns, t.rows)
	case "li":
		if at := r.innermost("ol"); at > r.innermost("ul") {
			r.stack[at].items++
			r.show("("+strconv.Itoa(r.stack[at].items)+") ", l)
		}
	case "sup": // 10² is not 102
		r.show("^", l)
	case "img":
		if first, _ := utf8.DecodeRuneInString(t.alt); utf8.RuneCountInString(t.alt) <= 2 && unicode.IsSymbol(first) {
			r.show(t.alt, l) // webmail draws ✅ and ❌ as pictures
		}
	case "input":
		r.shown.Rich = true
		r.show(filledIn(t), l)
	case "select", "textarea":
		r.shown.Rich = true
	}
}

func filledIn(t tag) string {
	switch cmp.Or(t.kind, "text") {
	case "checkbox", "radio":
		if t.checked {
			return " ☑"
		}
		return " ☐"
	case "hidden", "password", "submit", "reset", "button", "image", "file":
		return ""
	}
	return t.value
}

func (r *renderer) end(name string) {
	at := r.innermost(name)
	switch {
	case name == "br":
		r.start(tag{name: name})
	case name == "body" || name == "html": // mailing lists write after them
	case name == "p" && at == 0:
		r.EndLine()
	case at > 0 && at >= r.innermost("table") && (tableParts[name] || at > r.innermost("td", "th")):
		r.closeFrom(at)
	}
}

// closeFrom closes the element at a place and all inside it. A strike that was
// left open goes on to the end of its cell, as it does in a browser.
func (r *renderer) closeFrom(at int) {
	var unclosed string
	for len(r.stack) > at {
		e := *r.top()
		r.stack, r.open[e.name] = r.stack[:len(r.stack)-1], r.open[e.name][:len(r.open[e.name])-1]
		if tableParts[e.name] {
			unclosed = ""
		} else if len(r.stack) > at && formatting[e.name] && e.look&^r.top().look&struck != 0 {
			unclosed = e.name
		}
		if e.name == "tr" && r.top().look&gone == 0 {
			r.passEmptyRow()
		}
		if e.look&gone == 0 {
			r.finish(e)
		}
		r.setQuote()
	}
	if unclosed != "" {
		r.push(element{name: unclosed, look: r.top().look | struck, quote: r.top().quote})
	}
}

func (r *renderer) finish(e element) {
	switch {
	case e.name == "table":
		r.EndTable()
	case e.name == "tr":
		r.EndRow()
	case e.name == "p" && len(r.current) > 0 && len(r.struck) == 0: // Outlook's empty line is a paragraph of one &nbsp;
		r.Break()
	case blocks[e.name], e.name == "td", e.name == "th":
		r.EndLine()
	}
	if e.wraps {
		r.quoteWrapped(e)
	}
}

// gap is white space in the source that has not been written yet.
type gap uint8

const (
	noGap gap = iota
	lineGap
	spaceGap
)

func (r *renderer) text(source string) {
	l := r.top().look
	if l&preformatted != 0 {
		for piece := range strings.Lines(source) {
			words, ends := strings.CutSuffix(piece, "\n")
			if r.show(words, l); ends && !l.hidden() {
				r.Break()
			}
		}
		return
	}
	for source != "" {
		end := strings.IndexAny(source, " \t\n\r\f")
		switch {
		case end < 0:
			end = len(source)
			fallthrough
		case end > 0:
			r.show(source[:end], l)
		case source[0] == '\n' && !l.hidden():
			end, r.pendingGap = 1, lineGap
		case r.pendingGap == noGap && !l.hidden():
			end, r.pendingGap = 1, spaceGap
		default:
			end = 1
		}
		source = source[end:]
	}
}

func (r *renderer) show(words string, l look) {
	switch {
	case l.hidden():
		r.shown.Rich = r.shown.Rich || !slices.ContainsFunc([]string{"style", "script", "title", "xml"}, func(name string) bool { return len(r.open[name]) > 0 })
	case l&struck != 0:
		if r.pendingGap != noGap {
			words = " " + words
		}
		r.Strike(words)
	case words != "":
		r.watchForCopy(words)
		// Japanese has no spaces, so a line break in the source between two of its letters is none.
		before, _ := utf8.DecodeLastRune(r.current)
		after, _ := utf8.DecodeRuneInString(words)
		if r.pendingGap == spaceGap || r.pendingGap == lineGap && (!unspaced(before) || !unspaced(after)) {
			r.Write(" ")
		}
		r.pendingGap = noGap
		r.Write(strings.ReplaceAll(words, "\u00a0", " "))
	}
}

func unspaced(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana) || r == 'ー'
}
