package channeltest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"denrei/channels"
)

// TypedRig is a gateway's end of a medium at whose other end a person types and reads.
type TypedRig struct {
	Channel channels.Channel
	// Peer is the person's body. Type sends a report as from Address, and Screen is all that they have been shown.
	Peer    channels.Peer
	Address string
	Type    func(report string)
	Screen  func() string
	// Cut takes away what the gateway sends through, and Mend brings it back.
	Cut, Mend func()
}

// RunTyped holds such a medium to the same promises as Run. Each case gets a rig of its own.
func RunTyped(t *testing.T, build func(*testing.T) TypedRig) {
	t.Helper()
	for name, test := range map[string]func(*typedTrial){
		"words arrive intact both ways":          (*typedTrial).intact,
		"sends may be concurrent":                (*typedTrial).concurrent,
		"nothing is confirmed before it is kept": (*typedTrial).storeThenConfirm,
		"a cut shows as down and mends unaided":  (*typedTrial).cutAndMend,
		"a send ends when its context does":      (*typedTrial).cancelled,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tr := &typedTrial{T: t, TypedRig: build(t)}
			tr.host.Open(t, tr.Channel)
			addresses := tr.Channel.Addresses(tr.Peer)
			if len(addresses) != 1 || addresses[0].Framed {
				t.Fatalf("no address for a person: %v", addresses)
			}
			tr.to = addresses[0].To
			test(tr)
		})
	}
}

type typedTrial struct {
	*testing.T
	TypedRig
	host Host
	to   string
}

func (t *typedTrial) send(ctx context.Context, text string) error {
	return t.Channel.Send(ctx, channels.Outbound{To: t.to, Peer: t.Peer.ID, Letter: channels.Letter{Text: text}})
}

func (t *typedTrial) shows(text string) {
	if err := t.send(t.Context(), text); err != nil {
		t.Errorf("Send: %v", err)
		return
	}
	Eventually(t, "the letter is shown", func() bool { return strings.Contains(t.Screen(), text) })
}

func (t *typedTrial) stored(report string) bool {
	return slices.ContainsFunc(t.host.Received(), func(in channels.Inbound) bool {
		return in.Format == channels.Text && in.Address == t.Address && string(in.Data) == report && !in.Truncated
	})
}

func (t *typedTrial) intact() {
	const words = "①髙﨑〜ｱｲｳ𠮷 +++"
	t.Type(words + "\n電気: 無")
	Eventually(t, "the report is stored", func() bool { return t.stored(words + "\n電気: 無") })
	t.shows(words)
}

func (t *typedTrial) concurrent() {
	var sends sync.WaitGroup
	for i := range 4 {
		sends.Go(func() { t.shows(fmt.Sprintf("連絡その%d。", i)) })
	}
	sends.Wait()
}

// Either the medium offers it again, or the person is told to.
func (t *typedTrial) storeThenConfirm() {
	t.host.Refuse(func(channels.Inbound) error { return errors.New("the disk is full") })
	t.Type("断水")
	Eventually(t, "the report is offered", t.host.hasRefused)
	t.host.Refuse(nil)
	Eventually(t, "it comes again, or its writer knows", func() bool { return t.stored("断水") || strings.Contains(t.Screen(), "NOT stored") })
}

func (t *typedTrial) cutAndMend() {
	t.Cut()
	Eventually(t, "sends fail and it is down", func() bool {
		return t.send(t.Context(), "into the cut") != nil && t.host.State(string(channels.Sending)) == channels.Down
	})
	t.Mend()
	Eventually(t, "it is not down", func() bool { return t.host.State(string(channels.Sending)) != channels.Down })
	t.shows("after")
}

func (t *typedTrial) cancelled() {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if failure, typed := errors.AsType[*channels.Error](t.send(ctx, "too late")); !typed || failure.Cause.ForGood() {
		t.Fatalf("a cancelled send: %v", failure)
	}
	if t.host.State(string(channels.Sending)) == channels.Down {
		t.Fatal("our own cancelling made the channel down")
	}
}
