package gateway_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"denrei/gateway"
	"denrei/routing"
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
	plan, _, err := g.Plan("minato", "", routing.Matter{Form: "kochi/1"})
	fmt.Println(plan.To, err)
	// Output: [umibe] <nil>
}
