package fair_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"denrei/channels/fair"
)

// Turns shares an amount, here of memory, among senders.
func ExampleTurns() {
	memory := fair.NewTurns(10 << 20)
	done, err := memory.Take(context.Background(), "192.0.2.1", 8<<20)
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithTimeout(context.Background(), time.Millisecond)
	defer stop()
	_, err = memory.Take(ctx, "192.0.2.1", 8<<20)
	fmt.Println(err)
	done()
	// Output: context deadline exceeded
}
