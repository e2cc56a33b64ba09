package link

import (
	"encoding/hex"
	"fmt"
	"os"
	"strings"
	"testing"

	"denrei/codecs/wire"
)

// The file is never changed: gateways of that version are in the field.
func TestStoredPacketsAreStillReadWhole(t *testing.T) {
	stored, err := os.ReadFile("testdata/packets-1.txt")
	if err != nil {
		t.Fatal(err)
	}
	var frame []byte
	var transfer uint32
	for line := range strings.Lines(string(stored)) {
		written, wanted, _ := strings.Cut(strings.TrimSpace(line), " ")
		packet, _ := hex.DecodeString(written)
		if got := meaningOf(packet); got != wanted {
			t.Errorf("%s is %s, want %s", written, got, wanted)
		}
		if o, ok := readOffer(packet); ok && !o.whole && o.Offset == len(frame) {
			frame, transfer = append(frame, o.Data...), o.Transfer
		}
	}
	if _, err := wire.ReadHeader(frame); err != nil || transferOf(frame) != transfer {
		t.Errorf("the fragments make %x: %v", frame, err)
	}
}

func meaningOf(packet []byte) string {
	if r, ok := readReport(packet); ok {
		return fmt.Sprintf("report transfer=%08x stored=%t round=%d held=%v some=%t rider=%d", r.transfer, r.stored, r.round, r.held, r.some, len(r.rider))
	}
	if o, ok := readOffer(packet); ok {
		return fmt.Sprintf("offer to=%v transfer=%08x offset=%d bytes=%d last=%t whole=%t bare=%t poll=%t urgent=%t final=%t serial=%d round=%d",
			o.to, o.Transfer, o.Offset, len(o.Data), o.Last, o.whole, o.bare, o.poll, o.urgent, o.final, o.serial, o.round)
	}
	return "no packet"
}
