package mail

import (
	"strings"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/mail/internal/page"
)

var (
	htmlStart = pattern.Of(`(?i)^\s*<(?:!doctype html|html[ >])`)
	labelled  = pattern.Of(`^[^:：]*[^\d:：][:：]`)
)

// plainText reads text/plain, which a script may also call a web page.
func (w *walker) plainText(data []byte, content typed) page.Shown {
	body := w.cutUUFiles(decodeText(data, content.parameters["charset"]))
	if strings.EqualFold(content.parameters["format"], "flowed") {
		body = unflow(body, strings.EqualFold(content.parameters["delsp"], "yes"))
	}
	if htmlStart.MatchString(opening(body, 100)) {
		return page.HTML(body, w.forward)
	}
	return page.Shown{Text: body}
}

// cutUUFiles makes attachments of the uuencoded files in a text.
func (w *walker) cutUUFiles(body string) string {
	if !strings.Contains(body, "begin ") {
		return body
	}
	var kept []byte
	for rest := []byte(body); ; {
		at := uuBegin.Regexp().FindSubmatchIndex(rest)
		if at == nil || w.left.parts < 0 {
			return string(append(kept, rest...))
		}
		var data, after []byte
		whole := false
		if at[0] == 0 || rest[at[0]-1] == '\n' {
			data, after, whole = decodeUU(rest[at[1]:])
		}
		if len(data) == 0 || !w.enter(0) || !w.left.take(int64(len(data)-(len(rest)-len(after)))) { // a sentence, not a file
			kept, rest = append(kept, rest[:at[1]]...), rest[at[1]:]
			continue
		}
		if !whole {
			w.mail.note(damaged)
		}
		name := string(rest[at[2]:at[3]])
		w.attach(name, typeByName(name), data)
		kept, rest = append(kept, rest[:at[0]]...), after
	}
}

// unflow rejoins the lines that format=flowed broke (RFC 3676 §4).
func unflow(body string, deleteSpace bool) string {
	var out strings.Builder
	flowing, depth, previous := false, 0, ""
	for line := range strings.Lines(body) {
		line, ended := strings.CutSuffix(line, "\n")
		words := strings.TrimLeft(line, ">")
		quotes := len(line) - len(words)
		words = strings.TrimPrefix(words, " ")
		// An item left blank ends in a space too, and must not take the next item as its value.
		leftBlank := (strings.HasSuffix(previous, ": ") || strings.HasSuffix(previous, "： ")) && labelled.MatchString(opening(words, 100))
		if flowing && (quotes != depth || words == "-- " || leftBlank) {
			flowing = false
			out.WriteByte('\n')
		}
		if !flowing && quotes > 0 {
			out.WriteString(line[:quotes] + " ")
		}
		flowing, depth, previous = ended && strings.HasSuffix(words, " ") && words != "-- ", quotes, words
		if flowing && deleteSpace {
			words = words[:len(words)-1]
		}
		if out.WriteString(words); ended && !flowing {
			out.WriteByte('\n')
		}
	}
	return out.String()
}
