package faximage

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/klippa-app/go-pdfium"
)

const (
	// A sandbox starts with room for a fax, and grows once.
	usualMemory, sandboxMemory = 32 << 20, 80 << 20
	wasmPageSize               = 64 << 10
	maxSandboxes               = 1
)

var sandboxTurns = make(chan struct{}, maxSandboxes)

// linearMemory is a sandbox's memory. wazero's own leaves a copy behind each time it grows.
type linearMemory struct{ bytes []byte }

func (m *linearMemory) Reallocate(size uint64) []byte {
	switch {
	case m.bytes == nil && size <= usualMemory:
		m.bytes = make([]byte, 0, usualMemory)
	case size > uint64(cap(m.bytes)):
		runtime.GC() // the last sandbox's may still be there
		m.bytes = append(make([]byte, 0, sandboxMemory), m.bytes...)
	}
	m.bytes = m.bytes[:size]
	return m.bytes
}

func (*linearMemory) Free() {}

// awaitTurn waits for the engine and for a place among the sandboxes, which endTurn gives back.
func awaitTurn(ctx context.Context) error {
	if err := awaitEngine(ctx); err != nil {
		return err
	}
	select {
	case sandboxTurns <- struct{}{}:
		return nil
	case <-time.After(fileTime):
		return errBusy
	case <-ctx.Done():
		return ctx.Err()
	}
}

func endTurn() { <-sandboxTurns }

// A sandbox is a PDFium with memory of its own, so no file sees another.
type sandbox struct {
	pdfium.Pdfium
	kill func()
}

func newSandbox(ctx context.Context) (*sandbox, error) {
	instance, err := engine.pool.GetInstanceWithContext(ctx)
	if err != nil {
		return nil, err
	}
	// Close would run more of PDFium, with no deadline. Kill only drops its memory.
	return &sandbox{instance, sync.OnceFunc(func() { _ = instance.Kill() })}, nil
}

// run kills the sandbox if ctx ends during work, which stops it even inside a loop.
func (s *sandbox) run(ctx context.Context, work func() error) error {
	stop := context.AfterFunc(ctx, s.kill)
	err := work()
	if !stop() {
		return ctx.Err()
	}
	return err
}
