package gateway_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"denrei/gateway"
)

// Init writes a site, and Load reads it. Serve would then run it.
func Example() {
	folder, err := os.MkdirTemp("", "denrei")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	created, err := gateway.Init(context.Background(), folder, gateway.Setup{Region: "kochi", Account: "admin"})
	if err != nil {
		fmt.Println(err)
		return
	}
	g, err := gateway.Load(created.Settings)
	if err != nil {
		fmt.Println(err)
		return
	}
	to, _, err := g.Route("minato", "kochi/1", "")
	fmt.Println(to, err)
	// Output: [umibe] <nil>
}
