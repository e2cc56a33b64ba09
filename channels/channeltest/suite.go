// Package channeltest is the one conformance suite that every channel must
// pass, with the helpers that a channel's own tests need.
package channeltest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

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
			tr := &trial{T: t, rig: build(t)}
			tr.openReceiver()
			tr.sender = tr.rig.Sender()
			tr.near.Open(t, tr.sender)
			addresses := tr.sender.Addresses(tr.rig.Peer)
			if len(addresses) == 0 || !addresses[0].Framed {
				t.Fatalf("no framed address for a gateway: %v", addresses)
			}
			tr.to = addresses[0].To
			tr.awaitSender(channels.Up)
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
		return t.far.State(string(channels.Listening)) != "" || t.far.State(string(channels.Collecting)) == channels.Up || t.far.State(string(channels.Sending)) == channels.Up
	})
}

func (t *trial) awaitSender(state channels.State) {
	t.Helper()
	Eventually(t, "the sender is "+string(state), func() bool { return t.near.State(string(channels.Sending)) == state })
}

// send returns nil or the channel's error, which must be a *channels.Error.
func (t *trial) send(ctx context.Context, frame []byte) *channels.Error {
	err := t.sender.Send(ctx, channels.Outbound{To: t.to, Frame: frame, Reference: "0000-0000-0000", Attempt: 1})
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
	for _, frame := range [][]byte{{0}, everyByte, []byte("\r\n.\r\n①髙﨑〜ｱｲｳ𠮷"), bytes.Repeat(everyByte, 8<<10)} {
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
		t.awaitSender(channels.Up)
		t.mustSend(frame)
	}
	t.await(frame)
}

// The receiver's disk is full, and it is restarted before there is room again.
func (t *trial) storeThenConfirm() {
	t.far.Refuse(func(channels.Inbound) error { return errors.New("the disk is full") })
	frame := []byte("refused at first")
	failure := t.send(t.Context(), frame)
	Eventually(t, "the receiver is offered the frame", func() bool {
		t.far.mu.Lock()
		defer t.far.mu.Unlock()
		return t.far.refused > 0
	})
	t.closeReceiver()
	t.far.Refuse(nil)
	t.openReceiver()
	t.arrivesOrFails(failure, frame)
}

func (t *trial) receiverAway() {
	t.closeReceiver()
	frame := []byte("sent while it was away")
	failure := t.send(t.Context(), frame)
	if len(t.far.Received()) > 0 {
		t.Fatal("a closed channel called its host")
	}
	t.openReceiver()
	t.arrivesOrFails(failure, frame)
}

func (t *trial) cutAndMend() {
	t.rig.Cut()
	t.awaitSender(channels.Down)
	if failure := t.send(t.Context(), []byte("into the cut")); failure == nil || failure.Cause != channels.Unreachable {
		t.Fatalf("a send into a cut: %v", failure)
	}
	t.rig.Mend()
	t.awaitSender(channels.Up)
	t.mustSend([]byte("after"))
	t.await([]byte("after"))
}

func (t *trial) cancelled() {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if failure := t.send(ctx, []byte("too late")); failure == nil || failure.Cause.ForGood() {
		t.Fatalf("a cancelled send: %v", failure)
	}
	if state := t.near.State(string(channels.Sending)); state != channels.Up {
		t.Fatalf("our own cancelling made the channel %s", state)
	}
}
