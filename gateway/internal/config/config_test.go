package config

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"denrei/channels/email"
	"denrei/codecs/message"
	"denrei/configs"
)

const required = "node: hq\nregion: kochi\ndirectory: directory.csv\n"

func load(t *testing.T, settings string) (*Site, []Channel, error) {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{"denrei.yaml": settings, "directory.csv": string(configs.ExampleDirectory()), "secret": "\ufeffhunter2\r\n", "bad.csv": "id,name,kind,parent\nhq,本部,headquarters,x\n"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	site, err := Load(filepath.Join(folder, "denrei.yaml"))
	if err != nil {
		return nil, nil, err
	}
	built, err := site.Channels()
	_, errTLS := site.HTTPTLS()
	return site, built, errors.Join(err, errTLS)
}

func TestWhatIsLeftOutKeepsItsDefault(t *testing.T) {
	site, built, err := load(t, required+`
channels:
  mail: {type: email, address: hq@pref.example, listen: ":2525"}
  spare: {type: mqtt, url: "tcp://127.0.0.1"}
  broker: {type: mqtt, url: "tcp://127.0.0.1"}
policy: {ladder: [broker], acknowledge_within: {s: ５分}}`)
	if err != nil {
		t.Fatal(err)
	}
	p := site.Policy
	if p.AcknowledgeWithin[message.S] != 5*time.Minute || p.AcknowledgeWithin[message.A] != time.Hour || p.ReceiptWithin != 2*time.Minute || site.PerSender != 120 {
		t.Errorf("%+v", p)
	}
	if site.Listen != "127.0.0.1:8080" || site.file.listenAddress("", ":2525") != "127.0.0.1:2525" || filepath.Dir(site.Data) != filepath.Dir(site.file.path) {
		t.Error(site.Listen, site.Data)
	}
	if order := built[0].Name + built[1].Name + built[2].Name; order != "brokermailspare" {
		t.Error(order)
	}
}

func TestOnly920MHzHasADutyLimitByDefault(t *testing.T) {
	for settings, seconds := range map[string]int64{
		"framing: kiss": 0, "framing: raw": 360, "framing: ＥＳ９２０": 360, "framing: raw, duty: off": 0, "framing: raw, amateur: true": 0,
		"duty: arib": 360, "framing: raw, duty: {per_hour: 12m}": 720,
	} {
		_, built, err := load(t, required+"channels: {r: {type: radio, port: COM3, "+settings+"}}")
		if err != nil || built[0].Narrow().Usage()[0].Limit != seconds {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func TestAWrongSettingIsNamedWithItsLine(t *testing.T) {
	const mail = "channels:\n  mail:\n    type: email\n    address: hq@pref.example\n"
	for _, c := range [][2]string{
		{"colour: red", `line 4: 「colour」`},
		{"policy:\n  receipt_witin: 2m", `line 5: 「receipt_witin」`},
		{"policy:\n  receipt_within: 2", `line 5: 「2」`},
		{"policy:\n  answer_within:\n    Z: 1h", `line 6: policy.answer_within.Z`},
		{"policy:\n  ladder: [vhf]", `line 5: policy.ladder`},
		{"policy:\n　ladder: []", `line 5: 字下げ`},
		{"limits: {per_sender: -1}", `line 4: 「-1」`},
		{"http:\n  listen: nowhere", `line 5: http.listen`},
		{"http:\n  tls: {cert: a, key: b}", `line 5: http.tls`},
		{"node: umibe", `line 4: mapping key "node" already defined`},
		{"database: mysql://u:hunter2@db.example", `line 4: database`},
		{"database: postgres://u:12/hunter2@db.example/denrei", `line 4: database`},
		{"database: postgres://u:hunter2%@db.example/denrei", `line 4: database`},
		{"channels:\n  vhf: {type: pigeon}", `line 5: channels.vhf.type`},
		{"channels:\n  m: {type: mqtt, url: 'tcp://u:hunter2@h.example'}", `line 5: channels.m.url`},
		{"channels:\n  m: {type: mqtt, url: 'tcp://h.example', tls: {ca: secret}}", `line 5: channels.m.tls: url`},
		{"channels:\n  m: {type: mqtt, broker: {users: {nobody: hunter2}}}", `line 5: channels.m.broker.users.nobody`},
		{"channels:\n  r: {type: radio}", `channels.r.port: port`},
		{"channels:\n  r: {type: radio, port: x, framing: morse}", `line 5: channels.r.framing`},
		{"channels:\n  r:\n    type: radio\n    framing: raw\n    port: x\n    txdelay: 1s", `line 9: 「txdelay」`},
		{"channels:\n  r: {type: radio, port: 'usb:403'}", `channels.r.port: usb:0403`},
		{"channels:\n  r: {type: radio, port: x, framing: es920, packet: 51}", `at most 50 bytes`},
		{"channels:\n  r: {type: radio, port: x, framing: raw, duty: {longest: 10ms}}", `would hold too little`},
		{"channels:\n  r: {type: radio, port: x, duty: sometimes}", `line 5: duty「sometimes」`},
		{"channels:\n  r: {type: radio, port: x, amateur: true, callsign: ぼうさい}", `needs this station's call sign`},
		{"channels:\n  r: {type: radio, port: x, peers: [nobody]}", `channels.r.peers`},
		{"channels:\n  s: {type: satellite, port: x}", `channels.s.peer`},
		{"channels:\n  s: {type: satellite, mode: sbd, port: x, peer: umibe, daily: {minutes: 5}}", `line 5: 「minutes」`},
		{"channels:\n  s: {type: satellite, mode: directip, listen: '0.0.0.0:10800'}", `list your reseller's addresses`},
		{"channels:\n  s: {type: satellite, mode: directip, listen: 10800, allow: [iridium.example]}", `channels.s.allow`},
		{"channels:\n  s: {type: satellite, mode: sbd-email}", `channels.s.via`},
		{"channels:\n  s: {type: satellite, mode: call, port: x, init: [\"AT\\rATD0\"]}", `channels.s.init`},
		{"channels:\n  s: {type: satellite, mode: ip, listen: 1, daily: {bytes: lots}}", `line 5: 「lots」`},
		{"channels:\n  s: {type: satellite, mode: ip}", `give connect and peer`},
		{"channels:\n  f: {type: fax, to: '{number}@fax.example'}", `channels.f.via`},
		{mail + "    listen: 25\n  f: {type: fax, to: fax@gw.example}", `line 9: channels.f.to`},
		{"channels:\n  runner: {type: mqtt, url: 'tcp://h.example'}", `line 5: channels.runner`},
		{"fax:\n  patterns:\n    - {subject: x}\n    - subject: FAX\n      number: '\\d+'", `line 8: fax.patterns.1.number`},
		{"fax:\n  patterns:\n    - {subject: '('}", `line 6: fax.patterns.0.subject`},
		{"fax:\n  patterns:\n    - {subjct: x}", `line 6: 「subjct」`},
		{mail, `line 5: channels.mail: listen`},
		{mail + "    imap: {url: 'imaps://h.example', usernam: x}", `line 8: 「usernam」`},
		{mail + "    relay: h.example:25", `line 8: channels.mail.relay.url`},
		{mail + "    relay: {url: 'smtp://h.example', username: u, password: {env: DENREI_TEST_UNSET}}", `DENREI_TEST_UNSET is empty`},
		{mail + "    listen: 25\n    users: hunter2", `line 9: 値の形`},
	} {
		if _, _, err := load(t, required+c[0]); err == nil || !strings.Contains(err.Error(), c[1]) || strings.Contains(err.Error(), "hunter2") || strings.Contains(err.Error(), "%!") {
			t.Errorf("%s\n got %v\nwant %s", c[0], err, c[1])
		}
	}
	for settings, fault := range map[string]string{
		"region: kochi\ndirectory: directory.csv":          "node: この設定は必須",
		strings.Replace(required, "hq", "nobody", 1):       "line 1: node",
		strings.Replace(required, "kochi", "atlantis", 1):  "line 2: region",
		strings.Replace(required, "directory.", "bad.", 1): "bad.csv: line 2: parent",
	} {
		if _, _, err := load(t, settings); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("%s: %v", fault, err)
		}
	}
}

func TestSecretsAndTheProtectionOfAConnection(t *testing.T) {
	t.Setenv("DENREI_TEST_SECRET", "hunter2")
	site, _, err := load(t, required)
	if err != nil {
		t.Fatal(err)
	}
	f := site.file
	for _, s := range []secret{{File: "secret"}, {Env: "DENREI_TEST_SECRET"}, {literal: "hunter2"}} {
		if got := f.reveal("", s); got != "hunter2" {
			t.Errorf("%+v: %q", s, got)
		}
	}
	ports := map[string]string{"smtp": "25", "smtps": "465", "smtp+insecure": "25"}
	for url, security := range map[string]email.Security{
		"smtp://127.0.0.1": email.Plain, "smtp://relay.example": email.StartTLS, "smtps://relay.example": email.ImplicitTLS, "smtp+insecure://relay.example": email.Plain,
	} {
		if got := (&serverSettings{URL: url}).server(f, "", ports).Security; got != security {
			t.Errorf("%s: %v", url, got)
		}
	}
}

// A block of YAML in the manual that starts with node: or channels: must load.
func TestTheManualsExamplesAreValid(t *testing.T) {
	t.Setenv("DENREI_MAIL_PASSWORD", "x")
	t.Setenv("DENREI_WEBHOOK_SECRET", "whsec_"+strings.Repeat("AAAA", 8))
	pages, _ := filepath.Glob("../../../docs/*.md")
	examples := 0
	for _, page := range append(pages, "../../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range strings.Split(string(text), "```yaml\n")[1:] {
			block, _, _ = strings.Cut(block, "```")
			if strings.HasPrefix(block, "channels:") || strings.HasPrefix(block, "fax:") {
				block = required + block
			}
			if strings.HasPrefix(block, "node:") {
				examples++
				if _, _, err := load(t, block); err != nil {
					t.Errorf("%s: %v", page, err)
				}
			}
		}
	}
	if examples == 0 {
		t.Error("no example was found")
	}
}
