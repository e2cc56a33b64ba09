//go:build interop

// Package testbed starts real programs on loopback, for the tests of several
// processes and for the benchmarks: PostgreSQL, Postfix and denrei itself.
package testbed

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Check ends a test at an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Within waits for something to hold, and returns how long that took.
func Within(t testing.TB, limit time.Duration, what string, holds func() bool) time.Duration {
	t.Helper()
	began := time.Now()
	for ; !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > limit {
			t.Fatalf("not within %v: %s", limit, what)
		}
	}
	return time.Since(began)
}

// Patience is the wait for what has no limit of its own.
const Patience = 90 * time.Second

// serverFolder is open to the servers' own users, which t.TempDir is not.
func serverFolder(t testing.TB) string {
	folder, err := os.MkdirTemp("", "denrei-testbed-")
	Check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	Check(t, os.Chmod(folder, 0o755)) //nolint:gosec // see above
	return folder
}

// Program is a running program, in a process group of its own.
type Program struct {
	t       testing.TB
	log     string
	user    *syscall.Credential
	command []string
	process *exec.Cmd
}

func newProgram(t testing.TB, log string, user *syscall.Credential, command ...string) *Program {
	p := &Program{t: t, log: log, user: user, command: command}
	t.Cleanup(func() {
		if p.Kill(); t.Failed() {
			log := p.Log()
			t.Logf("%s:\n%s", p.log, log[max(len(log)-3000, 0):])
		}
	})
	return p
}

func (p *Program) start() {
	log, err := os.OpenFile(filepath.Clean(p.log), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	Check(p.t, err)
	defer func() { _ = log.Close() }()
	process := exec.Command(p.command[0], p.command[1:]...) //nolint:gosec,noctx // the test's own command, which Kill ends
	process.Dir, process.Stdout, process.Stderr = filepath.Dir(p.log), log, log
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: p.user}
	if p.user != nil { // our home is closed to it
		process.Env = append(os.Environ(), "HOME="+process.Dir)
	}
	Check(p.t, process.Start())
	p.process = process
}

// Log is all that it has written.
func (p *Program) Log() string {
	log, _ := os.ReadFile(p.log) // there is none before the first start
	return string(log)
}

// Signal sends one to its group.
func (p *Program) Signal(signal syscall.Signal) {
	Check(p.t, syscall.Kill(-p.process.Process.Pid, signal))
}

// End sends a signal, if it is running, and waits for it to exit.
func (p *Program) End(signal syscall.Signal) (err error) {
	if p.process != nil {
		_ = syscall.Kill(-p.process.Process.Pid, signal) // it may have exited by itself
		err, p.process = p.process.Wait(), nil
	}
	return err
}

// Kill is SIGKILL.
func (p *Program) Kill() { _ = p.End(syscall.SIGKILL) }

func answers(address string) bool {
	conn, err := (&net.Dialer{}).Dial("tcp", address)
	return err == nil && conn.Close() == nil
}

// CPU is the processor time that the running processes of its group have used.
func (p *Program) CPU() (used time.Duration) {
	all, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is sound
	for _, path := range all {
		stat, _ := os.ReadFile(filepath.Clean(path)) // a process may have ended
		// See proc(5). After the name come the state, the parent and the group; the times are in hundredths of a second.
		const group, user, system = 2, 11, 12
		if fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:])); len(fields) > system && fields[group] == strconv.Itoa(p.process.Process.Pid) {
			for _, field := range []int{user, system} {
				ticks, err := strconv.Atoi(fields[field])
				Check(p.t, err)
				used += time.Duration(ticks) * 10 * time.Millisecond
			}
		}
	}
	return used
}

// Resident is its first process's resident memory in bytes, mapped files included.
func (p *Program) Resident() int {
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", p.process.Process.Pid))
	Check(p.t, err)
	pages, err := strconv.Atoi(strings.Fields(string(statm))[1])
	Check(p.t, err)
	return pages * os.Getpagesize()
}
