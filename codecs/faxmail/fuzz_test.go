package faxmail_test

import (
	"regexp"
	"testing"

	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
)

func FuzzFaxServerMail(f *testing.F) {
	f.Add("Fax received from \"100 0009\"", "Sender: +81-(0)10-000-0004\nPages: 3\nCallID1: 00000000004\nErrors were received:")
	f.Add("【MOVFAX】FAX受信", "FAX番号: ０１０－０００ー０００４")
	f.Add(`eFax message from "0100000004" - 2 page(s)`, "Caller-ID: 1840100000004")
	f.Add("New fax from", "new fax from: みなと <0100000004>\n送信結果: 話し中")
	dialable := regexp.MustCompile(`^\+?\d{5,18}$`)
	f.Fuzz(func(t *testing.T, subject, text string) {
		m := &mail.Mail{Subject: subject, Text: text}
		faxmail.ReadOutcome(m)
		r := faxmail.Read(m, nil)
		if r == nil {
			return
		}
		for _, number := range r.Numbers {
			if !dialable.MatchString(number) {
				t.Errorf("%q is no number", number)
			}
		}
		if r.Pages < 0 {
			t.Errorf("%d pages", r.Pages)
		}
	})
}
