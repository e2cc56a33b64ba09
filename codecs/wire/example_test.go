package wire_test

import (
	"errors"
	"fmt"
	"log"

	"denrei/codecs/message"
	"denrei/codecs/wire"
)

func ExamplePair() {
	hospitalKey, errHospital := wire.GenerateKey()
	cityKey, errCity := wire.GenerateKey()
	atHospital, errOut := wire.NewPair(hospitalKey, cityKey.Public())
	atCity, errIn := wire.NewPair(cityKey, hospitalKey.Public())
	if err := errors.Join(errHospital, errCity, errOut, errIn); err != nil {
		log.Fatal(err)
	}
	frame := atHospital.Seal(wire.Header{From: wire.NameOf("minato"), To: wire.NameOf("umibe"), Priority: message.A}, wire.Receipt{})
	payload, err := atCity.Open(frame)
	fmt.Printf("%T %v\n", payload, err)

	frame[len(frame)-1]++
	_, err = atCity.Open(frame)
	fmt.Println(err != nil)
	// Output:
	// wire.Receipt <nil>
	// true
}
