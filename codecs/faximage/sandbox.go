package faximage

import (
	"context"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

const (
	// Growing leaves copies for the collector, so the process can take a few times this.
	sandboxMemory = 256 << 20
	wasmPageSize  = 64 << 10
	maxSandboxes  = 2
)

var (
	sandboxTurns = make(chan struct{}, maxSandboxes)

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
			engine.pool, engine.err = webassembly.Init(webassembly.Config{
				Context:  experimental.WithCompilationWorkers(context.Background(), min(runtime.GOMAXPROCS(0), 4)),
				MaxTotal: -1,                   // sandboxTurns is the limit
				FSConfig: wazero.NewFSConfig(), // left nil, it would mount the root
				Stdout:   io.Discard,
				Stderr:   io.Discard,
				RuntimeConfig: wazero.NewRuntimeConfig().
					WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
					WithMemoryLimitPages(sandboxMemory / wasmPageSize).
					WithCloseOnContextDone(true),
			})
		}()
		return ready
	})
)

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
