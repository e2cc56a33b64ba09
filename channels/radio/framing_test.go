package radio

import (
	"bytes"
	"encoding/hex"
	"io"
	"net"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"

	"denrei/channels/channeltest"
	"denrei/channels/link"
	"denrei/channels/port"
)

func attached(t testing.TB, framing packetFraming, callSign string) (modem, net.Conn) {
	near, far := net.Pipe()
	conn, monitor := port.Attach(near), link.NewMonitor(link.Use{})
	if err := monitor.Start(&channeltest.Host{}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		conn.Close()
		_ = monitor.Close()
	})
	return framing.attach(Options{CallSign: callSign}, conn, monitor), far
}

func TestKISSAgainstAFrameWorkedOutFromTheSpecifications(t *testing.T) {
	want, _ := hex.DecodeString("C00086A240404040E09C60868298986303F041DBDCDBDDC0")
	information := []byte{0x41, 0xc0, 0xdb}
	sender, line := attached(t, KISS{}, "N0CALL-1")
	go func() { _ = sender.transmit(t.Context(), "CQ", information) }()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(line, got); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%X, %v", got, err)
	}

	repeated := slices.Concat(want[:15], []byte{0x62}, callSign{"RELAY", 0}.address(0x81), want[16:])
	otherPort := slices.Concat([]byte{0xc0, 0x10}, want[2:])
	receiver, _ := attached(t, KISS{}, "N0HQ")
	var all []heard
	for _, b := range slices.Concat([]byte("\r\ncmd:"), want, []byte{0xc0, 0xc0}, otherPort, repeated) {
		all = append(all, receiver.decode([]byte{b})...)
	}
	if len(all) != 2 || slices.ContainsFunc(all, func(h heard) bool { return h.from != "N0CALL-1" || !bytes.Equal(h.packet, information) }) {
		t.Fatalf("heard %v", all)
	}
	if echoes := sender.decode(repeated); len(echoes) > 0 {
		t.Fatal("a station heard its own frame from a digipeater")
	}
}

func TestTypingAsPeopleDoIt(t *testing.T) {
	const report = "電気: 無\n水: 有"
	shiftJIS, _ := japanese.ShiftJIS.NewEncoder().String("ＤＥ　Ｎ０ＭＩＮ\r\n電気: 無\r\n水: 有\r\n以上\r\n")
	for keys, want := range map[string]typed{
		"DE N0MIN\r電気: 無\r水: 有\r.\r":                       {callSign: "N0MIN", text: report},
		"\n\nn0hq de n0min-7 k\n電気: 無\n水: 有\nNNNN\n":       {callSign: "N0MIN-7", text: report},
		"こちらは N0MIN です\r\x00電気: 無\r\x00水: 有\r\x00以上、どうぞ\r": {callSign: "N0MIN", text: report},
		"N0MIN\r\n電気: 有\b無\r\n水: 無\x7f有\x1b[A\x1a":         {callSign: "N0MIN", text: report},
		shiftJIS:            {callSign: "N0MIN", text: report},
		"電気: 無\r水: 有\r\r\r": {text: report},
		"電気: 無\r水: 有":       {text: report, unfinished: true},
		"電気: 無\r\xff\xfe\x01\x02\r水: 有\r.\r": {text: "電気: 無\n\ufffd\n水: 有"},
		"？\r": {help: true},
		openingLine + "\r電気: 有\r.\r" + closingLine + "\r断水\r.\r": {text: "断水"},
	} {
		var keyboard typing
		var got []typed
		for _, key := range []byte(keys) {
			got = append(got, keyboard.feed([]byte{key})...)
		}
		if got = append(got, keyboard.idle()...); len(got) != 1 || got[0] != want {
			t.Errorf("%q: %+v", keys, got)
		}
	}
}

func TestEndlessTypingIsTakenInPieces(t *testing.T) {
	var keyboard typing
	got := append(keyboard.feed(bytes.Repeat([]byte("a"), 3*maxReport)), keyboard.idle()...)
	if len(got) != 3 || !got[0].unfinished || len(got[0].text) != maxReport {
		t.Fatalf("%d reports", len(got))
	}
}

func TestALetterCannotDriveTheTerminal(t *testing.T) {
	if got := string(forTerminal("a\x1b[2J\x03\rb\n𠮷髙", true)); got != "a [2J  b\r\n\x81\xac\xfb\xfc" && got != "a [2J  b\r\n\x81\xac\xee\xe0" {
		t.Fatalf("%q", got)
	}
}

func TestALetterIsCutBetweenLines(t *testing.T) {
	if got := string(bytes.Join(wholeLines([]byte("ab\ncd\nefghijk\n"), 5), []byte("|"))); got != "ab\n|cd\n|efghi|jk\n" {
		t.Fatalf("%q", got)
	}
}

func FuzzWhatAPortSays(f *testing.F) {
	f.Add([]byte("\xc0\x00\x86\xa2@@@@\xe0\x9c`\x86\x82\x98\x98c\x03\xf0A\xc0\x02OK\x06NG 102\x00\x03ab\x00OK\r\nDE N0MIN\r断水\r.\r"))
	var modems []modem
	for _, framing := range []packetFraming{KISS{}, Raw{}, ES920{Skip: 4}, ES920{ASCII: true}} {
		m, _ := attached(f, framing, "N0HQ")
		modems = append(modems, m)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, m := range modems {
			for _, h := range m.decode(data) {
				if len(h.packet) > len(data)+2*longestKISS {
					t.Fatalf("%T held on to %d bytes", m, len(h.packet))
				}
			}
		}
		var keyboard typing
		for _, report := range append(keyboard.feed(data), keyboard.idle()...) {
			if strings.ContainsAny(report.text, "\x00\x1b\b") {
				t.Fatalf("%q", report.text)
			}
		}
	})
}
