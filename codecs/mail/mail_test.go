package mail_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"denrei/codecs/mail"
	"denrei/codecs/message"
)

func read(headers, body string) *mail.Mail {
	return mail.Read([]byte(strings.ReplaceAll(headers+"\n\n"+body, "\n", "\r\n")))
}

func TestACharacterSplitBetweenEncodedWords(t *testing.T) {
	for _, subject := range []string{
		"=?Shift_JIS?B?lWGJ?= =?Shift_JIS?B?QJTtilE=?=",
		"=?ISO-2022-JP?B?GyRCSUIx?=\n =?ISO-2022-JP?B?IUhvMzIbKEI=?=",
		"=?UTF-8?B?55eF6Q==?= =?UTF-8?B?maLooqvlrrM=?=",
		"=?cp932?Q?=95a=89@?=被害",
		"\x95a\x89@\x94\xed\x8aQ",
	} {
		if got := read("Subject: "+subject, "").Subject; got != "病院被害" {
			t.Errorf("%s: %q", subject, got)
		}
	}
}

func TestFileNames(t *testing.T) {
	for _, parameter := range []string{
		"filename*0*=UTF-8''%E7%97; filename*1*=%85%E9%99%A2.pdf", "filename*=ISO-2022-JP'ja'%1B%24BIB1%21%1B%28B.pdf",
		"filename*=Shift_JIS''%95a%89%40.pdf", `filename="=?ISO-2022-JP?B?GyRCSUIxIRsoQi5wZGY=?="`, `filename="..\../病院.pdf"`,
	} {
		if got := read("Content-Type: application/pdf\nContent-Disposition: attachment; "+parameter, "x").Attachments; len(got) != 1 || got[0].Name != "病院.pdf" {
			t.Errorf("%s: %v", parameter, got)
		}
	}
}

func TestSenders(t *testing.T) {
	for header, wanted := range map[string]string{
		"a..b.@keitai.example":                     "a..b.@keitai.example",
		`当直 <"A..b."@Keitai.example>`:              "a..b.@keitai.example",
		`"Desk <desk@pref.example>" <x@y.example>`: "x@y.example",
		"x@y.example (desk@pref.example)":          "x@y.example",
		"nobody":                                   "",
	} {
		if got := read("From: "+header, "").From; got != wanted {
			t.Errorf("%s: %q", header, got)
		}
	}
	if got := mail.Quoted("a..b@keitai.example"); got != `"a..b"@keitai.example` {
		t.Error(got)
	}
}

func TestBrokenMailIsReadAsFarAsItGoesAndFlagged(t *testing.T) {
	var nested strings.Builder
	for depth := range 40 {
		fmt.Fprintf(&nested, "--b%d\nContent-Type: multipart/mixed; boundary=b%d\n\n", depth, depth+1)
	}
	for name, c := range map[string][3]string{
		"no header":    {"電気: 無", "", "電気: 無"},
		"cut off":      {"Content-Type: multipart/mixed; boundary=b", "--b\n\n電気: 無", "電気: 無"},
		"no boundary":  {"Content-Type: multipart/mixed", "電気: 無", "電気: 無"},
		"bad base64":   {"Content-Transfer-Encoding: base64", "6Zu75rCX!!!!", "電気"},
		"deep nesting": {"Content-Type: multipart/mixed; boundary=b0", nested.String(), ""},
	} {
		if got := read(c[0], c[1]); len(got.Problems) == 0 || !strings.Contains(got.Text, c[2]) {
			t.Errorf("%s: %q %v", name, got.Text, got.Problems)
		}
	}
}

func TestAMailSavedFromAnEditor(t *testing.T) {
	for _, raw := range []string{"From: a@b.example\r\rx", "\xff\xfe" + strings.Join(strings.Split("From: a@b.example\n\nx", ""), "\x00") + "\x00"} {
		if got := mail.Read([]byte(raw)); !mail.Is([]byte(raw)) || got.From != "a@b.example" || got.Text != "x" {
			t.Errorf("%q: %+v", raw, got)
		}
	}
}

func TestHTMLBecomesLines(t *testing.T) {
	got := read("Content-Type: text/html", "<style>p{}</style><table><tr><td><p>毛布</p><td><td>2</table>電気: <s>有</s> 無<blockquote>了解</blockquote>").Text
	if wanted := "毛布 \t\t2\n電気: ~~有~~ 無\n> 了解\n"; got != wanted {
		t.Errorf("%q", got)
	}
}

