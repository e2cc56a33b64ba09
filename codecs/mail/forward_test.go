package mail_test

import (
	"strings"
	"testing"

	"denrei/codecs/text"
)

const (
	gmailForward   = "---------- Forwarded message ---------\nFrom: 山田 <jimu@minato.example>\nDate: 2026年12月21日(月) 9:45\nSubject: 報告\nTo: <a@b.example>\n\n"
	outlookForward = "________________________________\n差出人: 山田\n送信日時: 2026年12月21日 9:45\n件名: 報告\n\n"
)

func TestAForwardedReportIsTheMailsOwnText(t *testing.T) {
	const note = "みなと病院の被害報告を転送します。\nTEL: 000-0000\n\n"
	for name, c := range map[string][2]string{
		"Gmail":             {"Subject: Fwd: 報告", note + gmailForward + "電気: 無"},
		"another subject":   {"Subject: みなと分", note + gmailForward + "電気: 無"},
		"Outlook":           {"Subject: 【至急】FW: 報告", note + outlookForward + "電気: 無"},
		"Outlook, unmarked": {"Subject: FW: 報告", note + "From: 山田\nSent: Monday\nSubject: 報告\n電気: 無"},
		"Apple Mail":        {"Subject: Fwd: 報告", note + "転送されたメッセージ:\n\n> 差出人: 山田\n> 日時: 9:45\n>\n> 電気: 無\n>> 電気: 有"},
		"twice":             {"Subject: Fwd: Fwd: 報告", note + strings.Replace(gmailForward, "報告", "FW: 報告", 1) + note + outlookForward + "電気: 無"},
		"with its own copy": {"Subject: Fwd: Re: 報告", note + gmailForward + "電気: 無\n" + outlookForward + "電気: 有"},
		"attached":          {mixed, parts("\n"+note, "Content-Type: message/rfc822\n\nFrom: 山田 <a@b.example>\nSubject: 報告\n\n電気: 無")},
	} {
		got := read(c[0], c[1]).Text
		if fresh := text.Fresh(got); !strings.HasPrefix(got, strings.TrimSpace(note)) || !strings.Contains(fresh, "電気: 無") || strings.Contains(fresh, "電気: 有") || strings.Contains(fresh, "9:45") {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestACopyThatIsNotThePresentStateStaysACopy(t *testing.T) {
	for name, c := range map[string][2]string{
		"under a reply":      {"Re: 報告", "届きました\n" + outlookForward + "電気: 有"},
		"in a thread":        {"Re: Fwd: 報告", "届きました\n" + outlookForward + gmailForward + "電気: 有"},
		"under a new report": {"Fwd: 報告", "電気：無\n" + gmailForward + "電気: 有"},
		"for reference":      {"Fwd: 報告", "昨日の分です\n" + gmailForward + "電気: 有"},
		"another's answer":   {"Fwd: 要請", "転送します\n" + gmailForward + "応諾します"},
	} {
		if got := read("Subject: "+c[0], c[1]).Text; got != c[1] {
			t.Errorf("%s: %q", name, got)
		}
	}
	const enclosed = "Content-Type: message/rfc822\n\nFrom: a@b.example\n\n"
	if got := read(mixed, parts(enclosed+"電気: 無", enclosed+"電気: 有")); !strings.Contains(got.Text, "電気: 有") || !flagged(got, "several mails") {
		t.Errorf("%+v", got)
	}
}
