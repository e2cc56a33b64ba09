package mail

import (
	"strconv"
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/text"
)

var (
	encodedWord = pattern.Of(`=\?([^?\s]+)\?([bBqQ])\?([^?]*)(?:\?=|\??$)`)
	// Between parameters some mailers put only a fold.
	parameter = pattern.Of(`[;\s]\s*([^\s=;"]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^;]*)`)
)

// decodeRaw reads Japanese that was put in a header as it is. That must come
// before any parsing, since its bytes include quotes, semicolons and backslashes.
func decodeRaw(value string) string {
	if !strings.ContainsFunc(value, func(r rune) bool { return r > '~' || r < ' ' && r != '\t' }) {
		return value
	}
	decoded, _ := text.Decode([]byte(value), "") // what is unreadable stays as U+FFFD
	return decoded
}

// decodeHeader reads RFC 2047 words and raw Japanese alike. Mailers split a
// character between two words, which §5 forbids, so the bytes of neighbouring
// words are joined before they are converted.
func decodeHeader(value string) (decoded string, clean bool) {
	if decoded, clean = decodeWords(value, false); !clean {
		if again, ok := decodeWords(value, true); ok {
			return again, true
		}
	}
	return decoded, clean
}

// decodeWords with cutAnywhere reads base64 that was encoded first and cut into words afterwards.
func decodeWords(value string, cutAnywhere bool) (decoded string, clean bool) {
	var out strings.Builder
	var run, encoded []byte
	charset, clean := "", true
	settle := func() {
		raw, ok := decodeBase64(encoded)
		run, encoded, clean = append(run, raw...), nil, clean && ok
	}
	flush := func() {
		if settle(); len(run) > 0 {
			s, ok := text.Decode(run, charset)
			out.WriteString(s)
			clean = clean && ok
		}
		run, charset = nil, ""
	}
	end := 0
	for _, at := range encodedWord.Regexp().FindAllStringSubmatchIndex(value, -1) {
		if between := value[end:at[0]]; end == 0 || strings.TrimSpace(between) != "" {
			flush()
			run = []byte(between)
			flush()
		}
		label, _, _ := strings.Cut(strings.ToLower(value[at[2]:at[3]]), "*")
		if label != charset {
			flush()
		}
		charset, end = label, at[1]
		if payload := value[at[6]:at[7]]; strings.EqualFold(value[at[4]:at[5]], "q") {
			settle()
			run, _ = appendUnescaped(run, []byte(strings.ReplaceAll(payload, "_", " ")), '=')
		} else if encoded = append(encoded, payload...); !cutAnywhere {
			settle()
		}
	}
	flush()
	run = []byte(value[end:])
	flush()
	return strings.TrimSpace(strings.ReplaceAll(out.String(), "\n", " ")), clean
}

// typed is a Content-Type or Content-Disposition. mime.ParseMediaType refuses
// common slips, and silently drops a file name in a Japanese charset.
type typed struct {
	value      string
	parameters map[string]string
}

// keyword returns a field's first word, in lower case.
func keyword(header string) string {
	if end := strings.IndexAny(header, "; \t("); end >= 0 {
		header = header[:end]
	}
	return strings.ToLower(strings.Trim(header, `"`))
}

func readTyped(header string) typed {
	const maxParameters = 100
	if header == "" {
		return typed{}
	}
	t := typed{value: keyword(header), parameters: map[string]string{}}
	for _, p := range parameter.Regexp().FindAllStringSubmatch(decodeRaw(header), maxParameters) {
		written := strings.TrimSpace(p[2])
		if len(written) >= 2 && written[0] == '"' && written[len(written)-1] == '"' {
			written = strings.ReplaceAll(written[1:len(written)-1], `\"`, `"`)
		}
		t.parameters[strings.ToLower(p[1])] = strings.TrimPrefix(written, `"`)
	}
	return t
}

// text returns a parameter, joining the sections of RFC 2231.
func (t typed) text(name string) string {
	var joined []byte
	charset, escaped := "", false
	unescape := func(section string) {
		if pieces := strings.SplitN(section, "'", 3); len(joined) == 0 && len(pieces) == 3 {
			charset, section = pieces[0], pieces[2]
		}
		joined, _ = appendUnescaped(joined, []byte(section), '%')
		escaped = true
	}
	for i := 0; ; i++ {
		key := name + "*" + strconv.Itoa(i)
		if section, found := t.parameters[key+"*"]; found {
			unescape(section)
		} else if section, found := t.parameters[key]; found {
			joined = append(joined, section...)
		} else if i > 0 { // some count from 1
			break
		}
	}
	if whole := t.parameters[name+"*"]; len(joined) == 0 && whole != "" {
		unescape(whole)
	}
	written := string(joined)
	if escaped {
		written, _ = text.Decode(joined, charset)
	} else if written == "" {
		written = t.parameters[name]
	}
	decoded, _ := decodeHeader(written)
	return decoded
}
