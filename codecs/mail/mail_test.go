package mail_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/japanese"

	"denrei/codecs/mail"
	"denrei/codecs/message"
)

func read(headers, body string) *mail.Mail {
	return mail.Read([]byte(strings.ReplaceAll(headers+"\n\n"+body, "\n", "\r\n")))
}

const mixed = "Content-Type: multipart/mixed; boundary=b"

// parts writes a multipart's body, with the boundary b.
func parts(each ...string) string { return "--b\n" + strings.Join(each, "\n--b\n") + "\n--b--\n" }

func filePart(name, kind string, data []byte) string {
	return fmt.Sprintf("Content-Type: %s; name=\"%s\"\nContent-Transfer-Encoding: base64\n\n%s", kind, name, base64.StdEncoding.EncodeToString(data))
}

func must[T ~string | ~[]byte](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sjis(s string) string { return must(japanese.ShiftJIS.NewEncoder().String(s)) }
func jis(s string) string  { return must(japanese.ISO2022JP.NewEncoder().String(s)) }

func names(m *mail.Mail) string {
	var all []string
	for _, file := range m.Attachments {
		all = append(all, file.Name)
	}
	return strings.Join(all, " ")
}

// flagged reports whether a problem gives this cause or, with none, that there is no problem.
func flagged(m *mail.Mail, cause string) bool {
	if cause == "" {
		return len(m.Problems) == 0
	}
	return slices.ContainsFunc(m.Problems, func(p message.Problem) bool { return strings.Contains(p.String(), cause) })
}

func TestACharacterSplitBetweenEncodedWords(t *testing.T) {
	for _, subject := range []string{
		"=?Shift_JIS?B?lWGJ?= =?Shift_JIS?B?QJTtilE=?=",
		"=?ISO-2022-JP?B?GyRCSUIx?=\n =?ISO-2022-JP?B?IUhvMzIbKEI=?=",
		"=?UTF-8?B?55eF6Q==?= =?UTF-8?B?maLooqvlrrM=?=",
		"=?cp932?Q?=95a=89@?=被害",
		"=?ISO-2022-JP?B?GyRCSUIxIQ==?= =?ISO-2022-JP?B?SG8zMhsoQg==?=",
		"=?UTF-8?B?55eF6Z?= =?UTF-8?B?mi6KKr5a6z?=",
		"=?UTF-8?B?55eF6Q?= =?utf-8?q?=99=a2=e8=a2=ab=e5=ae=b3?=",
		"=?UTF-8?B?55eF6Zmi\n 6KKr5a6z?=",
		"=?UTF-8?B?55eF6Zmi6KKr5a6z",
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
	// The bytes of 表 end in a backslash in Shift_JIS; in ISO-2022-JP those of あ hold a quote and those of 資 a semicolon.
	const name = "あ資料 100%表"
	for _, parameter := range []string{
		`filename="` + sjis(name) + `"`, `filename="` + jis(name) + `"`, "filename=" + jis(name), `FileName = "` + name + `"; size=1`,
		"filename*1*=utf-8''%E3%81%82; filename*2=\"資料 100%表\"", "filename*=%E3%81%82資料%20100%表",
		`filename*0="=?UTF-8?B?44GC6LOH"; filename*1="5paZIDEwMCXooag=?="`,
	} {
		if got := names(read("Content-Type: application/pdf\nContent-Disposition: attachment;\n "+parameter, "x")); got != name {
			t.Errorf("%q: %q", parameter, got)
		}
	}
}

func TestSenders(t *testing.T) {
	for header, wanted := range map[string]string{
		"a..b.@keitai.example":                                   "a..b.@keitai.example",
		`当直 <"A..b."@Keitai.example>`:                            "a..b.@keitai.example",
		`"Desk <desk@pref.example>" <x@y.example>`:               "x@y.example",
		"x@y.example (desk@pref.example)":                        "x@y.example",
		".a/b?-@keitai.example":                                  ".a/b?-@keitai.example",
		sjis(`"当直表" <x@y.example>`):                              "x@y.example",
		jis(`"あ室" <x@y.example>`):                                "x@y.example",
		"=?utf-8?b?5b2T55u0IDx4QHkuZXhhbXBsZT4=?=":               "x@y.example",
		"=?utf-8?q?<desk@pref.example>?=":                        "desk@pref.example",
		"=?utf-8?b?PGRlc2tAcHJlZi5leGFtcGxlPg==?= <x@y.example>": "x@y.example",
		"nobody": "",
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
		"no header":      {"電気: 無", "", "電気: 無"},
		"cut off":        {"Content-Type: multipart/mixed; boundary=b", "--b\n\n電気: 無", "電気: 無"},
		"no boundary":    {"Content-Type: multipart/mixed", "電気: 無", "電気: 無"},
		"bad base64":     {"Content-Transfer-Encoding: base64", "6Zu75rCX!!!!", "電気"},
		"a damaged line": {"Content-Transfer-Encoding: base64", "YTog*zEK\nYjogMgo=", "b: 2"},
		"a piece":        {"Content-Type: message/partial; number=1; total=2", "x", ""},
		"deep nesting":   {"Content-Type: multipart/mixed; boundary=b0", nested.String(), ""},
	} {
		if got := read(c[0], c[1]); len(got.Problems) == 0 || !strings.Contains(got.Text, c[2]) {
			t.Errorf("%s: %q %v", name, got.Text, got.Problems)
		}
	}
}

func TestSlipsThatLoseNothingAreNotFlagged(t *testing.T) {
	const quoted, inBase64 = "Content-Transfer-Encoding: Quoted-Printable", "Content-Transfer-Encoding: base64"
	long := strings.Repeat("あ", 700)
	for name, c := range map[string][3]string{
		"base64 without padding":      {inBase64, "6Zu75rCXOg", "電気:"},
		"base64 padded on each line":  {inBase64, "YQ==\n Yg==\n", "ab"},
		"base64 that is not":          {inBase64, "電気: 無", "電気: 無"},
		"a stray equals sign":         {quoted, "=E9=9B=BB=e6=b0=97==E7=84=A1 = \nx=", "電気=無 x"},
		"a soft break in an escape":   {quoted, "=E9=9=\nB=BB", "電"},
		"quoted-printable that isn't": {quoted, "患者=35", "患者=35"},
		"one long encoded line":       {quoted, strings.Repeat("=E3=81=82", 700), long},
		"a line broken by Postfix":    {"Subject: x", long[:998] + "\n " + long[998:1995] + "\n " + long[1995:] + "\n x", long + "\n x"},
		"a line broken by Sendmail":   {"Subject: x", long[:989] + "!\n " + long[989:1500], long[:1500]},
		"a header that is not folded": {"Subject: a\nb\n" + inBase64 + "\nMIME-Version: 1.0", "6Zu7", "電"},
		"the wrong boundary":          {"Content-Type: multipart/mixed; boundary=other", parts("Content-Type: text/plain\n\n電気: 無"), "電気: 無"},
		"no semicolon":                {"Content-Type: multipart/mixed\n boundary=b", parts("\n電気: 無"), "電気: 無"},
		"a part with no header":       {mixed, parts("電気: 無"), "電気: 無"},
		"items that look like one":    {mixed, parts("power_supplied: no"), "power_supplied: no"},
		"a longer boundary in a part": {mixed, parts("\n--bb\nx"), "--bb\nx"},
		"a boundary used twice":       {mixed, parts("\na") + parts("\nb"), "a\nb"},
		"no first delimiter":          {mixed, "電気: 無\n" + parts(filePart("a.pdf", "application/pdf", []byte("x"))), "電気: 無\n"},
		"HTML called plain":           {"Content-Type: text/plain", "<html><p>電気: 無", "電気: 無\n"},
	} {
		if got := read(c[0], c[1]); got.Text != c[2] || len(got.Problems) > 0 {
			t.Errorf("%s: %q %v", name, got.Text, got.Problems)
		}
	}
}

func TestFlowedText(t *testing.T) {
	for _, c := range [][3]string{
		{"; DelSp=Yes", "電気の通常の \n供給: 無\n", "電気の通常の供給: 無\n"},
		{"", "no \npower\n-- \nYamada", "no power\n-- \nYamada"},
		{"; delsp=yes", "> 電気: \n> 有 \n電気: 無\n", "> 電気:有\n電気: 無\n"},
		{"; delsp=yes", "電気: \n水: 有\n日時:  \n9:40\n", "電気:\n水: 有\n日時: 9:40\n"},
		{"", " From here\n", "From here\n"},
	} {
		if got := read(`Content-Type: text/plain; format="flowed"`+c[0], c[1]).Text; got != c[2] {
			t.Errorf("%q: %q", c[1], got)
		}
	}
}

func TestWhichAlternativeIsRead(t *testing.T) {
	for _, c := range [][3]string{
		{"電気 : 無", "<p>電気: 無", "電気 : 無"},
		{" \n", "<p>電気: 無", "電気: 無\n"},
		{"このメールはHTML形式です。対応したソフトでご覧ください。", "<p>電気: 無", "電気: 無\n"},
		{"報告", "<p>電気: 無<p>水: 有", "電気: 無\n水: 有\n"},
		{"電気: 有 無", "<p>電気: <s>有</s> 無", "電気: 無\n"},
		{"電気\n無", "<table><tr><td>電気<td>無</table>", "電気\t無\n"},
		{"了解", "<p>了解<blockquote><table><tr><td>電気の通常の供給<td>無</table></blockquote>", "了解"},
		{"電気: 無", "<img src=x>", "電気: 無"},
	} {
		got := read("Content-Type: multipart/alternative; boundary=b", parts("\n"+c[0], "Content-Type: text/html\n\n"+c[1]))
		if got.Text != c[2] || len(got.Problems) > 0 {
			t.Errorf("%q: %q %v", c[0], got.Text, got.Problems)
		}
	}
}

func TestWhenItWasWritten(t *testing.T) {
	wanted := time.Date(2026, 12, 21, 15, 4, 0, 0, message.Japan)
	for _, date := range []string{
		"Mon, 21 Dec 2026 15:04:00 +0900 (JST)", "21 Dec 2026 15:04 JST", "Mon, 21 Dec 2026 15:04:00", "Tue, 21 Dec 26 15:04:00 +900",
		"21 Dec 126 06:04:00 GMT", "Monday, 21-December-2026 01:04:00 EST", "Mon Dec 21 15:04:00 2026", "Mon Dec 21 15:04:00 JST 2026",
		"Mon Dec 21 06:04:00 +0000 2026", "Mon, 21 Dec 2026 15:04:00 GMT+9", "21 Dec 2026 11:34:00 +05:30", "2026-12-21T06:04:00.5Z", "2026/12/21 15:04",
		"Dec 21, 2026 3:04 PM", "２０２６年12月21日(月) 午後3時4分", "月, 21 Dec 2026 15:04:00 +0900 (東京 (標準時))",
	} {
		if got := read("Date: "+date, "").WrittenAt; !got.Equal(wanted) {
			t.Errorf("%s: %v", date, got)
		}
	}
	for _, date := range []string{"", "soon", "21 Dec 2026", "01/02/2026 15:04", "30 Feb 2026 15:04", "21 Dec 2026 25:04", "21 Dec 2026 15:04 XYZ", "21 Dec 2026 15:04 +9900"} {
		if got := read("Date: "+date, "").WrittenAt; !got.IsZero() {
			t.Errorf("%s: %v", date, got)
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
