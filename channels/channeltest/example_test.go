package channeltest_test

import (
	"context"
	"errors"
	"fmt"

	"denrei/channels"
	"denrei/channels/channeltest"
)

// A Host stands in for the gateway, here one whose disk is full for a while.
func ExampleHost() {
	var host channeltest.Host
	report := channels.Inbound{Format: channels.Text, Data: []byte("停電あり")}
	host.Refuse(func(channels.Inbound) error { return errors.New("disk full") })
	fmt.Println(host.Receive(context.Background(), report), len(host.Received()))
	host.Refuse(nil)
	fmt.Println(host.Receive(context.Background(), report), len(host.Received()))
	// Output:
	// disk full 0
	// <nil> 1
}
