// Package faults holds tests that build the denrei binary, start it on
// loopback, and kill, starve, flood and lie to it. They need Linux, root and
// the build tag interop. docs/reliability.md gives their results.
package faults
