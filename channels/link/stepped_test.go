package link

import (
	"bytes"
	"testing"
	"time"

	"denrei/channels"
)

func TestAPeerThatHasFallenSilentIsOnlyKnockedAt(t *testing.T) {
	now := time.Unix(0, 0)
	profile := Profile{Bitrate: 1200, Packet: 256, Turnaround: time.Second, Burst: 6 * time.Second, Tries: 10, Shared: true, Stations: 2}
	var received []byte
	near := NewBench("near", func() time.Time { return now }).Link(profile, 1, nil)
	far := NewBench("far", func() time.Time { return now }).Link(profile, 2, func(frame []byte) { received = frame })
	send := func(frame []byte, listening bool) (aired int, result error) {
		ended := false
		near.Send(channels.Outbound{Peer: "far", Frame: frame}, func(err error) { ended, result = true, err })
		for ; !ended; now = now.Add(100 * time.Millisecond) {
			packet, _ := near.Next()
			if aired += len(packet); listening && packet != nil {
				far.Hear(packet)
			}
			if report, _ := far.Next(); report != nil {
				near.Hear(report)
			}
		}
		return aired, result
	}
	frame := bytes.Repeat([]byte{1}, 200)
	if aired, err := send(frame, false); err == nil || aired < len(frame) {
		t.Fatalf("at first: %d bytes, %v", aired, err)
	}
	if aired, err := send(frame, false); err == nil || aired >= len(frame) {
		t.Fatalf("into silence: %d bytes, %v", aired, err)
	}
	if _, err := send(frame, true); err != nil || !bytes.Equal(received, frame) || len(near.station.silent) > 0 {
		t.Fatalf("once it is back: %v, %d bytes", err, len(received))
	}
}
