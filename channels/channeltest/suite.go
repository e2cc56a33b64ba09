// Package channeltest is the one conformance suite that every channel must
// pass, with the helpers that a channel's own tests need.
package channeltest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"denrei/channels"
)

// Rig is two gateways' ends of one medium.
type Rig struct {
	// Sender and Receiver make the ends. Each may be called again after a Close.
	Sender, Receiver func() channels.Channel
	// Peer is the receiver, as the sender's directory lists it.
	Peer channels.Peer
	// Cut takes away what the sender sends through, and Mend brings it back.
	Cut, Mend func()
	// Largest is the size of the largest frame worth the time; 2 MiB by default.
	Largest int
	// Quiet is true for a medium that gives no evidence until something is sent.
	Quiet bool
	// QuietReceiver says the same of the receiver alone.
	QuietReceiver bool
}

// Run runs the suite. Each case gets a rig of its own.
func Run(t *testing.T, build func(*testing.T) Rig) {
	t.Helper()
	for name, test := range map[string]func(*trial){
		"frames arrive intact":                    (*trial).intact,
		"sends may be concurrent":                 (*trial).concurrent,
		"nothing is confirmed before it is kept":  (*trial).storeThenConfirm,
		"a cut shows as down and mends unaided":   (*trial).cutAndMend,
		"a send ends when its context does":       (*trial).cancelled,
		"what was taken reaches a later receiver": (*trial).receiverAway,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tr := &trial{T: t, rig: build(t)}
			tr.openReceiver()
			tr.sender = tr.rig.Sender()
			tr.near.Open(t, tr.sender)
			addresses := tr.sender.Addresses(tr.rig.Peer)
			if len(addresses) == 0 || !addresses[0].Framed {
				t.Fatalf("no framed address for a gateway: %v", addresses)
			}
			tr.to = addresses[0].To
			tr.awaitSender()
			test(tr)
		})
	}
}

type trial struct {
	*testing.T
	rig           Rig
	sender        channels.Channel
	near, far     Host
	to            string
	closeReceiver func()
}

func (t *trial) openReceiver() {
	t.closeReceiver = t.far.Open(t, t.rig.Receiver())
	Eventually(t, "the receiver is ready", func() bool {
		return t.far.State(string(channels.Listening)) != "" || t.far.State(string(channels.Collecting)) == channels.Up || t.usable(&t.far)
	})
}

func (t *trial) usable(h *Host) bool {
	state := h.State(string(channels.Sending))
	return state == channels.Up || state != "" && state != channels.Down && (t.rig.Quiet || t.rig.QuietReceiver && h == &t.far)
}

func (t *trial) awaitSender() {
	t.Helper()
	Eventually(t, "the sender is usable", func() bool { return t.usable(&t.near) })
}

// send returns nil or the channel's error, which must be a *channels.Error.
func (t *trial) send(ctx context.Context, frame []byte) *channels.Error {
	err := t.sender.Send(ctx, channels.Outbound{To: t.to, Peer: t.rig.Peer.ID, Frame: frame, Reference: "0000-0000-0000", Attempt: 1})
	failure, typed := errors.AsType[*channels.Error](err)
	if err != nil && (!typed || failure.Phrase().JA == "") {
		t.Errorf("Send failed without a cause: %v", err)
	}
	return failure
}

func (t *trial) mustSend(frame []byte) {
	if failure := t.send(t.Context(), frame); failure != nil {
		t.Errorf("Send: %v", failure)
	}
}

func (t *trial) await(frame []byte) {
	t.Helper()
	Eventually(t, "the frame arrives", func() bool {
		return slices.ContainsFunc(t.far.Received(), func(in channels.Inbound) bool { return in.Format == channels.Frame && bytes.Equal(in.Data, frame) })
	})
}

func (t *trial) intact() {
	everyByte := make([]byte, 256)
	for i := range everyByte {
		everyByte[i] = byte(i)
	}
	for _, frame := range [][]byte{{0}, everyByte, []byte("\r\n.\r\n①髙﨑〜ｱｲｳ𠮷"), []byte("\r\nNO CARRIER\r\n+++\r\nOK\r\nSBDRING\r\n"), bytes.Repeat(everyByte, cmp.Or(t.rig.Largest, 2<<20)/256)} {
		t.mustSend(frame)
		t.await(frame)
	}
}

func (t *trial) concurrent() {
	const senders = 12
	var sends sync.WaitGroup
	for i := range senders {
		sends.Go(func() { t.mustSend(fmt.Append(nil, i)) })
	}
	sends.Wait()
	for i := range senders {
		t.await(fmt.Append(nil, i))
	}
}

// arrivesOrFails checks the promise behind all else: a frame that the medium
// took is not lost, and one that it did not take may be sent again.
func (t *trial) arrivesOrFails(failure *channels.Error, frame []byte) {
	if failure != nil {
		if failure.Cause.ForGood() {
			t.Fatalf("a passing trouble was reported as final: %v", failure)
		}
		Eventually(t, "it can be sent again", func() bool { return t.usable(&t.near) && t.send(t.Context(), frame) == nil })
	}
	t.await(frame)
}

// begin starts a send, which on a narrow link lasts until the receiver is back.
func (t *trial) begin(frame []byte) <-chan *channels.Error {
	ended := make(chan *channels.Error, 1)
	go func() { ended <- t.send(t.Context(), frame) }()
	return ended
}

// The receiver's disk is full, and it is restarted before there is room again.
func (t *trial) storeThenConfirm() {
	t.far.Refuse(func(channels.Inbound) error { return errors.New("the disk is full") })
	frame := []byte("refused at first")
	ended := t.begin(frame)
	Eventually(t, "the receiver is offered the frame", t.far.hasRefused)
	t.closeReceiver()
	t.far.Refuse(nil)
	t.openReceiver()
	t.arrivesOrFails(<-ended, frame)
}

func (t *trial) receiverAway() {
	t.closeReceiver()
	frame := []byte("sent while it was away")
	ended := t.begin(frame)
	for moment := time.Now().Add(time.Second); len(ended) == 0 && time.Now().Before(moment); {
		time.Sleep(10 * time.Millisecond)
	}
	if len(t.far.Received()) > 0 {
		t.Fatal("a closed channel called its host")
	}
	t.openReceiver()
	t.arrivesOrFails(<-ended, frame)
}

func (t *trial) cutAndMend() {
	t.rig.Cut()
	Eventually(t, "the sender is down", func() bool {
		if t.rig.Quiet {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			_ = t.send(ctx, []byte("to find the cut"))
		}
		return t.near.State(string(channels.Sending)) == channels.Down
	})
	if failure := t.send(t.Context(), []byte("into the cut")); failure == nil || failure.Cause != channels.Unreachable {
		t.Fatalf("a send into a cut: %v", failure)
	}
	t.rig.Mend()
	t.awaitSender()
	t.mustSend([]byte("after"))
	t.await([]byte("after"))
}

func (t *trial) cancelled() {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if failure := t.send(ctx, []byte("too late")); failure == nil || failure.Cause.ForGood() {
		t.Fatalf("a cancelled send: %v", failure)
	}
	if state := t.near.State(string(channels.Sending)); !t.usable(&t.near) {
		t.Fatalf("our own cancelling made the channel %s", state)
	}
}
