package radio_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest/media"
	"denrei/channels/radio"
)

const ax25Header = 16

func TestEveryFrameArrivesOnceAndIntactAtAnyLoss(t *testing.T) {
	for seed, loss := range []float64{0, 0.1, 0.3, 0.5} {
		o := vhf
		o.Loss, o.Seed = loss, uint64(seed)
		simulate(t, o, func(t *testing.T, air *media.Air) {
			minato, umibe := pair(t, air)
			var sends sync.WaitGroup
			for n, size := range []int{22, 47, 255, 256, 257, 488, 489, 3000} {
				for _, way := range [][2]*station{{minato, umibe}, {umibe, minato}} {
					sends.Go(func() {
						from, to := way[0], way[1]
						f, attempts := frame(from.options.Node, to.options.Node, size, 0), 1
						for ; from.send(to.options.Node, f, 1+n%4) != nil; attempts++ {
							time.Sleep(10 * time.Second)
						}
						// Only a new attempt repeats a frame, and the gateway drops that by its id.
						if got := to.copies(f); got < 1 || got > attempts {
							t.Errorf("at %v loss, %d bytes arrived %d times in %d attempts", loss, size, got, attempts)
						}
					})
				}
			}
			sends.Wait()
		})
	}
}

func TestAReportAndItsReceiptTakeOneTransmissionEach(t *testing.T) {
	simulate(t, vhf, func(t *testing.T, air *media.Air) {
		minato, umibe := pair(t, air)
		umibe.giveReceipts("minato")
		minato.insist("umibe", frame("minato", "umibe", 47, 0), 2)
		time.Sleep(time.Minute)
		var sizes []int
		for _, p := range air.Log() {
			sizes = append(sizes, len(p.Data)-ax25Header)
		}
		if !slices.Equal(sizes, []int{48, 32}) || len(minato.Received()) != 1 {
			t.Fatalf("on the air: %v; receipts: %d", sizes, len(minato.Received()))
		}
	})
}

func TestALostReceiptComesWithTheNextPoll(t *testing.T) {
	simulate(t, vhf, func(t *testing.T, air *media.Air) {
		minato, umibe := pair(t, air)
		umibe.giveReceipts("minato")
		minato.Refuse(func(channels.Inbound) error { return errors.New("the disk is full") })
		time.AfterFunc(10*time.Second, func() { minato.Refuse(nil) })
		report := frame("minato", "umibe", 47, 0)
		if err := minato.send("umibe", report, 2); err != nil || len(minato.Received()) != 1 || umibe.copies(report) != 1 {
			t.Fatalf("%v; %d receipts; %d copies", err, len(minato.Received()), umibe.copies(report))
		}
		// The gateway sends a frame again only if it must, so that one is handed on.
		if minato.insist("umibe", report, 2); umibe.copies(report) != 2 {
			t.Fatal("a new attempt was swallowed")
		}
	})
}

func TestATransferResumesAfterBothEndsRestart(t *testing.T) {
	simulate(t, vhf, func(t *testing.T, air *media.Air) {
		minato, umibe := pair(t, air)
		large := frame("minato", "umibe", 10_000, 0)
		halfway, cancel := context.WithTimeout(t.Context(), 50*time.Second)
		defer cancel()
		wantCause(t, minato.sendUntil(halfway, channels.Outbound{Peer: "umibe", Frame: large}), channels.Interrupted)
		time.Sleep(10 * time.Second)
		minato.restart()
		umibe.restart()
		if err := minato.sendUntil(t.Context(), channels.Outbound{Peer: "umibe", Frame: large, Resume: true}); err != nil || umibe.copies(large) != 1 {
			t.Fatal(err)
		}
		if sent := bytesFrom(air, minato); sent > 11_500 {
			t.Fatalf("%d bytes were sent for 10,000", sent)
		}
	})
}

func TestASilentPeerHoldsUpNoOtherAndCostsLittle(t *testing.T) {
	simulate(t, vhf, func(t *testing.T, air *media.Air) {
		minato, _ := pair(t, air)
		failed := make(chan error, 1)
		go func() { failed <- minato.send("nobody", frame("minato", "nobody", 50_000, 0), 2) }()
		time.Sleep(time.Second)
		if err := minato.send("umibe", frame("minato", "umibe", 2000, 0), 2); err != nil || len(failed) > 0 {
			t.Fatalf("%v, after the other had ended: %v", err, len(failed) > 0)
		}
		if wantCause(t, <-failed, channels.Unanswered); bytesFrom(air, minato) > 6000 {
			t.Fatalf("%d bytes were sent", bytesFrom(air, minato))
		}
	})
}

