package email_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-imap/v2"
	"github.com/emersion/go-imap/v2/imapserver"
	"github.com/emersion/go-imap/v2/imapserver/imapmemserver"
	"github.com/emersion/go-sasl"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/email"
)

// mailbox is an IMAP server in memory, behind a cable.
type mailbox struct {
	*testing.T
	user    *imapmemserver.User
	cable   *channeltest.Cable
	options email.Options
	host    channeltest.Host
	bearer  atomic.Value // the one access token that XOAUTH2 accepts
}

func (m *mailbox) check(err error) {
	m.Helper()
	if err != nil {
		m.Fatal(err)
	}
}

func newMailbox(t *testing.T) *mailbox {
	m, memory := &mailbox{T: t, user: imapmemserver.NewUser("hq", "pw")}, imapmemserver.New()
	memory.AddUser(m.user)
	m.check(m.user.Create("INBOX", nil))
	serverTLS, clientTLS := channeltest.TLS()
	server := imapserver.New(&imapserver.Options{
		TLSConfig: serverTLS, Logger: log.New(io.Discard, "", 0),
		NewSession: func(*imapserver.Conn) (imapserver.Session, *imapserver.GreetingData, error) {
			return oauthSession{memory.NewSession(), m}, nil, nil
		},
	})
	listener, err := (&net.ListenConfig{}).Listen(t.Context(), "tcp", "127.0.0.1:0")
	m.check(err)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Close() })
	m.cable = channeltest.NewCable(t, listener.Addr().String())
	m.options = email.Options{Address: own, Mailbox: &email.Mailbox{
		Server: email.Server{Address: m.cable.Address, TLS: clientTLS, Username: "hq", Password: "pw"}, Poll: 100 * time.Millisecond,
	}}
	return m
}

type oauthSession struct {
	imapserver.Session
	mailbox *mailbox
}

func (oauthSession) AuthenticateMechanisms() []string { return []string{"XOAUTH2"} }

func (s oauthSession) Authenticate(string) (sasl.Server, error) { return s, nil }

func (s oauthSession) Next(response []byte) ([]byte, bool, error) {
	if string(response) != fmt.Sprintf("user=hq\x01auth=Bearer %v\x01\x01", s.mailbox.bearer.Load()) {
		return nil, true, imapserver.ErrAuthFailed
	}
	return nil, true, s.Login("hq", "pw")
}

func (m *mailbox) collect() (stop func()) {
	stop = m.host.Open(m, email.New(m.options))
	m.awaitState(channels.Up)
	return stop
}

func (m *mailbox) awaitState(state channels.State) {
	m.Helper()
	channeltest.Eventually(m, "the collector is "+string(state), func() bool { return m.host.State(string(channels.Collecting)) == state })
}

func (m *mailbox) add(text string, flags ...imap.Flag) {
	_, err := m.user.Append("INBOX", strings.NewReader("Subject: x\r\n\r\n"+text), &imap.AppendOptions{Flags: flags})
	m.check(err)
}

func (m *mailbox) collected() []string {
	var texts []string
	for _, in := range m.host.Received() {
		texts = append(texts, strings.TrimPrefix(string(in.Data), "Subject: x\r\n\r\n"))
	}
	return texts
}

func (m *mailbox) await(text string) {
	m.Helper()
	channeltest.Eventually(m, text+" is collected", func() bool { return slices.Contains(m.collected(), text) })
}

func (m *mailbox) unseen() uint32 {
	status, err := m.user.Status("INBOX", &imap.StatusOptions{NumUnseen: true})
	m.check(err)
	return *status.NumUnseen
}

func TestOldMailIsLeftAndNewMailIsTakenEvenIfSomeoneReadItFirst(t *testing.T) {
	m := newMailbox(t)
	m.options.Mailbox.Poll = time.Hour // so that only IDLE can bring the last one
	m.add("last year's", imap.FlagSeen)
	m.add("unread")
	m.collect()()
	m.add("read on a phone", imap.FlagSeen)
	m.collect()
	m.add("while idle")
	m.await("while idle")
	if got := m.collected(); !slices.Equal(got, []string{"unread", "read on a phone", "while idle"}) {
		t.Fatal(got)
	}
}

func TestAnIdleThatGoesQuietIsNoticed(t *testing.T) {
	m := newMailbox(t)
	m.options.Timeout = time.Second
	m.collect()
	m.cable.Silence()
	m.add("after the silence")
	m.await("after the silence")
}

func TestARecreatedMailboxIsReadAfresh(t *testing.T) {
	m := newMailbox(t)
	m.add("first")
	m.add("second")
	m.collect()()
	m.check(errors.Join(m.user.Delete("INBOX"), m.user.Create("INBOX", nil)))
	m.add("with a reused UID", imap.FlagSeen)
	m.collect()
	m.await("with a reused UID")
}

func TestAMailThatCannotBeStoredHoldsUpNoOtherAndIsNotFlagged(t *testing.T) {
	m := newMailbox(t)
	m.host.Refuse(func(in channels.Inbound) error {
		if strings.HasSuffix(string(in.Data), "refused") {
			return channels.ErrBusy
		}
		return nil
	})
	m.collect()
	m.add("refused")
	m.add("behind it")
	m.await("behind it")
	m.awaitState(channels.Degraded)
	channeltest.Eventually(t, "only the stored one is flagged", func() bool { return m.unseen() == 1 })
	m.host.Refuse(nil)
	m.await("refused")
	m.awaitState(channels.Up)
}

func TestAnOversizedMailIsCollectedInPart(t *testing.T) {
	m := newMailbox(t)
	m.options.MaxSize = 1000
	m.add(strings.Repeat("x", 5000))
	m.add("small")
	m.collect()
	if got := m.host.Received(); len(got) != 2 || !got[0].Truncated || len(got[0].Data) != 1000 || got[1].Truncated {
		t.Fatalf("%+v", got)
	}
}

func TestXOAUTH2RefreshesARevokedTokenAndKeepsARotatedOne(t *testing.T) {
	m := newMailbox(t)
	var mu sync.Mutex
	issued := 0
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		if r.PostFormValue("refresh_token") != fmt.Sprint("refresh-", issued) {
			http.Error(w, "a used refresh token", http.StatusBadRequest)
			return
		}
		issued++
		m.bearer.Store(fmt.Sprint("access-", issued))
		w.Header().Set("Content-Type", "application/json")
		_, _ = fmt.Fprintf(w, `{"access_token": "access-%d", "refresh_token": "refresh-%[1]d", "expires_in": 3600}`, issued)
	}))
	defer provider.Close()
	m.options.Mailbox.Password, m.options.Mailbox.OAuth = "", &email.OAuth{TokenURL: provider.URL, ClientID: "denrei", RefreshToken: "refresh-0"}
	m.collect()()
	m.collect()
	m.bearer.Store("revoked")
	m.cable.Cut()
	m.cable.Mend()
	m.add("after the revocation")
	m.await("after the revocation")
}

func TestAWrongPasswordShowsAsDown(t *testing.T) {
	m := newMailbox(t)
	m.options.Mailbox.Password = "wrong"
	m.host.Open(t, email.New(m.options))
	m.awaitState(channels.Down)
}
