package faxmail

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var (
	// A number may stand after a name, and before an extension.
	numberRun = regexp.MustCompile(`\+?\(?\d[\d ().‐‑‒–—―−ー-]*\d`)
	notDigit  = regexp.MustCompile(`\D`)
	// +81, 0081, 010 81 or a bare 81, and the 0 that people keep in brackets after it.
	japan = regexp.MustCompile(`^(?:0081|01081|81)(\d{9,11})$`)
)

// Number returns a Japanese telephone number as the digits that dial it within
// Japan, however it was written; a foreign one as + and its digits; and
// nothing for a text that holds none, such as 非通知.
func Number(written string) string {
	const shortest, longest, withoutZero = 5, 17, 9
	var run string
	for _, found := range numberRun.FindAllString(strings.ReplaceAll(norm.NFKC.String(written), "(0)", ""), 4) {
		if len(found) > len(run) {
			run = found
		}
	}
	digits := notDigit.ReplaceAllString(run, "")
	if len(digits) > withoutZero+3 && (strings.HasPrefix(digits, "1840") || strings.HasPrefix(digits, "1860")) {
		digits = digits[3:] // hides or shows the caller's own number
	}
	switch national := japan.FindStringSubmatch(digits); {
	case len(digits) < shortest || len(digits) > longest:
		return ""
	case national != nil && (len(national[1]) == 11 || len(national[1]) == 10 && national[1][0] == '0' && national[1][1] != '0'):
		return national[1] // +81 088…
	case national != nil:
		return "0" + national[1]
	case strings.HasPrefix(run, "+"):
		return "+" + digits
	case len(digits) >= withoutZero && digits[0] != '0': // a spreadsheet has dropped it
		return "0" + digits
	}
	return digits
}
