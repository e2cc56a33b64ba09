package satellite_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/channels/link"
	"denrei/channels/satellite"
	"denrei/codecs/message"
)

// field is a modem whose sessions take 15 s, on a fake clock.
type field struct {
	*satellite.Modem
	*media.Unit
	t       *testing.T
	sky     *media.Iridium
	host    *channeltest.Host
	options satellite.ModemOptions
	stop    func()
}

func inTheField(t *testing.T, o satellite.ModemOptions, test func(*testing.T, *field)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(time.Date(2026, 12, 21, 10, 0, 0, 0, message.Japan)))
		f := &field{t: t, host: &channeltest.Host{}, sky: media.NewIridium(t.Context(), 15*time.Second, func(media.Burst) error { return nil }), stop: func() {}}
		f.Unit = f.sky.Unit(imei)
		o.Node, o.Peer, o.Port = "minato", "hq", f.Unit.Open
		f.options = o
		f.restart()
		test(t, f)
	})
}

func (f *field) restart() {
	f.stop()
	f.Modem = satellite.NewModem(f.options)
	f.stop = f.host.Open(f.t, f.Modem)
	time.Sleep(time.Minute)
}

func (f *field) report(fill byte, urgent bool) error {
	return send(f.t.Context(), f.Modem, hq, frame("minato", "hq", 158, fill), urgent)
}

// sent counts the bursts that held something.
func (f *field) sent() int {
	return len(slices.DeleteFunc(f.sky.Log(), func(b media.Burst) bool { return len(b.Payload) == 0 }))
}

func TestAFrameThatFitsIsOneBareMessageAndIsNeverSentAgain(t *testing.T) {
	inTheField(t, satellite.ModemOptions{Poll: 10 * time.Minute}, func(t *testing.T, f *field) {
		is(t, f.host, channels.Up, "")
		succeeds(t, f.report(1, false))
		f.restart()
		time.Sleep(time.Hour)
		if log := f.sky.Log(); f.sent() != 1 || len(log) < 6 || !bytes.Equal(log[1].Payload, frame("minato", "hq", 158, 1)) {
			t.Fatalf("%d of %d sessions sent something", f.sent(), len(log))
		}
	})
}

func TestEveryStatusCode(t *testing.T) {
	causes := map[channels.Cause][]int{
		channels.Unanswered: {10, 13, 17, 18, 19}, channels.TooLarge: {12, 14}, channels.Denied: {15, 16}, channels.Unreachable: {32, 33, 34, 64, 65},
	}
	triedOnce := []int{0, 1, 2, 3, 4, 11, 12, 14, 15, 16, 33, 34, 36, 37, 38, 64, 65}
	for status := range 67 {
		inTheField(t, satellite.ModemOptions{}, func(t *testing.T, f *field) {
			f.Script(slices.Repeat([]media.Session{{Status: status, Arrives: true}}, 5)...)
			err, want, tries := f.report(1, false), channels.Deferred, 5
			for cause, statuses := range causes {
				if slices.Contains(statuses, status) {
					want = cause
				}
			}
			if slices.Contains(triedOnce, status) {
				tries = 1
			}
			if status <= 4 {
				succeeds(t, err)
			} else if wantCause(t, err, want); !bytes.Contains([]byte(err.Error()), fmt.Appendf(nil, "SBD %d: ", status)) {
				t.Errorf("status %d: %v", status, err)
			}
			if f.sent() != tries {
				t.Errorf("status %d was tried %d times, want %d", status, f.sent(), tries)
			}
			if slices.Contains([]int{15, 16, 33, 34, 64, 65}, status) {
				is(t, f.host, channels.Down, fmt.Sprint("SBD ", status))
			}
			f.Script()
			time.Sleep(6 * time.Minute)
			if f.host.State("sending") == channels.Down || f.sent() != tries {
				t.Fatalf("after status %d it stays down, or has sent the old message again", status)
			}
			succeeds(t, f.report(2, false))
			is(t, f.host, channels.Up, "")
		})
	}
}

func TestNoSessionStartsWhileTheNetworkAsksToWait(t *testing.T) {
	inTheField(t, satellite.ModemOptions{}, func(t *testing.T, f *field) {
		f.Script(media.Session{Status: 36})
		wantCause(t, f.report(1, true), channels.Deferred)
		time.Sleep(170 * time.Second)
		if wantCause(t, f.report(1, true), channels.Deferred); len(f.sky.Log()) > 0 {
			t.Fatal("it did not wait three minutes")
		}
	})
}

func TestRingsBringEverythingThatWaits(t *testing.T) {
	inTheField(t, satellite.ModemOptions{}, func(t *testing.T, f *field) {
		// Rings then fall into every kind of reply.
		const messages = 40
		go func() {
			for n := range 10 {
				_ = f.report(byte(n), false)
			}
		}()
		for n := range messages {
			f.sky.Queue(imei, append(frame("hq", "minato", 30, byte(n)), "\r\nOK\r\nSBDRING\r\n"...))
			time.Sleep(time.Duration(n) * 700 * time.Millisecond)
		}
		time.Sleep(10 * time.Minute)
		if len(f.host.Received()) != messages || f.sent() != 10 {
			t.Fatalf("%d received and %d sent", len(f.host.Received()), f.sent())
		}
	})
}

