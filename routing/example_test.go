package routing_test

import (
	"fmt"
	"log"

	"denrei/configs"
	"denrei/routing"
)

// Chain is the way that a request climbs when nobody answers.
func ExampleRegion_Chain() {
	profile, _ := configs.Region("kochi")
	region, err := routing.ReadRegion(profile)
	if err != nil {
		log.Fatal(err)
	}
	directory, err := routing.ReadDirectory(configs.ExampleDirectory(), region)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(region.Chain(directory, directory.Find("みなと病院"), routing.Matter{Topic: "supplies"}))
	// Output: [umibe higashi hq]
}
