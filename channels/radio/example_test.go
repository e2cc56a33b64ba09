package radio_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"denrei/channels"
	"denrei/channels/channeltest"
	"denrei/channels/channeltest/media"
	"denrei/channels/radio"
)

// Two gateways, each with a simulated KISS TNC on one frequency.
func Example() {
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()
	air := media.NewAir(ctx, media.AirOptions{Bitrate: 9600})
	station := func(node, callSign string, host channels.Host) *radio.Channel {
		c, err := radio.New(radio.Options{Node: node, CallSign: callSign, Port: air.TNC().Open, Framing: radio.KISS{}, Bitrate: 9600})
		if err == nil {
			err = c.Open(host)
		}
		if err != nil {
			log.Fatal(err)
		}
		return c
	}
	var near, far channeltest.Host
	hospital, city := station("minato", "N0MIN", &near), station("umibe", "N0UMI", &far)
	err := hospital.Send(ctx, channels.Outbound{To: "N0UMI", Peer: "umibe", Frame: bytes.Repeat([]byte("sealed"), 60)})
	fmt.Println(len(far.Received()[0].Data), errors.Join(err, hospital.Close(), city.Close()))
	// Output: 360 <nil>
}
