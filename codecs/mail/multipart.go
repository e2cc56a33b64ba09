package mail

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/mail/internal/page"
	"denrei/codecs/text"
)

var (
	likelyDelimiter = pattern.Of(`(?im)^--(\S[^\r\n]{0,200}?)[ \t]*\r?\ncontent-`)
	aboutMIME       = pattern.Of(`(?i)mime|multi-?part`)
	// What a mailer puts in place of the text when it has only HTML.
	stubWords = pattern.Of(`(?i)html|rich[- ]?text|リッチテキスト|表示(?:でき|され)(?:ない|ません)|ブラウザ|browser|mail (?:client|reader)|plain[- ]text`)
)

// multipart is a body cut at its delimiters.
type multipart struct {
	preamble, epilogue []byte
	parts              [][]byte
	closed             bool
}

func splitParts(body []byte, boundary string) (m multipart) {
	if boundary == "" {
		return m
	}
	delimiter, start, at := []byte("--"+boundary), -1, 0
	for line := range bytes.Lines(body) {
		lineAt := at
		at += len(line)
		after, found := bytes.CutPrefix(bytes.TrimLeft(line, " \t"), delimiter)
		if after = bytes.TrimSpace(after); !found || len(after) > 0 && string(after) != "--" {
			continue
		}
		if start < 0 {
			m.preamble = body[:lineAt]
		} else { // the line end before a delimiter belongs to it (RFC 2046 §5.1.1)
			m.parts = append(m.parts, bytes.TrimSuffix(bytes.TrimSuffix(body[start:lineAt], []byte("\n")), []byte("\r")))
		}
		if start, m.closed = at, len(after) > 0; len(m.parts) > maxParts {
			return m
		}
		if m.closed {
			m.epilogue = body[at:]
			return m
		}
	}
	if start >= 0 {
		m.parts = append(m.parts, body[start:])
	}
	return m
}

func (w *walker) walkMultipart(content typed, body []byte, depth int) page.Shown {
	m := splitParts(body, content.parameters["boundary"])
	if len(m.parts) == 0 { // the header names no boundary, or the wrong one
		if guess := likelyDelimiter.Regexp().FindSubmatch(body[:min(len(body), maxReturned)]); guess != nil {
			m = splitParts(body, string(guess[1]))
		}
	}
	// More parts after the close are those of an inner multipart that reused the boundary.
	for m.closed && len(m.parts) <= maxParts {
		more := splitParts(m.epilogue, content.parameters["boundary"])
		if len(more.parts) == 0 {
			break
		}
		m.parts, m.epilogue, m.closed = append(m.parts, more.parts...), more.epilogue, more.closed
	}
	if !m.closed || len(m.parts) == 0 {
		w.mail.problem("メールの構造が壊れています。原本を確認してください", "the mail's structure is broken; see the original")
	}
	if len(m.parts) == 0 {
		return w.plainText(body, typed{})
	}
	var texts []page.Shown
	for _, part := range m.parts {
		h, data := splitHeader(part)
		if len(h) > 0 && !slices.ContainsFunc(h, func(f field) bool { return strings.HasPrefix(strings.ToLower(f.name), "content-") }) {
			h, data = nil, part // a script left out the empty line, and these are items of the report
		}
		if content.value == "multipart/digest" && !h.has("Content-Type") { // RFC 2046 §5.1.5
			h = append(h, field{"Content-Type", []byte(enclosedType)})
		}
		if shown := w.walk(h, data, depth+1); strings.TrimSpace(shown.Text) != "" || shown.Withdrawn != "" || shown.Cut {
			// Outlook puts a plain copy of the body before its winmail.dat.
			if last := len(texts) - 1; last >= 0 && w.inTNEF {
				texts, shown = texts[:last], withCopy(texts[last], shown)
			}
			texts = append(texts, shown)
		}
		w.inTNEF = false
	}
	switch {
	case len(texts) == 0 && len(bytes.TrimSpace(m.preamble)) > 0 && !aboutMIME.Regexp().Match(m.preamble):
		return w.plainText(m.preamble, typed{}) // a script forgot the first delimiter
	case content.value == "multipart/alternative":
		return choose(texts...)
	}
	return join(texts...)
}

// choose takes the plainest of several versions, which comes first (RFC 2046
// §5.1.4), unless that is a stub or has lost a table, a tick or a strike.
func choose(versions ...page.Shown) (best page.Shown) {
	for _, version := range versions {
		hasWords := strings.TrimSpace(version.Text+version.Withdrawn) != ""
		if strings.TrimSpace(best.Text+best.Withdrawn) == "" || hasWords && !best.Rich && !version.Cut && (version.Rich || isStub(best.Text, version.Text)) {
			best = version
		}
	}
	return best
}

func isStub(plain, full string) bool {
	const longestStub = 1000
	if len(plain) > longestStub {
		return false
	}
	if excuse := stubWords.FindString(plain); excuse != "" && !strings.Contains(full, excuse) {
		return true
	}
	return 3*letters(plain) < 2*letters(text.Fresh(opening(full, 8*longestStub)))
}

func letters(s string) (n int) {
	for _, r := range s {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			n++
		}
	}
	return n
}

func join(pieces ...page.Shown) (whole page.Shown) {
	var texts []string
	for _, piece := range pieces {
		if whole.Withdrawn == "" {
			whole.Withdrawn = piece.Withdrawn
		}
		whole.Rich, whole.Cut = whole.Rich || piece.Rich, whole.Cut || piece.Cut
		texts = append(texts, piece.Text)
	}
	whole.Text = strings.Join(texts, "\n")
	return whole
}
