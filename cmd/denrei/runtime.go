package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

func tuneRuntime() {
	limitMemory()
	spareProcessors()
}

// spareProcessors keeps the store's writer, back from each sync, from queueing behind
// the mails that are being read. GOMAXPROCS, or a container's quota, overrides it.
func spareProcessors() {
	const enough = 4
	if cores := runtime.NumCPU(); cores < enough && os.Getenv("GOMAXPROCS") == "" && runtime.GOMAXPROCS(0) == cores {
		runtime.GOMAXPROCS(enough)
	}
}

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
