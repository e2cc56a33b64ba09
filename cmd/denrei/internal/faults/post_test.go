//go:build interop && linux

package faults

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log"
	"mime"
	"net"
	"net/textproto"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"denrei/channels/channeltest"
	"denrei/codecs/mail"
)

// step is a moment in an SMTP dialogue, at which a test may kill a gateway.
type step int

const (
	announced  step = iota // nothing of the mail has been said
	halfSent               // its first half has
	whollySent             // its final dot has, and no reply
	confirmed              // 250 has been sent
)

// letter is a mail that a gateway gave to its relay.
type letter struct {
	from, to string
	raw      []byte
	frame    []byte
	*mail.Mail
}

// postOffice is every gateway's relay. It keeps people's mail, and brings a gateway its own until that confirms it.
type postOffice struct {
	t *testing.T

	mu      sync.Mutex
	letters []letter
	queues  map[string]chan letter // by a gateway's address
	rules   rules
}

// rules is what a test has the post office do. Each may be nil.
type rules struct {
	// taking is called as a gateway sends, and bringing as one is sent to. At announced, to is not known yet.
	taking, bringing func(g *gateway, at step, to string)
	// sort returns what is to be delivered in a letter's place.
	sort func(letter) []letter
}

func newPostOffice(t *testing.T) *postOffice {
	return &postOffice{t: t, queues: map[string]chan letter{}}
}

func (p *postOffice) follow(r rules) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.rules = r
}

func (p *postOffice) current() rules {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.rules
}

func (p *postOffice) taken(wanted func(letter) bool) []letter {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.letters), func(l letter) bool { return !wanted(l) })
}

func (p *postOffice) mailbox(address, words string) []letter {
	return p.taken(func(l letter) bool { return l.to == address && strings.Contains(l.Text, words) })
}

func (p *postOffice) await(address, words string) letter {
	p.t.Helper()
	channeltest.Eventually(p.t, address+" gets "+words, func() bool { return len(p.mailbox(address, words)) > 0 })
	return p.mailbox(address, words)[0]
}

// serve returns the address of a gateway's own relay.
func (p *postOffice) serve(g *gateway) string {
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) {
		return &relaySession{post: p, gateway: g}, nil
	}))
	server.ErrorLog = log.New(io.Discard, "", 0)
	listener := must((&net.ListenConfig{}).Listen(p.t.Context(), "tcp", "127.0.0.1:0"))
	queue := make(chan letter, 1<<14)
	p.queues[g.address] = queue
	var running sync.WaitGroup
	running.Go(func() { _ = server.Serve(listener) })
	running.Go(func() { p.bring(p.t.Context(), g, queue) })
	p.t.Cleanup(func() {
		_, _ = server.Close(), listener.Close()
		running.Wait()
	})
	return listener.Addr().String()
}

func (p *postOffice) bring(ctx context.Context, g *gateway, queue chan letter) {
	for {
		select {
		case <-ctx.Done():
			return
		case l := <-queue:
			for ctx.Err() == nil && g.offer(ordinarySource, l.from, l.raw, func(at step) {
				if bringing := p.current().bringing; bringing != nil {
					bringing(g, at, l.to)
				}
			}) != 250 {
				time.Sleep(20 * time.Millisecond)
			}
		}
	}
}

type relaySession struct {
	post    *postOffice
	gateway *gateway
	to      string
	took    bool
}

func (s *relaySession) reach(at step) {
	if taking := s.post.current().taking; taking != nil {
		taking(s.gateway, at, s.to)
	}
}

func (s *relaySession) Mail(string, *smtp.MailOptions) error {
	s.to = ""
	s.reach(announced)
	return nil
}

func (s *relaySession) Rcpt(to string, _ *smtp.RcptOptions) error { s.to = to; return nil }
func (s *relaySession) Logout() error                             { return nil }

// Reset follows the reply to a mail.
func (s *relaySession) Reset() {
	if s.took {
		s.took = false
		s.reach(confirmed)
	}
}

