package mail

import (
	"bytes"
	"slices"
	"strings"

	"denrei/codecs/text"
)

const maxHeader = 256 << 10

type field struct {
	name  string
	value []byte // as written, with its folds
}

type header []field

func (h header) find(name string) int {
	return slices.IndexFunc(h, func(f field) bool { return len(f.name) == len(name) && strings.EqualFold(f.name, name) })
}

func (h header) has(name string) bool { return h.find(name) >= 0 }

// get returns the first field of a name, unfolded.
func (h header) get(name string) string {
	i := h.find(name)
	if i < 0 {
		return ""
	}
	if value := bytes.TrimSpace(h[i].value); bytes.IndexByte(value, '\n') < 0 {
		return string(value)
	}
	var lines []string
	for line := range bytes.Lines(h[i].value) {
		lines = append(lines, string(bytes.Trim(line, " \t\r\n")))
	}
	return strings.TrimSpace(strings.Join(lines, " "))
}

// splitMail undoes what saving a mail did to it, and parts header from body.
func splitMail(raw []byte) (header, []byte) {
	// A mail that was saved from an editor may be in UTF-16, and one from a
	// script may end its lines with CR alone or with CR CR LF.
	if bytes.HasPrefix(raw, []byte{0xff, 0xfe}) || bytes.HasPrefix(raw, []byte{0xfe, 0xff}) {
		decoded, _ := text.Decode(raw, "")
		raw = []byte(decoded)
	} else if end := bytes.IndexByte(raw, '\n'); end < 0 || end >= len(raw)-1 && bytes.Contains(raw, []byte("\r\r")) {
		raw = bytes.ReplaceAll(raw, []byte("\r"), []byte("\n"))
	} else if bytes.HasSuffix(raw[:end], []byte("\r\r")) {
		raw = bytes.ReplaceAll(raw, []byte("\r\r\n"), []byte("\r\n"))
	}
	raw = bytes.TrimLeft(bytes.TrimPrefix(raw, []byte("\ufeff")), "\r\n")
	if bytes.HasPrefix(raw, []byte("From ")) && fieldName(raw) == "" { // an mbox separator
		_, raw, _ = bytes.Cut(raw, []byte("\n"))
	}
	return splitHeader(raw)
}

// splitHeader takes the first line that is no header as the start of the body,
// so nothing is lost, unless the header plainly goes on below it.
func splitHeader(raw []byte) (h header, body []byte) {
	const usual = 12 // fields
	at, valueAt := 0, 0
	for line := range bytes.Lines(raw) {
		end, name := at+len(line), fieldName(line)
		switch {
		case isBlank(line):
			return h, raw[end:]
		case end > maxHeader:
			return h, raw[at:]
		case name != "":
			valueAt = at + bytes.IndexByte(line, ':') + 1
			h = append(slices.Grow(h, max(usual-len(h), 1)), field{name, raw[valueAt:end]})
		case len(h) > 0 && len(bytes.TrimSpace(line)) == 0 && !headerGoesOn(raw[end:]):
			return h, raw[end:]
		case len(h) > 0 && (line[0] == ' ' || line[0] == '\t' || headerGoesOn(raw[end:])):
			h[len(h)-1].value = raw[valueAt:end]
		default:
			return h, raw[at:]
		}
		at = end
	}
	return h, nil
}

func isBlank(line []byte) bool { return len(bytes.TrimRight(line, "\r\n")) == 0 }

// headerGoesOn looks past a long field that was broken without a fold.
func headerGoesOn(rest []byte) bool {
	const lookAhead = 12
	seen := 0
	for line := range bytes.Lines(rest[:min(len(rest), lookAhead*1000)]) {
		if seen++; isBlank(line) || seen > lookAhead || bytes.HasPrefix(line, []byte("--")) {
			break
		}
		switch strings.ToLower(fieldName(line)) {
		case "content-type", "content-transfer-encoding", "mime-version", "message-id":
			return true
		}
	}
	return false
}

func fieldName(line []byte) string {
	const longest = 100
	name, _, found := bytes.Cut(line[:min(len(line), longest)], []byte(":"))
	if name = bytes.TrimRight(name, " \t"); !found || slices.ContainsFunc(name, func(b byte) bool { return b <= ' ' || b > '~' }) {
		return ""
	}
	return string(name)
}
