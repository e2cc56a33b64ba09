package link

import (
	"encoding/hex"
	"reflect"
	"testing"
	"time"

	"denrei/channels"
	"denrei/codecs/wire"
)

// These are the examples in docs/link.md. They must never change.
func TestPacketsKeepTheirBytes(t *testing.T) {
	receipt, _ := hex.DecodeString("8140d9306f6320616afafbf8f82b5d3c650cad2c11cf7c8af5aa7d509a24")
	for want, packet := range map[string][]byte{
		"ae6540d9306f01020304ac026869": offer{Fragment: channels.Fragment{Transfer: 0x01020304, Offset: 300, Data: []byte("hi"), Last: true},
			to: wire.NameOf("umibe"), poll: true, urgent: true, serial: 3, round: 5}.bytes(),
		"01010203040500f501f401f401":         report{transfer: 0x01020304, round: 5, held: spans{{To: 245}, {From: 489, To: 733}}}.bytes(50),
		"02010203040500f501":                 report{transfer: 0x01020304, round: 5, held: spans{{To: 245}, {From: 489, To: 733}}}.bytes(12),
		"0301020304":                         report{transfer: 0x01020304, stored: true}.bytes(50),
		"4040" + hex.EncodeToString(receipt): report{transfer: 0x01020304, rider: receipt}.bytes(50),
		"9b" + hex.EncodeToString(receipt):   offer{Fragment: channels.Fragment{Data: receipt}, whole: true, final: true, serial: 3}.bytes(),
	} {
		if _, ok := IsPacket(packet); hex.EncodeToString(packet) != want || !ok {
			t.Errorf("%x (%v), want %s", packet, ok, want)
		}
	}
}

func FuzzPackets(f *testing.F) {
	for _, seed := range []string{"ae6540d9306f01020304ac026869", "01010203040500f501f401f401", "0301020304"} {
		packet, _ := hex.DecodeString(seed)
		f.Add(packet)
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		if o, ok := readOffer(packet); ok {
			if again, _ := readOffer(o.bytes()); !reflect.DeepEqual(again, o) {
				t.Fatalf("%+v became %+v", o, again)
			}
		}
		// Whatever a report claims, a transfer never reaches outside its frame.
		if r, ok := readReport(packet); ok && !r.stored {
			p := Profile{Packet: 30, Bitrate: 1200, Burst: time.Second}
			sending := newTransfer(channels.Outbound{Frame: sentence}, p)
			sending.round, sending.roundEnded = r.round, true
			for sending.learn(r); len(sending.unsent) > 0; {
				if len(sending.take(p).bytes()) > p.Packet {
					t.Fatal("a packet is too large")
				}
			}
		}
	})
}
