package rtf

import (
	"encoding/binary"
	"hash/crc32"
)

// primer is what the window holds at the start (MS-OXRTFCP §2.1.2.1).
const primer = `{\rtf1\ansi\mac\deff0\deftab720{\fonttbl;}{\f0\fnil \froman \fswiss \fmodern \fscript \fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\colortbl\red0\green0\blue0` +
	"\r\n" + `\par \pard\plain\f0\fs20\b\i\u\tab\tx`

// Decompress unpacks the RTF of an Outlook mail, which grows eightfold at
// most. whole is false if it is damaged; the rest is then as far as it went.
func Decompress(packed []byte) (document []byte, whole bool) {
	const headerSize, windowSize = 16, 4096
	if len(packed) < headerSize {
		return nil, false
	}
	end := min(int64(binary.LittleEndian.Uint32(packed))+4, int64(len(packed)))
	size, sum := int64(binary.LittleEndian.Uint32(packed[4:])), binary.LittleEndian.Uint32(packed[12:])
	if method := string(packed[8:12]); method == "MELA" { // stored as it is
		return packed[headerSize:], int64(len(packed)-headerSize) >= size
	} else if method != "LZFu" || end < headerSize {
		return nil, false
	}
	data := packed[headerSize:end]
	intact := ^crc32.Update(^uint32(0), crc32.IEEETable, data) == sum // CRC-32 without its two inversions
	var window [windowSize]byte
	at := copy(window[:], primer)
	emit := func(b byte) {
		document, window[at], at = append(document, b), b, (at+1)%windowSize
	}
	for len(data) > 0 {
		flags := data[0]
		data = data[1:]
		for bit := 0; bit < 8 && len(data) > 0; bit++ {
			if flags>>bit&1 == 0 {
				emit(data[0])
				data = data[1:]
				continue
			}
			if len(data) < 2 {
				return document, false
			}
			reference := int(binary.BigEndian.Uint16(data))
			if data = data[2:]; reference>>4 == at {
				return document, intact
			}
			for i := range reference&15 + 2 {
				emit(window[(reference>>4+i)%windowSize])
			}
		}
	}
	return document, intact && int64(len(document)) >= size
}
