package sheet

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

var exampleName = regexp.MustCompile(`(?:記入|記載|入力|作成)例|見本|サンプル`)

// workbook is what the sheets of an xlsx share.
type workbook struct {
	*archive
	tabs    []tab
	strings []richText
	styles  []cellStyle
	// strikingRules says which conditional formats strike text through.
	strikingRules []bool
	from1904      bool
	// stale is set where a program has left the formulas for Excel to work out.
	stale bool
}

type tab struct {
	name, part string
	hidden     bool
}

type cellStyle struct {
	format           numberFormat
	struck, checkBox bool
}

func openWorkbook(a *archive, main string) *workbook {
	w, related, parts := &workbook{archive: a}, a.linksOf(main), map[string]link{}
	for _, l := range related {
		parts[l.id] = l
	}
	a.scan(main, visitors{
		"workbookPr": func(n *node) { w.from1904 = w.from1904 || isTrue(n.attr("date1904")) },
		"calcPr":     func(n *node) { w.stale = isTrue(n.attr("fullCalcOnLoad")) },
		"sheet": func(n *node) {
			if l := parts[n.attr("id")]; l.kind == "worksheet" || l.kind == "" { // not a chart; a missing one is damage
				w.tabs = append(w.tabs, tab{n.attr("name"), l.target, n.attr("state") != "" && n.attr("state") != "visible"})
			}
		},
	})
	a.scanLinked(related, "sharedStrings", visitors{"si": func(n *node) {
		if a.spend(new(len(w.strings)), 1, maxCells) {
			w.strings = append(w.strings, readRichText(n))
		}
	}})
	w.readStyles(related)
	return w
}

func (w *workbook) readStyles(related links) {
	var struckFonts []bool
	formats := map[int]numberFormat{}
	for id, code := range builtInFormats {
		formats[id] = parseFormat(code)
	}
	var cellFormats *node
	w.scanLinked(related, "styles", visitors{
		"numFmts": func(n *node) {
			for format := range n.each("numFmt") {
				if w.spendText(len(format.attr("formatCode"))) {
					formats[whole(format.attr("numFmtId"))] = parseFormat(format.attr("formatCode"))
				}
			}
		},
		"font":    func(n *node) { struckFonts = append(struckFonts, n.child("strike").on()) },
		"dxf":     func(n *node) { w.strikingRules = append(w.strikingRules, n.child("font", "strike").on()) },
		"cellXfs": func(n *node) { cellFormats = n },
	})
	for xf := range cellFormats.each("xf") {
		w.styles = append(w.styles, cellStyle{
			format: formats[whole(xf.attr("numFmtId"))], struck: item(struckFonts, whole(xf.attr("fontId"))),
			checkBox: xf.find("xfComplement") != nil, // Excel 365's box within a cell
		})
	}
}

// item returns the zero value for an index that is out of range.
func item[T bool | cellStyle](list []T, i int) (found T) {
	if i < len(list) {
		return list[i]
	}
	return found
}

// richText is a string without its phonetic guide (rPh).
type richText struct {
	// A run with no font of its own takes the cell's, so the text is kept both ways.
	inPlainCell, inStruckCell string
	length                    int // with nothing struck out
}

func readRichText(n *node) richText {
	var plain, struck strings.Builder
	length, _ := plain.WriteString(unescape(n.child("t").text()))
	for run := range n.each("r") {
		s, font := unescape(run.child("t").text()), run.child("rPr")
		if length += len(s); !font.child("strike").on() {
			plain.WriteString(s)
			if font != nil {
				struck.WriteString(s)
			}
		}
	}
	return richText{plain.String(), struck.String(), length}
}

var escaped = regexp.MustCompile(`(?:_x[0-9A-Fa-f]{4}_)+`)

// unescape undoes _x000D_ (ECMA-376 part 1, 22.9.2.19).
func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escaped.ReplaceAllStringFunc(s, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[len("_x0000_"):] {
			unit, _ := strconv.ParseUint(run[2:6], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

func workbookTexts(a *archive, main string) ([]string, error) {
	w := openWorkbook(a, main)
	blanks := w.blankSheets()
	var texts, examples []string
	for _, t := range w.tabs {
		if t.hidden || a.err != nil {
			continue
		}
		s := w.readSheet(t)
		s.dropHidden()
		s.readOverlays()
		switch rendered := s.render(); {
		case len(s.cells) == 0 && len(s.notes) == 0, len(s.notes) == 0 && blanks[s.fingerprint()]:
		case exampleName.MatchString(t.name):
			examples = append(examples, "記入例\n"+rendered)
		default:
			texts = append(texts, rendered)
		}
	}
	switch {
	case a.err != nil:
		return nil, a.err
	case len(texts) == 0: // someone may have typed over the example
		return examples, nil
	case len(examples) > 0:
		texts[0] += "\n" + noteExample + "\n"
	}
	return texts, nil
}
