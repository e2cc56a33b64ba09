// Package rtf reads the rich text in which Outlook keeps a mail's body.
package rtf

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"

	"denrei/codecs/mail/internal/page"
)

const maxGroups = 1000

// Groups that hold no words of the body. Newer ones announce that with \*.
var notBody = strings.Fields("colortbl stylesheet info pict objdata header headerl headerr headerf footer footerl footerr footerf footnote fldinst listtable listtext pntext revtbl nonesttables")

var symbols = map[string]string{
	"tab": "\t", "emdash": "—", "endash": "–", "bullet": "•", "lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”",
	"emspace": " ", "enspace": " ", "~": " ", "_": "-",
}

// group is the formatting in force, which a closing brace restores.
type group struct {
	skipped, fontTable       bool
	hidden, struck, deleted  bool
	onlyRTF, onlyHTML, table bool
	font, standIns           int
}

type reader struct {
	out    page.Writer
	source strings.Builder // of the HTML that the document wraps, if it wraps any
	isHTML bool

	group
	outer       []group
	codePage    int
	defaultFont int
	fontPages   map[int]int
	inTable     bool
	inCell      bool
	raw         []byte   // text in the font's code page, not yet converted
	wide        []uint16 // likewise, in UTF-16
	toSkip      int      // what is left of the stand-in for a \u
}

// Read returns what a document shows. codePage holds until the document names its own.
func Read(document []byte, codePage int, forward bool) page.Shown {
	r := &reader{group: group{standIns: 1}, codePage: codePage, fontPages: map[int]int{}}
	closed := false
	for len(document) > 0 && !closed && len(r.outer) <= maxGroups {
		b := document[0]
		switch document = document[1:]; b {
		case '{':
			r.flush()
			r.outer, r.toSkip = append(r.outer, r.group), 0
		case '}':
			r.flush()
			if closed = len(r.outer) <= 1; !closed {
				r.group, r.outer, r.toSkip = r.outer[len(r.outer)-1], r.outer[:len(r.outer)-1], 0
			}
		case '\\':
			document = r.control(document)
		case '\r', '\n', 0:
		default:
			r.add(b)
		}
	}
	r.flush()
	shown := r.out.Shown()
	if r.isHTML {
		shown = page.HTML(r.source.String(), forward)
	}
	shown.Cut = shown.Cut || !closed
	return shown
}

func (r *reader) add(b byte) {
	if r.toSkip > 0 {
		r.toSkip--
		return
	}
	if len(r.wide) > 0 {
		r.flush()
	}
	r.raw = append(r.raw, b)
}

// control reads what follows a backslash, and returns the rest.
func (r *reader) control(rest []byte) []byte {
	letters := span(rest, 'a', 'z')
	switch {
	case len(rest) == 0:
		return nil
	case rest[0] == '\'' && len(rest) >= 3:
		var b [1]byte
		if _, err := hex.Decode(b[:], rest[1:3]); err == nil {
			r.add(b[0])
		}
		return rest[3:]
	case rest[0] == '\\' || rest[0] == '{' || rest[0] == '}':
		r.add(rest[0])
		return rest[1:]
	case rest[0] == '*':
		r.flush()
		r.onlyHTML = r.isHTML && bytes.HasPrefix(rest[1:], []byte(`\htmltag`)) // MS-OXRTFEX §2.1.3.1.4
		r.skipped = r.skipped || !r.onlyHTML && !bytes.HasPrefix(rest[1:], []byte(`\nesttableprops`))
		return rest[1:]
	case letters == 0:
		r.obey(string(rest[:1]), 1)
		return rest[1:]
	}
	word, rest := string(rest[:letters]), rest[letters:]
	sign := min(span(rest[:min(len(rest), 1)], '-', '-'), 1)
	number := 1 // a switch with no number is on
	if digits := span(rest[sign:], '0', '9'); digits > 0 {
		number, _ = strconv.Atoi(string(rest[:sign+digits])) // too large is the largest
		rest = rest[sign+digits:]
	}
	if rest = bytes.TrimPrefix(rest, []byte(" ")); word == "bin" {
		return rest[min(max(number, 0), len(rest)):]
	}
	r.obey(word, number)
	return rest
}

