package mail_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"denrei/codecs/mail"
	"denrei/codecs/message"
)

func inJIS(subject, text string, files ...message.Attachment) []byte {
	return must(mail.Outgoing{
		From: "hq@pref.example", To: "a@keitai.example", Reference: "7K3M-9QXD-2B4F", Subject: subject, Text: text, Attachments: files, ISO2022JP: true,
	}.Bytes())
}

func TestWhatISO2022JPLacksIsRespelled(t *testing.T) {
	for written, wanted := range map[string]string{
		"★電気: 無 ▼\\~":      "★電気: 無 ▼\\~",
		"①10本 ⑳":           "(1)10本 (20)",
		"3〜5名 3～5名 −2℃ ¥9": "3～5名 3～5名 －2℃ ￥9",
		"ｶﾞｽﾎﾞﾝﾍﾞ ﾊﾟｯｸ ｱﾞ": "ガスボンベ パック ア゛",
		"㈱ 5㎏ 7㎥ ㍑ Ⅱ度 №":   "(株) 5kg 7m^3 リットル II度 No",
		"☑有 ☐無":            "■有 □無",
	} {
		raw := inJIS(written, written+"\n")
		if got := mail.Read(raw); got.Subject != wanted || got.Text != wanted+"\n" || !bytes.Contains(raw, []byte(jis(wanted))) || !bytes.Contains(raw, []byte("charset=ISO-2022-JP")) {
			t.Errorf("%s: %q %q", written, got.Subject, got.Text)
		}
	}
	if got := mail.Read(inJIS("髙﨑", "𠮷田 葛\U000e0100\n")); got.Subject != "高崎" || !strings.HasPrefix(got.Text, "吉田 葛\n") || !strings.Contains(got.Text, "異体字") {
		t.Errorf("%q %q", got.Subject, got.Text)
	}
}

func TestWhatCannotBeRespelledGoesInUTF8(t *testing.T) {
	for _, words := range []string{"髙 ❌", "10²", "½錠", "Nguyễn", "彅"} {
		for _, c := range [][3]string{{words, "①", "a"}, {"①", words, "a"}, {"①", "①", words}} {
			raw := inJIS(c[0], c[1], message.Attachment{Name: c[2]})
			if got := mail.Read(raw); got.Subject != c[0] || got.Text != c[1] || names(got) != c[2] || bytes.Contains(raw, []byte("2022-JP")) {
				t.Errorf("%q: %+v", c, got)
			}
		}
	}
}

func TestAnISO2022JPMailIsSevenBitsInShortLines(t *testing.T) {
	subject, name := "【督促】=?x?q?y?= "+strings.Repeat("物資a", 20)+" [整理番号 7K3M-9QXD-2B4F]", strings.Repeat("被害状況", 10)+".xlsx"
	for _, text := range []string{"短い\n.\n", strings.Repeat("長い", 600)} {
		raw := inJIS(subject, text, message.Attachment{Name: name, Data: []byte{0xff}})
		got := mail.Read(raw)
		if got.Text != text || names(got) != name || !bytes.Equal(got.Attachments[0].Data, []byte{0xff}) || got.Subject != subject {
			t.Errorf("%+v", got)
		}
		for line := range bytes.Lines(raw) {
			if len(line) > 100 || slices.Max(line) >= 0x80 || !bytes.HasSuffix(line, []byte("\r\n")) {
				t.Errorf("%q", line)
			}
		}
	}
}

func TestTheReferenceSurvivesAReplyInISO2022JP(t *testing.T) {
	_, subject, _ := strings.Cut(string(inJIS(ours, "x")), "Subject: ")
	subject, _, _ = strings.Cut(subject, "]")
	if !strings.HasSuffix(subject, "7K3M-9QXD-2B4F") {
		t.Fatalf("the reference is encoded: %s", subject)
	}
	got := mail.Read([]byte("From: a@keitai.example\r\nSubject: Re: " + subject + "]\r\n\r\n" + jis("了解")))
	if got.Subject != "Re: "+ours || !slices.Equal(got.Mentions, []mail.Mention{{Reference: "7K3M-9QXD-2B4F"}}) {
		t.Errorf("%+v", got)
	}
}
