package email_test

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/email"
	"denrei/codecs/mail"
)

const own = "gateway@hq.example"

// The sender's relay is the receiver's own listener, with STARTTLS and a login.
func TestConformance(t *testing.T) {
	channeltest.Run(t, func(t *testing.T) channeltest.Rig {
		server, client := channeltest.TLS()
		listener := &email.Listener{Address: channeltest.FreeAddress(t), TLS: server, Users: map[string]string{"minato": "pw"}, RequireAuth: true}
		cable := channeltest.NewCable(t, listener.Address)
		relay := &email.Server{Address: cable.Address, TLS: client, Username: "minato", Password: "pw"}
		return channeltest.Rig{
			Sender: func() channels.Channel {
				return email.New(email.Options{Address: "gateway@minato.example", Relay: relay, Probe: 200 * time.Millisecond})
			},
			Receiver: func() channels.Channel { return email.New(email.Options{Address: own, Listener: listener}) },
			Peer:     channels.Peer{ID: "hq", Gateway: true, Email: []string{own}}, Cut: cable.Cut, Mend: cable.Mend,
		}
	})
}

func listen(t *testing.T, options email.Options, listener email.Listener) (string, *channeltest.Host) {
	t.Helper()
	listener.Address = channeltest.FreeAddress(t)
	options.Address, options.Listener = own, &listener
	host := &channeltest.Host{}
	host.Open(t, email.New(options))
	return listener.Address, host
}

// post returns the code of the server's refusal, or 250.
func post(t *testing.T, address string, login sasl.Client, from, to, data string) int {
	t.Helper()
	client, err := smtp.Dial(address)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = client.Close() }()
	if login != nil {
		err = client.Auth(login)
	}
	if err == nil {
		err = client.SendMail(from, []string{to}, strings.NewReader(data))
	}
	if refusal, refused := errors.AsType[*smtp.SMTPError](err); refused {
		return refusal.Code
	} else if err != nil {
		t.Fatal(err)
	}
	return 250
}

func TestTheListenersReplies(t *testing.T) {
	const limit = 100_000
	address, host := listen(t, email.Options{MaxSize: limit, Aliases: []string{"saigai@hq.example"}}, email.Listener{})
	host.Refuse(func(in channels.Inbound) error {
		return map[string]error{"full\r\n": errors.New("no space left on device"), "busy\r\n": channels.ErrBusy}[string(in.Data)]
	})
	accepted := 0
	for name, c := range map[string]struct {
		from, to, data string
		code           int
	}{
		"own address in capitals": {"a@b.example", "Gateway@HQ.example", "x", 250},
		"an alias":                {"a@b.example", "saigai@hq.example", "x", 250},
		"a carrier's address":     {"a..b.@keitai.example", own, "x", 250},
		"one line at the limit":   {"a@b.example", own, strings.Repeat("x", limit-2), 250},
		"a byte over the limit":   {"a@b.example", own, strings.Repeat("x", limit-1), 552},
		"far over the limit":      {"a@b.example", own, strings.Repeat("xxxxxxxx\r\n", 3*limit), 552},
		"another domain":          {"a@b.example", "someone@elsewhere.example", "x", 550},
		"another mailbox":         {"a@b.example", "desk@hq.example", "x", 550},
		"a full disk":             {"a@b.example", own, "full", 451},
		"a flood":                 {"a@b.example", own, "busy", 451},
	} {
		if code := post(t, address, nil, c.from, c.to, c.data); code != c.code {
			t.Errorf("%s: %d, want %d", name, code, c.code)
		}
		if c.code == 250 {
			accepted++
		}
	}
	if got := len(host.Received()); got != accepted {
		t.Errorf("%d mails were stored and %d confirmed", got, accepted)
	}
}

func TestAnOldPhonesMailWithOverLongLinesIsRead(t *testing.T) {
	address, host := listen(t, email.Options{}, email.Listener{})
	subject, line := strings.Repeat("報告", 1000), strings.Repeat("電気: 無、", 20_000)
	for i, from := range []string{"a..b.@keitai.example", `"a..b."@keitai.example`, ".a/b?@keitai.example"} {
		if code := post(t, address, nil, from, own, "From: "+from+"\r\nSubject: "+subject+"\r\n\r\n"+line+"\r\n"); code != 250 {
			t.Fatalf("%s: %d", from, code)
		}
		if got := mail.Read(host.Received()[i].Data); got.From != strings.ReplaceAll(from, `"`, "") || got.Subject != subject || got.Text != line+"\n" || len(got.Problems) > 0 {
			t.Errorf("%s: %q %v", from, got.From, got.Problems)
		}
	}
}

