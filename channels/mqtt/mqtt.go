// Package mqtt is the MQTT channel: frames between gateways, and JSON for
// other systems. It can also run a broker, so that a small site needs none.
package mqtt

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"denrei/channels"
	"denrei/channels/internal/retry"
	"denrei/codecs/message"
)

// Options sets up a channel. A zero value takes its default.
type Options struct {
	// Node is the id of the body that this gateway serves.
	Node string
	// URL is the broker: tcp://, tls://, ws:// or wss://. It is not needed with Broker.
	URL      string
	TLS      *tls.Config
	Username string
	Password string
	// ClientID names the persistent session. The default is made from Node, and
	// fits the 23 characters that every broker must accept.
	ClientID string
	// Prefix is the first level of every topic. The default is denrei.
	Prefix string
	// Events turns on the events topic.
	Events bool
	// Timeout is how long the broker may stay silent. The default is 30 seconds.
	Timeout time.Duration
	// Broker runs a broker inside the gateway, and connects to that.
	Broker *Broker
}

// Channel implements channels.Channel and channels.Announcer.
type Channel struct {
	options   Options
	topics    topics
	host      channels.Host
	broker    io.Closer
	current   atomic.Pointer[connection]
	tried     chan struct{} // closed once the first connection is up or has failed
	triedOnce sync.Once
	stop      context.CancelFunc
	running   sync.WaitGroup
}

// New returns a channel that is not open yet.
func New(options Options) *Channel {
	if options.ClientID == "" {
		options.ClientID = "denrei-" + message.DeriveID([]byte(options.Node)).String()
	}
	if options.Prefix == "" {
		options.Prefix = "denrei"
	}
	if options.Timeout == 0 {
		options.Timeout = 30 * time.Second
	}
	return &Channel{options: options, topics: topics(options.Prefix), stop: func() {}, tried: make(chan struct{})}
}

// Open implements channels.Channel.
func (c *Channel) Open(host channels.Host) error {
	c.host = host
	if c.options.Broker != nil {
		if err := c.startBroker(); err != nil {
			return err
		}
	}
	ctx, stop := context.WithCancel(context.Background())
	c.stop = stop
	c.report(channels.Unknown, message.Phrase{JA: "ブローカーに接続中", EN: "connecting to the broker"})
	c.running.Go(func() {
		retry.Until(ctx, func() bool {
			if err := c.session(ctx); ctx.Err() == nil {
				c.report(channels.Down, channels.Classify(err).Phrase())
			}
			return false
		})
	})
	return nil
}

func (c *Channel) report(state channels.State, why message.Phrase) {
	c.host.Report(channels.Evidence{Side: channels.Sending, State: state, Why: why})
	if state != channels.Unknown {
		c.triedOnce.Do(func() { close(c.tried) })
	}
}

// Close implements channels.Channel.
func (c *Channel) Close() error {
	c.stop()
	c.running.Wait()
	if c.broker != nil {
		return c.broker.Close()
	}
	return nil
}

// Addresses implements channels.Channel. Only gateways are reached by MQTT.
func (c *Channel) Addresses(peer channels.Peer) []channels.Address {
	if !peer.Gateway || peer.ID == c.options.Node {
		return nil
	}
	return []channels.Address{{To: peer.ID, Framed: true}}
}

// Send implements channels.Channel.
func (c *Channel) Send(ctx context.Context, out channels.Outbound) error {
	if out.Frame == nil {
		return &channels.Error{Cause: channels.Rejected, Err: errors.New("MQTT carries no letters")}
	}
	if len(out.Frame) > maxFrame {
		return channels.Failure(channels.TooLarge, "MQTT は 4 MiB までです", "MQTT carries up to 4 MiB")
	}
	return c.publish(ctx, c.topics.frames(out.To), out.Frame)
}

// Announces implements channels.Announcer.
func (c *Channel) Announces() bool { return c.options.Events }

// Announce implements channels.Announcer.
func (c *Channel) Announce(ctx context.Context, event []byte) error {
	return c.publish(ctx, c.topics.events(c.options.Node), event)
}

func (c *Channel) publish(ctx context.Context, topic string, payload []byte) error {
	// Just after the start, the first connection is worth a moment's wait.
	const moment = 2 * time.Second
	select {
	case <-c.tried:
	case <-ctx.Done():
	case <-time.After(moment):
	}
	conn := c.current.Load()
	if conn == nil {
		return &channels.Error{Cause: channels.Unreachable, Err: errors.New("not connected to the broker")}
	}
	// Allow for a link as slow as 64 kbit/s.
	const slowestRate = 8 << 10
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout+time.Duration(len(payload)/slowestRate)*time.Second)
	defer cancel()
	if err := conn.await(ctx, func() paho.Token { return conn.client.Publish(topic, atLeastOnce, false, payload) }); err != nil {
		return &channels.Error{Cause: channels.Interrupted, Err: err}
	}
	return nil
}

// topics names the topics under a prefix. docs/mqtt.md describes them.
type topics string

func (t topics) frames(node string) string   { return string(t) + "/frames/" + node }
func (t topics) presence(node string) string { return string(t) + "/presence/" + node }
func (t topics) events(node string) string   { return string(t) + "/events/" + node }

func (t topics) submit(node, sender string) string {
	return string(t) + "/submit/" + node + "/" + sender
}