func TestMachinesAreToldFromPeople(t *testing.T) {
	const report = "Content-Type: multipart/report; report-type=delivery-status; boundary=b"
	status := func(action string) string {
		return "--b\nContent-Type: message/delivery-status\n\nAction: " + action + "\nStatus: 4.4.1\n--b--\n"
	}
	for _, c := range []struct {
		headers, body      string
		automatic          message.Automatic
		unattended, failed bool
	}{
		{"From: a@b.example\nAuto-Submitted: no", "了解", "", false, false},
		{"Subject: 防災無線が配信不能", "> このメールは自動返信です", "", false, false},
		{"Subject: 配信不能: 連絡", "", message.Bounce, true, true},
		{"Auto-Submitted: auto-replied", "了解", message.AutoReply, true, false},
		{"Subject: 自動応答: 連絡", "了解", message.AutoReply, true, false},
		{"Auto-Submitted: auto-generated", "電気: 無", "", true, false},
		{"Precedence: bulk", "", "", true, false},
		{"Content-Type: multipart/report; report-type=disposition-notification", "", message.Receipt, true, false},
		{"From: MAILER-DAEMON@b.example", "no such user", message.Bounce, true, true},
		{report, status("FAILED"), message.Bounce, true, true},
		{report, status("delayed"), message.Bounce, true, false},
		{report, status("delivered"), message.Receipt, true, false},
	} {
		if got := read(c.headers, c.body); got.Automatic != c.automatic || got.Unattended != c.unattended || (got.Failure != nil) != c.failed {
			t.Errorf("%+v: %q %v %v", c, got.Automatic, got.Unattended, got.Failure)
		}
	}
}

func TestOurOwnMail(t *testing.T) {
	out := mail.Outgoing{
		From: "hq@pref.example", To: "a..b@keitai.example", Date: time.Unix(0, 0), Reference: mail.NewReference(), Attempt: 7,
		InReplyTo: "x\r\nBcc: c@d.example", Subject: "髙﨑𠮷\r\nBcc: c@d.example", Text: "①ｱ𠮷\n",
		Attachments: []message.Attachment{{Name: "病院 \"1\".pdf", Type: "application/pdf", Data: []byte{0, 1}}},
	}
	raw, err := out.Bytes()
	got := mail.Read(raw)
	if err != nil || got.Text != out.Text || got.Subject != "髙﨑𠮷 Bcc: c@d.example" || bytes.Contains(raw, []byte("\nBcc")) || !got.Unattended || len(got.Problems) > 0 ||
		got.Attachments[0].Name != out.Attachments[0].Name || !bytes.Equal(got.Attachments[0].Data, []byte{0, 1}) {
		t.Fatalf("%v %+v\n%s", err, got, raw)
	}

	out.Frame = []byte{0x80, 0, '\n', '.'}
	if raw, err = out.Bytes(); err != nil || !bytes.Equal(mail.FrameIn(raw), out.Frame) {
		t.Fatalf("the frame did not come back: %v", err)
	}
	bounce := slices.Concat([]byte("From: MAILER-DAEMON@x.example\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\nContent-Type: message/rfc822\r\n\r\n"), raw, []byte("\r\n--b--\r\n"))
	if mentions := mail.Read(bounce).Mentions; mail.FrameIn(bounce) != nil || !slices.Contains(mentions, mail.Mention{Reference: out.Reference, Attempt: 7}) {
		t.Fatalf("a bounce of it: %v", mentions)
	}
}

// These are other people's mails, labelled by their projects; see the README beside them.
func TestPublicMail(t *testing.T) {
	for _, folder := range []string{"../../../shared/public/mail", "../../../shared/public/bounces"} {
		listing, err := os.ReadFile(filepath.Join(folder, "cases.json"))
		if err != nil {
			t.Skip("the public corpus is not here")
		}
		var cases map[string]struct {
			Subject   string            `json:"subject"`
			TextHas   string            `json:"text_has"`
			Automatic message.Automatic `json:"automatic"`
		}
		if err := json.Unmarshal(listing, &cases); err != nil {
			t.Fatal(err)
		}
		for name, wanted := range cases {
			raw, err := os.ReadFile(filepath.Join(folder, name))
			if got := mail.Read(raw); err != nil || got.Automatic != wanted.Automatic || !strings.Contains(got.Subject, wanted.Subject) || !strings.Contains(got.Text, wanted.TextHas) {
				t.Errorf("%s: %v %q %q", name, err, got.Automatic, got.Subject)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("From: a@b.example\r\nSubject: =?utf-8?b?YQ==?=\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\nContent-Type: text/html; name*=a''%41\r\n\r\n<td>x\r\n--b--\r\n"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		for _, file := range mail.Read(raw).Attachments {
			if file.Name == "" || strings.ContainsAny(file.Name, "/\\\r\n") {
				t.Fatalf("an unsafe name: %q", file.Name)
			}
		}
	})
}
