package message_test

import (
	"encoding/json"
	"fmt"

	"denrei/codecs/message"
)

// A field that was not reported is absent, which differs from false and from 0.
func ExampleFields() {
	fields := message.Fields{"power_supplied": message.Flag(false), "beds_free": message.Count(0)}
	written, err := json.Marshal(fields)
	fmt.Println(string(written), fields["water_supplied"], err)
	// Output: {"beds_free":0,"power_supplied":false} <nil> <nil>
}
