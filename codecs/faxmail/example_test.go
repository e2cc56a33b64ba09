package faxmail_test

import (
	"fmt"

	"denrei/codecs/faxmail"
	"denrei/codecs/mail"
)

func ExampleRead() {
	m := mail.Read([]byte("From: fax@pref.example\r\nSubject: Fax received from 000-0000-0004\r\n\r\nPages: 2\r\n"))
	reception := faxmail.Read(m, nil)
	fmt.Println(faxmail.Number(reception.Numbers[0]), reception.Pages)
	// Output: 00000000004 2
}
