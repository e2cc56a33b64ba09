package channeltest

import (
	"net"
	"sync"
	"testing"
)

// Cable is a TCP link on loopback that can be cut, or made to go silent.
type Cable struct {
	// Address is the near end.
	Address string

	t      testing.TB
	server string
	mu     sync.Mutex
	ends   map[net.Conn]bool // whether each still carries anything
	socket net.Listener
}

// NewCable lays a cable to a server.
func NewCable(t testing.TB, server string) *Cable {
	t.Helper()
	c := &Cable{Address: FreeAddress(t), t: t, server: server, ends: map[net.Conn]bool{}}
	c.Mend()
	t.Cleanup(c.Cut)
	return c
}

// Mend accepts connections again after a Cut.
func (c *Cable) Mend() {
	socket, err := (&net.ListenConfig{}).Listen(c.t.Context(), "tcp", c.Address)
	if err != nil {
		c.t.Fatal(err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.socket = socket
	go func() {
		for {
			near, err := socket.Accept()
			if err != nil {
				return
			}
			c.join(socket, near)
		}
	}()
}

func (c *Cable) join(socket net.Listener, near net.Conn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	far, err := (&net.Dialer{}).DialContext(c.t.Context(), "tcp", c.server)
	if err != nil {
		_ = near.Close()
		return
	}
	if c.socket != socket { // it was cut meanwhile
		_, _ = near.Close(), far.Close()
		return
	}
	c.ends[near], c.ends[far] = true, true
	go c.carry(near, far)
	go c.carry(far, near)
}

func (c *Cable) carry(from, to net.Conn) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		c.mu.Lock()
		carries := c.ends[from]
		c.mu.Unlock()
		if carries {
			_, _ = to.Write(buffer[:n]) // a failure shows in the other direction's read
		}
		if err != nil {
			if carries {
				_ = to.Close()
			}
			return
		}
	}
}

// Cut closes every connection and refuses new ones.
func (c *Cable) Cut() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.socket != nil {
		_ = c.socket.Close()
	}
	for end := range c.ends {
		_ = end.Close()
	}
	c.socket = nil
	clear(c.ends)
}

// Silence leaves the present connections open but drops all that they carry,
// as a router that has forgotten them does. New connections work.
func (c *Cable) Silence() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for end := range c.ends {
		c.ends[end] = false
	}
}
