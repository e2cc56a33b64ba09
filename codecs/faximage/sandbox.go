package faximage

import (
	"context"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

const (
	// A sandbox starts with room for a fax, and grows once.
	usualMemory, sandboxMemory = 32 << 20, 80 << 20
	wasmPageSize               = 64 << 10
	maxSandboxes               = 1
)

var (
	sandboxTurns = make(chan struct{}, maxSandboxes)
	engineFolder atomic.Pointer[string]

	engine struct {
		pool pdfium.Pool
		err  error
	}
	// engineReady compiles PDFium on first use. That takes seconds and cannot
	// be interrupted, so callers wait for it where they can give up.
	engineReady = sync.OnceValue(func() <-chan struct{} {
		ready := make(chan struct{})
		go func() {
			defer close(ready)
			defer debug.FreeOSMemory()
			if folder := engineFolder.Load(); folder != nil {
				if engine.pool, engine.err = startKept(*folder); engine.err == nil {
					return
				}
				_ = os.RemoveAll(*folder) // it is damaged or has no room, and only saves work
				runtime.GC()
			}
			engine.pool, engine.err = startEngine(nil)
		}()
		return ready
	})
)

// KeepEngineIn names a folder, of its own, for the compiled PDF engine, which
// later runs then load in a fraction of the time and memory. Whoever can write
// there can run code in this process. It has no effect after the first PDF.
func KeepEngineIn(folder string) { engineFolder.Store(&folder) }

func startKept(folder string) (pdfium.Pool, error) {
	cache, err := wazero.NewCompilationCacheWithDir(folder)
	if err != nil {
		return nil, err
	}
	return startEngine(cache)
}

// startEngine compiles on one core: each further one takes as much memory again.
func startEngine(cache wazero.CompilationCache) (pdfium.Pool, error) {
	return webassembly.Init(webassembly.Config{
		Context: experimental.WithMemoryAllocator(context.Background(), experimental.MemoryAllocatorFunc(func(_, _ uint64) experimental.LinearMemory {
			return &linearMemory{}
		})),
		MaxTotal: -1,                   // sandboxTurns is the limit
		FSConfig: wazero.NewFSConfig(), // left nil, it would mount the root
		Stdout:   io.Discard,
		Stderr:   io.Discard,
		RuntimeConfig: wazero.NewRuntimeConfig().
			WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
			WithMemoryLimitPages(sandboxMemory / wasmPageSize).
			WithCompilationCache(cache).
			WithCloseOnContextDone(true),
	})
}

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
	select {
	case <-engineReady():
	case <-ctx.Done():
		return ctx.Err()
	}
	if engine.err != nil {
		return undecodable("PDF", engine.err)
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
