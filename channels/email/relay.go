package email

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/emersion/go-smtp"

	"denrei/channels"
	"denrei/channels/internal/retry"
	"denrei/codecs/mail"
	"denrei/codecs/message"
)

// Send implements channels.Channel.
func (c *Channel) Send(ctx context.Context, out channels.Outbound) error {
	to, valid := mail.Canonical(out.To)
	if !valid || c.relay == nil {
		return &channels.Error{Cause: channels.Rejected, Err: errors.New("no relay, or not a mail address")}
	}
	outgoing := mail.Outgoing{
		From: c.options.Address, To: to, Date: time.Now(), Reference: mail.Reference(out.Reference), Attempt: out.Attempt, Urgent: out.Urgent,
		InReplyTo: out.Letter.InReplyTo, Subject: out.Letter.Subject, Text: out.Letter.Text, Attachments: out.Letter.Attachments, Frame: out.Frame,
		ISO2022JP: slices.Contains(c.options.ISO2022JP, to) || slices.Contains(c.options.ISO2022JP, "@"+mail.Domain(to)),
	}
	var size counter
	if err := outgoing.Stream(&size); err != nil {
		return &channels.Error{Cause: channels.Rejected, Err: err}
	}
	conn, err := c.beginMail(ctx, int64(size))
	if err != nil {
		return err
	}
	unwatch := context.AfterFunc(ctx, conn.hangUp)
	if err = submit(conn.Client, outgoing); unwatch() && err == nil {
		c.pool.put(conn)
	} else {
		conn.quit()
	}
	return err
}

type counter int64

func (c *counter) Write(p []byte) (int, error) {
	*c += counter(len(p))
	return len(p), nil
}

// beginMail returns a connection on which the relay has accepted us as the sender.
func (c *Channel) beginMail(ctx context.Context, size int64) (*relayConn, error) {
	announce := func(conn *relayConn) error {
		defer context.AfterFunc(ctx, conn.hangUp)()
		return conn.Mail(mail.Quoted(c.options.Address), &smtp.MailOptions{Size: size})
	}
	if conn := c.pool.take(); conn != nil {
		began := time.Now()
		err := announce(conn)
		if err == nil {
			c.relayAnswers()
			return conn, nil
		}
		// The relay may have ended a connection that lay idle, and nothing has been sent on it.
		// Silence is another matter: a new connection would make the next channel wait twice as long.
		if conn.close(); time.Since(began) >= c.options.Timeout {
			return nil, c.relayFails(ctx, err)
		}
	}
	conn, err := c.reachRelay(ctx)
	if err != nil {
		return nil, err
	}
	if err := announce(conn); err != nil {
		conn.quit()
		failure := refusal(err, channels.Unreachable)
		if failure.Cause == channels.Rejected { // it is about us, not the addressee, and can be mended
			failure.Cause = channels.Denied
		}
		return nil, failure
	}
	return conn, nil
}

// reachRelay connects and logs in. Whether it got that far is evidence
// of the channel's health; what happens after concerns one mail.
func (c *Channel) reachRelay(ctx context.Context) (*relayConn, error) {
	life, hangUp := context.WithCancel(context.WithoutCancel(ctx))
	defer context.AfterFunc(ctx, hangUp)()
	client, err := c.connect(life)
	if err != nil {
		hangUp()
		return nil, c.relayFails(ctx, cmp.Or(ctx.Err(), err))
	}
	c.relayAnswers()
	return &relayConn{Client: client, hangUp: hangUp}, nil
}

func (c *Channel) relayAnswers() {
	c.setRelayState(channels.Up, message.Phrase{JA: "送信サーバーが応答しています", EN: "the relay answers"})
}

func (c *Channel) relayFails(ctx context.Context, err error) *channels.Error {
	failure := channels.Classify(err)
	if !errors.Is(ctx.Err(), context.Canceled) {
		c.setRelayState(channels.Down, failure.Phrase())
	}
	return failure
}

