package fax_test

import (
	"fmt"
	"log"

	"denrei/channels"
	"denrei/channels/email"
	"denrei/channels/fax"
)

// Faxes leave through a mail channel, addressed to a mail-to-fax service.
func ExampleNew() {
	carrier := email.New(email.Options{Address: "gateway@pref.example", Relay: &email.Server{Address: "mail.pref.example:587"}})
	c, _, err := fax.New(fax.Options{Node: "hq", To: "{number}@fax.example"}, carrier)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Addresses(channels.Peer{ID: "minato", Fax: []string{"０００（００００）０００４"}}))
	// Output: [{00000000004 false}]
}
