package faximage

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

var (
	engineFolder atomic.Pointer[string]
	engineBegun  atomic.Bool

	engine struct {
		pool pdfium.Pool
		err  error
	}
	// engineReady compiles PDFium on first use. That takes seconds and cannot
	// be interrupted, so callers wait for it where they can give up.
	engineReady = sync.OnceValue(func() <-chan struct{} {
		engineBegun.Store(true)
		ready := make(chan struct{})
		go func() {
			defer close(ready)
			defer debug.FreeOSMemory()
			if folder := engineFolder.Load(); folder != nil {
				if engine.pool, engine.err = startKept(*folder); engine.err == nil {
					_ = os.WriteFile(keptMark(*folder), nil, 0o600) // without it, only a capped process is worse off
					return
				}
				_ = os.RemoveAll(*folder) // it is damaged or has no room, and only saves work
				runtime.GC()
				if !mayCompile() {
					engine.err = errCapped
					return
				}
			}
			engine.pool, engine.err = startEngine(nil)
		}()
		return ready
	})
)

// KeepEngineIn names a folder, of its own, for the compiled PDF engine, which
// later runs then load in a fraction of the time and memory. Whoever can write
// there can run code in this process. It has no effect after the first PDF.
// A process whose cgroup allows under 512 MiB refuses PDFs until another has filled the folder.
func KeepEngineIn(folder string) { engineFolder.Store(&folder) }

func awaitEngine(ctx context.Context) error {
	if !engineBegun.Load() && !isKept() && !mayCompile() {
		return errCapped
	}
	select {
	case <-engineReady():
	case <-ctx.Done():
		return ctx.Err()
	}
	if engine.err != nil && !errors.Is(engine.err, errCapped) {
		return undecodable("PDF", engine.err)
	}
	return engine.err
}

// memoryCap fails if there is none.
var memoryCap = memlimit.FromCgroup

// mayCompile is false where the kernel would kill the process for it.
func mayCompile() bool {
	const compiling = 512 << 20 // 370 MB, and room for the other work
	limit, err := memoryCap()
	return err != nil || limit >= compiling
}

func isKept() bool {
	folder := engineFolder.Load()
	if folder == nil {
		return false
	}
	_, err := os.Stat(keptMark(*folder))
	return err == nil
}

// keptMark names a file after the versions that the compiled engine depends on. wazero cannot be asked what it has kept.
func keptMark(folder string) string {
	name := "kept-" + runtime.GOARCH
	if build, known := debug.ReadBuildInfo(); known {
		for _, module := range build.Deps {
			if strings.HasSuffix(module.Path, "/wazero") || strings.HasSuffix(module.Path, "/go-pdfium") {
				name += "-" + module.Version
			}
		}
	}
	return filepath.Join(folder, name)
}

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