func TestAMissedRingIsMadeUpForByPolling(t *testing.T) {
	inTheField(t, satellite.ModemOptions{Poll: 30 * time.Minute}, func(t *testing.T, f *field) {
		f.MissRings()
		f.sky.Queue(imei, frame("hq", "minato", 30, 1))
		time.Sleep(30 * time.Minute)
		succeeds(t, f.report(1, false))
		f.sky.Queue(imei, frame("hq", "minato", 30, 2))
		if time.Sleep(90 * time.Second); len(f.host.Received()) != 2 {
			t.Fatal(len(f.host.Received()))
		}
	})
}

func TestWhatCouldNotBeStoredIsNotOverwritten(t *testing.T) {
	inTheField(t, satellite.ModemOptions{Poll: time.Minute}, func(t *testing.T, f *field) {
		f.host.Refuse(func(channels.Inbound) error { return errors.New("the disk is full") })
		f.sky.Queue(imei, frame("hq", "minato", 30, 1))
		f.sky.Queue(imei, []byte("本部より: 電話ください"))
		time.Sleep(5 * time.Minute)
		wantCause(t, f.report(1, true), channels.Deferred)
		f.restart()
		f.host.Refuse(nil)
		time.Sleep(time.Minute)
		if got := f.host.Received(); len(got) != 2 || got[0].Format != channels.Frame || got[1].Format != channels.Text {
			t.Fatalf("%+v", got)
		}
	})
}

func TestOnlyPrioritySPassesTheDailyLimit(t *testing.T) {
	for resource, daily := range map[channels.Resource]link.Use{channels.Messages: {Messages: 2}, channels.Bytes: {Bytes: 400}} {
		inTheField(t, satellite.ModemOptions{Options: satellite.Options{Daily: daily}}, func(t *testing.T, f *field) {
			succeeds(t, errors.Join(f.report(1, false), f.report(2, false)))
			f.restart()
			wantCause(t, f.report(3, false), channels.OverLimit)
			is(t, f.host, channels.Degraded, "only priority S")
			succeeds(t, f.report(4, true))
			if used(f.Modem, channels.Messages) != 3 || used(f.Modem, channels.Bytes) != 3*158 {
				t.Fatalf("%s: %+v", resource, f.Usage())
			}
			time.Sleep(14 * time.Hour) // past midnight in Japan
			is(t, f.host, channels.Up, "")
			succeeds(t, f.report(3, false))
		})
	}
}

func TestATroubledModemSaysWhyAndRecovers(t *testing.T) {
	inTheField(t, satellite.ModemOptions{}, func(t *testing.T, f *field) {
		recovers := func() {
			t.Helper()
			time.Sleep(2 * time.Minute)
			succeeds(t, f.report(1, false))
			is(t, f.host, channels.Up, "")
		}
		f.SetSignal(0)
		time.Sleep(70 * time.Second)
		is(t, f.host, channels.Degraded, "no signal")
		wantCause(t, f.report(1, false), channels.Unreachable)
		f.SetSignal(2)
		recovers()

		f.SetMute(true)
		time.Sleep(3 * time.Minute)
		is(t, f.host, channels.Down, "does not answer")
		for range 120 {
			f.Inject([]byte("\xfe\x80\x00\xf8"))
			time.Sleep(time.Second / 2)
		}
		is(t, f.host, channels.Down, "noise")
		f.SetMute(false)
		recovers()

		f.SetPlugged(false)
		is(t, f.host, channels.Down, "")
		f.SetPlugged(true)
		recovers()
	})
}

func TestAModemSmallerThanItsSettingRefusesForGood(t *testing.T) {
	inTheField(t, satellite.ModemOptions{MOSize: 1960}, func(t *testing.T, f *field) {
		wantCause(t, send(t.Context(), f.Modem, hq, frame("minato", "hq", 500, 1), false), channels.TooLarge)
		succeeds(t, f.report(1, false))
	})
}

func TestOnlyIridiumsOwnMailIsTakenForSBD(t *testing.T) {
	var mailHost, sbdHost channeltest.Host
	carrier := &idleCarrier{}
	c, shared := satellite.NewByMail(satellite.ByMailOptions{GroundOptions: ground, From: []string{service}}, carrier)
	mailHost.Open(t, shared)
	sbdHost.Open(t, c)
	report := media.Burst{IMEI: imei, Number: 7, Payload: []byte("断水")}
	for _, raw := range [][]byte{
		report.Mail(service), media.Burst{IMEI: imei}.Mail(service), []byte("From: " + service + "\r\nSubject: SBD Mobile Terminated Message Queued for Unit: " + imei + "\r\n\r\n"),
		report.Mail("someone@elsewhere.example"), []byte("From: " + service + "\r\nSubject: Not queued\r\n\r\n"),
	} {
		succeeds(t, carrier.host.Receive(t.Context(), channels.Inbound{Format: channels.Mail, Data: raw}))
	}
	if got := sbdHost.Received(); len(got) != 1 || got[0].Serial != imei+"/7" || len(mailHost.Received()) != 2 || sbdHost.State("minato") != channels.Up {
		t.Fatalf("%+v as SBD, and %d as mail", got, len(mailHost.Received()))
	}
}

type idleCarrier struct {
	channels.Channel
	host channels.Host
}

func (c *idleCarrier) Open(host channels.Host) error { c.host = host; return nil }
func (c *idleCarrier) Close() error                  { return nil }
