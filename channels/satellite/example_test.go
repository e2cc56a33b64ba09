package satellite_test

import (
	"fmt"

	"denrei/channels"
	"denrei/channels/link"
	"denrei/channels/port"
	"denrei/channels/satellite"
)

// An Iridium modem reaches one gateway: the one at which its messages come down.
func ExampleNewModem() {
	c := satellite.NewModem(satellite.ModemOptions{
		Options: satellite.Options{Node: "minato", Daily: link.Use{Messages: 100}},
		Port:    port.Named("/dev/ttyUSB0", 19200), Peer: "hq",
	})
	fmt.Println(c.Addresses(channels.Peer{ID: "hq", Gateway: true}), c.Addresses(channels.Peer{ID: "umibe", Gateway: true}))
	// Output: [{hq true}] []
}
