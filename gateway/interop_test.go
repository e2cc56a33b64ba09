//go:build interop

package gateway_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/email"
	"denrei/channels/mqtt"
	"denrei/codecs/mail"
	"denrei/gateway/internal/view"
	"denrei/routing"
)

func TestInteropMosquittoConformance(t *testing.T) {
	channeltest.Run(t, func(t *testing.T) channeltest.Rig {
		broker := startMosquitto(t)
		cable := channeltest.NewCable(t, broker.address)
		_, trust := channeltest.TLS()
		end := func(node, address string) func() channels.Channel {
			return func() channels.Channel {
				return mqtt.New(mqtt.Options{Node: node, URL: "tls://" + address, TLS: trust, Username: node, Password: "pw"})
			}
		}
		return channeltest.Rig{Sender: end("minato", cable.Address), Receiver: end("umibe", broker.address), Peer: channels.Peer{ID: "umibe", Gateway: true}, Cut: cable.Cut, Mend: cable.Mend}
	})
}

func TestInteropPostfixAndDovecotConformance(t *testing.T) {
	for name, address := range map[string]string{"collected by IMAP": "gateway@hq.example", "passed on by SMTP": "gateway@direct.example"} {
		t.Run(name, func(t *testing.T) {
			channeltest.Run(t, func(t *testing.T) channeltest.Rig {
				p := startPostOffice(t, "")
				_, trust := channeltest.TLS()
				relay := &email.Server{Address: p.postfix.address, TLS: trust, Username: "gateway@minato.example", Password: "pw"}
				receiver := email.Options{Address: address, Listener: &email.Listener{Address: p.listener}}
				if address == "gateway@hq.example" {
					// With so long a poll, only IDLE can bring the mail.
					receiver = email.Options{Address: address, Mailbox: &email.Mailbox{Server: email.Server{Address: p.dovecot.address, TLS: trust, Username: address, Password: "pw"}, Poll: time.Hour}}
				}
				return channeltest.Rig{
					Sender: func() channels.Channel {
						return email.New(email.Options{Address: relay.Username, Relay: relay, Probe: 500 * time.Millisecond})
					},
					Receiver: func() channels.Channel { return email.New(receiver) },
					Peer:     channels.Peer{Gateway: true, Email: []string{address}}, Cut: p.postfix.kill, Mend: p.postfix.start,
				}
			})
		})
	}
}

func TestInteropXOAUTH2WithPostfixAndDovecot(t *testing.T) {
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		switch {
		case r.FormValue("refresh_token") == "refresh":
			_, _ = io.WriteString(w, `{"access_token": "access", "expires_in": 3600}`)
		case r.FormValue("token") == "access":
			_, _ = io.WriteString(w, `{"email": "gateway@hq.example"}`)
		default:
			http.Error(w, "{}", http.StatusUnauthorized)
		}
	}))
	defer provider.Close()
	p := startPostOffice(t, provider.URL)
	_, trust := channeltest.TLS()
	mailbox := email.Server{Address: p.dovecot.address, TLS: trust, Username: "gateway@hq.example", OAuth: &email.OAuth{TokenURL: provider.URL, ClientID: "denrei", RefreshToken: "refresh"}}
	relay := mailbox
	relay.Address = p.postfix.address
	c, host := email.New(email.Options{Address: mailbox.Username, Relay: &relay, Mailbox: &email.Mailbox{Server: mailbox}}), &channeltest.Host{}
	host.Open(t, c)
	check(t, c.Send(t.Context(), channels.Outbound{To: mailbox.Username, Frame: []byte{1}}))
	channeltest.Eventually(t, "the frame is collected", func() bool { return len(host.Received()) == 1 })
}

// post sends a person's mail through Postfix, until Postfix has taken it.
func (p *postOffice) post(t *testing.T, from, subject, text string) {
	raw := fmt.Sprintf("From: %s\r\nSubject: %s\r\nMessage-ID: <%s@client.example>\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n%s\r\n", from, subject, mail.NewReference(), text)
	channeltest.Eventually(t, "Postfix takes a mail", func() bool {
		client, err := smtp.Dial(p.postfix.address)
		if err != nil {
			return false
		}
		defer func() { _ = client.Close() }()
		return client.SendMail(from, []string{"gateway@hq.example"}, strings.NewReader(raw)) == nil
	})
}

