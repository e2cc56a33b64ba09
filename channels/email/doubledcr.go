package email

import (
	"bytes"
	"net"
)

// Scripts that convert line ends twice send CR CR LF. go-smtp does not see
// that as a line end, so it misses the final dot and the mail hangs until it
// times out. doubledCRConn gives it a second dot. It cannot see inside TLS.
const (
	missedEnd = "\r\r\n.\r\n"
	finalDot  = ".\r\n"
)

type doubledCRConn struct {
	net.Conn
	tail, owed []byte
}

func (c *doubledCRConn) Read(p []byte) (int, error) {
	if len(c.owed) > 0 {
		n := copy(p, c.owed)
		c.owed = c.owed[n:]
		return n, nil
	}
	n, err := c.Conn.Read(p)
	const kept = len(missedEnd) + 1
	c.tail = append(c.tail, p[max(n-kept, 0):n]...)
	c.tail = c.tail[max(len(c.tail)-kept, 0):]
	// A client waits for our reply after the dot, so the dot ends a read. After a third CR, go-smtp is in step again.
	if n > 0 && bytes.HasSuffix(c.tail, []byte(missedEnd)) && c.tail[0] != '\r' {
		c.owed = []byte(finalDot)
	}
	return n, err
}

// withoutMissedDot removes the dot that go-smtp took for text.
func withoutMissedDot(data []byte) []byte {
	if bytes.HasSuffix(data, []byte(missedEnd)) {
		return data[:len(data)-len(finalDot)]
	}
	return data
}
