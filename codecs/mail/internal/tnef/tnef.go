// Package tnef opens winmail.dat, in which Outlook wraps a mail's body and
// attachments (MS-OXTNEF). It copies nothing: what it returns are slices of its input.
package tnef

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"

	"denrei/codecs/mail/internal/rtf"
	"denrei/codecs/text"
)

// Message is what a winmail.dat holds. Any of the three bodies may be missing.
type Message struct {
	Class       string // such as IPM.Note
	Text        string
	HTML        []byte // in the code page HTMLPage
	RTF         []byte // compressed
	CodePage    int
	HTMLPage    int
	Attachments []Attachment
	// Damaged is true if something was cut off, or fails its checksum.
	Damaged bool
}

// Attachment is a file, or another winmail.dat for an attached mail.
type Attachment struct {
	Name, Type string
	Data       []byte
}

const maxAttachments = 200

// The attributes, by the low half of their tags.
const (
	attClass      = 0x8008
	attBody       = 0x800c
	attFileData   = 0x800f
	attFileName   = 0x8010
	attFileStart  = 0x9002
	attProperties = 0x9003
	attFileProps  = 0x9005
	attCodePage   = 0x9007
)

// The MAPI properties.
const (
	propClass    = 0x001a
	propBody     = 0x1000
	propRTF      = 0x1009
	propHTML     = 0x1013
	propData     = 0x3701
	propLongName = 0x3707
	propType     = 0x370e
	propHTMLPage = 0x3fde
)

// Is reports whether data starts like a winmail.dat.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte{0x78, 0x9f, 0x3e, 0x22}) }

// Read returns as much as can be read.
func Read(data []byte) Message {
	const signatureAndKey, smallestRecord = 6, 11
	var m Message
	c := &cursor{rest: data}
	c.take(signatureAndKey)
	for len(c.rest) >= smallestRecord && len(m.Attachments) <= maxAttachments {
		c.take(1) // the level, which the tag implies
		tag := c.number(4) & 0xffff
		value := c.take(c.number(4))
		var sum int64
		for _, b := range value {
			sum += int64(b)
		}
		// Old writers sum the class wrongly, so readers must not check that one.
		if written := c.number(2); c.short || written != sum&0xffff && tag != attClass {
			m.Damaged = true
		}
		m.attribute(tag, value)
	}
	m.Damaged = m.Damaged || c.short || len(bytes.Trim(c.rest, "\r\n\x00")) > 0
	return m
}

func (m *Message) attribute(tag int64, value []byte) {
	switch tag {
	case attCodePage:
		m.CodePage = int((&cursor{rest: value}).number(4))
	case attClass:
		m.Class = m.text(property{value: value})
	case attBody:
		m.Text = m.text(property{value: value})
	case attProperties:
		m.Damaged = !readProperties(value, m.property) || m.Damaged
	case attFileStart:
		m.Attachments = append(m.Attachments, Attachment{})
	case attFileName:
		if file := m.file(); file.Name == "" { // the long name is better
			file.Name = m.text(property{value: value})
		}
	case attFileData:
		m.file().Data = value
	case attFileProps:
		m.Damaged = !readProperties(value, m.fileProperty) || m.Damaged
	}
}

func (m *Message) file() *Attachment {
	if len(m.Attachments) == 0 {
		m.Attachments = append(m.Attachments, Attachment{})
	}
	return &m.Attachments[len(m.Attachments)-1]
}

func (m *Message) property(p property) {
	switch p.id {
	case propClass:
		m.Class = m.text(p)
	case propBody:
		m.Text = m.text(p)
	case propRTF:
		m.RTF = p.value
	case propHTML:
		if m.HTML = p.value; p.kind == typeUnicode {
			m.HTML = []byte(m.text(p))
		}
	case propHTMLPage:
		m.HTMLPage = int((&cursor{rest: p.value}).number(4))
	}
}

func (m *Message) fileProperty(p property) {
	const interfaceID = 16
	switch file := m.file(); {
	case p.id == propLongName && m.text(p) != "":
		file.Name = m.text(p)
	case p.id == propType:
		file.Type = strings.ToLower(m.text(p))
	case p.id == propData && p.kind == typeObject:
		file.Data = p.value[min(interfaceID, len(p.value)):]
	case p.id == propData && len(p.value) > 0:
		file.Data = p.value
	}
}

// text leaves U+FFFD where it cannot read.
func (m *Message) text(p property) string {
	raw := p.value
	if p.kind == typeUnicode {
		units := make([]uint16, len(raw)/2)
		for i := range units {
			units[i] = binary.LittleEndian.Uint16(raw[2*i:])
		}
		raw = []byte(string(utf16.Decode(units)))
	}
	raw, _, _ = bytes.Cut(raw, []byte{0})
	decoded, _ := text.Decode(raw, rtf.Charset(m.CodePage))
	return decoded
}