func TestAMailWhoseLinesEndInTwoCRs(t *testing.T) {
	address, host := listen(t, email.Options{}, email.Listener{})
	conn, err := (&net.Dialer{}).DialContext(t.Context(), "tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	const data = "From: a@b.example\r\r\nSubject: x\r\r\n\r\r\ntext\r\r\n"
	_, _ = fmt.Fprint(conn, "HELO b.example\r\nMAIL FROM:<a@b.example>\r\nRCPT TO:<"+own+">\r\nDATA\r\n"+data+".\r\n")
	channeltest.Eventually(t, "the mail is stored", func() bool { return len(host.Received()) == 1 })
	raw := host.Received()[0].Data
	if got := mail.Read(raw); string(raw) != data || got.From != "a@b.example" || got.Subject != "x" || got.Text != "text\n" {
		t.Fatalf("%q: %+v", raw, got)
	}
}

func TestLogins(t *testing.T) {
	address, host := listen(t, email.Options{}, email.Listener{Users: map[string]string{"minato": "pw"}, RequireAuth: true})
	for _, c := range []struct {
		login sasl.Client
		code  int
	}{{nil, 530}, {sasl.NewPlainClient("", "minato", "no"), 535}, {sasl.NewPlainClient("", "nobody", ""), 535}, {sasl.NewLoginClient("minato", "pw"), 250}} {
		if code := post(t, address, c.login, "", own, "x"); code != c.code {
			t.Errorf("%d, want %d", code, c.code)
		}
	}
	if in := host.Received()[0]; in.Sender != "minato" || !in.LoggedIn || !in.Unattended {
		t.Errorf("%+v", in)
	}
}

// scriptedRelay answers 250 to all, except as the script says. An empty answer is silence.
func scriptedRelay(t *testing.T, script map[string]string) string {
	t.Helper()
	listener, err := (&net.ListenConfig{}).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	serve := func(conn net.Conn) {
		defer func() { _ = conn.Close() }()
		say := func(verb, usual string) {
			if answer, scripted := script[verb]; !scripted {
				_, _ = fmt.Fprint(conn, usual, "\r\n")
			} else if answer != "" {
				_, _ = fmt.Fprint(conn, answer, "\r\n")
			}
		}
		say("greeting", "220 ready")
		for lines, inData := bufio.NewScanner(conn), false; lines.Scan(); {
			switch verb, _, _ := strings.Cut(lines.Text(), " "); {
			case verb == "DATA":
				inData = true
				say(verb, "354 go")
			case !inData || verb == ".":
				inData = false
				say(verb, "250 ok")
			}
		}
	}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go serve(conn)
		}
	}()
	return listener.Addr().String()
}

func TestHowASendEnds(t *testing.T) {
	for _, c := range []struct {
		verb, answer string
		security     email.Security
		cause        channels.Cause
	}{
		{"RCPT", "550 no such user", email.Plain, channels.Rejected},
		{"RCPT", "450 greylisted", email.Plain, channels.Deferred},
		{"MAIL", "553 not your address", email.Plain, channels.Denied},
		{".", "552 too big", email.Plain, channels.TooLarge},
		{".", "", email.Plain, channels.Interrupted},
		{"greeting", "", email.Plain, channels.Unreachable},
		{"", "", email.StartTLS, channels.Insecure},
		{"", "", email.ImplicitTLS, channels.Insecure},
	} {
		relay := &email.Server{Address: scriptedRelay(t, map[string]string{c.verb: c.answer}), Security: c.security}
		options := email.Options{Address: own, Relay: relay, Probe: -1}
		if c.verb != "" && c.answer == "" {
			options.Timeout = time.Second
		}
		channel := email.New(options)
		(&channeltest.Host{}).Open(t, channel)
		err := channel.Send(t.Context(), channels.Outbound{To: "a@b.example", Letter: channels.Letter{Text: "x"}})
		if failure, ok := errors.AsType[*channels.Error](err); !ok || failure.Cause != c.cause {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestALetterIsJapaneseAndMarkedAutomatic(t *testing.T) {
	address, host := listen(t, email.Options{Aliases: []string{"a..b.@keitai.example"}}, email.Listener{})
	channel := email.New(email.Options{Address: "gateway@minato.example", Relay: &email.Server{Address: address, Security: email.Plain}})
	(&channeltest.Host{}).Open(t, channel)
	letter := channels.Letter{Subject: "【至急】髙﨑", Text: "①ｱ𠮷〜\n"}
	if err := channel.Send(t.Context(), channels.Outbound{To: "a..b.@keitai.example", Letter: letter}); err != nil {
		t.Fatal(err)
	}
	raw := host.Received()[0].Data
	if got := mail.Read(raw); got.Subject != letter.Subject || got.Text != letter.Text || !strings.Contains(string(raw), "Auto-Submitted: auto-generated") {
		t.Fatalf("%s", raw)
	}
}
