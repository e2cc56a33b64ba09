package mail

import (
	"path"
	"strings"

	"denrei/codecs/message"
)

const (
	// maxUnpacked bounds a mail once it is unpacked, which must still fit a frame between gateways.
	maxUnpacked = 30 << 20
	// maxNesting bounds archives and forwarded mails inside one another.
	maxNesting = 3
)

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
