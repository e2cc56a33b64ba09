package mail

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	gomessage "github.com/emersion/go-message"

	"denrei/codecs/message"
)

const (
	frameType     = "application/vnd.denrei.frame"
	gatewayHeader = "X-Denrei"
)

var safeMessageID = regexp.MustCompile(`^[!-;=?-~]{1,250}$`)

// Outgoing is a mail that the gateway sends: readable words, or a frame.
type Outgoing struct {
	From, To string // canonical addresses
	Date     time.Time
	// Reference and Attempt make up the Message-ID, by which replies and bounces are known.
	Reference Reference
	Attempt   int
	// InReplyTo is the Message-ID of the mail that this one answers, if any.
	InReplyTo   string
	Subject     string
	Text        string
	Urgent      bool
	Attachments []message.Attachment
	Frame       []byte
}

// Bytes writes the mail, marked as automatic so that no machine answers it (RFC 3834 §5).
func (o Outgoing) Bytes() ([]byte, error) {
	files := o.Attachments
	if o.Frame != nil {
		o.Subject = "Denrei " + string(o.Reference)
		o.Text = "伝令ゲートウェイ間の通信です。人が読む必要はありません。\nThis mail is for a Denrei gateway, not for a person.\n"
		files = []message.Attachment{{Name: "frame.denrei", Type: frameType, Data: o.Frame}}
	}
	header := o.header()
	var out bytes.Buffer
	if len(files) == 0 {
		err := writeEntity(func(h gomessage.Header) (*gomessage.Writer, error) { return gomessage.CreateWriter(&out, h) }, asText(header), o.textBytes())
		return out.Bytes(), err
	}
	header.SetContentType("multipart/mixed", nil)
	whole, err := gomessage.CreateWriter(&out, header)
	if err != nil {
		return nil, err
	}
	err = writeEntity(whole.CreatePart, asText(gomessage.Header{}), o.textBytes())
	for _, file := range files {
		err = errors.Join(err, writeEntity(whole.CreatePart, fileHeader(file), file.Data))
	}
	err = errors.Join(err, whole.Close())
	return out.Bytes(), err
}

func (o Outgoing) header() gomessage.Header {
	var h gomessage.Header
	h.Set("From", "Denrei <"+Quoted(o.From)+">")
	h.Set("To", "<"+Quoted(o.To)+">")
	h.Set("Date", o.Date.In(message.Japan).Format(time.RFC1123Z))
	h.Set("Message-ID", fmt.Sprintf("<%s.%d@%s>", o.Reference, o.Attempt, Domain(o.From)))
	h.SetText("Subject", strings.Join(strings.Fields(o.Subject), " "))
	h.Set("Auto-Submitted", "auto-generated")
	h.Set("X-Auto-Response-Suppress", "OOF, AutoReply, RN, NRN")
	h.Set(gatewayHeader, "1")
	if safeMessageID.MatchString(o.InReplyTo) {
		h.Set("Auto-Submitted", "auto-replied")
		h.Set("In-Reply-To", "<"+o.InReplyTo+">")
		h.Set("References", "<"+o.InReplyTo+">")
	}
	if o.Urgent {
		h.Set("Importance", "high")
		h.Set("X-Priority", "1")
	}
	return h
}

func (o Outgoing) textBytes() []byte { return []byte(strings.ReplaceAll(o.Text, "\n", "\r\n")) }

func asText(h gomessage.Header) gomessage.Header {
	h.SetContentType("text/plain", map[string]string{"charset": "utf-8"})
	return h
}

func fileHeader(file message.Attachment) gomessage.Header {
	kind := file.Type
	// Composite types may not be base64 (RFC 2045 §6.4).
	if !mediaType.MatchString(kind) || strings.HasPrefix(kind, "message/") || strings.HasPrefix(kind, "multipart/") {
		kind = "application/octet-stream"
	}
	var h gomessage.Header
	h.SetContentType(kind, nil)
	h.SetContentDisposition("attachment", map[string]string{"filename": file.Name})
	return h
}

func writeEntity(create func(gomessage.Header) (*gomessage.Writer, error), h gomessage.Header, data []byte) error {
	h.Set("Content-Transfer-Encoding", "base64")
	w, err := create(h)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, bytes.NewReader(data))
	return errors.Join(err, w.Close())
}
