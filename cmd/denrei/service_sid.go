package main

import (
	"crypto/sha1" //nolint:gosec // Windows defines the SID by it
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
)

// serviceSID derives the identity that Windows gives a service, as sc showsid does.
func serviceSID(name string) string {
	var wide []byte
	for _, unit := range utf16.Encode([]rune(strings.ToUpper(name))) {
		wide = binary.LittleEndian.AppendUint16(wide, unit)
	}
	sum, sid := sha1.Sum(wide), "S-1-5-80" //nolint:gosec // as above
	for i := 0; i < len(sum); i += 4 {
		sid += fmt.Sprint("-", binary.LittleEndian.Uint32(sum[i:]))
	}
	return sid
}
