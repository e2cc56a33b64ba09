package sbd_test

import (
	"bytes"
	"encoding/hex"
	"os"
	"reflect"
	"testing"

	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/sbd"
)

const imei = "300000000000001"

func bytesOf(written string) []byte {
	raw, err := hex.DecodeString(written)
	if err != nil {
		panic(err)
	}
	return raw
}

var (
	header  = "01001c" + "00000001" + hex.EncodeToString([]byte(imei)) + "00" + "004b" + "0000" + "69470000"
	capture = bytesOf("010035" + "0200026869" + "7f000e" + "0000000000000000000000000000" + header)
)

func TestElementsComeInAnyOrderAndUnknownOnesAreSkipped(t *testing.T) {
	raw, errReceive := sbd.Receive(bytes.NewReader(append(bytes.Clone(capture), "more"...)))
	got, err := sbd.ReadOriginated(raw)
	if err != nil || errReceive != nil || !reflect.DeepEqual(got, sbd.Originated{IMEI: imei, Number: 75, Payload: []byte("hi")}) {
		t.Fatalf("%+v, %v, %v", got, err, errReceive)
	}
}

func TestWhatIsNotOneWholeMessageIsRefused(t *testing.T) {
	bad := [][]byte{[]byte("not an sbd file\n"), append(bytes.Clone(capture), capture...), bytesOf("0100050200026869"), bytesOf("01003e" + header + header), sbd.Terminated(1, imei, []byte("hi"))}
	for n := range capture {
		bad = append(bad, capture[:n])
	}
	for _, raw := range bad {
		if got, err := sbd.ReadOriginated(raw); err == nil {
			t.Errorf("%x was read as %+v", raw, got)
		}
	}
}

// The capture is from gadomski/sbd-rs, and the values from its tests.
func TestAPublicCapture(t *testing.T) {
	raw, err := os.ReadFile("../../../shared/public/sbd/0-mo.sbd")
	if err != nil {
		t.Skip("the public corpus is absent")
	}
	if got, err := sbd.ReadOriginated(raw); err != nil || got.Serial() != "300234063904190/75" || string(got.Payload) != "test message from pete" {
		t.Fatalf("%+v, %v", got, err)
	}
}

func TestMessagesForAUnit(t *testing.T) {
	address := "00000007" + hex.EncodeToString([]byte(imei))
	if got := hex.EncodeToString(sbd.Terminated(7, imei, []byte("hi"))); got != "01001d410015"+address+"00004200026869" {
		t.Error(got)
	}
	for written, want := range map[string]int{"0001": 1, "0032": 50, "fffe": -2, "fff4": -12} {
		if got, err := sbd.ReadQueued(bytesOf("01001c440019"+address+"00000000"+written), 7); got != want || err != nil {
			t.Errorf("%s is %d, %v", written, got, err)
		}
	}
	if _, err := sbd.ReadQueued(bytesOf("01001c440019"+address+"000000000001"), 8); err == nil {
		t.Error("another message's confirmation was accepted")
	}
}

func TestMailFromIridium(t *testing.T) {
	m := &mail.Mail{
		Subject: "[SPAM] SBD Msg From Unit: " + imei, Text: "MOMSN: 75\nMTMSN: 0\nSession Status: 13 - Incomplete Transfer\n",
		Attachments: []message.Attachment{{Name: "logo.png"}, {Name: imei + "_000075.SBD", Data: []byte("hi")}},
	}
	if got, found := sbd.InMail(m); !found || !reflect.DeepEqual(got, sbd.Originated{IMEI: imei, Number: 75, Failed: true, Payload: []byte("hi")}) {
		t.Fatalf("%+v", got)
	}
	if _, found := sbd.InMail(&mail.Mail{Subject: "SBD Mobile Terminated Message Queued for Unit: " + imei}); found {
		t.Fatal("a notice was taken for a unit's message")
	}
}

func FuzzDirectIP(f *testing.F) {
	f.Add(capture)
	f.Fuzz(func(t *testing.T, raw []byte) {
		if o, err := sbd.ReadOriginated(raw); err == nil && (!sbd.IsIMEI(o.IMEI) || !bytes.Contains(raw, o.Payload)) {
			t.Fatalf("%+v", o)
		}
		if status, _ := sbd.ReadQueued(raw, 1); status < -1<<15 || status >= 1<<15 {
			t.Fatal(status)
		}
	})
}
