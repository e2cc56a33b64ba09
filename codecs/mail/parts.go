package mail

import (
	"bytes"
	"cmp"
	"path"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/mail/internal/page"
	"denrei/codecs/mail/internal/rtf"
	"denrei/codecs/mail/internal/tnef"
	"denrei/codecs/message"
	"denrei/codecs/text"
)

const (
	maxDepth = 16
	maxParts = 200
	// maxReturned is how much of a bounce's returned mail is searched for our reference.
	maxReturned = 64 << 10

	enclosedType = "message/rfc822"
	unknownType  = "application/octet-stream"
)

var mediaType = pattern.Of(`^[a-z0-9][a-z0-9.+-]{0,63}/[a-z0-9][a-z0-9.+-]{0,127}$`)

// walker gathers a mail's text and attachments.
type walker struct {
	mail    *Mail
	header  header
	left    *allowance
	forward bool // by its subject

	status      string // the delivery-status part of a bounce
	returned    string // the start of any enclosed mail or report
	disposition bool   // it has a read receipt's part
	class       string // Outlook's name for its kind
	forwards    int    // attached mails that were opened
	inTNEF      bool   // the part just walked was a winmail.dat
}

// enter counts one more part, and reports whether it may be read.
func (w *walker) enter(depth int) bool {
	if w.left.parts--; depth > maxDepth || w.left.parts < 0 {
		w.mail.problem("メールの入れ子か部品が多すぎます。原本を確認してください", "the mail has too many parts or levels; see the original")
		return false
	}
	return true
}

// walk returns the text that an entity shows to its reader.
func (w *walker) walk(h header, body []byte, depth int) page.Shown {
	if !w.enter(depth) {
		return page.Shown{}
	}
	content, disposition := readTyped(h.get("Content-Type")), readTyped(h.get("Content-Disposition"))
	name := cmp.Or(disposition.text("filename"), content.text("name"))
	kind := content.value
	if !strings.Contains(kind, "/") { // RFC 2045 §5.2
		kind = "text/plain"
	}
	inline := name == "" && disposition.value != "attachment"
	if strings.HasPrefix(kind, "multipart/") {
		return w.walkMultipart(content, body, depth)
	}
	data, whole := undoTransfer(h.get("Content-Transfer-Encoding"), body, inline && strings.HasPrefix(kind, "text/"))
	if !w.left.take(int64(len(data) - len(body))) { // uuencode's short lines stand for zeros without end
		data, whole = body, false
	}
	if !whole {
		w.mail.note(damaged)
	}
	switch {
	case kind == frameType:
		w.mail.frame = data
		return page.Shown{}
	case isSignature(kind): // it is not checked, and means nothing beside our copy of the text
		return page.Shown{}
	case tnef.Is(data):
		w.inTNEF = true
		return w.openTNEF(name, data, depth)
	case inline && kind == "text/plain":
		return w.plainText(data, content)
	case inline && (kind == "text/html" || kind == "text/x-amp-html" || kind == "application/xhtml+xml"):
		return page.HTML(decodeText(data, content.parameters["charset"]), w.forward)
	case inline && strings.HasSuffix(kind, "/rtf") && bytes.HasPrefix(data, []byte(`{\rtf`)):
		return rtf.Read(data, 0, w.forward)
	case kind == "message/partial":
		w.mail.problem("分割されたメールの一部です。分割せずに送り直してもらってください", "it is one piece of a mail that was split; ask for it in one piece")
	case strings.HasPrefix(kind, "message/"), kind == "text/rfc822-headers":
		start := string(data[:min(len(data), maxReturned)])
		if strings.HasSuffix(kind, "delivery-status") {
			w.status = start
		}
		w.disposition = w.disposition || strings.HasSuffix(kind, "disposition-notification")
		if len(w.returned) < 4*maxReturned {
			w.returned += start + "\n"
		}
	}
	w.attach(name, content.value, data)
	return page.Shown{}
}

var (
	damaged        = message.Problemf("", "メールの一部が壊れていて復号できません", "part of the mail is damaged and cannot be decoded")
	unreadableText = message.Problemf("", "本文に読めない文字があります", "the text has characters that cannot be read")
)

// decodeText leaves U+FFFD where it cannot read. That is a problem only if this version of the text is adopted.
func decodeText(raw []byte, charset string) string {
	decoded, _ := text.Decode(raw, charset)
	return decoded
}

// adopt makes a text the mail's own.
func (w *walker) adopt(shown page.Shown) {
	const excerpt = 120
	m := w.mail
	if m.Text = shown.Text; strings.ContainsRune(m.Text, unicode.ReplacementChar) {
		m.note(unreadableText)
	}
	if shown.Cut {
		m.problem("本文を最後まで読めません。原本を確認してください", "the text could not be read to its end; see the original")
	}
	if shown.Withdrawn != "" {
		m.problem("取り消し線の引かれた部分は除きました: %s", "what was struck out is left out: %s", opening(shown.Withdrawn, excerpt))
	}
	if start := opening(m.Text, maxOpening); strings.Contains(start, pgpArmour) && strings.Contains(text.Fresh(start), pgpArmour) {
		m.note(encrypted("PGP"))
	}
}

func (w *walker) attach(name, kind string, data []byte) {
	name = safeName(name)
	if name == "" {
		name = "attachment-" + strconv.Itoa(len(w.mail.Attachments)+1)
		if kind == enclosedType {
			name += ".eml"
		}
	}
	if !mediaType.MatchString(kind) {
		kind = unknownType
	}
	w.mail.Attachments = append(w.mail.Attachments, message.Attachment{Name: name, Type: kind, Size: len(data), Data: data})
}

// safeName returns a file's name without its folders, or nothing.
func safeName(name string) string {
	const maxName = 200
	name = path.Base("/" + strings.Map(func(r rune) rune {
		switch {
		case r == '\\':
			return '/'
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, name))
	if strings.ContainsAny(name, "\u3099\u309a") { // a Mac writes が as two characters
		name = norm.NFC.String(name)
	}
	if runes := []rune(name); len(runes) > maxName {
		name = string(runes[len(runes)-maxName:])
	}
	if name == "/" || name == ".." || name == "." {
		return ""
	}
	return name
}
