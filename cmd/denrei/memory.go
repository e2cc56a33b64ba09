package main

import (
	"os"
	"runtime/debug"
)

// limitMemory has the collector work harder before the daemon nears 256 MB. The
// rest of that is the program's own code, PDFium's and SQLite's buffers.
// GOMEMLIMIT overrides it.
func limitMemory() {
	const goMemory = 96 << 20
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(goMemory)
	}
	// Below that, a burst may use what an idle daemon gives back.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(300)
	}
}
