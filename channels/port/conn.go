package port

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"denrei/channels"
)

// A device that takes no bytes for this long is wedged. The slowest that we
// drive, at 300 bit/s, empties a 4 KiB buffer in less.
const writeTimeout = 3 * time.Minute

// ErrSilent is what Read returns when its wait ends.
var ErrSilent = errors.New("port: nothing came in time")

// Conn is an open port on which every wait has a deadline. The serial library
// has none for writing, and reports that of reading as an empty success.
type Conn struct {
	device   io.ReadWriteCloser
	incoming chan []byte
	writing  sync.Mutex

	once   sync.Once
	broken chan struct{}
	why    error
}

// Attach starts to read a device, which the Conn then owns.
func Attach(device io.ReadWriteCloser) *Conn {
	c := &Conn{device: device, incoming: make(chan []byte), broken: make(chan struct{})}
	go c.pump()
	return c
}

func (c *Conn) pump() {
	// The serial library uses select(2), and panics on a descriptor above 1023.
	defer func() {
		if fault := recover(); fault != nil {
			c.fail(fmt.Errorf("%v", fault))
		}
	}()
	buffer := make([]byte, 4096)
	for {
		n, err := c.device.Read(buffer)
		if n > 0 {
			select {
			case c.incoming <- slices.Clone(buffer[:n]):
			case <-c.broken:
				return
			}
		}
		if err != nil {
			c.fail(err)
			return
		}
	}
}

func (c *Conn) fail(err error) {
	c.once.Do(func() {
		c.why = channels.Failure(channels.Unreachable, "接続が切れました%.0s", "the connection was lost: %s", err.Error())
		close(c.broken)
		_ = c.device.Close() // there is nothing more to do about it
	})
}

// Close closes the device.
func (c *Conn) Close() { c.fail(io.ErrClosedPipe) }

// Read returns the next bytes, or ErrSilent if none come within wait. Any other error is final.
func (c *Conn) Read(ctx context.Context, wait time.Duration) ([]byte, error) {
	return c.ReadUnless(ctx, wait, nil)
}

// ReadUnless is Read, except that a signal on other also ends the wait.
func (c *Conn) ReadUnless(ctx context.Context, wait time.Duration, other <-chan struct{}) ([]byte, error) {
	select {
	case data := <-c.incoming:
		return data, nil
	case <-c.broken:
		return nil, c.why
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case <-other:
	case <-time.After(wait):
	}
	return nil, ErrSilent
}

// Write writes all of data. A write that is cut short, by ctx too, closes the
// port, since the device has been left in the middle of something.
func (c *Conn) Write(ctx context.Context, data []byte) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	select {
	case <-c.broken:
		return c.why
	default:
	}
	done := make(chan error, 1)
	go func() {
		var err error
		for n := 0; len(data) > 0 && err == nil; data = data[n:] {
			n, err = c.device.Write(data)
		}
		done <- err
	}()
	select {
	case err := <-done:
		if err == nil {
			return nil
		}
		c.fail(err)
	case <-c.broken:
	case <-ctx.Done():
		c.fail(ctx.Err())
	case <-time.After(writeTimeout):
		c.fail(errors.New("the device takes no data"))
	}
	return c.why
}