func (c *Channel) setRelayState(state channels.State, why message.Phrase) {
	c.relayDown.Store(state == channels.Down)
	c.host.Report(channels.Evidence{Side: channels.Sending, State: state, Why: why})
	if state == channels.Down {
		select {
		case c.relayFell <- struct{}{}:
		default:
		}
	}
}

func (c *Channel) connect(ctx context.Context) (*smtp.Client, error) {
	raw, err := c.dial(ctx, c.relay.Server)
	if err != nil {
		return nil, err
	}
	var conn net.Conn = watch(raw, c.options.Timeout)
	var client *smtp.Client
	switch c.relay.Security {
	case StartTLS:
		if client, err = smtp.NewClientStartTLS(conn, c.relay.tlsConfig()); err != nil {
			if strings.Contains(err.Error(), "STARTTLS") { // go-smtp has no type for this refusal
				err = &channels.Error{Cause: channels.Insecure, Err: err}
			}
			return nil, err
		}
	case ImplicitTLS:
		client = smtp.NewClient(tls.Client(conn, c.relay.tlsConfig()))
	case Plain:
		client = smtp.NewClient(conn)
	}
	if err = client.Hello(mail.Domain(c.options.Address)); err == nil && c.relay.Username != "" {
		err = c.authenticate(ctx, client)
	}
	if err != nil {
		_ = client.Close()
		return nil, err
	}
	return client, nil
}

func (c *Channel) authenticate(ctx context.Context, client *smtp.Client) error {
	mechanism, err := c.relay.mechanism(ctx, client.SupportsAuth)
	if err != nil {
		return err
	}
	err = client.Auth(mechanism)
	if _, refused := errors.AsType[*smtp.SMTPError](err); refused {
		return c.relay.refused(err)
	}
	return err
}

func submit(client *smtp.Client, outgoing mail.Outgoing) error {
	if err := client.Rcpt(mail.Quoted(outgoing.To), nil); err != nil {
		return refusal(err, channels.Unreachable)
	}
	data, err := client.Data()
	if err == nil {
		err = outgoing.Stream(data)
	}
	if err != nil {
		return refusal(err, channels.Unreachable)
	}
	// Once the final dot may have left, only the server's reply tells (RFC 5321 §4.5.3.2.6).
	if err := data.Close(); err != nil {
		return refusal(err, channels.Interrupted)
	}
	return nil
}

// refusal classifies a server's reply, or gives ifSilent when there was none.
func refusal(err error, ifSilent channels.Cause) *channels.Error {
	answer, answered := errors.AsType[*smtp.SMTPError](err)
	cause := channels.Rejected
	switch {
	case !answered:
		cause = ifSilent
	case answer.Code < 500:
		cause = channels.Deferred
	case answer.Code == 552:
		cause = channels.TooLarge
	case answer.Code == 530 || answer.Code == 535:
		cause = channels.Denied
	}
	return &channels.Error{Cause: cause, Err: err}
}

// watchRelay probes the relay. One that is down is probed even with probes
// off, because the ladder sends nothing that could show it is back.
func (c *Channel) watchRelay(ctx context.Context) {
	probe := func() {
		if conn, err := c.reachRelay(ctx); err == nil { // either outcome is reported as evidence
			conn.quit()
		}
	}
	var periodic <-chan time.Time
	if c.options.Probe > 0 {
		ticker := time.NewTicker(c.options.Probe)
		defer ticker.Stop()
		periodic = ticker.C
		probe()
	} else {
		c.setRelayState(channels.Unknown, message.Phrase{JA: "まだ送信していません", EN: "nothing has been sent yet"})
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-periodic:
			probe()
		case <-c.relayFell:
			retry.Until(ctx, func() bool {
				if c.relayDown.Load() {
					probe()
				}
				return !c.relayDown.Load()
			})
		}
	}
}
