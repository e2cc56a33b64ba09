package mail

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	gomessage "github.com/emersion/go-message"
	"github.com/emersion/go-message/textproto"

	"denrei/codecs/internal/pattern"
	"denrei/codecs/message"
)

const (
	frameType     = "application/vnd.denrei.frame"
	gatewayHeader = "X-Denrei"
)

var safeMessageID = pattern.Of(`^[!-;=?-~]{1,250}$`)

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
	// ISO2022JP asks for that charset. The mail is UTF-8 all the same if it
	// has a character that cannot be replaced without loss, such as an emoji.
	ISO2022JP bool
}

// Bytes returns what Stream writes.
func (o Outgoing) Bytes() ([]byte, error) {
	var out bytes.Buffer
	err := o.Stream(&out)
	return out.Bytes(), err
}

// Stream writes the mail, marked as automatic so that no machine answers it
// (RFC 3834 §5). It makes no copy of the attachments, and writes as many bytes each time.
func (o Outgoing) Stream(out io.Writer) error {
	if o.Frame != nil {
		o.Subject = "Denrei " + string(o.Reference)
		o.Text = "伝令ゲートウェイ間の通信です。人が読む必要はありません。\nThis mail is for a Denrei gateway, not for a person.\n"
		o.Attachments = []message.Attachment{{Name: "frame.denrei", Type: frameType, Data: o.Frame}}
	}
	if o.ISO2022JP {
		if respelled, faithful := o.respelled(); faithful {
			o = respelled
		} else {
			o.ISO2022JP = false
		}
	}
	h := o.header()
	if len(o.Attachments) == 0 {
		body := o.body(&h)
		errHeader := textproto.WriteHeader(out, h.Header)
		_, err := out.Write(body)
		return errors.Join(errHeader, err)
	}
	parts := textproto.NewMultipartWriter(out)
	h.SetContentType("multipart/mixed", map[string]string{"boundary": parts.Boundary()})
	var textHeader gomessage.Header
	body := o.body(&textHeader)
	err := errors.Join(textproto.WriteHeader(out, h.Header), writePart(parts, textHeader, body))
	for _, file := range o.Attachments {
		err = errors.Join(err, writeFile(parts, o.fileHeader(file), file.Data))
	}
	return errors.Join(err, parts.Close())
}

func (o Outgoing) header() gomessage.Header {
	var h gomessage.Header
	h.Set("From", "Denrei <"+Quoted(o.From)+">")
	h.Set("To", "<"+Quoted(o.To)+">")
	h.Set("Date", o.Date.In(message.Japan).Format(time.RFC1123Z))
	h.Set("Message-ID", fmt.Sprintf("<%s.%d@%s>", o.Reference, o.Attempt, Domain(o.From)))
	h.Set("MIME-Version", "1.0")
	if o.ISO2022JP {
		h.Set("Subject", jisSubject(o.Subject))
	} else {
		h.SetText("Subject", strings.Join(strings.Fields(o.Subject), " "))
	}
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

// body returns the encoded text, and describes it in h.
func (o Outgoing) body(h *gomessage.Header) []byte {
	const longestLine = 900 // servers break one of 1,000 bytes, even inside a character
	text := strings.ReplaceAll(o.Text, "\n", "\r\n")
	data, charset := []byte(text), "utf-8"
	if o.ISO2022JP {
		data, charset = toJIS(text), "ISO-2022-JP"
	}
	h.SetContentType("text/plain", map[string]string{"charset": charset})
	if o.ISO2022JP && !slices.ContainsFunc(bytes.Split(data, []byte("\n")), func(line []byte) bool { return len(line) > longestLine }) {
		h.Set("Content-Transfer-Encoding", "7bit")
		return data
	}
	h.Set("Content-Transfer-Encoding", "base64")
	return base64Lines(data)
}

func (o Outgoing) fileHeader(file message.Attachment) gomessage.Header {
	kind := file.Type
	// Composite types may not be base64 (RFC 2045 §6.4).
	if !mediaType.MatchString(kind) || strings.HasPrefix(kind, "message/") || strings.HasPrefix(kind, "multipart/") {
		kind = unknownType
	}
	var h gomessage.Header
	h.Set("Content-Transfer-Encoding", "base64")
	if o.ISO2022JP && !isPlainWord(file.Name) {
		// RFC 2047 §5 forbids this, but it is the one form that mailers of that age read.
		name := `name="` + strings.ReplaceAll(jisWords(file.Name), " ", "\r\n ") + "\"\r\n"
		h.AddRaw([]byte("Content-Type: " + kind + ";\r\n " + name))
		h.AddRaw([]byte("Content-Disposition: attachment;\r\n file" + name))
		return h
	}
	h.SetContentType(kind, nil)
	h.SetContentDisposition("attachment", map[string]string{"filename": file.Name})
	return h
}

func writePart(parts *textproto.MultipartWriter, h gomessage.Header, body []byte) error {
	w, err := parts.CreatePart(h.Header)
	if err == nil {
		_, err = w.Write(body)
	}
	return err
}

func writeFile(parts *textproto.MultipartWriter, h gomessage.Header, data []byte) error {
	w, err := parts.CreatePart(h.Header)
	for piece := range slices.Chunk(data, 512*perLine) {
		if err == nil {
			_, err = w.Write(base64Lines(piece))
		}
	}
	return err
}

const perLine = 57 // bytes, which make 76 characters (RFC 2045 §6.8)

func base64Lines(data []byte) []byte {
	out := make([]byte, 0, (len(data)/perLine+1)*78)
	for piece := range slices.Chunk(data, perLine) {
		out = append(base64.StdEncoding.AppendEncode(out, piece), "\r\n"...)
	}
	return out
}
