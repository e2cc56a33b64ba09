package satellite

import (
	"context"
	"errors"
	"slices"
	"sync"

	"denrei/channels"
	"denrei/channels/internal/carry"
	"denrei/channels/link"
	"denrei/codecs/mail"
	"denrei/codecs/message"
	"denrei/codecs/sbd"
)

// ByMailOptions sets up SBD by mail.
type ByMailOptions struct {
	GroundOptions
	// To takes messages for units. From lists the canonical addresses that units' messages come from.
	To   string
	From []string
}

// ByMail is SBD carried by one of the gateway's mail channels. It implements
// channels.Channel and channels.Narrow.
type ByMail struct {
	ground
	options ByMailOptions
	carrier channels.Channel

	mu   sync.RWMutex
	open bool
	// sending is the carrier's latest word on its relay.
	sending channels.Evidence
}

// NewByMail returns a channel that is not open yet. The gateway must use shared
// in the carrier's place: it is the same channel, less the mail from Iridium.
func NewByMail(o ByMailOptions, carrier channels.Channel) (c *ByMail, shared channels.Channel) {
	c = &ByMail{options: o, carrier: carrier}
	c.prepare(o.GroundOptions, c.queueMessage)
	return c, carry.Share(carrier, carry.Passenger{Claim: c.claim, Sending: c.follow})
}

// Open implements channels.Channel.
func (c *ByMail) Open(host channels.Host) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.host = host
	if err := c.monitor.Start(host, c.link.Run); err != nil {
		return err
	}
	c.open = true
	c.mirror()
	return nil
}

// Close implements channels.Channel.
func (c *ByMail) Close() error {
	c.mu.Lock()
	c.open = false
	c.mu.Unlock()
	return c.ground.Close()
}

// mirror shares the carrier's trouble, but not its health: a working relay says nothing of Iridium.
func (c *ByMail) mirror() {
	switch state := c.sending.State; {
	case !c.open:
	case state == channels.Down || state == channels.Degraded:
		c.monitor.Suffer(link.Device, state, c.sending.Why)
	default:
		c.monitor.Recover(link.Device)
	}
}

func (c *ByMail) queueMessage(ctx context.Context, imei string, payload []byte) error {
	reference := string(mail.NewReference())
	return c.carrier.Send(ctx, channels.Outbound{To: c.options.To, Reference: reference, Attempt: 1, Letter: channels.Letter{
		Subject: imei, Attachments: []message.Attachment{{Name: reference + ".sbd", Type: "application/octet-stream", Size: len(payload), Data: payload}},
	}})
}

// claim takes a mail if it is Iridium's. Any other, a refusal of ours included, is left for a person.
func (c *ByMail) claim(ctx context.Context, in channels.Inbound) (claimed bool, err error) {
	const largest = 256 << 10
	if in.Format != channels.Mail || in.Truncated || len(in.Data) > largest {
		return false, nil
	}
	m := mail.Read(in.Data)
	o, fromUnit := sbd.InMail(m)
	if !slices.Contains(c.options.From, m.From) || !fromUnit && !sbd.IsQueuedNotice(m) {
		return false, nil
	}
	c.mu.RLock()
	defer c.mu.RUnlock()
	switch {
	case !c.open:
		return true, errors.New("satellite: the channel is not open")
	case fromUnit:
		return true, c.arrive(ctx, o)
	}
	c.monitor.Proven(message.Phrase{JA: "Iridium から受付の通知が届いています", EN: "Iridium confirms that it queues our mail"})
	return true, nil
}

func (c *ByMail) follow(sending channels.Evidence) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sending = sending
	c.mirror()
}
