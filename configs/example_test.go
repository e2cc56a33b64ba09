package configs_test

import (
	"fmt"

	"denrei/configs"
)

func ExampleRegions() {
	fmt.Println(configs.Regions())
	// Output: [hiroshima hospital kochi kyoto tokyo]
}