func TestHealthIsEvidence(t *testing.T) {
	simulate(t, vhf, func(t *testing.T, air *media.Air) {
		minato, _ := pair(t, air)
		report := frame("minato", "umibe", 47, 0)
		minato.is(channels.Unknown, "nothing shows")

		minato.SetMute(true)
		wantCause(t, minato.send("umibe", report, 2), channels.Unanswered)
		minato.is(channels.Degraded, "hear nothing")
		minato.SetMute(false)
		minato.insist("umibe", report, 2)
		minato.is(channels.Up, "we hear")

		minato.Inject(frame("noise", "noise", 5000, 0))
		minato.is(channels.Degraded, "noise")
		minato.insist("umibe", report, 2)
		minato.is(channels.Up, "we hear")

		time.Sleep(time.Minute)
		minato.SetPlugged(false)
		minato.is(channels.Down, "")
		wantCause(t, minato.send("umibe", report, 2), channels.Unreachable)
		minato.SetPlugged(true)
		time.Sleep(20 * time.Second)
		minato.is(channels.Unknown, "")
		minato.insist("umibe", report, 2)
		time.Sleep(61 * time.Minute)
		minato.is(channels.Unknown, "")
	})
}

var loRa = media.AirOptions{Bitrate: 1758, Slot: 5 * time.Millisecond}

func TestTheHourlyLimitHoldsEvenForPrioritySAndAcrossARestart(t *testing.T) {
	simulate(t, loRa, func(t *testing.T, air *media.Air) {
		umibe := open(t, air.E220(true), radio.Options{Node: "umibe", Framing: radio.Raw{Header: []byte{0xff, 0xff, 0}}, Duty: radio.ARIB()})
		minato := open(t, air.E220(false), radio.Options{Node: "minato", Framing: radio.Raw{}, Duty: radio.ARIB()})
		large := frame("minato", "umibe", 100_000, 0)
		wantCause(t, minato.send("umibe", large, 5), channels.OverLimit)
		minato.is(channels.Degraded, "360 s an hour")
		minato.restart()
		wantCause(t, minato.send("umibe", large, 5), channels.OverLimit)
		if err := minato.send("umibe", frame("minato", "umibe", 2000, 1), 1); err != nil {
			t.Fatalf("nothing was kept for priority S: %v", err)
		}
		wantCause(t, minato.send("umibe", frame("minato", "umibe", 50_000, 2), 1), channels.OverLimit)
		if usage := minato.Usage()[0]; usage.Resource != channels.Airtime || usage.Limit != 360 || usage.Used < 355 || usage.Used > 360 {
			t.Fatalf("%+v", usage)
		}
		if minato.insist("umibe", large, 5); umibe.copies(large) != 1 {
			t.Fatal("it did not finish in later hours")
		}

		sent := slices.DeleteFunc(air.Log(), func(p media.Packet) bool { return p.From != minato.Radio })
		for i, first := range sent {
			var hour time.Duration
			for _, p := range sent[i:] {
				if p.Start.Sub(first.Start) < time.Hour {
					hour += p.End.Sub(p.Start)
				}
			}
			if hour > 360*time.Second || len(first.Data) > 200 || i > 0 && first.Start.Sub(sent[i-1].End) < 50*time.Millisecond {
				t.Fatalf("packet %d: %d bytes, %v in the hour after it, or no pause before it", i, len(first.Data), hour)
			}
		}
	})
}

func TestNoPacketOutlastsTheLongestTransmission(t *testing.T) {
	const sf12 = 293
	simulate(t, media.AirOptions{Bitrate: sf12, Slot: loRa.Slot}, func(t *testing.T, air *media.Air) {
		open(t, air.E220(false), radio.Options{Node: "umibe", Framing: radio.Raw{}, Bitrate: sf12, Duty: radio.ARIB()})
		minato := open(t, air.E220(false), radio.Options{Node: "minato", Framing: radio.Raw{}, Bitrate: sf12, Duty: radio.ARIB()})
		if err := minato.send("umibe", frame("minato", "umibe", 1000, 0), 2); err != nil {
			t.Fatal(err)
		}
		if slices.ContainsFunc(air.Log(), func(p media.Packet) bool { return p.End.Sub(p.Start) > 4*time.Second }) {
			t.Fatal("a packet took over 4 s")
		}
	})
	if _, err := radio.New(radio.Options{Framing: radio.Raw{}, Bitrate: sf12, Duty: radio.Duty{Longest: 400 * time.Millisecond}}); err == nil {
		t.Fatal("a limit that no packet fits was accepted")
	}
}

