package mqtt

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"golang.org/x/time/rate"

	"denrei/channels/fair"
)

const (
	// maxFrame is what a broker can pass on in little memory. It holds whole packets, several times over.
	maxFrame  = 4 << 20
	maxPacket = maxFrame + 1<<10 // with its topic
	// Every connection may have a small packet under way, and a login is one. Larger ones take turns.
	smallPacket = 16 << 10
	largeWithin = 2 * time.Minute

	// A user's pace stays under that of the gateway's disk, so that no backlog
	// forms at the broker for another user's message to wait behind.
	publishesPerSecond, publishesAtOnce = 50, 50
	bytesPerSecond                      = 1 << 20
)

var errOversized = errors.New("mqtt: the packet is too large")

// door stands before the embedded broker. NATS would hold a packet of the
// largest size for each connection, logged in or not, and has no share for each user.
type door struct {
	broker  string // its address on loopback
	timeout time.Duration
	paces   map[string]pace // by user
	large   *fair.Turns

	stop    context.CancelFunc
	running sync.WaitGroup
}

type pace struct{ publishes, bytes *rate.Limiter }

func openDoor(listener net.Listener, broker string, users map[string]string, timeout time.Duration) *door {
	d := &door{broker: broker, timeout: timeout, paces: map[string]pace{}, large: fair.NewTurns(2 * maxPacket)}
	for user := range users {
		d.paces[user] = pace{rate.NewLimiter(publishesPerSecond, publishesAtOnce), rate.NewLimiter(bytesPerSecond, 2*maxPacket)}
	}
	ctx, stop := context.WithCancel(context.Background())
	d.stop = func() {
		stop()
		_ = listener.Close() // Accept reports it
	}
	d.running.Go(func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			d.running.Go(func() { _ = d.serve(ctx, client) }) // MQTT 3.1.1 has no refusal but to hang up
		}
	})
	return d
}

func (d *door) close() {
	d.stop()
	d.running.Wait()
}

func (d *door) serve(ctx context.Context, client net.Conn) error {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	context.AfterFunc(ctx, func() { _ = client.Close() })
	from := bufio.NewReader(client)
	if err := client.SetDeadline(time.Now().Add(d.timeout)); err != nil {
		return err
	}
	user, login, err := readLogin(from)
	if err != nil {
		return err
	}
	broker, err := (&net.Dialer{Timeout: d.timeout}).DialContext(ctx, "tcp", d.broker)
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = broker.Close() })
	if err := d.logIn(client, broker, login); err != nil {
		return err
	}
	d.running.Go(func() {
		defer hangUp()
		_, _ = bufio.NewReader(struct{ io.Reader }{broker}).WriteTo(struct{ io.Writer }{client}) // with a small buffer
	})
	for to := bufio.NewWriter(struct{ io.Writer }{broker}); err == nil; {
		err = d.pass(ctx, user, client, from, to)
	}
	return err
}

// readHeader reads a packet's fixed header (MQTT 3.1.1 §2.2), whose length is a varint.
func readHeader(from *bufio.Reader, most uint64) (header []byte, length int, err error) {
	kind, err := from.ReadByte()
	if err != nil {
		return nil, 0, err
	}
	claimed, err := binary.ReadUvarint(from)
	if err == nil && claimed > most {
		err = errOversized
	}
	return binary.AppendUvarint([]byte{kind}, claimed), int(min(claimed, maxPacket)), err
}

func readLogin(from *bufio.Reader) (user string, packet []byte, err error) {
	header, length, err := readHeader(from, smallPacket)
	if err != nil {
		return "", nil, err
	}
	packet = slices.Concat(header, make([]byte, length))
	if _, err := io.ReadFull(from, packet[len(header):]); err != nil {
		return "", nil, err
	}
	if header[0]>>4 != packets.Connect {
		return "", nil, packets.ErrorProtocolViolation
	}
	var connect packets.ConnectPacket
	_ = connect.Unpack(bytes.NewReader(packet[len(header):])) // the broker refuses a malformed one, with the reason
	return connect.Username, packet, nil
}

// logIn passes a CONNECT on, and the broker's answer back.
func (d *door) logIn(client, broker net.Conn, login []byte) error {
	var answer [4]byte // a CONNACK, which ends with its return code
	errDeadline := broker.SetDeadline(time.Now().Add(d.timeout))
	_, errWrite := broker.Write(login)
	_, errRead := io.ReadFull(broker, answer[:])
	if err := errors.Join(errDeadline, errWrite, errRead); err != nil {
		return err
	}
	if _, err := client.Write(answer[:]); err != nil || answer[3] != packets.Accepted {
		return errors.Join(err, packets.ErrorRefusedNotAuthorised)
	}
	return errors.Join(client.SetDeadline(time.Time{}), broker.SetDeadline(time.Time{})) // the broker now watches the keep-alive
}

// pass gives the broker a user's next packet, at that user's pace.
func (d *door) pass(ctx context.Context, user string, client net.Conn, from *bufio.Reader, to *bufio.Writer) error {
	header, length, err := readHeader(from, maxPacket)
	if err != nil {
		return err
	}
	pace, known := d.paces[user]
	if !known {
		return packets.ErrorRefusedNotAuthorised
	}
	if header[0]>>4 == packets.Publish {
		if err := errors.Join(pace.publishes.Wait(ctx), pace.bytes.WaitN(ctx, length)); err != nil {
			return err
		}
	}
	within := d.timeout
	if length > smallPacket {
		waiting, cancel := context.WithTimeout(ctx, largeWithin)
		defer cancel()
		done, err := d.large.Take(waiting, user, int64(length))
		if err != nil {
			return err
		}
		defer done()
		within = largeWithin
	}
	errDeadline := client.SetReadDeadline(time.Now().Add(within))
	_, errHeader := to.Write(header)
	_, errBody := io.CopyN(to, from, int64(length))
	return errors.Join(errDeadline, errHeader, errBody, to.Flush(), client.SetReadDeadline(time.Time{}))
}
