package mqtt_test

import (
	"fmt"

	"denrei/channels"
	"denrei/channels/mqtt"
)

func ExampleNew() {
	c := mqtt.New(mqtt.Options{Node: "minato", URL: "tcp://127.0.0.1:1883"})
	// MQTT reaches gateways, and no body that has only people.
	fmt.Println(c.Addresses(channels.Peer{ID: "hq", Gateway: true}), c.Addresses(channels.Peer{ID: "hama"}))
	// Output: [{hq true}] []
}
