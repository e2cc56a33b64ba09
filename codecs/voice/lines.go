package voice

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"denrei/codecs/message"
)

// A code is read in lines of 24 digits, the last three of which check the line,
// so that a slip costs one line and not the whole.
const (
	lineDigits  = 24
	checkDigits = 3
	groupDigits = 4
	// Ten and all smaller numbers are coprime to this prime, so neither one
	// wrong digit nor a swap of neighbours leaves the remainder unchanged.
	modulus = 997

	// fewestDigits is a little under the shortest code, so that one with a digit missing is still known for a code.
	fewestDigits = 18
	mostDigits   = 100 * lineDigits
)

// check also covers the line's number, and by the leading 1 its length.
func check(line int, digits string) string {
	remainder := 0
	for _, digit := range "1" + strconv.Itoa(line) + digits + "000" {
		remainder = (10*remainder + int(digit-'0')) % modulus
	}
	return fmt.Sprintf("%03d", (modulus-remainder)%modulus)
}

// Code is a message in digits.
type Code string

func withChecks(digits string) Code {
	var code strings.Builder
	for n, line := range chunks(digits, lineDigits-checkDigits) {
		code.WriteString(line + check(n, line))
	}
	return Code(code.String())
}

func (c Code) withoutChecks() (string, error) {
	var digits strings.Builder
	for n, line := range chunks(string(c), lineDigits) {
		end := max(len(line)-checkDigits, 0)
		if end == 0 || check(n, line[:end]) != line[end:] {
			return "", message.Phrasef("数字の %s 行目に誤りがあります。その行をもう一度読んでもらってください（1行は24桁）",
				"line %s of the code has a slip; have that line of 24 digits read again", strconv.Itoa(n+1))
		}
		digits.WriteString(line[:end])
	}
	return digits.String(), nil
}

func chunks(digits string, size int) (parts []string) {
	for part := range slices.Chunk([]byte(digits), size) {
		parts = append(parts, string(part))
	}
	return parts
}

// String is the code in groups of four.
func (c Code) String() string { return strings.Join(chunks(string(c), groupDigits), " ") }

// Lines is the code as it is read out.
func (c Code) Lines() (lines []string) {
	for _, line := range chunks(string(c), lineDigits) {
		lines = append(lines, Code(line).String())
	}
	return lines
}

var (
	lineLabel  = regexp.MustCompile(`^\s*\d{1,3}行目[:：]?`)
	digitsOnly = regexp.MustCompile(`^[\d\s,./・、。ー‐−-]*$`)
	notDigit   = regexp.MustCompile(`\D`)
)

// Cut finds a code at the start of a text, however it was spaced, and returns what follows it.
func Cut(text string) (code Code, rest string, found bool) {
	for rest = text; rest != "" && len(code) <= mostDigits; {
		line, after, _ := strings.Cut(rest, "\n")
		if line = lineLabel.ReplaceAllString(width.Fold.String(line), ""); !digitsOnly.MatchString(line) {
			break
		}
		code, rest = code+Code(notDigit.ReplaceAllString(line, "")), after
	}
	if len(code) < fewestDigits || len(code) > mostDigits {
		return "", text, false
	}
	return code, rest, true
}
