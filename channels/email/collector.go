package email

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/emersion/go-imap/v2"
	"github.com/emersion/go-imap/v2/imapclient"

	"denrei/channels"
	"denrei/channels/internal/retry"
	"denrei/codecs/message"
)

// collector fetches mail over IMAP. It goes by a cursor rather than by the
// \Seen flag, because a person may open the same mailbox and read a report first.
type collector struct {
	*Channel
	mailbox Mailbox
	login   *login
}

// cursor says how far a mailbox has been collected. A UID means nothing
// without its UIDVALIDITY (RFC 9051 §2.3.1.1).
type cursor struct {
	validity uint32
	last     imap.UID
	saved    int64 // Unix time
}

func newCollector(c *Channel) *collector {
	mailbox := *c.options.Mailbox
	if mailbox.Folder == "" {
		mailbox.Folder = "INBOX"
	}
	if mailbox.Poll == 0 {
		mailbox.Poll = time.Minute
	}
	return &collector{Channel: c, mailbox: mailbox, login: &login{Server: mailbox.Server, host: c.host}}
}

func (c *collector) report(state channels.State, why message.Phrase) {
	c.host.Report(channels.Evidence{Side: channels.Collecting, State: state, Why: why})
}

func (c *collector) run(ctx context.Context) {
	c.report(channels.Unknown, message.Phrase{JA: "メールボックスに接続中", EN: "connecting to the mailbox"})
	retry.Until(ctx, func() bool {
		if err := c.session(ctx); ctx.Err() == nil {
			c.report(channels.Down, channels.Classify(err).Phrase())
		}
		return false
	})
}

// session collects until the connection fails.
func (c *collector) session(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	raw, err := c.dial(ctx, c.mailbox.Server)
	if err != nil {
		return err
	}
	conn, arrived := watch(raw, c.options.Timeout), make(chan struct{}, 1)
	client, err := c.greet(conn, arrived)
	if err != nil {
		return err
	}
	defer func() { _ = client.Close() }()
	if err := c.logIn(ctx, client); err != nil {
		return err
	}
	for {
		// Selecting again is the liveness check, and shows a mailbox that was recreated.
		selected, err := client.Select(c.mailbox.Folder, nil).Wait()
		if err != nil {
			return fmt.Errorf("select %s: %w", c.mailbox.Folder, err)
		}
		trouble, err := c.collect(ctx, client, selected)
		if err != nil {
			return err
		}
		if trouble != nil {
			c.report(channels.Degraded, message.Phrase{JA: "取り込めないメールがあります。再試行します", EN: "some mail will be collected again (" + trouble.Error() + ")"})
		} else {
			c.report(channels.Up, message.Phrase{JA: "メールボックスを確認しました", EN: "the mailbox was checked"})
		}
		if err := c.wait(ctx, client, conn, arrived); err != nil {
			return err
		}
	}
}

func (c *collector) greet(conn *watchedConn, arrived chan<- struct{}) (*imapclient.Client, error) {
	options := &imapclient.Options{TLSConfig: c.mailbox.tlsConfig(), UnilateralDataHandler: &imapclient.UnilateralDataHandler{
		Mailbox: func(data *imapclient.UnilateralDataMailbox) {
			if data.NumMessages != nil {
				select {
				case arrived <- struct{}{}:
				default:
				}
			}
		},
	}}
	switch c.mailbox.Security {
	case ImplicitTLS:
		secured := tls.Client(conn, options.TLSConfig)
		if err := secured.HandshakeContext(context.Background()); err != nil { // conn has its own deadline
			return nil, err
		}
		return imapclient.New(secured, options), nil
	case Plain:
		return imapclient.New(conn, options), nil
	default:
		client, err := imapclient.NewStartTLS(conn, options)
		if _, refused := errors.AsType[*imap.Error](err); refused {
			err = &channels.Error{Cause: channels.Insecure, Err: err}
		}
		return client, err
	}
}

func (c *collector) logIn(ctx context.Context, client *imapclient.Client) error {
	var err error
	if c.login.OAuth == nil && !client.Caps().Has(imap.AuthCap("PLAIN")) {
		err = client.Login(c.login.Username, c.login.Password).Wait()
	} else {
		mechanism, errToken := c.login.mechanism(ctx, func(string) bool { return true })
		if errToken != nil {
			return errToken
		}
		err = client.Authenticate(mechanism)
	}
	if _, refused := errors.AsType[*imap.Error](err); refused {
		return c.login.refused(err)
	}
	return err
}

// wait returns when mail may have come. IDLE can go quiet without an error,
// so it is never trusted for longer than one poll.
func (c *collector) wait(ctx context.Context, client *imapclient.Client, conn *watchedConn, arrived <-chan struct{}) error {
	var idle *imapclient.IdleCommand
	if client.Caps().Has(imap.CapIdle) {
		var err error
		if idle, err = client.Idle(); err != nil {
			return err
		}
	}
	conn.pause(true)
	poll := time.NewTimer(c.mailbox.Poll)
	defer poll.Stop()
	select {
	case <-ctx.Done():
	case <-client.Closed():
	case <-arrived:
	case <-poll.C:
	}
	conn.pause(false)
	if idle == nil {
		return ctx.Err()
	}
	if err := idle.Close(); err != nil {
		return err
	}
	return idle.Wait()
}

