package channels_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/codecs/message"
)

// tube is a whole channel: a pneumatic tube between two gateways in one building.
type tube struct {
	peer string
	far  *tube
	host channels.Host
}

func (t *tube) Open(host channels.Host) error {
	t.host = host
	return nil
}

func (t *tube) Addresses(p channels.Peer) []channels.Address {
	if p.ID != t.peer || !p.Gateway {
		return nil
	}
	return []channels.Address{{To: p.ID, Framed: true}}
}

// Send tries once. The gateway retries, and drops repeats.
func (t *tube) Send(ctx context.Context, out channels.Outbound) error {
	// The far end confirms only after Receive, by when the frame is on its disk.
	if err := t.far.host.Receive(ctx, channels.Inbound{Format: channels.Frame, Data: out.Frame}); err != nil {
		return channels.Classify(err)
	}
	t.host.Report(channels.Evidence{Side: channels.Sending, State: channels.Up, Why: message.Phrase{JA: "カプセルが届きました", EN: "a capsule arrived"}})
	return nil
}

func (t *tube) Close() error { return nil }

// To add a channel, implement Channel, pass channeltest.Run, and give it a type in the gateway's settings.
func ExampleChannel() {
	ward, office := &tube{peer: "hq"}, &tube{peer: "minato"}
	ward.far, office.far = office, ward
	var wardGateway, officeGateway channeltest.Host
	if err := errors.Join(ward.Open(&wardGateway), office.Open(&officeGateway)); err != nil {
		log.Fatal(err)
	}
	var c channels.Channel = ward
	to := c.Addresses(channels.Peer{ID: "hq", Gateway: true})[0].To
	err := c.Send(context.Background(), channels.Outbound{To: to, Peer: "hq", Frame: []byte("sealed")})
	fmt.Println(err, string(officeGateway.Received()[0].Data), wardGateway.State("sending"))
	// Output: <nil> sealed up
}
