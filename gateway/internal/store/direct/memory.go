package direct

import (
	"math/bits"
	"unsafe"

	"modernc.org/libc"
	"modernc.org/libc/sys/types"
)

// All that is unsafe is in this file. An address is always one of C's memory, which Go neither moves nor collects.

const pointerSize = bits.UintSize / 8

// allocate returns 0 if there is no room.
func allocate(thread *libc.TLS, size int) uintptr {
	return libc.Xmalloc(thread, types.Size_t(size)) //nolint:gosec // a size is never negative
}

func at[T any](address uintptr) *T {
	return (*T)(unsafe.Add(nil, address))
}

func bytesAt(address uintptr, size int) []byte {
	return unsafe.Slice(at[byte](address), size) //nolint:gosec // see above
}

// functionPointer is f as the translated C holds a function. f must be a top-level function, since only those never move.
func functionPointer[F any](f F) uintptr {
	return *(*uintptr)(unsafe.Pointer(&f)) //nolint:gosec // see above
}

func function[F any](pointer uintptr) F {
	return *(*F)(unsafe.Pointer(&pointer)) //nolint:gosec // the reverse of functionPointer
}
