package media

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"time"
)

// Burst is one message that a unit has sent; its Payload is empty for a mailbox check.
type Burst struct {
	IMEI    string
	Number  int
	Payload []byte
}

// Iridium is the SBD network, with one customer.
type Iridium struct {
	ctx     context.Context
	session time.Duration
	inbound chan Burst

	mu    sync.Mutex
	units map[string]*Unit
	log   []Burst
}

// NewIridium returns a network whose sessions take so long. It offers each
// burst to deliver, in order, until that returns nil.
func NewIridium(ctx context.Context, session time.Duration, deliver func(Burst) error) *Iridium {
	n := &Iridium{ctx: ctx, session: session, inbound: make(chan Burst, 10_000), units: map[string]*Unit{}}
	go func() {
		for {
			select {
			case <-ctx.Done():
				return
			case burst := <-n.inbound:
				for deliver(burst) != nil && sleep(ctx, session) {
					continue
				}
			}
		}
	}()
	return n
}

// Originate is a unit sending, without a modem to drive.
func (n *Iridium) Originate(burst Burst) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.log = append(n.log, burst)
	n.inbound <- burst
}

// Log lists every burst, mailbox checks included.
func (n *Iridium) Log() []Burst {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.log)
}

// Queue takes a message for a unit, and returns DirectIP's status.
func (n *Iridium) Queue(imei string, payload []byte) int16 {
	const unknownUnit, tooLarge, queueFull = -2, -3, -5
	n.mu.Lock()
	u := n.units[imei]
	n.mu.Unlock()
	if u == nil {
		return unknownUnit
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	switch {
	case len(payload) > 270:
		return tooLarge
	case len(u.mailbox) >= 50:
		return queueFull
	}
	if u.mailbox = append(u.mailbox, payload); u.alerts && !u.deaf {
		u.ring()
	}
	return int16(len(u.mailbox) & 0x7f)
}

func element(kind byte, contents ...[]byte) []byte {
	joined := slices.Concat(contents...)
	return append([]byte{kind, byte(len(joined) >> 8 & 0xff), byte(len(joined) & 0xff)}, joined...)
}

// Capture is the burst as DirectIP delivers it, with a location before the payload.
func (b Burst) Capture() []byte {
	header := element(0x01, []byte("CDR!"), []byte(b.IMEI), []byte{0, byte(b.Number >> 8 & 0xff), byte(b.Number & 0xff), 0, 0}, []byte("time"))
	if len(b.Payload) == 0 {
		return element(1, header)
	}
	return element(1, header, element(0x03, make([]byte, 11)), element(0x02, b.Payload))
}

// Mail is the burst as Iridium mails it.
func (b Burst) Mail(from string) []byte {
	raw := fmt.Appendf(nil, "From: %s\r\nSubject: SBD Msg From Unit: %s\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\n"+
		"MOMSN: %d\r\nMTMSN: 0\r\nSession Status: 00 - Transfer OK\r\nMessage Size (bytes): %d\r\n", from, b.IMEI, b.Number, len(b.Payload))
	if len(b.Payload) > 0 {
		raw = fmt.Appendf(raw, "--b\r\nContent-Type: application/x-zip-compressed; name=%s_%06d.sbd\r\nContent-Transfer-Encoding: base64\r\n\r\n%s\r\n",
			b.IMEI, b.Number, base64.StdEncoding.EncodeToString(b.Payload))
	}
	return append(raw, "--b--\r\n"...)
}

// DirectIP returns a deliver that connects to a customer's listener and wants its confirmation.
func DirectIP(ctx context.Context, address string) func(Burst) error {
	return func(b Burst) error {
		conn, err := (&net.Dialer{}).DialContext(ctx, "tcp", address)
		if err != nil {
			return err
		}
		defer func() { _ = conn.Close() }()
		_ = conn.SetDeadline(time.Now().Add(time.Minute))
		_, _ = conn.Write(b.Capture()) // a failure shows in the answer
		if answer, _ := io.ReadAll(conn); !slices.Equal(answer, element(1, element(0x05, []byte{1}))) {
			return errors.New("not confirmed")
		}
		return nil
	}
}

// ServeDirectIP takes messages for units on a listener.
func (n *Iridium) ServeDirectIP(listener net.Listener) {
	context.AfterFunc(n.ctx, func() { _ = listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go n.answerDirectIP(conn)
		}
	}()
}

func (n *Iridium) answerDirectIP(conn net.Conn) {
	const protocolError, headerEnd = -7, 24
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	start := make([]byte, 3)
	if _, err := io.ReadFull(conn, start); err != nil {
		return
	}
	body := make([]byte, binary.BigEndian.Uint16(start[1:]))
	if _, err := io.ReadFull(conn, body); err != nil || len(body) < headerEnd+3 {
		return
	}
	status, payload := int16(protocolError), body[headerEnd+3:]
	if start[0] == 1 && slices.Equal(body[:3], []byte{0x41, 0, 21}) && slices.Equal(body[headerEnd:], element(0x42, payload)) {
		status = n.Queue(string(body[7:22]), payload)
	}
	answer, _ := binary.Append(nil, binary.BigEndian, status) // an int16 always encodes
	_, _ = conn.Write(element(1, element(0x44, body[3:22], []byte("auto"), answer)))
}
