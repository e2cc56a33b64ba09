package mail

import (
	"bytes"
	"path"
	"regexp"
	"slices"
	"strings"

	"denrei/codecs/message"
)

const (
	// maxUnpacked bounds a mail once it is unpacked, which must still fit a frame between gateways.
	maxUnpacked = 30 << 20
	// maxNesting bounds archives and forwarded mails inside one another.
	maxNesting = 3

	forwardMark = "---------- Forwarded message ----------"
)

var forwardSubject = regexp.MustCompile(`(?i)^(?:[【\[][^】\]]{0,20}[】\]] *)*\[?(?:fwd?|ＦＷ|転送)(?: *[:：]|】)|^【転送】`)

// allowance is what a mail and everything inside it may still use.
type allowance struct {
	parts int
	bytes int64 // that unpacking may add
}

// newAllowance lets a small mail grow only so far, so that the work stays in step with its size.
func newAllowance(mailSize int) *allowance {
	const free, growth = 4 << 20, 100
	size := int64(mailSize)
	return &allowance{parts: maxParts, bytes: max(min(free+growth*size, maxUnpacked-size*3/4), 0)}
}

func (a *allowance) take(bytes int64) bool {
	if bytes > a.bytes {
		return false
	}
	a.bytes -= max(bytes, 0)
	return true
}

// openAttachments replaces each archive and forwarded mail by what it holds.
func (w *walker) openAttachments(nesting int) {
	files := w.mail.Attachments
	w.mail.Attachments = nil
	for _, file := range files {
		w.open(file, nesting)
	}
}

func (w *walker) open(file message.Attachment, nesting int) {
	opened := false
	switch zipped, enclosed := isZip(file), isEnclosedMail(file); {
	case (zipped || enclosed) && nesting >= maxNesting:
		w.mail.problem("「%s」は入れ子が深すぎるため開いていません", "%s is nested too deep, and was not opened", file.Name)
	case zipped:
		opened = w.openZip(file, nesting)
	case enclosed:
		opened = w.openForward(file, nesting)
	default:
		w.noteSealed(file)
	}
	if !opened {
		w.attach(file.Name, file.Type, file.Data)
	}
}

func extension(name string) string { return strings.ToLower(path.Ext(name)) }

func isEnclosedMail(file message.Attachment) bool {
	return file.Type == enclosedType || file.Type == "message/global" || extension(file.Name) == ".eml" && Is(file.Data)
}

// openForward adds an attached mail's text to the mail's own, as a mailer
// would have written it inline. Our own letter or a bounce is no report, and stays a file.
func (w *walker) openForward(file message.Attachment, nesting int) (opened bool) {
	inner := read(file.Data, w.left, 0)
	if inner.mail.FromGateway || inner.mail.Automatic != "" || w.left.parts < 0 {
		return false
	}
	inner.openAttachments(nesting + 1)
	m, forwarded := w.mail, inner.mail
	if m.Subject == "" {
		m.Subject = forwarded.Subject
	}
	if m.Text = strings.TrimSpace(m.Text); m.Text != "" {
		m.Text += "\n\n" + forwardMark + "\n"
	}
	m.Text += "From: " + forwarded.From + "\nDate: " + decodeRaw(forwarded.Date) + "\nSubject: " + forwarded.Subject + "\n\n" + forwarded.Text
	m.Attachments = append(m.Attachments, forwarded.Attachments...)
	for _, p := range forwarded.Problems {
		m.note(p)
	}
	return true
}

const pgpArmour = "-----BEGIN PGP MESSAGE-----"

func encrypted(method string) message.Problem {
	return message.Problemf("", "%s で暗号化されていて読めません。暗号化せずに送り直してもらってください", "it is encrypted with %s and cannot be read; ask for it unencrypted", method)
}

func isSignature(kind string) bool {
	return slices.Contains([]string{"application/pkcs7-signature", "application/x-pkcs7-signature", "application/pgp-signature"}, kind)
}

// noteSealed names the cause when a file is a mail that only a key would open.
func (w *walker) noteSealed(file message.Attachment) {
	const signedData = "\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02" // the identifier that opens it (RFC 5652 §5.1)
	start, ext := file.Data[:min(len(file.Data), 32)], extension(file.Name)
	switch cms := strings.HasSuffix(file.Type, "pkcs7-mime") || ext == ".p7m"; {
	case cms && bytes.Contains(start, []byte(signedData)):
		w.mail.problem("本文が S/MIME の署名の中にあり、読めません。クリアテキスト署名で送り直してもらってください", "the text is inside an S/MIME signature and was not read; ask for it clear-signed")
	case cms:
		w.mail.note(encrypted("S/MIME"))
	case file.Type == "application/pgp-encrypted", ext == ".pgp", ext == ".gpg", bytes.HasPrefix(start, []byte(pgpArmour)):
		w.mail.note(encrypted("PGP"))
	case ext == ".rpmsg":
		w.mail.note(encrypted("Microsoft Purview"))
	}
}

// The system's table is not asked, since it differs from one machine to the next.
var typesByExtension = map[string]string{
	".txt": "text/plain", ".csv": "text/csv", ".pdf": "application/pdf", ".zip": "application/zip",
	".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".png": "image/png", ".gif": "image/gif", ".tif": "image/tiff", ".tiff": "image/tiff",
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}

func typeByName(name string) string {
	if kind, known := typesByExtension[extension(name)]; known {
		return kind
	}
	return unknownType
}
