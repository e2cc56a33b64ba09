// Package fax sends sheets through a mail-to-fax gateway. Faxes come in as
// mail, on any mail channel, and need no channel of their own.
package fax

import (
	"context"
	"slices"
	"strings"
	"sync"

	"denrei/channels"
	"denrei/channels/internal/carry"
	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
)

// Options sets up a channel.
type Options struct {
	Node string // the gateway's directory id
	// To is the address of a number, which stands in it as {number} (0888…),
	// {international} (+81888…) or {digits} (81888…).
	To       string
	Printing channels.Printing
}

// Channel implements channels.Channel and channels.Printer.
type Channel struct {
	options Options
	carrier channels.Channel

	mu      sync.Mutex
	host    channels.Host
	sending channels.Evidence
}

// New returns a channel that is not open yet. The gateway must use shared in the carrier's place.
func New(o Options, carrier channels.Channel) (c *Channel, shared channels.Channel, err error) {
	c = &Channel{options: o, carrier: carrier}
	if _, valid := mail.Canonical(c.address("0000000001")); !valid || c.address("0000000001") == c.address("0000000002") || strings.ContainsAny(c.address("0"), "{}") {
		return nil, nil, message.Phrase{
			JA: "to は {number}@fax.example のように、{number}・{international}・{digits} のどれかを含むメールアドレスです",
			EN: "to is a mail address that holds {number}, {international} or {digits}, such as {number}@fax.example",
		}
	}
	return c, carry.Share(carrier, carry.Passenger{Sending: c.follow}), nil
}

func (c *Channel) address(number string) string {
	digits, foreign := strings.CutPrefix(number, "+")
	if foreign {
		number = "010" + digits
	} else {
		digits = "81" + strings.TrimPrefix(number, "0")
	}
	return strings.NewReplacer("{number}", number, "{international}", "+"+digits, "{digits}", digits).Replace(c.options.To)
}

// follow shares the carrier's trouble, but not its health: a working relay says nothing of the telephone line.
func (c *Channel) follow(e channels.Evidence) {
	if e.State != channels.Down && e.State != channels.Degraded {
		e = channels.Evidence{Side: channels.Sending, State: channels.Unknown, Why: message.Phrase{JA: "送信結果の通知がまだありません", EN: "no delivery notice has come yet"}}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if changed := e != c.sending; changed && c.host != nil {
		c.host.Report(e)
	}
	c.sending = e
}

// Open implements channels.Channel.
func (c *Channel) Open(host channels.Host) error {
	c.mu.Lock()
	last := c.sending
	c.host, c.sending = host, channels.Evidence{}
	c.mu.Unlock()
	c.follow(last)
	return nil
}

// Close implements channels.Channel.
func (c *Channel) Close() error { return c.Open(nil) }

// Addresses implements channels.Channel. It gives a body's first number only: each page is paid for.
func (c *Channel) Addresses(peer channels.Peer) []channels.Address {
	dialable := func(written string) bool { return strings.IndexAny(faxmail.Number(written), "0+") == 0 }
	if i := slices.IndexFunc(peer.Fax, dialable); i >= 0 && peer.ID != c.options.Node {
		return []channels.Address{{To: faxmail.Number(peer.Fax[i])}}
	}
	return nil
}

// Printing implements channels.Printer.
func (c *Channel) Printing() channels.Printing { return c.options.Printing }

// Send implements channels.Channel. Only the attachments go: a gateway would
// print any text as a further page, and its notices quote the subject.
func (c *Channel) Send(ctx context.Context, out channels.Outbound) error {
	number := faxmail.Number(out.To)
	if number == "" || len(out.Letter.Attachments) == 0 {
		return channels.Failure(channels.Rejected, "FAX 番号か用紙がありません", "it has no fax number or no sheet")
	}
	out.To, out.Frame = c.address(number), nil
	out.Letter = channels.Letter{Subject: "Denrei " + out.Reference, Attachments: out.Letter.Attachments}
	return c.carrier.Send(ctx, out)
}
