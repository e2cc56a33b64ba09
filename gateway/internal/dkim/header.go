package dkim

import (
	"bytes"
	"slices"
	"strings"
)

// The library's work grows with the square of a header's size.
const (
	maxHeaderBytes = 64 << 10
	maxHeaderLines = 2000
)

// The fields that decide who a mail is from and what it says.
var single = []string{"from", "subject", "date", "content-type", "content-transfer-encoding"}

type header struct {
	signed bool
	// doubled is true when one of those fields comes twice. A signature covers
	// the last, and readers show the first (RFC 6376 §8.15).
	doubled bool
	// unsound is true when it is too large or has a line that is no field, which
	// our lenient reader of mail would take for text that no signature covers.
	unsound bool
}

func scanHeader(raw []byte) (h header) {
	const longestName = 76
	var seen []string
	size, lines := 0, 0
	for line := range bytes.Lines(bytes.TrimPrefix(raw, []byte("\ufeff"))) {
		if string(line) == "\r\n" || string(line) == "\n" {
			break
		}
		if size, lines = size+len(line), lines+1; size > maxHeaderBytes || lines > maxHeaderLines {
			h.unsound = true
			break
		}
		written, _, isField := bytes.Cut(line[:min(len(line), longestName)], []byte(":"))
		switch name := strings.ToLower(strings.TrimRight(string(written), " \t")); {
		case line[0] == ' ' || line[0] == '\t':
			h.unsound = h.unsound || lines == 1 || len(bytes.TrimSpace(line)) == 0
		case !isField || name == "" || slices.ContainsFunc(bytes.TrimRight(written, " \t"), func(b byte) bool { return b <= ' ' || b > '~' }):
			h.unsound = h.unsound || lines > 1 || !bytes.HasPrefix(line, []byte("From ")) // an mbox separator
		case name == "dkim-signature":
			h.signed = true
		case slices.Contains(seen, name):
			h.doubled = true
		case slices.Contains(single, name):
			seen = append(seen, name)
		}
	}
	return h
}
