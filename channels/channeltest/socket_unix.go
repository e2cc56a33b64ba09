//go:build unix

package channeltest

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"go.bug.st/serial"
)

// Socket is a serial port made of a real pseudo-terminal. Its Path stays the
// same when it is replugged, and the terminal behind it does not.
type Socket struct {
	Path string

	t      testing.TB
	attach func(io.ReadWriteCloser)
	ends   []*os.File
}

// NewSocket plugs a device in. attach is given the device's end each time.
func NewSocket(t testing.TB, attach func(io.ReadWriteCloser)) *Socket {
	t.Helper()
	s := &Socket{Path: filepath.Join(t.TempDir(), "modem"), t: t, attach: attach}
	s.Plug()
	t.Cleanup(s.Unplug)
	return s
}

// Plug makes a new terminal.
func (s *Socket) Plug() {
	master, terminal, err := pty.Open()
	if err != nil {
		s.t.Fatal(err)
	}
	// Only a non-blocking descriptor can be closed under its reader.
	descriptor, errDup := syscall.Dup(int(master.Fd()))
	syscall.CloseOnExec(descriptor)
	// A terminal echoes until it has been opened as a serial port once.
	raw, errRaw := serial.Open(terminal.Name(), &serial.Mode{})
	if err := errors.Join(errDup, errRaw, syscall.SetNonblock(descriptor, true), master.Close()); err != nil {
		s.t.Fatal(err)
	}
	device := os.NewFile(uintptr(descriptor), "pty")
	s.ends = []*os.File{device, terminal}
	s.attach(device)
	if err := errors.Join(raw.Close(), os.Symlink(terminal.Name(), s.Path)); err != nil {
		s.t.Fatal(err)
	}
}

// Unplug takes the terminal away.
func (s *Socket) Unplug() {
	_ = os.Remove(s.Path) // it may be unplugged already
	for _, end := range s.ends {
		_ = end.Close()
	}
}
