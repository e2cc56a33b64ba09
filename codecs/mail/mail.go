// Package mail reads mail as Japanese offices and phones really send it, and
// writes the gateway's own.
package mail

import (
	"bufio"
	"bytes"
	"regexp"
	"strings"

	"github.com/emersion/go-message/textproto"

	"denrei/codecs/message"
	"denrei/codecs/text"
)

// Mail is a mail that has been read as far as it can be.
type Mail struct {
	From        string // canonical; empty if there is none
	MessageID   string
	Date        string // as written: a sender's clock is not trusted
	Subject     string
	Text        string
	Attachments []message.Attachment
	Problems    []message.Problem

	Automatic message.Automatic
	// Unattended is true when no person is known to have sent it. Such mail is
	// never answered, and never counts as a reply.
	Unattended bool
	// FromGateway is true for the readable mail that a Denrei gateway writes.
	FromGateway bool
	// Failure is set on a bounce that reports a failure rather than a delay.
	Failure *Failure
	// Mentions are the references in it, the most direct first.
	Mentions []Mention
	// Relayed is true when a mail server has stamped it on its way.
	Relayed bool

	frame []byte
}

var headerLine = regexp.MustCompile(`^[!-9;-~]+[ \t]*:`)

// Is reports whether a file starts like a mail rather than like plain text.
func Is(raw []byte) bool {
	header, _ := splitHeader(raw)
	known := 0
	for _, name := range []string{"From", "To", "Subject", "Date", "Message-Id", "Received", "Content-Type", "Return-Path", "Mime-Version"} {
		if header.Has(name) {
			known++
		}
	}
	return known >= 2 || strings.Contains(header.Get("From"), "@")
}

// Read never fails: what cannot be read is listed under Problems.
func Read(raw []byte) *Mail {
	header, body := splitHeader(raw)
	m := &Mail{
		From:      firstAddress(header.Get("From")),
		MessageID: strings.Trim(header.Get("Message-Id"), "<> \t"),
		Date:      header.Get("Date"),
		Relayed:   header.Has("Received"),
	}
	var clean bool
	if m.Subject, clean = decodeHeader(header.Get("Subject")); !clean {
		m.problem("件名に読めない文字があります", "the subject has characters that cannot be read")
	}
	if header.Len() == 0 {
		m.problem("メールのヘッダーがありません", "the mail has no header")
	}
	parts := &walker{mail: m}
	m.Text = parts.walk(header, body, 0)
	m.classify(header, parts)
	m.Mentions = findMentions(header.Get("In-Reply-To"), m.Subject, parts.returned, header.Get("References"), m.Text)
	return m
}

func (m *Mail) problem(ja, en string) {
	for _, p := range m.Problems {
		if p.EN == en {
			return
		}
	}
	m.Problems = append(m.Problems, message.Problem{Phrase: message.Phrase{JA: ja, EN: en}})
}

// splitHeader parts header from body. Unlike a strict reader it takes the
// first line that is no header as the start of the body, so nothing is lost.
func splitHeader(raw []byte) (textproto.Header, []byte) {
	const maxHeader = 256 << 10
	// A mail that was saved from an editor may be in UTF-16, and one from a
	// script may end its lines with CR alone or with CR CR LF.
	if bytes.HasPrefix(raw, []byte{0xff, 0xfe}) || bytes.HasPrefix(raw, []byte{0xfe, 0xff}) {
		decoded, _ := text.Decode(raw, "")
		raw = []byte(decoded)
	} else if bytes.IndexByte(raw, '\n') < 0 {
		raw = bytes.ReplaceAll(raw, []byte("\r"), []byte("\n"))
	} else if first, _, _ := bytes.Cut(raw, []byte("\n")); bytes.HasSuffix(first, []byte("\r\r")) {
		raw = bytes.ReplaceAll(raw, []byte("\r\r\n"), []byte("\r\n"))
	}
	raw = bytes.TrimLeft(bytes.TrimPrefix(raw, []byte("\ufeff")), "\r\n")
	if bytes.HasPrefix(raw, []byte("From ")) && !headerLine.Match(raw) { // an mbox separator
		_, raw, _ = bytes.Cut(raw, []byte("\n"))
	}
	end := 0
	for end < min(len(raw), maxHeader) {
		line, _, _ := bytes.Cut(raw[end:], []byte("\n"))
		folded := end > 0 && len(line) > 0 && (line[0] == ' ' || line[0] == '\t')
		if !folded && !headerLine.Match(line) || len(line) > maxHeader {
			break
		}
		end = min(end+len(line)+1, len(raw))
	}
	header, err := textproto.ReadHeader(bufio.NewReader(bytes.NewReader(append(raw[:end:end], "\r\n\r\n"...))))
	if err != nil {
		return textproto.Header{}, raw
	}
	return header, bytes.TrimPrefix(bytes.TrimPrefix(raw[end:], []byte("\r")), []byte("\n"))
}

func (m *Mail) decodeText(raw []byte, charset string) string {
	decoded, clean := text.Decode(raw, charset)
	if !clean {
		m.problem("本文に読めない文字があります", "the text has characters that cannot be read")
	}
	return decoded
}

// FrameIn returns the frame that another gateway sent as this mail, or nil.
func FrameIn(raw []byte) []byte {
	if !bytes.Contains(raw, []byte(frameType)) {
		return nil
	}
	m := Read(raw)
	if m.Automatic != "" { // a bounce may return our own frame
		return nil
	}
	return m.frame
}
