package email

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"sync"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"denrei/channels"
	"denrei/channels/fair"
	"denrei/codecs/mail"
	"denrei/codecs/message"
)

const (
	maxConnections = 128
	maxRecipients  = 100
	maxLogins      = 3 // failures on one connection
	// RFC 5321 §4.5.3.2 asks for 5 minutes between commands. A mail must
	// arrive within 10, which is 25 MiB at 350 kbit/s.
	readTimeout = 10 * time.Minute
)

func reply(code int, enhanced smtp.EnhancedCode, text string) *smtp.SMTPError {
	return &smtp.SMTPError{Code: code, EnhancedCode: enhanced, Message: text}
}

var noRoom = reply(452, smtp.EnhancedCode{4, 3, 1}, "No room for a large mail now; try again later, or without attachments")

// listener is the SMTP server, which takes mail for the gateway's own addresses only.
type listener struct {
	channel *Channel
	server  *smtp.Server
	socket  net.Listener
	spool   *spool
	// Close takes the write lock, to wait for mails that are being stored.
	storing sync.RWMutex
	closed  bool
}

func (c *Channel) listen() (*listener, error) {
	spool, err := newSpool(c.options.Listener.Spool)
	if err != nil {
		return nil, err
	}
	l := &listener{channel: c, spool: spool}
	l.server = smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{listener: l, conn: rationOf(conn)}, nil
	}))
	l.server.Domain = mail.Domain(c.options.Address)
	// go-smtp refuses a mail of exactly its limit, and by default any line over
	// 2,000 bytes, which real mail has.
	l.server.MaxMessageBytes = c.options.MaxSize + 1
	l.server.MaxLineLength = int(c.options.MaxSize) + 1<<20
	l.server.MaxRecipients = maxRecipients
	l.server.ReadTimeout, l.server.WriteTimeout = readTimeout, c.options.Timeout
	l.server.ErrorLog = log.New(io.Discard, "", 0) // clients that hang up are no news
	if l.server.TLSConfig = c.options.Listener.TLS; l.server.TLSConfig == nil {
		if l.server.TLSConfig, err = selfSigned(l.server.Domain); err != nil {
			return nil, err
		}
	}
	socket, err := (&net.ListenConfig{}).Listen(context.Background(), "tcp", c.options.Listener.Address)
	if err != nil {
		return nil, err
	}
	if bound, ok := socket.Addr().(*net.TCPAddr); ok {
		l.server.AllowInsecureAuth = bound.IP.IsLoopback()
	}
	c.host.Report(channels.Evidence{Side: channels.Listening, State: channels.Unknown,
		Why: message.Phrase{JA: "待ち受け中。まだ受信はありません", EN: "listening; no mail has come yet"}})
	limited := clientListener{fair.Listener(socket, maxConnections)}
	l.socket = limited
	c.running.Go(func() {
		if err := l.server.Serve(limited); err != nil && !errors.Is(err, net.ErrClosed) && !errors.Is(err, smtp.ErrServerClosed) {
			c.host.Report(channels.Evidence{Side: channels.Listening, State: channels.Down, Why: channels.Classify(err).Phrase()})
		}
	})
	return l, nil
}

func (l *listener) Close() error {
	l.storing.Lock()
	l.closed = true
	l.storing.Unlock()
	err := l.server.Close()
	_ = l.socket.Close() // in case Serve has not taken it over yet
	return err
}

func selfSigned(domain string) (*tls.Config, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{DNSNames: []string{domain}, NotBefore: time.Unix(0, 0), NotAfter: time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC)}
	template.Subject.CommonName = domain
	der, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	return &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}}, err
}

type session struct {
	listener     *listener
	conn         *rationedConn
	user         string
	failedLogins int
	returnPath   string
}

func (s *session) options() *Listener { return s.listener.channel.options.Listener }

func (s *session) AuthMechanisms() []string {
	if len(s.options().Users) == 0 {
		return nil
	}
	return []string{sasl.Plain, sasl.Login}
}

func (s *session) Auth(mechanism string) (sasl.Server, error) {
	switch mechanism {
	case sasl.Plain:
		return sasl.NewPlainServer(func(_, user, password string) error { return s.logIn(user, password) }), nil
	case sasl.Login:
		return &loginServer{check: s.logIn}, nil
	}
	return nil, smtp.ErrAuthUnknownMechanism
}

func (s *session) logIn(user, password string) error {
	want, known := s.options().Users[user]
	a, b := sha256.Sum256([]byte(want)), sha256.Sum256([]byte(password))
	if subtle.ConstantTimeCompare(a[:], b[:]) != 1 || !known || s.failedLogins >= maxLogins {
		s.failedLogins++
		return smtp.ErrAuthFailed
	}
	s.user = user
	return nil
}

// loginServer is the obsolete LOGIN mechanism, the only one that many office copiers have.
type loginServer struct {
	check func(user, password string) error
	user  []byte
}

func (l *loginServer) Next(response []byte) (challenge []byte, done bool, err error) {
	switch {
	case l.user != nil:
		return nil, true, l.check(string(l.user), string(response))
	case len(response) == 0:
		return []byte("Username:"), false, nil
	}
	l.user = response
	return []byte("Password:"), false, nil
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	if s.options().RequireAuth && s.user == "" {
		return reply(530, smtp.EnhancedCode{5, 7, 0}, "Log in first")
	}
	s.returnPath = from
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if address, _ := mail.Canonical(to); !s.listener.channel.owns(address) {
		return reply(550, smtp.EnhancedCode{5, 7, 1}, "No such address here; this gateway does not relay")
	}
	return nil
}

func (s *session) Data(r io.Reader) error {
	c := s.listener.channel
	arrived, err := s.listener.spool.receive(fair.Source(s.conn.RemoteAddr().String()), taking{r, s.conn})
	defer arrived.discard()
	switch {
	case errors.Is(err, smtp.ErrDataTooLarge) || arrived.length() > c.options.MaxSize:
		s.conn.letDrain()
		return reply(552, smtp.EnhancedCode{5, 3, 4}, fmt.Sprintf("The mail is over %d bytes; send it again without attachments", c.options.MaxSize))
	case errors.Is(err, errNoRoom):
		s.conn.letDrain()
		return noRoom
	case err != nil:
		return reply(451, smtp.EnhancedCode{4, 4, 2}, "The mail did not arrive whole")
	}
	s.listener.storing.RLock()
	defer s.listener.storing.RUnlock()
	if s.listener.closed {
		return reply(421, smtp.EnhancedCode{4, 3, 2}, "Shutting down; try again later")
	}
	ctx, cancel := context.WithTimeout(context.Background(), c.options.Timeout)
	defer cancel()
	switch err := arrived.use(ctx, func(raw []byte) error {
		return c.deliver(ctx, channels.Inbound{Data: withoutMissedDot(raw), Sender: s.user, LoggedIn: s.user != "", Unattended: s.returnPath == ""})
	}); {
	case errors.Is(err, errNoRoom):
		return noRoom
	case errors.Is(err, channels.ErrBusy):
		return reply(451, smtp.EnhancedCode{4, 7, 1}, "Too many mails from this sender; try again in a minute")
	case err != nil:
		return reply(451, smtp.EnhancedCode{4, 3, 0}, "The mail could not be stored; try again later")
	}
	c.host.Report(channels.Evidence{Side: channels.Listening, State: channels.Up, Why: message.Phrase{JA: "メールを受信しました", EN: "mail has arrived"}})
	return nil
}

func (s *session) Reset() { s.returnPath = "" }

func (s *session) Logout() error { return nil }
