package paper

import (
	"encoding/binary"
	"hash/crc32"
	"unicode/utf16"

	"denrei/codecs/paper/internal/qr"
)

// The first byte of every code. The second says what kind it is.
const magic = 0xd7

const (
	filledKind    = 'F'
	blankKind     = 'B'
	wideBlankKind = 'W' // the facility is in UTF-16, which is shorter for Japanese
	partKind      = 'P'
)

const (
	minLabelVersion = 4
	maxLabelVersion = 12
	maxPages        = 255
)

// label is the code at the top right that says what a page is.
type label struct {
	sheet sheetID
	page  int // from 1
	pages int
	codes codeGrid // the payload's codes on this page of a filled sheet
}

// sheetID is what the pages of one sheet share.
type sheetID struct {
	blank bool
	hash  [4]byte // of a blank sheet's layout, or of what a filled one says

	form, facility string

	parts     int // the number of codes that hold the payload
	request   bool
	reference string
}

func octets(values ...int) []byte {
	data := make([]byte, len(values))
	for i, v := range values {
		data[i] = byte(v & 0xff)
	}
	return data
}

func (l label) encode() []byte {
	s := l.sheet
	data := append(octets(magic, filledKind, l.page, l.pages), s.hash[:]...)
	if s.blank {
		facility := []byte(s.facility)
		data[1] = blankKind
		if units := utf16.Encode([]rune(s.facility)); 2*len(units) < len(facility) {
			data[1], facility = wideBlankKind, nil
			for _, unit := range units {
				facility = binary.BigEndian.AppendUint16(facility, unit)
			}
		}
		data = append(append(append(data, octets(len(s.form))...), s.form...), facility...)
	} else {
		request := 0
		if s.request {
			request = 1
		}
		data = append(append(data, octets(s.parts, l.codes.count, l.codes.version, l.codes.top, request)...), s.reference...)
	}
	return sealed(data)
}

func sealed(data []byte) []byte {
	return binary.BigEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

func decodeLabel(data []byte) (l label, ok bool) {
	end := len(data) - crc32.Size
	if end < 9 || data[0] != magic || binary.BigEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return label{}, false
	}
	l.page, l.pages, l.sheet.hash = int(data[2]), int(data[3]), [4]byte(data[4:])
	switch kind, rest := data[1], data[8:end]; {
	case kind == filledKind && len(rest) >= 5:
		l.codes = codeGrid{count: int(rest[1]), version: int(rest[2]), top: int(rest[3])}
		l.sheet.parts, l.sheet.request, l.sheet.reference = int(rest[0]), rest[4]&1 != 0, string(rest[5:])
	case (kind == blankKind || kind == wideBlankKind) && len(rest) > int(rest[0]):
		split := 1 + int(rest[0])
		l.sheet.blank, l.sheet.form, l.sheet.facility = true, string(rest[1:split]), string(rest[split:])
		if kind == wideBlankKind {
			var units []uint16
			for wide := rest[split:]; len(wide) >= 2; wide = wide[2:] {
				units = append(units, binary.BigEndian.Uint16(wide))
			}
			l.sheet.facility = string(utf16.Decode(units))
		}
	default:
		return label{}, false
	}
	return l, l.page >= 1 && l.page <= l.pages && l.codes.count <= maxCodesOnPage && l.codes.version <= maxPartVersion
}

// readLabel tries each version, since long ids put more modules in the same square.
func readLabel(page qr.Surface) (l label, ok bool) {
	for version := minLabelVersion; version <= maxLabelVersion && !ok; version++ {
		qr.Read(page, labelSquare, version, func(data []byte) bool {
			l, ok = decodeLabel(data)
			return ok
		})
	}
	return l, ok
}
