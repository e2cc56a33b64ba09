package direct

import (
	"sync"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// gatherer joins a commit's writes to the log. SQLite makes two for each page,
// one after the other, and these cost more than the sync that follows them.
//
// It stands in for the log file's methods from the start of a COMMIT until SQLite
// does anything but write on from where it was. Then it writes what it holds and
// steps aside. With synchronous = FULL that is at the sync at the latest, and no
// reader is told of a page before the sync. So the file gets the same bytes in the
// same order, and only a write's failure is reported later, in the same COMMIT.
type gatherer struct {
	// memory is the stand-in methods, followed by the bytes that are held.
	memory uintptr
	held   int32
	offset int64 // of the held bytes in the file

	file     *sqlite3.Tsqlite3_file // nil while it stands aside
	address  uintptr                // of file
	original uintptr                // its own methods
}

type (
	methods  = sqlite3.Tsqlite3_io_methods
	transfer = func(thread *libc.TLS, file, data uintptr, size int32, offset int64) int32
)

const (
	methodsRoom = 256
	// mostHeld is what SQLite's Unix layer writes in one call.
	mostHeld = 128<<10 - 1
)

// gatherers finds one by the address of its file, which is all that SQLite passes.
var gatherers sync.Map

func newGatherer(thread *libc.TLS) (*gatherer, error) {
	g := &gatherer{memory: allocate(thread, methodsRoom+mostHeld)}
	if g.memory == 0 {
		return nil, errNoMemory
	}
	return g, nil
}

func (g *gatherer) free(thread *libc.TLS) { libc.Xfree(thread, g.memory) }

func (g *gatherer) begin(file uintptr) {
	if file == 0 || at[sqlite3.Tsqlite3_file](file).FpMethods == 0 {
		return
	}
	g.address, g.file = file, at[sqlite3.Tsqlite3_file](file)
	g.original, g.file.FpMethods = g.file.FpMethods, g.memory
	m := at[methods](g.memory)
	*m = *at[methods](g.original)
	m.FxWrite, m.FxSync, m.FxRead = functionPointer(write), functionPointer(syncFile), functionPointer(read)
	m.FxTruncate, m.FxFileSize = functionPointer(truncate), functionPointer(fileSize)
	gatherers.Store(file, g)
}

// end steps aside. Bytes are still held only if the commit has failed, and then they are of no use.
func (g *gatherer) end() {
	if g.file != nil {
		gatherers.Delete(g.address)
		g.file.FpMethods = g.original
		g.file, g.held = nil, 0
	}
}

func (g *gatherer) flush(thread *libc.TLS) int32 {
	size := g.held
	if g.held = 0; size == 0 {
		return sqlite3.SQLITE_OK
	}
	return function[transfer](at[methods](g.original).FxWrite)(thread, g.address, g.memory+methodsRoom, size, g.offset)
}

func gathererOf(file uintptr) *gatherer {
	g, _ := gatherers.Load(file)
	return g.(*gatherer)
}

// afterFlush writes what is held, steps aside, and calls one of the file's own methods.
func afterFlush(thread *libc.TLS, file uintptr, call func(own *methods) int32) int32 {
	g := gathererOf(file)
	code := g.flush(thread)
	if g.end(); code != sqlite3.SQLITE_OK {
		return code
	}
	return call(at[methods](g.original))
}

func write(thread *libc.TLS, file, data uintptr, size int32, offset int64) int32 {
	g := gathererOf(file)
	if size > mostHeld || g.held > 0 && offset != g.offset+int64(g.held) {
		return afterFlush(thread, file, func(own *methods) int32 { return function[transfer](own.FxWrite)(thread, file, data, size, offset) })
	}
	if size > mostHeld-g.held {
		if code := g.flush(thread); code != sqlite3.SQLITE_OK {
			return code
		}
	}
	if g.held == 0 {
		g.offset = offset
	}
	copy(bytesAt(g.memory+methodsRoom, mostHeld)[g.held:], bytesAt(data, int(size)))
	g.held += size
	return sqlite3.SQLITE_OK
}

func read(thread *libc.TLS, file, data uintptr, size int32, offset int64) int32 {
	return afterFlush(thread, file, func(own *methods) int32 { return function[transfer](own.FxRead)(thread, file, data, size, offset) })
}

func syncFile(thread *libc.TLS, file uintptr, flags int32) int32 {
	return afterFlush(thread, file, func(own *methods) int32 {
		return function[func(*libc.TLS, uintptr, int32) int32](own.FxSync)(thread, file, flags)
	})
}

func truncate(thread *libc.TLS, file uintptr, size int64) int32 {
	return afterFlush(thread, file, func(own *methods) int32 {
		return function[func(*libc.TLS, uintptr, int64) int32](own.FxTruncate)(thread, file, size)
	})
}

func fileSize(thread *libc.TLS, file, out uintptr) int32 {
	return afterFlush(thread, file, func(own *methods) int32 {
		return function[func(*libc.TLS, uintptr, uintptr) int32](own.FxFileSize)(thread, file, out)
	})
}
