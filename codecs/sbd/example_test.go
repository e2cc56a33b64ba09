package sbd_test

import (
	"bytes"
	"fmt"

	"denrei/codecs/sbd"
)

// Terminated builds the DirectIP message that sends bytes to a modem.
func ExampleTerminated() {
	request := sbd.Terminated(1, "300000000000001", []byte("frame"))
	framed, err := sbd.Receive(bytes.NewReader(append(request, "what follows on the connection"...)))
	fmt.Println(len(framed), bytes.Equal(framed, request), err)
	// Output: 35 true <nil>
}
