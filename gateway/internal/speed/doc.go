// Package speed holds the benchmarks of the real binary. They need the build
// tag interop, and docs/performance.md describes them.
package speed
