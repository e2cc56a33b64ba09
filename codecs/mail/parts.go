package mail

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"mime/quotedprintable"
	"path"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/emersion/go-message/textproto"

	"denrei/codecs/message"
)

const (
	maxDepth = 16
	maxParts = 200
	// maxReturned is how much of a bounce's returned mail is searched for our reference.
	maxReturned = 64 << 10
)

var mediaType = regexp.MustCompile(`^[a-z0-9][a-z0-9.+-]{0,63}/[a-z0-9][a-z0-9.+-]{0,127}$`)

// walker gathers a mail's text and attachments.
type walker struct {
	mail     *Mail
	parts    int
	status   string // the delivery-status part of a bounce
	returned string // the start of any enclosed mail or report
}

// walk returns the text that an entity shows to its reader.
func (w *walker) walk(header textproto.Header, body []byte, depth int) string {
	if w.parts++; depth > maxDepth || w.parts > maxParts {
		w.mail.problem("メールの入れ子か部品が多すぎます。原本を確認してください", "the mail has too many parts or levels; see the original")
		return ""
	}
	content, disposition := readTyped(header.Get("Content-Type")), readTyped(header.Get("Content-Disposition"))
	if strings.HasPrefix(content.value, "multipart/") {
		return w.walkMultipart(content, body, depth)
	}
	data := w.undoTransferEncoding(header.Get("Content-Transfer-Encoding"), body)
	name := disposition.text("filename")
	if name == "" {
		name = content.text("name")
	}
	inline := name == "" && disposition.value != "attachment"
	switch {
	case content.value == frameType:
		w.mail.frame = data
		return ""
	case inline && (content.value == "text/plain" || !strings.Contains(content.value, "/")):
		return unflow(w.mail.decodeText(data, content.parameters["charset"]), content)
	case inline && content.value == "text/html":
		return htmlText(w.mail.decodeText(data, content.parameters["charset"]))
	case strings.HasPrefix(content.value, "message/"), content.value == "text/rfc822-headers":
		start := string(data[:min(len(data), maxReturned)])
		if strings.HasSuffix(content.value, "delivery-status") {
			w.status = start
		}
		w.returned += start + "\n"
	}
	w.attach(name, content.value, data)
	return ""
}

func (w *walker) walkMultipart(content typed, body []byte, depth int) string {
	var texts []string
	reader, found := textproto.NewMultipartReader(bytes.NewReader(body), content.parameters["boundary"]), 0
	for w.parts <= maxParts {
		part, err := reader.NextPart()
		if errors.Is(err, io.EOF) && found > 0 {
			break
		}
		var data []byte
		if err == nil {
			data, err = io.ReadAll(part)
			found++
			if shown := w.walk(part.Header, data, depth+1); strings.TrimSpace(shown) != "" {
				texts = append(texts, shown)
			}
		}
		if err != nil {
			w.mail.problem("メールの構造が壊れています。原本を確認してください", "the mail's structure is broken; see the original")
			break
		}
	}
	switch {
	case found == 0:
		return w.mail.decodeText(body, "")
	case content.value == "multipart/alternative" && len(texts) > 0:
		return texts[0] // the plainest comes first (RFC 2046 §5.1.4)
	}
	return strings.Join(texts, "\n")
}

func (w *walker) undoTransferEncoding(encoding string, body []byte) []byte {
	data, ok := body, true
	switch strings.ToLower(strings.TrimSpace(encoding)) {
	case "base64":
		data, ok = decodeBase64(body)
	case "quoted-printable":
		decoded, err := io.ReadAll(quotedprintable.NewReader(bytes.NewReader(body)))
		if ok = err == nil; ok {
			data = decoded
		}
	}
	if !ok {
		w.mail.problem("メールの一部が壊れていて復号できません", "part of the mail is damaged and cannot be decoded")
	}
	return data
}

// decodeBase64 allows missing padding and padding in the middle, and returns
// what it could read.
func decodeBase64(encoded []byte) (data []byte, ok bool) {
	compact := bytes.Join(bytes.Fields(encoded), nil)
	for chunk := range bytes.FieldsFuncSeq(compact, func(r rune) bool { return r == '=' }) {
		var err error
		if data, err = base64.RawStdEncoding.AppendDecode(data, chunk); err != nil {
			return data, false
		}
	}
	return data, true
}

// unflow rejoins the lines that format=flowed broke (RFC 3676 §4.2).
func unflow(body string, content typed) string {
	if !strings.EqualFold(content.parameters["format"], "flowed") {
		return body
	}
	var out strings.Builder
	for line := range strings.Lines(body) {
		line = strings.TrimPrefix(line, " ")
		if soft, flows := strings.CutSuffix(line, " \n"); flows && soft != "--" && !strings.HasPrefix(line, ">") {
			if line = soft; !strings.EqualFold(content.parameters["delsp"], "yes") {
				line += " "
			}
		}
		out.WriteString(line)
	}
	return out.String()
}

func (w *walker) attach(name, kind string, data []byte) {
	name = path.Base("/" + strings.Map(func(r rune) rune {
		switch {
		case r == '\\':
			return '/'
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, name))
	const maxName = 200
	if runes := []rune(name); len(runes) > maxName {
		name = string(runes[len(runes)-maxName:])
	}
	if name == "/" || name == ".." || name == "." {
		name = "attachment-" + strconv.Itoa(len(w.mail.Attachments)+1)
		if kind == "message/rfc822" {
			name += ".eml"
		}
	}
	if !mediaType.MatchString(kind) {
		kind = "application/octet-stream"
	}
	w.mail.Attachments = append(w.mail.Attachments, message.Attachment{Name: name, Type: kind, Size: len(data), Data: data})
}
