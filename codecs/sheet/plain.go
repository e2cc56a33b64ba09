package sheet

import (
	"encoding/csv"
	"errors"
	"io"
	"strconv"
	"strings"

	"denrei/codecs/message"
	"denrei/codecs/text"
)

func plainTexts(extension string, data []byte) ([]string, error) {
	if len(data) > maxText {
		return nil, errTooLarge
	}
	decoded, clean := text.Decode(data, "")
	switch {
	case text.Garbled(decoded):
		return nil, message.Phrase{JA: "文字コードが分かりません。UTF-8 か Shift_JIS で保存してください", EN: "the encoding is unknown; save the file as UTF-8 or Shift_JIS"}
	case extension != ".txt":
		p := newPage(&budget{})
		readDelimited(p, decoded)
		if decoded = p.render(); p.err != nil {
			return nil, p.err
		}
	}
	if strings.TrimSpace(decoded) == "" {
		return nil, nil
	}
	if !clean {
		decoded += "\n" + noteGarbled + "\n"
	}
	return []string{decoded}, nil
}

func readDelimited(p *page, s string) {
	delimiter := sniffDelimiter(s)
	if first, rest, _ := strings.Cut(s, "\n"); len(first) == len("sep=;") && strings.HasPrefix(first, "sep=") { // Excel's own hint
		delimiter, s = rune(first[len("sep=")]), rest
	}
	const maxDelimiters = 1 << 20 // the reader keeps some words for each in a line
	if strings.Count(s, string(delimiter)) > maxDelimiters {
		p.fail(errTooLarge)
		return
	}
	reader := csv.NewReader(strings.NewReader(s))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	for row, nextLine := 0, 1; p.err == nil; row++ {
		start := reader.InputOffset()
		cells, err := reader.Read()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				p.fail(errDamaged)
			}
			return
		}
		line, _ := reader.FieldPos(0)
		if line > nextLine {
			row++ // the reader passes over empty lines
		}
		written := strings.Trim(s[start:reader.InputOffset()], "\n")
		breaks := strings.Count(written, "\n")
		if nextLine = line + breaks + 1; breaks > 0 && strings.Count(written, `"`)%2 != 0 {
			p.fail(message.Phrasef("%s 行目の引用符（\"）が閉じていません", "the quotation mark on line %s is not closed", strconv.Itoa(line)))
		}
		for column, cell := range cells {
			if inner, wrapped := strings.CutPrefix(cell, `="`); wrapped { // how exports keep a leading zero
				cell = strings.TrimSuffix(inner, `"`)
			}
			p.set(position{row, column}, cell)
		}
	}
}

// sniffDelimiter picks the one that most lines have outside quotation marks.
func sniffDelimiter(s string) rune {
	best, most := ',', 0
	for _, candidate := range "\t,;|" {
		lines, quoted, seen, previous := 0, false, false, '\n'
		for _, r := range s {
			switch {
			case r == '"' && (quoted || previous == '\n' || previous == '"' || strings.ContainsRune("\t,;|", previous)):
				quoted = !quoted
			case quoted:
			case r == '\n':
				seen = false
			case r == candidate && !seen:
				lines, seen = lines+1, true
			}
			previous = r
		}
		if lines > most {
			best, most = candidate, lines
		}
	}
	return best
}