func (d *daemon) awaitChannel(states ...channels.State) {
	d.t.Helper()
	channeltest.Eventually(d.t, fmt.Sprint("the channel is ", states), func() bool {
		return slices.Contains(states, call[view.Status](d, http.MethodGet, "/status", "").Channels[0].State)
	})
}

func (d *daemon) awaitAll(count int, state routing.State) {
	d.t.Helper()
	channeltest.Eventually(d.t, fmt.Sprint(count, " messages are ", state), func() bool {
		inbox := d.inbox()
		if len(inbox) > count {
			d.t.Fatalf("%d messages were sent and %d are stored", count, len(inbox))
		}
		return len(inbox) == count && !slices.ContainsFunc(inbox, func(m view.Message) bool { return m.State != state })
	})
}

func TestInteropMailFlowsThroughKillsOfPostfixAndDovecot(t *testing.T) {
	p := startPostOffice(t, "")
	hq := newDaemon(t, "hq", "", fmt.Sprintf(`channels:
  mail:
    type: email
    address: gateway@hq.example
    relay: {url: "smtp+starttls://%s", tls: {ca: cert.pem}, username: gateway@hq.example, password: pw}
    imap: {url: "imap+starttls://%s", tls: {ca: cert.pem}, username: gateway@hq.example, password: pw}
    probe: 500ms
policy: {receipt_within: 2s}`, p.postfix.address, p.dovecot.address)).start()

	const reports = 30
	for i := range reports {
		p.post(t, "jimu@minato.example", fmt.Sprint("物資 ", i), fmt.Sprintf("様式6\n品名,数量\n酸素ボンベ,%d", i+1))
		if victim := map[int]*server{9: p.postfix, 19: p.dovecot}[i]; victim != nil {
			channeltest.Eventually(t, "the flow has begun", func() bool { return len(hq.inbox()) > i-9 })
			victim.kill()
			hq.awaitChannel(channels.Degraded, channels.Down)
			victim.start()
		}
	}
	hq.awaitAll(reports, routing.Sending)

	subjects := map[string]bool{} // at least once: a letter may come twice, with one reference
	channeltest.Eventually(t, "the city has every request", func() bool {
		for _, raw := range p.mailbox("bousai@umibe.example") {
			if letter := mail.Read(raw); strings.Contains(letter.Text, "酸素ボンベ") {
				subjects[letter.Subject] = true
			}
		}
		return len(subjects) == reports && len(p.mailbox("jimu@minato.example")) >= reports
	})
	for subject := range subjects {
		p.post(t, "bousai@umibe.example", "Re: "+subject, "了解しました。")
	}
	hq.awaitAll(reports, routing.Acknowledged)
	hq.awaitChannel(channels.Up)

	// The branch has no mailbox here, so Postfix takes this letter and then bounces it.
	order := hq.post(`{"text": "指示", "to": ["higashi"]}`)
	channeltest.Eventually(t, "the bounce raises an alarm", func() bool {
		m := call[view.Message](hq, http.MethodGet, "/messages/"+order.ID.String(), "")
		return m.Alarm != nil && *m.Alarm == routing.Unreachable
	})
}

func TestInteropFramesFlowThroughAKillOfMosquitto(t *testing.T) {
	broker := startMosquitto(t)
	site := func(node string) *daemon {
		return newDaemon(t, node, "", fmt.Sprintf(`channels: {broker: {type: mqtt, url: "tls://%s", tls: {ca: cert.pem}, username: %s, password: pw}}
policy: {receipt_within: 2s}`, broker.address, node))
	}
	minato, umibe := site("minato"), site("umibe")
	exchangeKeys(minato, umibe)
	minato.start().awaitChannel(channels.Up)
	umibe.start().awaitChannel(channels.Up)

	const reports = 60
	for i := range reports {
		minato.post(fmt.Sprintf(`{"text": "①髙﨑𠮷 %d"}`, i))
		switch i {
		case 20:
			broker.kill()
			minato.awaitChannel(channels.Down)
		case 40:
			broker.start() // it has kept no session and no message
		}
	}
	minato.awaitAll(reports, routing.Delivered)
	umibe.awaitAll(reports, routing.Delivered)
	for _, m := range umibe.inbox() {
		if !strings.HasPrefix(m.Text, "①髙﨑𠮷 ") {
			t.Errorf("the text changed: %q", m.Text)
		}
		call[view.Message](umibe, http.MethodPost, "/messages/"+m.ID.String()+"/acknowledge", "")
	}
	minato.awaitAll(reports, routing.Acknowledged)
}
