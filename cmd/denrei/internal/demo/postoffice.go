package demo

import (
	"bytes"
	"errors"
	"io"
	"log"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/emersion/go-smtp"

	"denrei/codecs/mail"
)

// postOffice stands for the prefecture's mail servers. It passes on what is
// for a gateway, and keeps what is for a person. Nothing leaves the machine.
type postOffice struct {
	address  string
	server   *smtp.Server
	gateways map[string]string // mail address to SMTP listener

	mu      sync.Mutex
	letters []posted
}

type posted struct {
	to string
	*mail.Mail
}

func openPostOffice(listener net.Listener, gateways map[string]string) *postOffice {
	p := &postOffice{address: listener.Addr().String(), gateways: gateways}
	p.server = smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &counter{office: p}, nil }))
	p.server.Domain, p.server.MaxMessageBytes, p.server.ErrorLog = "post.example", 40<<20, log.New(io.Discard, "", 0)
	p.server.ReadTimeout, p.server.WriteTimeout = time.Minute, time.Minute
	go func() { _ = p.server.Serve(listener) }() // it ends when the demo closes it
	return p
}

func (p *postOffice) deliver(from, to string, raw []byte) error {
	if listener := p.gateways[to]; listener != "" {
		client, err := smtp.Dial(listener)
		if err != nil {
			return err
		}
		return errors.Join(client.SendMail(from, []string{to}, bytes.NewReader(raw)), client.Close())
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.letters = append(p.letters, posted{to, mail.Read(raw)})
	return nil
}

// take removes and returns the oldest letter that fits.
func (p *postOffice) take(fits func(posted) bool) (letter posted, found bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.IndexFunc(p.letters, fits); i >= 0 {
		letter, found = p.letters[i], true
		p.letters = slices.Delete(p.letters, i, i+1)
	}
	return letter, found
}

// counter is one SMTP session.
type counter struct {
	office *postOffice
	from   string
	to     []string
}

func (c *counter) Mail(from string, _ *smtp.MailOptions) error { c.from = from; return nil }
func (c *counter) Rcpt(to string, _ *smtp.RcptOptions) error   { c.to = append(c.to, to); return nil }
func (c *counter) Reset()                                      { c.to = nil }
func (c *counter) Logout() error                               { return nil }

func (c *counter) Data(r io.Reader) error {
	raw, err := io.ReadAll(r)
	for i := 0; err == nil && i < len(c.to); i++ {
		err = c.office.deliver(c.from, c.to[i], raw)
	}
	if err != nil {
		return &smtp.SMTPError{Code: 451, Message: "try again later"}
	}
	return nil
}
