package media_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"denrei/channels/channeltest/media"
)

// An Iridium unit is a serial device that answers AT commands.
func ExampleIridium() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	sky := media.NewIridium(ctx, time.Second, func(media.Burst) error { return nil })
	device, err := sky.Unit("300000000000001").Open(ctx)
	if err == nil {
		_, err = io.WriteString(device, "AT\r")
	}
	var reply []byte
	for piece := make([]byte, 1); err == nil && !bytes.HasSuffix(reply, []byte("OK")); reply = append(reply, piece...) {
		_, err = io.ReadFull(device, piece)
	}
	fmt.Println(strings.Fields(string(reply)), err)
	// Output: [AT OK] <nil>
}
