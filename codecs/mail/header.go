package mail

import (
	"mime"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"denrei/codecs/text"
)

var (
	encodedWord = regexp.MustCompile(`=\?([^?\s]+)\?([bBqQ])\?([^?]*)\?=`)
	parameter   = regexp.MustCompile(`;\s*([^\s=;]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^;]*)`)
)

// decodeHeader reads RFC 2047 words and raw Japanese alike. Mailers split a
// character between two words, which §5 forbids, so the bytes of neighbouring
// words are joined before they are converted.
func decodeHeader(value string) (decoded string, clean bool) {
	var out strings.Builder
	var run []byte
	charset, clean := "", true
	flush := func() {
		s, ok := text.Decode(run, charset)
		out.WriteString(s)
		run, charset, clean = nil, "", clean && ok
	}
	end := 0
	for _, at := range encodedWord.FindAllStringSubmatchIndex(value, -1) {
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
		if payload := value[at[6]:at[7]]; strings.EqualFold(value[at[4]:at[5]], "b") {
			raw, ok := decodeBase64([]byte(payload))
			run, clean = append(run, raw...), clean && ok
		} else if raw, err := new(mime.WordDecoder).Decode("=?utf-8?q?" + payload + "?="); err == nil { // utf-8 leaves the bytes alone
			run = append(run, raw...)
		} else {
			run = append(run, payload...)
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

func readTyped(header string) typed {
	value, _, _ := strings.Cut(header, ";")
	t := typed{value: strings.ToLower(strings.TrimSpace(value)), parameters: map[string]string{}}
	for _, p := range parameter.FindAllStringSubmatch(header, 100) {
		written := strings.TrimSpace(p[2])
		if len(written) >= 2 && written[0] == '"' && written[len(written)-1] == '"' {
			written = strings.ReplaceAll(written[1:len(written)-1], `\"`, `"`)
		}
		t.parameters[strings.ToLower(p[1])] = written
	}
	return t
}

// text returns a parameter, joining the sections of RFC 2231.
func (t typed) text(name string) string {
	joined, escaped := t.parameters[name+"*"]
	for i := 0; ; i++ {
		key := name + "*" + strconv.Itoa(i)
		if section, found := t.parameters[key+"*"]; found {
			joined, escaped = joined+section, true
		} else if section, found := t.parameters[key]; found {
			joined += section
		} else {
			break
		}
	}
	if pieces := strings.SplitN(joined, "'", 3); escaped && len(pieces) == 3 {
		if raw, err := url.PathUnescape(pieces[2]); err == nil {
			decoded, _ := text.Decode([]byte(raw), pieces[0])
			return decoded
		}
	}
	if joined == "" {
		joined = t.parameters[name]
	}
	decoded, _ := decodeHeader(joined)
	return decoded
}
