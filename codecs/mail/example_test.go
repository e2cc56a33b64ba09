package mail_test

import (
	"fmt"

	"denrei/codecs/mail"
)

// The bytes decide the encoding: this body is Shift_JIS, whatever its label says.
func ExampleRead() {
	m := mail.Read([]byte("From: Jimu <Jimu@Minato.example>\r\nContent-Type: text/plain; charset=iso-2022-jp\r\n\r\n\x92\xe2\x93\x64\x82\xa0\x82\xe8"))
	fmt.Println(m.From, m.Text)
	// Output: jimu@minato.example 停電あり
}
