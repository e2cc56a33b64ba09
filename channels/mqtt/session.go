package mqtt

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"strings"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"

	"denrei/channels"
	"denrei/channels/internal/retry"
	"denrei/codecs/message"
)

const (
	atLeastOnce = 1
	maxJSON     = 1 << 20
	// A broker sends only so many messages before it needs an ack: 20 by
	// default in Mosquitto. This queue is longer, so paho's reader never waits.
	queueLength = 2048

	online  = `{"state":"up"}`
	offline = `{"state":"down"}`
)

// connection is one life of the link to the broker. paho's own reconnection
// is not used: it comes back without subscriptions, and resends from a store
// that is not ours.
type connection struct {
	client paho.Client
	ended  <-chan struct{}
}

// await bounds a call into paho, which can hang both in the call and in its token.
func (c *connection) await(ctx context.Context, call func() paho.Token) error {
	issued := make(chan paho.Token, 1)
	go func() { issued <- call() }()
	var token paho.Token
	var done <-chan struct{}
	for {
		select {
		case token = <-issued:
			done = token.Done()
		case <-done:
			return token.Error()
		case <-c.ended:
			return errors.New("the connection to the broker was lost")
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// session connects and receives until the connection is lost or ctx ends.
func (c *Channel) session(parent context.Context) error {
	ctx, end := context.WithCancelCause(context.WithoutCancel(parent))
	var workers sync.WaitGroup
	defer workers.Wait()
	defer end(nil)

	// Frames have a queue of their own, so that a flood of JSON does not hold them up.
	frames, submissions := make(chan paho.Message, queueLength), make(chan paho.Message, queueLength)
	workers.Go(func() { c.receive(ctx, frames) })
	workers.Go(func() { c.receive(ctx, submissions) })

	options := c.clientOptions().
		SetConnectionLostHandler(func(_ paho.Client, err error) { end(err) }).
		// A persistent session's backlog arrives before we have subscribed, so all goes to one handler.
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) {
			queue := frames
			if strings.HasPrefix(m.Topic(), c.topics.submit(c.options.Node, "")) {
				queue = submissions
			}
			select {
			case queue <- m:
			case <-ctx.Done():
			}
		})
	conn := &connection{client: paho.NewClient(options), ended: ctx.Done()}
	const quiesce = 250 // milliseconds
	defer conn.client.Disconnect(quiesce)
	if err := c.establish(parent, conn); err != nil {
		return err
	}
	c.current.Store(conn)
	defer c.current.Store(nil)
	c.report(channels.Up, message.Phrase{JA: "ブローカーに接続し、購読しています", EN: "connected and subscribed"})

	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-parent.Done():
		// A clean disconnect discards the will, so say it ourselves.
		farewell, cancel := context.WithTimeout(ctx, time.Second)
		defer cancel()
		return c.announcePresence(farewell, conn, offline)
	}
}

func (c *Channel) clientOptions() *paho.ClientOptions {
	const mqtt311 = 4
	return paho.NewClientOptions().AddBroker(c.options.URL).SetProtocolVersion(mqtt311).SetTLSConfig(c.options.TLS).
		SetClientID(c.options.ClientID).SetUsername(c.options.Username).SetPassword(c.options.Password).
		SetCleanSession(false).SetAutoReconnect(false).SetAutoAckDisabled(true).
		SetConnectTimeout(c.options.Timeout).SetKeepAlive(max(c.options.Timeout, time.Second)).SetPingTimeout(c.options.Timeout).
		SetWill(c.topics.presence(c.options.Node), offline, atLeastOnce, true)
}

func (c *Channel) establish(ctx context.Context, conn *connection) error {
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	err := conn.await(ctx, conn.client.Connect)
	if errors.Is(err, packets.ErrorRefusedNotAuthorised) || errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword) {
		return &channels.Error{Cause: channels.Denied, Err: err}
	} else if err != nil {
		return err
	}
	filters := map[string]byte{
		c.topics.frames(c.options.Node):      atLeastOnce,
		c.topics.submit(c.options.Node, "+"): atLeastOnce,
		c.topics.presence("+"):               atLeastOnce,
	}
	var token paho.Token
	if err := conn.await(ctx, func() paho.Token { token = conn.client.SubscribeMultiple(filters, nil); return token }); err != nil {
		return err
	}
	if subscribed, ok := token.(*paho.SubscribeToken); ok {
		for topic, granted := range subscribed.Result() {
			if granted != atLeastOnce {
				return &channels.Error{Cause: channels.Denied, Err: fmt.Errorf("the broker does not grant QoS 1 on %s", topic)}
			}
		}
	}
	return c.announcePresence(ctx, conn, online)
}

func (c *Channel) announcePresence(ctx context.Context, conn *connection, state string) error {
	return conn.await(ctx, func() paho.Token {
		return conn.client.Publish(c.topics.presence(c.options.Node), atLeastOnce, true, state)
	})
}

// receive acks each message only after it is stored. A broker redelivers only
// on the next connection, so a failure is retried here.
func (c *Channel) receive(ctx context.Context, queue <-chan paho.Message) {
	for {
		select {
		case <-ctx.Done():
			return
		case m := <-queue:
			if retry.Until(ctx, func() bool { return c.handle(ctx, m) == nil }) {
				m.Ack()
			}
		}
	}
}

func (c *Channel) handle(ctx context.Context, m paho.Message) error {
	last, payload := path.Base(m.Topic()), m.Payload()
	switch m.Topic() {
	case c.topics.presence(last):
		c.notePresence(last, payload)
	case c.topics.frames(c.options.Node):
		return c.host.Receive(ctx, channels.Inbound{Format: channels.Frame, Data: payload})
	case c.topics.submit(c.options.Node, last):
		if len(payload) == 0 { // that is how a retained message is cleared
			return nil
		}
		return c.host.Receive(ctx, channels.Inbound{
			Format: channels.JSON, Data: payload[:min(len(payload), maxJSON)], Truncated: len(payload) > maxJSON, Sender: last,
		})
	}
	return nil
}

// notePresence passes on a hint. Presence is not authenticated, so it only
// changes the order in which ways are tried.
func (c *Channel) notePresence(node string, payload []byte) {
	var presence struct {
		State channels.State `json:"state"`
	}
	if node == c.options.Node || json.Unmarshal(payload, &presence) != nil {
		return
	}
	switch presence.State {
	case channels.Up:
		c.host.Report(channels.Evidence{Peer: node, State: channels.Up, Why: message.Phrase{JA: "ブローカーに接続しています", EN: "connected to the broker"}})
	case channels.Down:
		c.host.Report(channels.Evidence{Peer: node, State: channels.Down, Why: message.Phrase{JA: "ブローカーから切断されました", EN: "it has left the broker"}})
	default:
	}
}
