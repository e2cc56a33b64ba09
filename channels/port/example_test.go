package port_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"denrei/channels/port"
)

// Every read of a device has a deadline.
func ExampleConn() {
	ours, modem := net.Pipe()
	conn := port.Attach(ours)
	defer conn.Close()
	_, err := conn.Read(context.Background(), time.Millisecond)
	fmt.Println(errors.Is(err, port.ErrSilent))

	go func() { _, _ = io.WriteString(modem, "RING") }()
	said, err := conn.Read(context.Background(), time.Minute)
	fmt.Println(string(said), err)
	// Output:
	// true
	// RING <nil>
}
