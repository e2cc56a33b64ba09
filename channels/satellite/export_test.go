package satellite

import (
	"net"
	"testing"

	"denrei/channels"
)

// OpenWithoutSocket opens a listening channel to which the test itself brings connections, so that it can run on a fake clock.
func OpenWithoutSocket(t *testing.T, c *IP, host channels.Host) (accept func(net.Conn)) {
	if c.host = host; c.monitor.Start(host) != nil {
		t.Fatal("cannot start")
	}
	t.Cleanup(func() { _ = c.Close() })
	return func(conn net.Conn) { c.serve(t.Context(), conn) }
}
