package mail

import (
	"cmp"
	"strings"

	"denrei/codecs/mail/internal/page"
	"denrei/codecs/mail/internal/rtf"
	"denrei/codecs/mail/internal/tnef"
)

// openTNEF attaches a winmail.dat's files, and returns its body. One that is damaged is kept as well.
func (w *walker) openTNEF(name string, data []byte, depth int) page.Shown {
	m := tnef.Read(data)
	w.class = cmp.Or(w.class, m.Class)
	versions := []page.Shown{{Text: m.Text}}
	const rtfGrowth = 8
	switch {
	case len(m.HTML) > 0:
		versions = append(versions, page.HTML(decodeText(m.HTML, rtf.Charset(cmp.Or(m.HTMLPage, m.CodePage))), w.forward))
	case !w.left.take(rtfGrowth * int64(len(m.RTF))):
		m.Damaged = true
	case len(m.RTF) > 0:
		document, whole := rtf.Decompress(m.RTF)
		versions, m.Damaged = append(versions, rtf.Read(document, m.CodePage, w.forward)), m.Damaged || !whole
	}
	pieces := []page.Shown{choose(versions...)}
	for _, file := range m.Attachments {
		switch {
		case len(file.Data) == 0 || !w.enter(depth+1):
		case tnef.Is(file.Data): // an attached mail
			inner := w.openTNEF(file.Name, file.Data, depth+1)
			inner.Text, inner.Rich = forwardMark+"\n\n"+inner.Text, true
			pieces = append(pieces, inner)
		default:
			w.attach(file.Name, cmp.Or(file.Type, typeByName(file.Name)), file.Data)
		}
	}
	if m.Damaged {
		w.mail.problem("winmail.dat が壊れているか大きすぎて、すべては取り出せません", "winmail.dat is damaged or too large, and not all of it could be taken out")
		if depth <= maxDepth && w.left.take(int64(len(data))) {
			w.attach(cmp.Or(name, "winmail.dat"), "application/ms-tnef", data)
		}
	}
	return join(pieces...)
}

// withCopy returns one text for a winmail.dat's body and the part before it.
// That is mostly a copy, but may be a server's notice or a forwarder's note.
func withCopy(before, body page.Shown) page.Shown {
	shared := 0
	inBody := map[rune]bool{}
	for _, r := range body.Text + body.Withdrawn {
		inBody[r] = true
	}
	strange := strings.Map(func(r rune) rune {
		if inBody[r] {
			shared++
			return -1
		}
		return r
	}, before.Text)
	if 4*letters(strange) > shared || 3*letters(before.Text) < 2*letters(body.Text) {
		return join(before, body)
	}
	return choose(before, body)
}
