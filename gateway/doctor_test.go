//go:build unix

package gateway_test

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-imap/v2"
	"github.com/emersion/go-imap/v2/imapserver"
	"github.com/emersion/go-imap/v2/imapserver/imapmemserver"

	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/gateway"
	"denrei/gateway/internal/view"
)

type findings []gateway.Finding

func (d *daemon) examine() (all findings) {
	gateway.Doctor(d.t.Context(), d.config, func(f gateway.Finding) { all = append(all, f) })
	return all
}

// expect takes lines of a check, its verdict, and words from its reason or its fix.
func (all findings) expect(t *testing.T, wanted ...string) {
	t.Helper()
	for _, line := range wanted {
		want := append(strings.SplitN(line, " ", 3), "")
		if !slices.ContainsFunc(all, func(f gateway.Finding) bool {
			return f.Check == want[0] && f.Verdict == want[1] && strings.Contains(f.Why.String()+f.Fix.String(), want[2])
		}) {
			t.Errorf("no finding %q among %v", line, all)
		}
	}
}

func listenOnLoopback(t *testing.T) net.Listener {
	listener := must((&net.ListenConfig{}).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

func TestDoctorTriesServersAndLeavesThemAsTheyWere(t *testing.T) {
	smtp, broker, nowhere, taken := channeltest.FreeAddress(t), channeltest.FreeAddress(t), channeltest.FreeAddress(t), listenOnLoopback(t).Addr()
	hq := newDaemon(t, "hq", "", fmt.Sprintf(`channels:
  mail: {type: email, address: higashi@pref.example, aliases: [desk@pref.example], listen: %q}
  hub: {type: mqtt, broker: {listen: %q, users: {minato: right}}}`, smtp, broker)).start()

	mailboxes, user, imapAddress := imapmemserver.New(), imapmemserver.NewUser("minato", "right"), listenOnLoopback(t)
	check(t, user.Create("INBOX", nil))
	must(user.Append("INBOX", strings.NewReader("Subject: waiting\r\n\r\nreport\r\n"), &imap.AppendOptions{}))
	mailboxes.AddUser(user)
	server := imapserver.New(&imapserver.Options{InsecureAuth: true, NewSession: func(*imapserver.Conn) (imapserver.Session, *imapserver.GreetingData, error) {
		return mailboxes.NewSession(), nil, nil
	}})
	go func() { _ = server.Serve(imapAddress) }()
	defer func() { _ = server.Close() }()

	var asked atomic.Value
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { asked.Store(r.Method + " " + r.RequestURI) }))
	defer receiver.Close()

	all := newDaemon(t, "minato", "", fmt.Sprintf(`channels:
  good: {type: email, address: g@minato.example, relay: "smtp://%[1]s", imap: {url: "imap://%[2]s", username: minato, password: right}}
  bad: {type: email, address: g@minato.example, listen: "%[3]s", relay: "smtp://%[4]s", imap: {url: "imap://%[2]s", username: minato, password: wrong}}
  untrusted: {type: email, address: g@minato.example, relay: "smtp+starttls://%[1]s", imap: {url: "imap://%[2]s", username: minato, password: right, folder: Gone}}
  fax: {type: fax, via: good, to: "{number}@fax.example"}
  broker: {type: mqtt, url: "tcp://%[5]s", username: minato, password: right}
  refused: {type: mqtt, url: "tcp://%[5]s", username: minato, password: wrong}
  ops: {type: webhook, url: "%[6]s/in?token=hidden", secret: whsec_%[7]s}`,
		smtp, imapAddress.Addr(), taken, nowhere, broker, receiver.URL, strings.Repeat("AAAA", 11))).examine()
	all.expect(t, "gateway warning not running", "directory warning example addresses", "channels.fax untested paid",
		"channels.good.sending failed administrator", // a gateway relays for nobody
		"channels.good.collecting ok", "channels.bad.listening failed change listen", "channels.bad.sending failed firewall", "channels.bad.collecting failed password",
		"channels.untrusted.sending failed tls.ca", "channels.untrusted.collecting failed Gone",
		"channels.broker.sending ok", "channels.refused.sending failed password", "channels.ops.sending ok")
	if said := fmt.Sprint(all); strings.Contains(said, "hidden") || strings.Contains(said, "wrong") {
		t.Error("a secret is shown:", said)
	}
	unseen := must(user.Status("INBOX", &imap.StatusOptions{NumUnseen: true})).NumUnseen
	if len(hq.inbox()) > 0 || *unseen != 1 || asked.Load() != "OPTIONS /" {
		t.Error(hq.inbox(), *unseen, asked.Load())
	}
	channeltest.Eventually(t, "its broker is up", func() bool { return call[view.Status](hq, http.MethodGet, "/status", "").Channels[1].State == "up" })
	hq.examine().expect(t, "gateway ok", "channels.hub ok the running gateway says", "channels.mail.sending warning relay", "store warning account add")
}

