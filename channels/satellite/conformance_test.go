//go:build unix

package satellite_test

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/channels/email"
	"denrei/channels/port"
	"denrei/channels/satellite"
	"denrei/codecs/mail"
)

// The suite runs on the real clock, so these networks are fast.
const moment = 10 * time.Millisecond

func listen(t *testing.T) net.Listener {
	return must((&net.ListenConfig{}).Listen(t.Context(), "tcp", channeltest.FreeAddress(t)))
}

// sky is Iridium with one unit, and the way to make the headquarters' channel for it.
type sky struct {
	*media.Iridium
	unit   *media.Unit
	ground func() channels.Channel
	cable  *channeltest.Cable // from headquarters to Iridium
}

func byDirectIP(t *testing.T) sky {
	address, gateway := channeltest.FreeAddress(t), listen(t)
	s := sky{Iridium: media.NewIridium(t.Context(), moment, media.DirectIP(t.Context(), address)), cable: channeltest.NewCable(t, gateway.Addr().String())}
	s.ServeDirectIP(gateway)
	s.unit, s.ground = s.Unit(imei), func() channels.Channel {
		return satellite.NewDirectIP(satellite.DirectIPOptions{GroundOptions: ground, Listen: address, Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}, Gateway: s.cable.Address})
	}
	return s
}

// withCarrier opens and closes a mail channel along with the SBD that it carries, as a gateway does.
type withCarrier struct {
	*satellite.ByMail
	carrier channels.Channel
}

func (c withCarrier) Open(host channels.Host) error {
	if err := c.ByMail.Open(host); err != nil {
		return err
	}
	return c.carrier.Open(&channeltest.Host{})
}

func (c withCarrier) Close() error {
	_ = c.carrier.Close()
	return c.ByMail.Close()
}

type iridiumMailbox struct{ *media.Iridium }

func (iridiumMailbox) Mail(string, *smtp.MailOptions) error { return nil }
func (iridiumMailbox) Rcpt(string, *smtp.RcptOptions) error { return nil }
func (iridiumMailbox) Reset()                               {}
func (iridiumMailbox) Logout() error                        { return nil }

func (box iridiumMailbox) Data(r io.Reader) error {
	raw, err := io.ReadAll(r)
	if m := mail.Read(raw); len(m.Attachments) == 1 && strings.HasSuffix(m.Attachments[0].Name, ".sbd") {
		box.Queue(m.Subject, m.Attachments[0].Data)
	}
	return err
}

func byMail(t *testing.T) sky {
	address, mailbox := channeltest.FreeAddress(t), listen(t)
	s := sky{cable: channeltest.NewCable(t, mailbox.Addr().String()), Iridium: media.NewIridium(t.Context(), moment, func(b media.Burst) error {
		client, err := smtp.Dial(address)
		if err != nil {
			return err
		}
		defer func() { _ = client.Close() }()
		return client.SendMail(service, []string{"gateway@hq.example"}, bytes.NewReader(b.Mail(service)))
	})}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return iridiumMailbox{s.Iridium}, nil }))
	go func() { _ = server.Serve(mailbox) }()
	t.Cleanup(func() { _ = server.Close() })
	s.unit, s.ground = s.Unit(imei), func() channels.Channel {
		carrier := email.New(email.Options{Address: "gateway@hq.example", Listener: &email.Listener{Address: address}, Relay: &email.Server{Address: s.cable.Address, Security: email.Plain}})
		c, shared := satellite.NewByMail(satellite.ByMailOptions{GroundOptions: ground, To: "data@sbd.example", From: []string{service}}, carrier)
		return withCarrier{c, shared}
	}
	return s
}

func modemOn(socket *channeltest.Socket) func() channels.Channel {
	return func() channels.Channel {
		return satellite.NewModem(satellite.ModemOptions{Options: satellite.Options{Node: "minato"}, Port: port.Named(socket.Path, 19200), Peer: "hq", Poll: time.Hour})
	}
}

func TestConformanceOfSBD(t *testing.T) {
	for name, build := range map[string]func(*testing.T) sky{"DirectIP": byDirectIP, "mail": byMail} {
		t.Run("from the modem by "+name, func(t *testing.T) {
			channeltest.Run(t, func(t *testing.T) channeltest.Rig {
				s := build(t)
				socket := channeltest.NewSocket(t, s.unit.Attach)
				return channeltest.Rig{Sender: modemOn(socket), Receiver: s.ground, Peer: hq, Cut: socket.Unplug, Mend: socket.Plug, Largest: 8 << 10, QuietReceiver: true}
			})
		})
		t.Run("to the modem by "+name, func(t *testing.T) {
			channeltest.Run(t, func(t *testing.T) channeltest.Rig {
				s := build(t)
				return channeltest.Rig{Sender: s.ground, Receiver: modemOn(channeltest.NewSocket(t, s.unit.Attach)), Peer: minato, Cut: s.cable.Cut, Mend: s.cable.Mend, Largest: 8 << 10, Quiet: true}
			})
		})
		t.Run("with a messenger by "+name, func(t *testing.T) {
			channeltest.RunTyped(t, func(t *testing.T) channeltest.TypedRig {
				s := build(t)
				return channeltest.TypedRig{
					Channel: s.ground(), Peer: channels.Peer{ID: "minato", Satellite: minato.Satellite}, Address: imei, Cut: s.cable.Cut, Mend: s.cable.Mend,
					Type:   func(report string) { s.Originate(media.Burst{IMEI: imei, Payload: []byte(report)}) },
					Screen: func() string { return string(bytes.Join(s.unit.Mailbox(), nil)) },
				}
			})
		})
	}
}

