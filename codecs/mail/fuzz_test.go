package mail_test

import (
	"encoding/hex"
	"strings"
	"testing"
	"unicode/utf8"

	"denrei/codecs/mail"
	"denrei/codecs/mail/internal/page"
	"denrei/codecs/mail/internal/rtf"
)

func checkRead(t *testing.T, raw []byte) {
	t.Helper()
	m := mail.Read(raw)
	if !utf8.ValidString(m.Text) || !utf8.ValidString(m.Subject) || m.Automatic != "" && !m.Unattended {
		t.Fatalf("%+v", m)
	}
	size := 0
	for _, file := range m.Attachments {
		if size += len(file.Data); file.Name == "" || strings.ContainsAny(file.Name, "/\\\r\n") || !utf8.ValidString(file.Name) || file.Size != len(file.Data) {
			t.Fatalf("an unsafe file: %q", file.Name)
		}
	}
	if size > 4<<20+110*len(raw) {
		t.Fatalf("%d bytes grew to %d", len(raw), size)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("From: a@b.example\r\nDate: 21 Dec 26 9:40 +0900\r\nSubject: =?utf-8?b?YQ==?= =?sjis?q?=95a?=\r\n" + mixed + "\r\n\r\n" + parts("Content-Type: text/html; name*=a''%41\r\n\r\n<td>x")))
	f.Add([]byte("Content-Type: multipart/alternative; boundary=b\n\n" + parts("Content-Type: text/plain; format=flowed; delsp=yes\nContent-Transfer-Encoding: quoted-printable\n\n> a=20\nb=\nbegin 644 a\n#86)C\nend", asHTML+"\n\n<s>x")))
	f.Add([]byte(mixed + "\n\n" + parts("Content-Type: message/rfc822\n\nContent-Transfer-Encoding: base64\n\nYQ==", "Content-Type: a/b; name=a.zip\n\n"+string(zipOf(packed("a/b", "x"))))))
	f.Add([]byte("From: postmaster@b.example\nSubject: 自動応答: x\n" + dsn + "\n\n" + status("failed")))
	f.Add([]byte("Subject: Fwd: x\n\na\n" + gmailForward + "転送されたメッセージ:\n> 件名: b\n> c"))
	f.Fuzz(checkRead)
}

func FuzzTNEF(f *testing.F) {
	f.Add(winmail(richBody(`{\rtf1 電気\par}`), winmailFile("a", "b", property(0x3707001f, wide("表")))))
	f.Add(winmail(winmailFile("", "", property(0x3701000d, append(make([]byte, 16), winmail(properties(1, 0x69003, property(0x1013001f, wide("<p>x"))))...)))))
	f.Fuzz(func(t *testing.T, data []byte) {
		checkRead(t, append([]byte("Content-Type: application/ms-tnef\n\n"), data...))
	})
}

func FuzzRTF(f *testing.F) {
	f.Add(must(hex.DecodeString(specimen)))
	f.Add([]byte(`{\rtf1\ansicpg932{\fonttbl{\f1\fcharset128 x;}}\f1\'95\'5c\uc1\u-26885?\intbl a\cell{\strike b}\cell\row\pard\bin1 x\par}`))
	f.Add([]byte(`{\rtf1\fromhtml1{\*\htmltag64 <p>}\htmlrtf x\htmlrtf0 y}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		document, _ := rtf.Decompress(data)
		if len(document) > 8*len(data) {
			t.Fatalf("%d bytes grew to %d", len(data), len(document))
		}
		if got := rtf.Read(append(document, data...), 932, false); !utf8.ValidString(got.Text) {
			t.Fatalf("%q", got.Text)
		}
	})
}

func FuzzHTML(f *testing.F) {
	f.Add(`<style>.a{display:none}</style><table><tr><td rowspan=2 colspan=2>a<td class=a><s>b<tr><td><input type=radio checked><table><td>c</table></table>`)
	f.Add(`a<div class=gmail_quote><blockquote>b</blockquote></div><hr><p>From: c<ol><li><pre>d</pre><select><option selected>e`)
	f.Fuzz(func(t *testing.T, source string) {
		source = strings.ToValidUTF8(source, "")
		if got := page.HTML(source, false).Text; !utf8.ValidString(got) || len(got) > 30*len(source) {
			t.Fatalf("%q", got)
		}
		const secret = "秘"
		if got := page.HTML("<del>"+secret+"</del><i hidden>"+secret+"</i>"+source, false).Text; strings.Contains(got, secret) && !strings.ContainsAny(source, secret+"&") {
			t.Fatalf("%q", got)
		}
	})
}