func (c *collector) cursorKey() string {
	return "cursor/" + c.mailbox.Username + "/" + c.mailbox.Address + "/" + c.mailbox.Folder
}

// collect takes what is new. A mail that cannot be taken now is trouble, not
// an error: the others go ahead, and the cursor stays below it.
func (c *collector) collect(ctx context.Context, client *imapclient.Client, selected *imap.SelectData) (trouble, err error) {
	stored, err := c.host.Recall(ctx, c.cursorKey())
	if err != nil {
		return nil, err
	}
	var at cursor
	_, _ = fmt.Sscan(stored, &at.validity, &at.last, &at.saved) // none stored is the zero cursor
	resumed := at.validity == selected.UIDValidity
	uids, err := newMail(client, at, resumed)
	if err != nil {
		return nil, err
	}
	next := cursor{validity: selected.UIDValidity, saved: time.Now().Unix()}
	if resumed {
		next.last = at.last
	}
	for _, uid := range uids {
		in, err := c.fetch(client, uid)
		_, refused := errors.AsType[*imap.Error](err)
		if err != nil && !refused {
			return nil, err
		}
		if err == nil && in.Data != nil { // with no data, it was deleted meanwhile
			if err = c.deliver(ctx, in); err == nil {
				// The flag is for people. A mailbox that refuses it is still collected.
				_ = client.Store(imap.UIDSetNum(uid), &imap.StoreFlags{Op: imap.StoreFlagsAdd, Silent: true, Flags: []imap.Flag{imap.FlagSeen}}, nil).Close()
			}
		}
		if err != nil {
			trouble = err
		} else if trouble == nil {
			next.last = uid
		}
	}
	if !resumed {
		if trouble != nil {
			return trouble, nil
		}
		next.last = max(next.last, max(selected.UIDNext, 1)-1)
	}
	const refreshAfter = 3600 // seconds; keeps the saved time near enough without a write at each poll
	if !resumed || next.last != at.last || next.saved-at.saved > refreshAfter {
		trouble = errors.Join(trouble, c.host.Remember(ctx, c.cursorKey(), fmt.Sprint(next.validity, next.last, next.saved)))
	}
	return trouble, nil
}

// newMail lists what to fetch. A mailbox met for the first time gives its
// unread mail, not its years of old. One that was recreated also gives all
// that came since it was last seen; the gateway drops the repeats.
func newMail(client *imapclient.Client, at cursor, resumed bool) ([]imap.UID, error) {
	criteria := imap.SearchCriteria{NotFlag: []imap.Flag{imap.FlagSeen}}
	if resumed {
		criteria = imap.SearchCriteria{UID: []imap.UIDSet{{{Start: at.last + 1}}}}
	} else if at.validity != 0 {
		since := time.Unix(at.saved, 0).AddDate(0, 0, -1) // SINCE knows only dates, in the server's zone
		criteria = imap.SearchCriteria{Or: [][2]imap.SearchCriteria{{criteria, {Since: since}}}}
	}
	found, err := client.UIDSearch(&criteria, nil).Wait()
	if err != nil {
		return nil, err
	}
	uids := found.AllUIDs()
	slices.Sort(uids)
	// n:* always includes the last mail, even when its UID is below n.
	return slices.DeleteFunc(uids, func(uid imap.UID) bool { return resumed && uid <= at.last }), nil
}

// fetch reads one mail, or only the start of one that is over the limit.
func (c *collector) fetch(client *imapclient.Client, uid imap.UID) (in channels.Inbound, err error) {
	sized, err := client.Fetch(imap.UIDSetNum(uid), &imap.FetchOptions{RFC822Size: true}).Collect()
	if err != nil || len(sized) == 0 {
		return in, err
	}
	section := &imap.FetchItemBodySection{Peek: true}
	if in.Truncated = sized[0].RFC822Size > c.options.MaxSize; in.Truncated {
		const start = 256 << 10
		section.Partial = &imap.SectionPartial{Size: min(start, c.options.MaxSize)}
	}
	command := client.Fetch(imap.UIDSetNum(uid), &imap.FetchOptions{BodySection: []*imap.FetchItemBodySection{section}})
	for found := command.Next(); found != nil && err == nil; found = command.Next() {
		for item := found.Next(); item != nil && err == nil; item = found.Next() {
			if body, ok := item.(imapclient.FetchItemDataBodySection); ok && body.Literal != nil {
				in.Truncated = in.Truncated || body.Literal.Size() > c.options.MaxSize
				if in.Data, err = io.ReadAll(io.LimitReader(body.Literal, c.options.MaxSize)); err == nil && !in.Truncated && int64(len(in.Data)) < body.Literal.Size() {
					err = io.ErrUnexpectedEOF
				}
			}
		}
	}
	if errClose := command.Close(); err == nil {
		err = errClose
	}
	return in, err
}
