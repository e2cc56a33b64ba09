package stream

import (
	"bytes"
	"slices"
	"testing"
)

func FuzzPacketsSurviveWhatSurroundsThem(f *testing.F) {
	for _, size := range []int{1, 249, 250, 251, 253, 254, 255, 508, 1000} {
		f.Add(bytes.Repeat([]byte{7}, size), []byte("\r\nRING\r\n"))
		f.Add(append(bytes.Repeat([]byte{7}, size), 0, 0), bytes.Repeat([]byte{0xff}, 5000))
	}
	f.Fuzz(func(t *testing.T, packet, noise []byte) {
		if len(packet) == 0 {
			return
		}
		framed := Encode(packet)
		if len(framed) > len(packet)+Overhead(len(packet)) {
			t.Fatalf("%d bytes became %d", len(packet), len(framed))
		}
		damaged := slices.Clone(framed)
		damaged[len(damaged)/2] ^= 0x10
		d := Decoder{Largest: len(packet)}
		d.Feed(slices.Concat(noise, []byte{0}))
		var got [][]byte
		for piece := range slices.Chunk(slices.Concat(damaged, framed[:len(framed)/2], framed), 7) {
			packets, _ := d.Feed(piece)
			got = append(got, packets...)
		}
		if len(got) != 1 || !bytes.Equal(got[0], packet) {
			t.Fatalf("got %x", got)
		}
	})
}

func TestNoiseWithoutEndIsNotKept(t *testing.T) {
	d := Decoder{Largest: 200}
	for range 100 {
		d.Feed(bytes.Repeat([]byte{1}, 1000))
	}
	if len(d.Pending()) > 300 {
		t.Fatal(len(d.Pending()))
	}
}
