package sheet

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// builtInFormats holds those that change what a number means, as Japanese
// Excel has them (ECMA-376 part 1, 18.8.30). Dates are cut down to their parts.
var builtInFormats = map[int]string{
	9: "0%", 10: "0%", 14: "ymd", 15: "ymd", 16: "md", 17: "ym", 18: "h", 19: "h", 20: "h", 21: "hs", 22: "ymdh",
	27: "ymd", 28: "ymd", 29: "ymd", 30: "ymd", 31: "ymd", 32: "h", 33: "hs", 34: "ym", 35: "md", 36: "ymd", 45: "hs", 46: "[h]s", 47: "hs",
	50: "ymd", 51: "ymd", 52: "ym", 53: "md", 54: "ymd", 55: "ym", 56: "md", 57: "ymd", 58: "ymd",
}

// numberFormat is a format's sections. Its words are kept, since 0"箱" gives a
// unit and "有";;"無" an answer; its rounding is not, so 2.5 never becomes 3.
type numberFormat []formatSection

type formatSection struct {
	operator string // of a condition such as [=1]
	operand  float64
	pieces   []formatPiece
	symbols  string // the pieces that are not literal, in small letters
}

type formatPiece struct {
	text    string
	literal bool
}

var (
	formatToken = regexp.MustCompile(`(?is)"[^"]*"?|\[[^\]]*\]?|[\\_*!].|general|g/標準|am/pm|a/p|e[+-]|.`)
	condition   = regexp.MustCompile(`^\[(<=|>=|<>|<|>|=)(-?[\d.]+)\]$`)
	elapsed     = regexp.MustCompile(`^\[(?:h+|m+|s+)\]$`)
)

func parseFormat(code string) numberFormat {
	const maxCode = 255 // Excel's own limit
	format := numberFormat{{}}
	for _, token := range formatToken.FindAllString(code, maxCode) {
		section, small := &format[len(format)-1], strings.ToLower(token)
		switch {
		case token == ";":
			format = append(format, formatSection{})
		case token[0] == '"':
			section.add(strings.Trim(token, `"`), true)
		case token[0] == '\\' || token[0] == '!':
			section.add(token[1:], true)
		case elapsed.MatchString(small):
			section.add("[h", false)
		case token[0] == '[':
			if parts := condition.FindStringSubmatch(token); parts != nil {
				section.operator, section.operand = parts[1], decimal(parts[2])
			}
		case token[0] == '_' || token[0] == '*' || small == "am/pm" || small == "a/p":
		case small == "general" || small == "g/標準":
			section.add("G", false)
		case small == "e+" || small == "e-":
			section.add("^", false)
		case strings.ContainsAny(small, "0#?.,%@/ymdhsega"):
			section.add(small, false)
		default:
			section.add(token, true)
		}
	}
	return format
}

func (s *formatSection) add(text string, literal bool) {
	if s.pieces = append(s.pieces, formatPiece{text, literal}); !literal {
		s.symbols += text
	}
}

func (s *formatSection) has(symbols string) bool { return strings.ContainsAny(s.symbols, symbols) }

// around puts value where the section's first placeholder stands.
func (s *formatSection) around(value string) string {
	var b strings.Builder
	for _, piece := range s.pieces {
		if piece.literal {
			b.WriteString(piece.text)
		} else if strings.ContainsAny(piece.text, "0#?@G") {
			b.WriteString(value)
			value = ""
		}
	}
	return b.String()
}

func (f numberFormat) showText(s string) string {
	if last := len(f) - 1; last == 3 || last >= 0 && f[last].has("@") {
		return f[last].around(s)
	}
	return s
}

// sectionFor returns nil if the number is shown in the general way.
func (f numberFormat) sectionFor(n float64) *formatSection {
	if last := len(f) - 1; last == 3 || last >= 0 && f[last].has("@") {
		f = f[:last]
	}
	for i := range f {
		s := &f[i]
		operator, operand := s.operator, s.operand
		switch {
		case operator != "":
		case i == len(f)-1:
			return s
		case i == 0 && len(f) == 2:
			operator = ">="
		case i == 0:
			operator = ">"
		default:
			operator = "<"
		}
		if n < operand && strings.Contains(operator, "<") || n > operand && strings.Contains(operator, ">") || n == operand && strings.Contains(operator, "=") {
			return s
		}
	}
	return nil
}

func (f numberFormat) showNumber(stored string, from1904 bool) string {
	n, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
		return stored
	}
	switch s := f.sectionFor(n); {
	case s == nil:
		return general(n)
	case s.has("ymdhsega"):
		return s.showMoment(n, from1904)
	case s.has("^/") || strings.HasSuffix(s.symbols, ",") || strings.Contains(s.symbols, ",."): // its words are for another scale
		return general(n)
	case s.has("%"):
		return s.around(general(n*100) + "%")
	case n == 0 && !s.has("0G"): // #"人" shows no zero
		return s.around("")
	case n >= 0 && n < 1e15 && n == math.Trunc(n) && !s.has(".G") && s.has("0#?"):
		return s.showDigits(general(n))
	default:
		return s.around(general(n))
	}
}

// general keeps the 15 digits that Excel does. A longer number has lost some, and looks it.
func general(n float64) string {
	rounded := strconv.FormatFloat(n, 'E', 14, 64)
	if size := math.Abs(n); size >= 1e15 || size != 0 && size < 1e-9 {
		return rounded
	}
	return strconv.FormatFloat(decimal(rounded), 'f', -1, 64)
}

// showDigits fills the placeholders from the right, as 000-0000-0000 needs.
func (s *formatSection) showDigits(digits string) string {
	shown := make([]string, len(s.pieces))
	leftmost := 0
	for i := len(s.pieces) - 1; i >= 0; i-- {
		switch piece := s.pieces[i]; {
		case piece.literal:
			shown[i] = piece.text
		case piece.text == ",":
		case digits != "":
			shown[i], digits, leftmost = digits[len(digits)-1:], digits[:len(digits)-1], i
		case piece.text == "0":
			shown[i] = "0"
		}
	}
	shown[leftmost] = digits + shown[leftmost]
	return strings.Join(shown, "")
}

// showMoment writes a serial in one way whatever the format, so that day and month cannot be swapped.
func (s *formatSection) showMoment(serial float64, from1904 bool) string {
	const day, lastSerial = 24 * 60 * 60, 2_958_465
	if serial < 0 || serial > lastSerial {
		return "####"
	}
	seconds := int64(math.Round(serial * day))
	clock := func(seconds int64) string {
		if seconds%60 != 0 {
			return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
		}
		return fmt.Sprintf("%d:%02d", seconds/3600, seconds/60%60)
	}
	// A time typed alone has no day, even in a cell meant for both.
	if s.has("[") || s.has("hs") && (serial < 1 || serial < 2 && !s.has("d")) {
		return clock(seconds)
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < 61 { // Excel counts a 29 February 1900
		epoch = epoch.AddDate(0, 0, 1)
	}
	date := epoch.AddDate(0, 0, int(seconds/day))
	shown := date.Format("2006/01/02")
	if s.has("d") && !s.has("yeg") && date.Year() > 1904 { // the year was Excel's guess
		shown = date.Format("1月2日")
	}
	if s.has("hs") || seconds%day != 0 {
		shown += " " + clock(seconds%day)
	}
	return shown
}
