package email

import (
	"cmp"
	"context"
	"fmt"

	"github.com/emersion/go-imap/v2"

	"denrei/channels"
	"denrei/channels/internal/exam"
	"denrei/codecs/mail"
	"denrei/codecs/message"
)

// Examine implements channels.Examinable.
func (c *Channel) Examine(ctx context.Context, e channels.Examination) (findings []channels.Finding) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	trial := New(c.options)
	trial.host = e.Host
	if l := c.options.Listener; l != nil {
		findings = exam.Listener(ctx, e, l.Address)
	}
	if c.options.Relay == nil {
		findings = append(findings, channels.Finding{
			Side: channels.Sending, State: channels.Degraded, Why: message.Phrase{JA: "送信サーバーがなく、受付も転送もメールできません", EN: "with no relay, it mails neither receipts nor messages"},
			Fix: message.Phrase{JA: "この回線に relay を書きます", EN: "give this channel a relay"},
		})
	} else {
		findings = append(findings, trial.examineRelay(ctx, e.Addressee))
	}
	if m := c.options.Mailbox; m != nil {
		findings = append(findings, exam.Server(channels.Collecting, m.Address, newCollector(trial).examine(ctx), message.Phrase{JA: "にログインし、受信箱を開けました", EN: "logged in and opened the mailbox"}))
	}
	return findings
}

// examineRelay goes as far as naming an addressee, since many a relay greets anyone but relays for few. It never says DATA.
func (c *Channel) examineRelay(ctx context.Context, addressee string) channels.Finding {
	c.relay = &login{Server: *c.options.Relay, host: c.host}
	to := cmp.Or(addressee, c.options.Address)
	good := message.Phrasef("は %s 宛てを受け付けます（送信はしていません）", "it would take mail for %s; none was sent", to)
	client, err := c.connect(ctx)
	if err != nil {
		return exam.Server(channels.Sending, c.relay.Address, err, good)
	}
	defer func() { _ = client.Close() }()
	if err = client.Mail(mail.Quoted(c.options.Address), nil); err == nil {
		err = client.Rcpt(mail.Quoted(to), nil)
	}
	_ = client.Quit() // the outcome is known
	if err != nil {
		err = refusal(err, channels.Unreachable)
	}
	return exam.Server(channels.Sending, c.relay.Address, err, good)
}

// examine opens the folder read-only, which leaves even \Recent as it is (RFC 3501 §6.3.2).
func (c *collector) examine(ctx context.Context) error {
	raw, err := c.dial(ctx, c.mailbox.Server)
	if err != nil {
		return err
	}
	client, err := c.greet(watch(raw, c.options.Timeout), nil)
	if err != nil {
		return err
	}
	defer func() { _ = client.Close() }()
	if err := c.logIn(ctx, client); err != nil {
		return err
	}
	if _, err := client.Select(c.mailbox.Folder, &imap.SelectOptions{ReadOnly: true}).Wait(); err != nil {
		return &channels.Error{Cause: channels.Rejected, Err: fmt.Errorf("folder %s: %w", c.mailbox.Folder, err)}
	}
	return nil
}
