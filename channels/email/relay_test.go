package email_test

import (
	"io"
	"net"
	"slices"
	"sync"
	"testing"

	"github.com/emersion/go-smtp"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/email"
)

// rationingRelay takes so many mails on a connection, and then does something else.
type rationingRelay struct {
	ration int
	then   func(*smtp.Conn) error

	mu    sync.Mutex
	mails []int // on each connection
}

type rationedSession struct {
	*rationingRelay
	conn  *smtp.Conn
	index int
}

func (r *rationingRelay) NewSession(conn *smtp.Conn) (smtp.Session, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.mails = append(r.mails, 0)
	return rationedSession{r, conn, len(r.mails) - 1}, nil
}

func (r *rationingRelay) taken() []int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.mails)
}

func (s rationedSession) Mail(string, *smtp.MailOptions) error {
	if s.taken()[s.index] == s.ration {
		return s.then(s.conn)
	}
	return nil
}

func (s rationedSession) Data(data io.Reader) error {
	_, err := io.Copy(io.Discard, data)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.mails[s.index]++
	return err
}

func (rationedSession) Rcpt(string, *smtp.RcptOptions) error { return nil }
func (rationedSession) Reset()                               {}
func (rationedSession) Logout() error                        { return nil }

func TestLettersShareAConnectionForAsLongAsTheRelayAllows(t *testing.T) {
	for name, c := range map[string]struct {
		relay *rationingRelay
		want  []int
	}{
		"no limit":    {&rationingRelay{ration: -1}, []int{100, 5}},
		"it refuses":  {&rationingRelay{ration: 50, then: func(*smtp.Conn) error { return &smtp.SMTPError{Code: 421, Message: "enough"} }}, []int{50, 50, 5}},
		"it hangs up": {&rationingRelay{ration: 50, then: func(conn *smtp.Conn) error { return conn.Conn().Close() }}, []int{50, 50, 5}},
	} {
		listener, err := (&net.ListenConfig{}).Listen(t.Context(), "tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		server := smtp.NewServer(c.relay)
		go func() { _ = server.Serve(listener) }()
		t.Cleanup(func() { _ = server.Close() })
		channel := email.New(email.Options{Address: own, Relay: &email.Server{Address: listener.Addr().String(), Security: email.Plain}, Probe: -1})
		(&channeltest.Host{}).Open(t, channel)
		for i := range 105 {
			if err := channel.Send(t.Context(), channels.Outbound{To: "a@b.example", Letter: channels.Letter{Text: "x"}}); err != nil {
				t.Fatalf("%s: letter %d: %v", name, i, err)
			}
		}
		if got := c.relay.taken(); !slices.Equal(got, c.want) {
			t.Errorf("%s: the connections carried %v, want %v", name, got, c.want)
		}
	}
}
