package email_test

import (
	"fmt"

	"denrei/channels"
	"denrei/channels/email"
)

func ExampleNew() {
	c := email.New(email.Options{Address: "gateway@pref.example", Relay: &email.Server{Address: "mail.pref.example:587", Security: email.StartTLS}})
	// A gateway's first address takes frames; the rest lead to its people.
	fmt.Println(c.Addresses(channels.Peer{ID: "umibe", Gateway: true, Email: []string{"gateway@umibe.example", "bousai@umibe.example"}}))
	// Output: [{gateway@umibe.example true} {bousai@umibe.example false}]
}
