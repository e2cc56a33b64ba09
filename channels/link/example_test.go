package link_test

import (
	"fmt"
	"time"

	"denrei/channels/link"
)

// A medium is described once, and the link layer scales its timers to it.
func ExampleProfile() {
	vhf := link.Profile{Packet: 200, Bitrate: 1200, Overhead: 20, Lead: 300 * time.Millisecond, Shared: true}
	fmt.Println(vhf.OnAir(130).Round(100 * time.Millisecond))
	// Output: 1.3s
}