func TestES920(t *testing.T) {
	simulate(t, loRa, func(t *testing.T, air *media.Air) {
		umibe := open(t, air.ES920(false, ""), radio.Options{Node: "umibe", Framing: radio.ES920{}, Duty: radio.ARIB()})
		minato := open(t, air.ES920(false, ""), radio.Options{Node: "minato", Framing: radio.ES920{}, Duty: radio.ARIB()})
		umibe.giveReceipts("minato")
		report := frame("minato", "umibe", 47, 0)
		if minato.insist("umibe", report, 2); len(air.Log()) != 2 {
			t.Fatalf("form 1 and its receipt took %d packets", len(air.Log()))
		}

		umibe.Inject([]byte{40, 1, 2}) // a packet that lost its end
		time.Sleep(2 * time.Second)
		if before := len(air.Log()); minato.send("umibe", report, 2) != nil || len(air.Log()) != before+2 {
			t.Fatal("a cut packet spoilt the next")
		}

		minato.SetMute(true)
		wantCause(t, minato.send("umibe", report, 2), channels.Unreachable)
		minato.is(channels.Degraded, "does not answer")
		minato.Inject([]byte("Select Mode [1.terminal or 2.processor]\r\n"))
		minato.is(channels.Degraded, "configuration mode")
		for range 3 {
			time.AfterFunc(time.Second, func() { minato.Inject([]byte("\x06NG 102")) })
			brief, cancel := context.WithTimeout(t.Context(), 2*time.Second)
			wantCause(t, minato.sendUntil(brief, channels.Outbound{Peer: "umibe", Frame: report}), channels.Interrupted)
			cancel()
		}
		minato.is(channels.Degraded, "NG 102")
		minato.SetMute(false)
		minato.insist("umibe", report, 2)
		minato.is(channels.Up, "")
	})
}

func TestAnAmateurLinkNamesItsStationAndRefusesCiphertext(t *testing.T) {
	simulate(t, loRa, func(t *testing.T, air *media.Air) {
		umibe := open(t, air.E220(false), radio.Options{Node: "umibe", Framing: radio.Raw{}, Amateur: true, CallSign: "N0UMI"})
		minato := open(t, air.E220(false), radio.Options{Node: "minato", Framing: radio.Raw{}, Amateur: true, CallSign: "N0MIN-1"})
		f := frame("minato", "umibe", 9000, 0)
		wantCause(t, minato.send("umibe", f, 2), channels.Rejected)
		f[0] |= 0x04
		minato.insist("umibe", f, 2)
		umibe.is(channels.Up, "")
		for _, p := range air.Log() {
			if len(p.Data) > 200 || !bytes.HasPrefix(p.Data, []byte("DE N0")) {
				t.Fatalf("on the air: %q", p.Data)
			}
		}
	})
	for _, o := range []radio.Options{{Framing: radio.KISS{}, Amateur: true}, {Framing: radio.ES920{}, Amateur: true, CallSign: "N0MIN"}} {
		if _, err := radio.New(o); err == nil {
			t.Errorf("accepted: %+v", o)
		}
	}
}

func TestAHalfWrittenFrameDoesNotWedgeTheTNC(t *testing.T) {
	simulate(t, vhf, func(t *testing.T, air *media.Air) {
		open(t, air.TNC(), radio.Options{Node: "umibe"})
		tnc := air.TNC()
		must(must(tnc.Open(t.Context())).Write([]byte("\xc0\x00half")))
		synctest.Wait()
		minato := open(t, tnc, radio.Options{Node: "minato"})
		if minato.insist("umibe", frame("minato", "umibe", 47, 0), 2); bytesFrom(air, minato) != ax25Header+48 {
			t.Fatalf("%d bytes were sent", bytesFrom(air, minato))
		}
	})
}
