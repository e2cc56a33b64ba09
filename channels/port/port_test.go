package port

import (
	"errors"
	"net"
	"testing"
	"testing/synctest"
	"time"
)

func TestAUSBNameFindsItsDeviceWhereverItIsNow(t *testing.T) {
	for name, want := range map[string]string{
		"usb:0403:6001:A10": "/dev/ttyUSB1", "USB:0403:6001:a1": "/dev/ttyUSB0", "usb:1a86:7523": "/dev/ttyUSB7", "usb:0403:6001": "", "usb:dead:beef": "",
	} {
		devices := []Device{{Path: "/dev/ttyS0"}, {Path: "/dev/ttyUSB0", usb: "usb:0403:6001:A1"}, {Path: "/dev/ttyUSB1", usb: "usb:0403:6001:A10"}, {Path: "/dev/ttyUSB7", usb: "usb:1a86:7523:"}}
		if got, err := pick(name, devices); got != want || (err == nil) != (want != "") {
			t.Errorf("%s is %q, %v", name, got, err)
		}
	}
}

func TestEveryWaitEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		wedged, _ := net.Pipe()
		conn := Attach(wedged)
		if _, err := conn.Read(t.Context(), time.Second); !errors.Is(err, ErrSilent) {
			t.Fatal(err)
		}
		if conn.Write(t.Context(), []byte("AT\r")) == nil {
			t.Fatal("a write that nobody took succeeded")
		}
		if _, err := conn.Read(t.Context(), time.Second); err == nil || errors.Is(err, ErrSilent) {
			t.Fatalf("a wedged port stays open: %v", err)
		}
	})
}
