// Package sbd reads and writes Iridium Short Burst Data as it reaches a
// headquarters: by DirectIP, or by mail.
package sbd

import (
	"encoding/binary"
	"io"
	"regexp"
	"slices"
	"strconv"

	"denrei/codecs/message"
)

// Originated is what one session of a field unit brought.
type Originated struct {
	IMEI   string
	Number int // the MOMSN
	// Failed is true if Iridium reports the session as incomplete.
	Failed  bool
	Payload []byte // empty for a mailbox check
}

// Serial is the same for repeats of one message, by whichever way they come.
func (o Originated) Serial() string { return o.IMEI + "/" + strconv.Itoa(o.Number) }

const (
	revision = 1
	preamble = 3

	moHeader       = 0x01
	moPayload      = 0x02
	moConfirmation = 0x05
	mtHeader       = 0x41
	mtPayload      = 0x42
	mtConfirmation = 0x44

	imeiSize           = 15
	moHeaderSize       = 28
	mtConfirmationSize = 25
	// Of a session's statuses, those up to this one are successes.
	lastSuccess = 2
)

var imeiPattern = regexp.MustCompile(`^[1-9]\d{14}$`)

// IsIMEI tells an IMEI from a telephone number, which starts with 0 or +.
func IsIMEI(address string) bool { return imeiPattern.MatchString(address) }

func malformed(ja, en string) error {
	return message.Phrase{JA: "DirectIP のメッセージとして読めません: " + ja, EN: "not a DirectIP message: " + en}
}

// IsDirectIP reports whether a file starts like a DirectIP message. No text does.
func IsDirectIP(raw []byte) bool { return len(raw) > 0 && raw[0] == revision }

// Receive reads the bytes of one message, which are at most 64 KiB.
func Receive(r io.Reader) ([]byte, error) {
	raw := make([]byte, preamble)
	if _, err := io.ReadFull(r, raw); err != nil {
		return nil, err
	}
	if !IsDirectIP(raw) {
		return raw, nil // the reader of the bytes says why not
	}
	raw = append(raw, make([]byte, binary.BigEndian.Uint16(raw[1:]))...)
	_, err := io.ReadFull(r, raw[preamble:])
	return raw, err
}

func elements(raw []byte) (map[byte][]byte, error) {
	switch {
	case !IsDirectIP(raw):
		return nil, malformed("先頭が 01 ではありません", "it does not start with 01")
	case len(raw) < preamble || len(raw) < preamble+int(binary.BigEndian.Uint16(raw[1:])):
		return nil, malformed("途中で切れています", "it is cut short")
	case len(raw) > preamble+int(binary.BigEndian.Uint16(raw[1:])):
		return nil, malformed("一通の後ろに余分なデータがあります", "more follows the first message")
	}
	found := map[byte][]byte{}
	for rest := raw[preamble:]; len(rest) > 0; {
		if len(rest) < preamble || len(rest) < preamble+int(binary.BigEndian.Uint16(rest[1:])) {
			return nil, malformed("要素の長さが合いません", "an element runs past its end")
		}
		end := preamble + int(binary.BigEndian.Uint16(rest[1:]))
		if _, twice := found[rest[0]]; twice && rest[0] <= moPayload {
			return nil, malformed("同じ要素が二つあります", "an element is repeated")
		}
		found[rest[0]], rest = rest[preamble:end], rest[end:]
	}
	return found, nil
}

func element(kind byte, parts ...[]byte) []byte {
	contents := slices.Concat(parts...)
	return append(binary.BigEndian.AppendUint16([]byte{kind}, uint16(len(contents)&0xffff)), contents...)
}

// ReadOriginated reads a message from a field unit. Elements may come in any order.
func ReadOriginated(raw []byte) (Originated, error) {
	found, err := elements(raw)
	if err != nil {
		return Originated{}, err
	}
	header := found[moHeader]
	if len(header) != moHeaderSize || !IsIMEI(string(header[4:4+imeiSize])) {
		return Originated{}, malformed("端末からのヘッダー（IMEI）がありません", "it has no mobile-originated header with an IMEI")
	}
	const status = 4 + imeiSize
	return Originated{IMEI: string(header[4:status]), Failed: header[status] > lastSuccess, Number: int(binary.BigEndian.Uint16(header[status+1:])), Payload: found[moPayload]}, nil
}

// Confirmation tells Iridium whether a unit's message was stored.
func Confirmation(stored bool) []byte {
	if stored {
		return element(revision, element(moConfirmation, []byte{1}))
	}
	return element(revision, element(moConfirmation, []byte{0}))
}

// Terminated is a message for a field unit. Its confirmation echoes id.
func Terminated(id uint32, imei string, payload []byte) []byte {
	noFlags := []byte{0, 0}
	return element(revision, element(mtHeader, binary.BigEndian.AppendUint32(nil, id), []byte(imei), noFlags), element(mtPayload, payload))
}

// ReadQueued returns the status in Iridium's answer to a Terminated: its place
// in the unit's queue or, if negative, why it was refused.
func ReadQueued(raw []byte, id uint32) (status int, err error) {
	found, err := elements(raw)
	if err != nil {
		return 0, err
	}
	answer := found[mtConfirmation]
	if len(answer) != mtConfirmationSize {
		return 0, malformed("送信の確認ではありません", "it is not a confirmation")
	}
	if status = int(binary.BigEndian.Uint16(answer[mtConfirmationSize-2:])); status >= 1<<15 {
		return status - 1<<16, nil // a refusal may not have been able to read the id
	}
	if binary.BigEndian.Uint32(answer) != id {
		return 0, malformed("別のメッセージの確認です", "it confirms another message")
	}
	return status, nil
}