func TestDoctorSpendsNoAirtimeAndNoMoney(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	iridium, exchange := media.NewIridium(ctx, time.Millisecond, func(media.Burst) error { return nil }), media.NewExchange(ctx, media.ExchangeOptions{})
	unit, phone, terminal := iridium.Unit("300000000000001"), exchange.Phone("00000001"), listenOnLoopback(t)
	iridium.Queue("300000000000001", []byte("waiting"))
	var used atomic.Int64
	go func() {
		if _, err := terminal.Accept(); err == nil {
			used.Add(1)
		}
	}()
	radio := channeltest.NewSocket(t, func(end io.ReadWriteCloser) {
		go func() { n, _ := end.Read(make([]byte, 1)); used.Add(int64(n)) }()
	})
	d := newDaemon(t, "minato", "", fmt.Sprintf(`channels:
  sbd: {type: satellite, mode: sbd, port: %q}
  phone: {type: satellite, mode: call, port: %q}
  dish: {type: satellite, mode: ip, connect: "%s"}
  lora: {type: radio, framing: raw, port: %q}
  vhf: {type: radio, port: unplugged}`, channeltest.NewSocket(t, unit.Attach).Path, channeltest.NewSocket(t, phone.Attach).Path, terminal.Addr(), radio.Path))
	d.examine().expect(t, "channels.sbd.sending ok signal 5", "channels.phone.sending ok on the network", "channels.dish.sending untested denrei ping",
		"channels.lora.sending untested nothing was transmitted", "channels.vhf.sending failed denrei ports")
	calls, _ := exchange.Calls()
	if len(iridium.Log()) > 0 || len(unit.Mailbox()) != 1 || len(calls) > 0 || used.Load() > 0 {
		t.Error(iridium.Log(), unit.Mailbox(), calls, used.Load())
	}
	unit.SetSignal(0)
	phone.SetAway(true)
	d.examine().expect(t, "channels.sbd.sending warning sky", "channels.phone.sending failed SIM")
}

func TestDoctorLeavesARunningGatewayItsDevices(t *testing.T) {
	d := newDaemon(t, "minato", "", fmt.Sprintf("channels: {vhf: {type: radio, port: unplugged}, mail: {type: email, address: g@minato.example, listen: %q}}", channeltest.FreeAddress(t))).start()
	all := d.examine()
	all.expect(t, "channels.vhf failed check the cable")
	if slices.ContainsFunc(all, func(f gateway.Finding) bool {
		return f.Check == "channels.vhf.sending" || f.Check == "channels.mail.listening"
	}) {
		t.Error(all)
	}
	write(t, d.folder, "denrei.yaml", fmt.Sprintf("node: minato\nregion: kochi\ndirectory: directory.csv\nhttp: {listen: %q}", channeltest.FreeAddress(t)))
	d.examine().expect(t, "gateway failed restart")
}

func TestDoctorFindsWhatIsWrongWithTheMachine(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	d := newDaemon(t, "hq", "", "fax: {font: missing.ttf}")
	check(t, os.Mkdir(filepath.Join(d.folder, "data"), 0o700))
	tomorrow := time.Now().Add(24 * time.Hour)
	check(t, os.Chtimes(write(t, d.folder, "data/written-later", ""), tomorrow, tomorrow))
	t.Setenv("TMPDIR", d.folder+"/missing")
	d.examine().expect(t, "disk failed TMPDIR", "settings failed missing.ttf", "clock failed earlier than", "font failed fax.font", "ocr warning tesseract-ocr-jpn")

	write(t, d.folder, "denrei.yaml", fmt.Sprintf("node: hq\nregion: kochi\ndirectory: directory.csv\ndata: cert.pem/data\nhttp: {listen: %q}", listenOnLoopback(t).Addr()))
	d.examine().expect(t, "disk failed cannot write", "gateway failed http.listen")
	write(t, d.folder, "denrei.yaml", "nod: hq")
	d.examine().expect(t, "settings failed line 1")
}