func (s *relaySession) Data(r io.Reader) error {
	s.reach(halfSent)
	raw, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	l := letter{from: s.gateway.address, to: s.to, raw: raw, frame: mail.FrameIn(raw), Mail: mail.Read(raw)}
	s.post.mu.Lock()
	s.post.letters = append(s.post.letters, l)
	s.post.mu.Unlock()
	sorted := []letter{l}
	if sort := s.post.current().sort; sort != nil {
		sorted = sort(l)
	}
	for _, l := range sorted {
		if queue := s.post.queues[l.to]; queue != nil {
			queue <- l
		}
	}
	s.took = true
	s.reach(whollySent)
	return nil
}

// All of 127/8 is loopback, which gives a flood an address of its own.
const ordinarySource, floodSource = "127.0.0.1", "127.0.0.2"

func dial(source, address string) (net.Conn, error) {
	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(source)}, Timeout: time.Minute}
	conn, err := dialer.DialContext(context.Background(), "tcp", address)
	if err == nil {
		err = conn.SetDeadline(time.Now().Add(90 * time.Second))
	}
	return conn, err
}

// openMail takes a dialogue as far as the reply to DATA.
func (g *gateway) openMail(conn net.Conn, from string) (*textproto.Conn, error) {
	c := textproto.NewConn(conn)
	_, _, err := c.ReadResponse(220)
	for _, line := range []string{"EHLO test.example", "MAIL FROM:<" + from + ">", "RCPT TO:<" + g.address + ">", "DATA"} {
		if err == nil {
			_ = c.PrintfLine("%s", line) // the read fails too
			_, _, err = c.ReadResponse(map[bool]int{true: 354, false: 250}[line == "DATA"])
		}
	}
	return c, err
}

// offer returns the gateway's reply to a mail, or 0 if there is none. No line of the mail starts with a dot.
func (g *gateway) offer(source, from string, raw []byte, reach func(step)) (code int) {
	conn, err := dial(source, g.smtp)
	if err != nil {
		return 0
	}
	defer func() { _ = conn.Close() }()
	c, err := g.openMail(conn, from)
	if err != nil {
		return 0
	}
	_, errStart := conn.Write(raw[:len(raw)/2])
	reach(halfSent)
	_, errRest := conn.Write(raw[len(raw)/2:])
	if _, err := io.WriteString(conn, ".\r\n"); errors.Join(errStart, errRest, err) != nil {
		return 0
	}
	reach(whollySent)
	if code, _, _ = c.ReadResponse(0); code == 250 {
		reach(confirmed)
	}
	return code
}

func (g *gateway) mail(from string, raw []byte) int {
	return g.offer(ordinarySource, from, raw, func(step) {})
}

func (g *gateway) mustTake(from string, raw []byte) {
	g.t.Helper()
	if code := g.mail(from, raw); code != 250 {
		g.t.Fatalf("a mail from %s drew %d", from, code)
	}
}

// written is a person's mail, unlike any other.
func written(from, subject, text string, headers ...string) []byte {
	return []byte(strings.Join(append(headers,
		"From: "+from, "Subject: "+mime.BEncoding.Encode("utf-8", subject), "Message-ID: <"+newMark()+"@test.example>", "Content-Type: text/plain; charset=utf-8", "", text, "",
	), "\r\n"))
}

// withFile is a person's mail with an attachment.
func withFile(from, subject, text, name, kind string, file []byte) []byte {
	raw := fmt.Appendf(nil, "From: %s\r\nSubject: %s\r\nMessage-ID: <%s@test.example>\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n"+
		"--b\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n%s\r\n--b\r\nContent-Type: %s; name=%q\r\nContent-Transfer-Encoding: base64\r\n\r\n",
		from, mime.BEncoding.Encode("utf-8", subject), newMark(), text, kind, name)
	for piece := range slices.Chunk(file, 57) {
		raw = append(base64.StdEncoding.AppendEncode(raw, piece), "\r\n"...)
	}
	return append(raw, "--b--\r\n"...)
}

func framed(from, to string, frame []byte) []byte {
	return must(mail.Outgoing{From: from, To: to, Date: time.Now(), Reference: mail.NewReference(), Frame: frame}.Bytes())
}

// understood is a person's 了解 to a letter.
func understood(l letter, headers ...string) []byte {
	return written(l.to, "Re: "+l.Subject, "了解", append(headers, "In-Reply-To: <"+l.MessageID+">")...)
}
