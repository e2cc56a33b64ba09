// Package mail reads mail as Japanese offices and phones really send it, and
// writes the gateway's own.
package mail

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"denrei/codecs/message"
)

// Mail is a mail that has been read as far as it can be.
type Mail struct {
	From        string // canonical; empty if there is none
	MessageID   string
	Date        string    // as written: a sender's clock is not trusted
	WrittenAt   time.Time // what Date says; zero if that cannot be read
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

// Is reports whether a file starts like a mail rather than like plain text.
func Is(raw []byte) bool {
	h, _ := splitMail(raw)
	known := 0
	for _, name := range []string{"From", "To", "Subject", "Date", "Message-Id", "Received", "Content-Type", "Return-Path", "Mime-Version"} {
		if h.has(name) {
			known++
		}
	}
	return known >= 2 || strings.Contains(h.get("From"), "@")
}

// Sender is what Read would give as From, for the price of the header alone.
func Sender(raw []byte) string {
	h, _ := splitMail(raw)
	return firstAddress(h.get("From"))
}

// Read never fails: what cannot be read is listed under Problems.
func Read(raw []byte) *Mail {
	w := read(raw, newAllowance(len(raw)), 0)
	m := w.mail
	if m.Automatic == "" { // what a bounce encloses is our own
		w.openAttachments(0)
		m.Text = bringForward(m.Subject, m.Text)
	}
	m.Mentions = findMentions(w.header.get("In-Reply-To"), m.Subject, w.returned, w.header.get("References"), m.Text)
	return m
}

// read reads a mail, but opens none of its attachments.
func read(raw []byte, left *allowance, depth int) *walker {
	h, body := splitMail(raw)
	m := &Mail{
		From:      firstAddress(h.get("From")),
		MessageID: strings.Trim(h.get("Message-Id"), "<> \t"),
		Date:      h.get("Date"),
		WrittenAt: readDate(h.get("Date")),
		Relayed:   h.has("Received"),
	}
	var clean bool
	if m.Subject, clean = decodeHeader(h.get("Subject")); !clean {
		m.problem("件名に読めない文字があります", "the subject has characters that cannot be read")
	}
	if len(h) == 0 {
		m.problem("メールのヘッダーがありません", "the mail has no header")
	}
	w := &walker{mail: m, header: h, left: left, forward: forwardSubject.MatchString(opening(m.Subject, maxSubjectSigns))}
	w.adopt(w.walk(h, body, depth))
	w.classify()
	return w
}

// problem lists a problem once, however many parts have it.
func (m *Mail) problem(ja, en string, args ...string) { m.note(message.Problemf("", ja, en, args...)) }

func (m *Mail) note(p message.Problem) {
	const maxProblems = 20
	if len(m.Problems) < maxProblems && !slices.Contains(m.Problems, p) {
		m.Problems = append(m.Problems, p)
	}
}

// opening returns the start of s, of at most so many bytes.
func opening(s string, most int) string {
	if len(s) <= most {
		return s
	}
	return strings.ToValidUTF8(s[:most], "")
}

// FrameIn returns the frame that another gateway sent as this mail, or nil.
func FrameIn(raw []byte) []byte {
	if !bytes.Contains(raw, []byte(frameType)) {
		return nil
	}
	m := read(raw, newAllowance(len(raw)), 0).mail
	if m.Automatic != "" { // a bounce may return our own frame
		return nil
	}
	return m.frame
}
