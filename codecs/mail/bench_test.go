package mail_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"denrei/codecs/mail"
)

func benchmark(b *testing.B, raw []byte) {
	b.SetBytes(int64(len(raw)))
	b.ReportAllocs()
	for b.Loop() {
		mail.Read(raw)
	}
}

func BenchmarkTypicalMail(b *testing.B) {
	const text = "共通様式1 発災直後情報\n医療機関名: みなと救護病院\n担当: 山田\n日時: 12月21日 9時40分\n入院病棟の倒壊、または倒壊の恐れ: 無\n電気の通常の供給: 無\n" +
		"水の通常の供給: 有\n医療ガスの不足: 不足\n医薬品・衛生資機材の不足: 充足\n多数患者の受診: 有\n職員の不足: 不足\n"
	benchmark(b, []byte(strings.Repeat("Received: from a.example by b.example;\n Mon, 21 Dec 2026 09:40:00 +0900\n", 4)+
		"From: =?utf-8?b?5bGx55Sw?= <jimu@minato.example>\nDate: Mon, 21 Dec 2026 09:40:00 +0900\nSubject: =?utf-8?B?6KKr5a6z5aCx5ZGK?=\n"+
		"Content-Type: multipart/alternative; boundary=b\n\n"+
		parts("Content-Type: text/plain; charset=iso-2022-jp\n\n"+jis(text), asHTML+"\n\n<div>"+strings.ReplaceAll(text, "\n", "</div><div>"))))
}

// Time is linear in size where a shape's MB/s is the same at both sizes.
func BenchmarkBySize(b *testing.B) {
	const tnef = "Content-Type: application/ms-tnef\n\n"
	repeat := func(head, unit string) func(int) string {
		return func(size int) string { return head + strings.Repeat(unit, size/len(unit)) }
	}
	for _, shape := range []struct {
		name string
		make func(size int) string
	}{
		{"text", repeat("Subject: x\n\n", sjis("電気の通常の供給: 無\n"))},
		{"flowed", repeat("Content-Type: text/plain; format=flowed\n\n", "電気 \n")},
		{"file", repeat("Content-Type: image/jpeg\nContent-Transfer-Encoding: base64\n\n", base64.StdEncoding.EncodeToString(make([]byte, 57))+"\n")},
		{"bad-base64", repeat("Content-Transfer-Encoding: base64\n\n", "YW*\n")},
		{"begins", repeat("Subject: x\n\n", "BEGIN\nbegin 644 \x41\n")},
		{"table", repeat(asHTML+"\n\n<table>", "<tr><td rowspan=9>電気<td><s>有</s>無")},
		{"misnested", repeat(asHTML+"\n\n"+strings.Repeat("<table><td><div class=gmail_quote>", 3000), "<p><s>x</p></b></s>y<br>")},
		{"rtf", func(size int) string {
			return tnef + string(winmail(richBody(`{\rtf1 `+strings.Repeat(`{\b 電気}\par `, size/300)+"}"), winmailFile("a", strings.Repeat("x", size*9/10))))
		}},
	} {
		for _, size := range []int{1 << 20, 16 << 20} {
			b.Run(fmt.Sprintf("%s/%dMiB", shape.name, size>>20), func(b *testing.B) { benchmark(b, []byte(shape.make(size))) })
		}
	}
}
