package faxmail_test

import (
	"reflect"
	"regexp"
	"testing"

	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
	"denrei/codecs/message"
)

func TestANumberHoweverItIsWritten(t *testing.T) {
	for want, spellings := range map[string][]string{
		"0100000004": {
			"010-000-0004", "010(000)0004", "(010) 000 0004", "０１０－０００ー０００４", "+81 10 000 0004", "+81-(0)10-000-0004", "+81 010 000 0004", "81100000004", "0081100000004",
			"100000004", "1860100000004", `"みなと病院 3F" <0100000004>`, "FAX: 010.000.0004 内線2",
		},
		"00000000004":  {"000-0000-0004", "+81 00 0000 0004"},
		"+10000000004": {"+1 000 000 0004"},
		"1000004":      {"100-0004"},
		"":             {"", "非通知", "anonymous", "<UNSPECIFIED>", "204"},
	} {
		for _, written := range spellings {
			if got := faxmail.Number(written); got != want {
				t.Errorf("%s is %q, want %q", written, got, want)
			}
		}
	}
}

// These mails are model-written from the products' templates and manuals.
func TestEachProductsMail(t *testing.T) {
	const number = "00000000004"
	own := []faxmail.Pattern{{Name: "複合機", From: regexp.MustCompile(`^copier@`), Numbers: []*regexp.Regexp{regexp.MustCompile(`(\d+)_\d+\.tif`)}}}
	for _, c := range []struct {
		mail.Mail
		want *faxmail.Reception
	}{
		{mail.Mail{Subject: `Fax received from "100 0009"`, Text: "recvq/fax000000001.tif\n    Sender: 100 0009\n     Pages: 3\n   CallID1: 00000000004\n   CallID2: みなと\nErrors were received:"},
			&faxmail.Reception{Product: "HylaFAX", Numbers: []string{number, "1000009"}, Pages: 3, Partial: true}},
		{mail.Mail{Subject: `Fax received from ""`, Text: "Fax not received.\n   CallID1:\n   CommID: 000000123"}, &faxmail.Reception{Product: "HylaFAX", Failed: true}},
		{mail.Mail{Subject: `New fax from: "Ward 12345" <+810000000004>`}, &faxmail.Reception{Product: "FreePBX", Numbers: []string{number}}},
		{mail.Mail{Subject: "New fax received", Text: "Enclosed, please find a new fax from: 000 0000 0004\nVia: 00000000001"}, &faxmail.Reception{Product: "FreePBX", Numbers: []string{number}}},
		{mail.Mail{Subject: `From "000 0000 0004"("みなと病院") (Fax Message NO.1234)`}, &faxmail.Reception{Product: "Ricoh", Numbers: []string{number}}},
		{mail.Mail{Subject: `Fwd: eFax from "unknown" - 2 page(s), Caller-ID: 000-0000-0004`}, &faxmail.Reception{Product: "eFax", Numbers: []string{number}, Pages: 2}},
		{mail.Mail{Subject: "【MOVFAX】ＦＡＸ受信のお知らせ", Text: "受付番号：20261221001\n受信日時：2026/12/21 09:40\nFAX番号：０００００００００ ０４\n送信元：みなと"}, &faxmail.Reception{Product: "MOVFAX", Numbers: []string{number}}},
		{mail.Mail{From: "copier@pref.example", Attachments: []message.Attachment{{Name: "00000000004_1221.tif"}}}, &faxmail.Reception{Product: "複合機", Numbers: []string{number}}},
		{mail.Mail{Subject: `Re: Fax received from "000 0000 0004"`}, nil},
		{mail.Mail{Subject: "FAXが使えません", Text: "FAX番号: 000-0000-0004"}, nil},
	} {
		if got := faxmail.Read(&c.Mail, own); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: %+v", c.Subject, got)
		}
	}
}

func TestDeliveryNotices(t *testing.T) {
	for said, want := range map[[2]string]faxmail.Outcome{
		{"Successful transmission to 00000000003", "Errors: 0"}: faxmail.Sent,
		{"Fax transmission unsuccessful", ""}:                   faxmail.Failed,
		{"FAX送信結果", "宛先: 00000000003\n送信結果：正常終了\nエラーの場合はお問い合わせください"}: faxmail.Sent,
		{"FAX送信結果", "結果：エラー（話中）"}:                                    faxmail.Failed,
		{"FAX送信 受付完了", ""}:                                                    faxmail.Retrying,
		{"facsimile job 7 requeued", "Your facsimile job was not sent: busy"}: faxmail.Retrying,
		{"Re: Denrei 7K3M-9QXD-2B4F", "電話します"}:                                faxmail.Unclear,
	} {
		if got := faxmail.ReadOutcome(&mail.Mail{Subject: said[0], Text: said[1]}); got != want {
			t.Errorf("%q is %d, want %d", said, got, want)
		}
	}
}
