package sheet

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// CSV writes a table as UTF-8 with the byte-order mark that Excel needs. A CSV
// has no types, so text that Excel would take for a formula, a number or a
// date gets an apostrophe before it, which shows. A Workbook needs none.
func CSV(t Table) []byte {
	out := bytes.NewBufferString("\ufeff")
	if len(t.Header) > 0 {
		writeRecord(out, t.headerCells())
	}
	for _, row := range t.Rows {
		writeRecord(out, row)
	}
	return out.Bytes()
}

// writeRecord does not use encoding/csv, which leaves a semicolon or a tab
// unquoted: a reader that parts cells there would find a formula after it.
func writeRecord(out *bytes.Buffer, cells []Cell) {
	for i, cell := range cells {
		if i > 0 {
			out.WriteByte(',')
		}
		field := csvField(cell)
		if strings.ContainsAny(field, ",;\"\t\n") {
			field = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
		}
		out.WriteString(field)
	}
	out.WriteString("\r\n")
}

func csvField(cell Cell) string {
	if cell == nil {
		return ""
	}
	shown := cell.shown()
	if n, isNumber := cell.(Number); isNumber && !n.exact() {
		return "'" + shown
	}
	if _, isText := cell.(Text); isText && wouldBeConverted(shown) {
		return "'" + shown
	}
	return shown
}

var (
	// Excel shows up to 11 digits as they were written.
	harmlessNumber = regexp.MustCompile(`^(?:0|[1-9]\d{0,10})$`)
	// Whatever is made only of the parts of numbers, amounts, dates and times.
	numberLike = regexp.MustCompile(`(?i)^(?:[mtshr]|明治|大正|昭和|平成|令和)?(?:[\d\s.,/:%$¥\\€£()+\-e年月日時分秒元]|午[前後]|[ap]m?|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)+$`)
	constant   = regexp.MustCompile(`(?i)^(?:true|false|#[a-z/0]+[!?]?)$`)
)

func wouldBeConverted(s string) bool {
	if s == "" || harmlessNumber.MatchString(s) {
		return false
	}
	plain := strings.TrimFunc(norm.NFKC.String(s), func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	return s[0] == '\t' || s[0] == '\n' || strings.IndexAny(plain, "=+-−@") == 0 || constant.MatchString(plain) ||
		strings.ContainsAny(plain, "0123456789") && numberLike.MatchString(plain)
}