func TestConformanceOfCalls(t *testing.T) {
	channeltest.Run(t, func(t *testing.T) channeltest.Rig {
		const fast, guard = 1_000_000, 100 * time.Millisecond
		exchange := media.NewExchange(t.Context(), media.ExchangeOptions{Bitrate: fast, SetUp: moment, Delay: moment, Guard: guard / 2})
		end := func(node string, socket *channeltest.Socket) func() channels.Channel {
			return func() channels.Channel {
				return satellite.NewCall(satellite.CallOptions{Options: satellite.Options{Node: node}, Port: port.Named(socket.Path, 19200), Bitrate: fast, Guard: guard})
			}
		}
		socket := channeltest.NewSocket(t, exchange.Phone(minatoNumber).Attach)
		return channeltest.Rig{
			Sender: end("minato", socket), Receiver: end("hq", channeltest.NewSocket(t, exchange.Phone(hqNumber).Attach)),
			Peer: hq, Cut: socket.Unplug, Mend: socket.Plug, Largest: 16 << 10,
		}
	})
}

func TestConformanceOfIP(t *testing.T) {
	channeltest.Run(t, func(t *testing.T) channeltest.Rig {
		address := channeltest.FreeAddress(t)
		cable := channeltest.NewCable(t, address)
		return channeltest.Rig{
			Sender: func() channels.Channel {
				return satellite.NewIP(satellite.IPOptions{Options: satellite.Options{Node: "minato"}, Connect: satellite.Dial(cable.Address), Peer: "hq"})
			},
			Receiver: func() channels.Channel {
				return satellite.NewIP(satellite.IPOptions{Options: satellite.Options{Node: "hq"}, Listen: address})
			},
			Peer: hq, Cut: cable.Cut, Mend: cable.Mend, QuietReceiver: true,
		}
	})
}

func TestTheListenerSendsBackAndKnowsWhoConnects(t *testing.T) {
	address := channeltest.FreeAddress(t)
	cable := channeltest.NewCable(t, address)
	connect := func(host *channeltest.Host) {
		host.Open(t, satellite.NewIP(satellite.IPOptions{Options: satellite.Options{Node: "minato"}, Connect: satellite.Dial(cable.Address), Peer: "hq"}))
	}
	office, hospital, impostor := &channeltest.Host{}, &channeltest.Host{}, &channeltest.Host{Stranger: true}
	listener := satellite.NewIP(satellite.IPOptions{Options: satellite.Options{Node: "hq"}, Listen: address})
	if office.Open(t, listener); len(listener.Addresses(minato)) > 0 {
		t.Fatal("a peer that never connected has an address")
	}
	connect(hospital)
	channeltest.Eventually(t, "it connects", func() bool { return office.State("minato") == channels.Up })
	connect(impostor)
	channeltest.Eventually(t, "the impostor is refused", func() bool { return strings.Contains(impostor.Reason("sending"), "check the keys") })
	if err := send(t.Context(), listener, minato, []byte("for the hospital"), false); err != nil || len(hospital.Received()) != 1 || len(impostor.Received()) > 0 {
		t.Fatal(err)
	}
	cable.Cut()
	channeltest.Eventually(t, "it is missed", func() bool { return office.State("minato") == channels.Down })
}

func TestDirectIPTakesOnlyWhatIsAllowedAndWellFormed(t *testing.T) {
	report := media.Burst{IMEI: imei, Payload: []byte("断水")}
	for allow, allowed := range map[string]bool{"127.0.0.0/8": true, "192.0.2.0/24": false} {
		var host channeltest.Host
		address := channeltest.FreeAddress(t)
		host.Open(t, satellite.NewDirectIP(satellite.DirectIPOptions{GroundOptions: ground, Listen: address, Allow: []netip.Prefix{netip.MustParsePrefix(allow)}}))
		var senders sync.WaitGroup
		for _, bad := range []string{"GET / HTTP/1.0\r\n\r\n", "\x01\x00\x02\x01\xff", string(report.Capture()[:40])} {
			senders.Go(func() {
				conn := must((&net.Dialer{}).DialContext(t.Context(), "tcp", address)).(*net.TCPConn)
				defer func() { _ = conn.Close() }()
				_, _ = conn.Write([]byte(bad))
				_ = conn.CloseWrite()
				if answer, _ := io.ReadAll(conn); bytes.HasSuffix(answer, []byte{1, 1}) {
					t.Errorf("%q was confirmed", bad)
				}
			})
		}
		senders.Wait()
		err := media.DirectIP(context.Background(), address)(report)
		if (err == nil) != allowed || (len(host.Received()) == 1) != allowed || allowed == strings.Contains(host.Reason("sending"), "127.0.0.1") {
			t.Errorf("allowing %s: %v, %d received, %s", allow, err, len(host.Received()), host.Reason("sending"))
		}
	}
}

func TestDirectIPRefusalsHaveTheirCause(t *testing.T) {
	s := byDirectIP(t)
	office := s.ground()
	(&channeltest.Host{}).Open(t, office)
	letter := func(to string) error {
		return office.Send(t.Context(), channels.Outbound{To: to, Letter: channels.Letter{Text: strings.Repeat("伝", 100)}})
	}
	wantCause(t, letter("300000000000009"), channels.Rejected)
	for range 25 {
		if err := letter(imei); err != nil {
			t.Fatal(err)
		}
	}
	wantCause(t, letter(imei), channels.Deferred)
	if parts := s.unit.Mailbox(); string(parts[0]) != "(1/2) "+strings.Repeat("伝", 88) || string(parts[1]) != "(2/2) "+strings.Repeat("伝", 12) {
		t.Fatalf("%q", parts[:2])
	}
}