func span(data []byte, low, high byte) (n int) {
	for n < len(data) && data[n] >= low && data[n] <= high {
		n++
	}
	return n
}

func (r *reader) obey(word string, number int) {
	if word == "u" {
		if len(r.raw) > 0 {
			r.flush()
		}
		r.wide, r.toSkip = append(r.wide, uint16(number&0xffff)), r.standIns
		return
	}
	r.flush()
	switch on := number != 0; word {
	case "fromhtml":
		r.isHTML = true
	case "htmlrtf":
		r.onlyRTF = on
	case "ansicpg":
		r.codePage = number
	case "deff":
		r.defaultFont, r.font = number, number
	case "fonttbl":
		r.fontTable, r.skipped = true, true
	case "f":
		r.font = number
	case "fcharset":
		if codePage := map[int]int{128: 932, 129: 949, 134: 936, 136: 950}[number]; r.fontTable && codePage != 0 {
			r.fontPages[r.font] = codePage
		}
	case "uc":
		r.standIns = number
	case "v":
		r.hidden = on
	case "strike", "striked":
		r.struck = on
	case "deleted":
		r.deleted = on
	case "plain":
		r.hidden, r.struck, r.deleted, r.font = false, false, false, r.defaultFont
	case "pard":
		r.table = false
	case "intbl":
		r.table = true
	case "par", "line", "sect", "page", "\n", "\r", "cell", "row", "nestcell", "nestrow":
		r.divide(word)
	default:
		r.skipped = r.skipped || slices.Contains(notBody, word)
		r.show(symbols[word])
	}
}

// divide ends a line, a cell or a row.
func (r *reader) divide(word string) {
	switch {
	case r.skipped:
	case r.isHTML:
		r.show("\n")
	case word == "cell":
		r.table = true
		r.enterCell()
		r.inCell = false
	case word == "row":
		r.out.EndRow()
		r.inCell = false
	case word == "nestcell":
		r.show("\t")
	case r.inCell:
		r.out.EndLine()
	default:
		r.enterCell()
		r.out.Break()
	}
}

// enterCell opens what RTF marks only by its end.
func (r *reader) enterCell() {
	switch {
	case r.inCell:
	case r.table:
		r.out.StartCell(1, 1)
		r.inTable, r.inCell = true, true
	case r.inTable:
		r.out.EndTable()
		r.inTable = false
	}
}

func (r *reader) flush() {
	if len(r.wide) > 0 {
		r.show(string(utf16.Decode(r.wide)))
	}
	if len(r.raw) > 0 && !r.skipped {
		codePage, own := r.fontPages[r.font]
		if !own || r.onlyHTML {
			codePage = r.codePage
		}
		r.show(decode(r.raw, codePage))
	}
	r.raw, r.wide = r.raw[:0], r.wide[:0]
}

func (r *reader) show(words string) {
	switch {
	case words == "" || r.skipped:
	case r.isHTML:
		if !r.onlyRTF || r.onlyHTML {
			r.source.WriteString(words)
		}
	case r.hidden:
	case r.struck || r.deleted:
		r.enterCell()
		r.out.Strike(words)
	default:
		r.enterCell()
		r.out.Write(words)
	}
}

// Charset returns the name of a Windows code page.
func Charset(codePage int) string {
	names := map[int]string{0: "shift_jis", 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 20932: "euc-jp", 51932: "euc-jp", 50220: "iso-2022-jp", 50221: "iso-2022-jp", 65001: "utf-8"}
	if name, known := names[codePage]; known {
		return name
	}
	return "windows-" + strconv.Itoa(codePage)
}

func decode(raw []byte, codePage int) string {
	if !slices.ContainsFunc(raw, func(b byte) bool { return b >= utf8.RuneSelf }) {
		return string(raw)
	}
	charset := japanese.ShiftJIS
	if named, err := htmlindex.Get(Charset(codePage)); err == nil {
		charset = named
	}
	decoded, err := charset.NewDecoder().Bytes(raw)
	if err != nil {
		return string(utf8.RuneError)
	}
	return string(decoded)
}
