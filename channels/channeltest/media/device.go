// Package media simulates radios, Iridium and satellite phones, with the quirks
// that their drivers and users report. It shares no code with the channels
// that it tests, and runs as well on a fake clock as on the real one.
package media

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"time"
)

// Device is the serial side of a simulated modem. It keeps its state while hosts come and go.
type Device struct {
	ctx     context.Context
	input   chan []byte
	pending []byte

	mu        sync.Mutex
	output    chan []byte
	detach    func()
	unplugged bool
	mute      bool
}

func newDevice(ctx context.Context) *Device {
	return &Device{ctx: ctx, input: make(chan []byte, 1024), detach: func() {}}
}

// Attach connects a host, in place of any other.
func (d *Device) Attach(host io.ReadWriteCloser) {
	ctx, detach := context.WithCancel(d.ctx)
	context.AfterFunc(ctx, func() { _ = host.Close() })
	output := make(chan []byte, 4096)
	d.mu.Lock()
	d.detach()
	d.output, d.detach = output, detach
	d.mu.Unlock()
	go func() {
		for {
			select {
			case data := <-output:
				_, _ = host.Write(data) // the reader notices a host that has gone
			case <-ctx.Done():
				return
			}
		}
	}()
	go func() {
		defer detach()
		for buffer := make([]byte, 4096); ; {
			n, err := host.Read(buffer)
			if err != nil {
				return
			}
			if !d.muted() {
				select {
				case d.input <- slices.Clone(buffer[:n]):
				default: // its buffer has overflowed
				}
			}
		}
	}()
}

// Open connects a host in memory. It is a port.Opener.
func (d *Device) Open(context.Context) (io.ReadWriteCloser, error) {
	d.mu.Lock()
	unplugged := d.unplugged
	d.mu.Unlock()
	if unplugged {
		return nil, errors.New("unplugged")
	}
	near, far := net.Pipe()
	d.Attach(far)
	return near, nil
}

// Serve connects each host that the listener accepts, as a serial server does.
func (d *Device) Serve(listener net.Listener) {
	context.AfterFunc(d.ctx, func() { _ = listener.Close() })
	go func() {
		for {
			host, err := listener.Accept()
			if err != nil {
				return
			}
			d.Attach(host)
		}
	}()
}

// SetPlugged pulls the cable, or lets Open work again.
func (d *Device) SetPlugged(plugged bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.unplugged = !plugged; !plugged {
		d.detach()
	}
}

// SetMute makes the device deaf and dumb, as when it has lost its power but not its USB adapter.
func (d *Device) SetMute(mute bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.mute = mute
}

func (d *Device) muted() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.mute
}

// Inject gives the host bytes, whatever the device is doing.
func (d *Device) Inject(data []byte) {
	d.mu.Lock()
	defer d.mu.Unlock()
	select {
	case d.output <- data:
	default: // nobody reads it
	}
}

func (d *Device) say(words string) {
	if !d.muted() {
		d.Inject([]byte(words))
	}
}

const forever = 1000 * time.Hour

// take returns all that the host has written, waiting for some if need be.
func (d *Device) take(wait time.Duration) (data []byte) {
	if len(d.pending) == 0 {
		select {
		case d.pending = <-d.input:
		case <-d.ctx.Done():
		case <-time.After(wait):
		}
	}
	data, d.pending = d.pending, nil
	return data
}

// read returns the host's bytes until enough says how many to take, or nil if they stop for wait.
func (d *Device) read(wait time.Duration, enough func([]byte) int) []byte {
	for data := []byte{}; ; {
		more := d.take(wait)
		if len(more) == 0 {
			return nil
		}
		data = append(data, more...)
		if n := enough(data); n > 0 && n <= len(data) {
			d.pending = data[n:]
			return data[:n]
		}
	}
}

func (d *Device) readThrough(end byte) []byte {
	return d.read(forever, func(data []byte) int { return slices.Index(data, end) + 1 })
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}
