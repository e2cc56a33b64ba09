package mqtt

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	nats "github.com/nats-io/nats-server/v2/server"

	"denrei/codecs/wire"
)

// Broker is a broker run inside the gateway. Nobody may use it without a login.
type Broker struct {
	Listen string
	// Folder keeps the sessions and their queued messages.
	Folder string
	TLS    *tls.Config
	// Users holds a password for each body's id. A user may read only its own
	// frames, and submit only in its own name.
	Users map[string]string
}

const (
	ownUser      = "#gateway" // no directory id starts with #
	startTimeout = 20 * time.Second
	maxClients   = 2048
	maxQueued    = 1 << 30 // bytes on disk
)

type embedded struct{ *nats.Server }

func (e embedded) Close() error {
	e.Shutdown()
	e.WaitForShutdown()
	return nil
}

func (c *Channel) startBroker() error {
	b := c.options.Broker
	// NATS tells of a port in use only in its log, so try the port first.
	probe, err := (&net.ListenConfig{}).Listen(context.Background(), "tcp", b.Listen)
	if err != nil {
		return err
	}
	host, portText, _ := net.SplitHostPort(probe.Addr().String())
	port, _ := strconv.Atoi(portText)
	if err := probe.Close(); err != nil {
		return err
	}

	c.options.Username, c.options.Password = ownUser, rand.Text()
	onlyMQTT := map[string]struct{}{"MQTT": {}}
	users := []*nats.User{{Username: ownUser, Password: c.options.Password, AllowedConnectionTypes: onlyMQTT}}
	for name, password := range b.Users {
		users = append(users, &nats.User{Username: name, Password: password, AllowedConnectionTypes: onlyMQTT, Permissions: c.permissions(name)})
	}
	server, err := nats.NewServer(&nats.Options{
		// NATS starts its MQTT listener only beside its own, which no user above may use.
		ServerName: "denrei", Host: "127.0.0.1", Port: nats.RANDOM_PORT, NoSigs: true, NoLog: true,
		JetStream: true, StoreDir: b.Folder, JetStreamMaxStore: maxQueued, JetStreamMaxMemory: 16 << 20, SyncAlways: true,
		MaxConn: maxClients, MaxPayload: wire.MaxFrame + 1<<10, MaxPending: 2 * wire.MaxFrame, Users: users,
		MQTT: nats.MQTTOpts{Host: host, Port: port, TLSConfig: b.TLS, AckWait: c.options.Timeout, TLSTimeout: c.options.Timeout.Seconds(), AuthTimeout: c.options.Timeout.Seconds()},
	})
	if err != nil {
		return fmt.Errorf("embedded broker: %w", err)
	}
	server.Start()
	if !server.ReadyForConnections(startTimeout) {
		return errors.Join(fmt.Errorf("the embedded broker did not start on %s with its data in %s", b.Listen, b.Folder), embedded{server}.Close())
	}
	c.broker = embedded{server}
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	c.options.URL = "tcp://" + net.JoinHostPort(host, portText)
	if b.TLS != nil {
		c.dial = c.dialOwnBroker
	}
	return nil
}

// dialOwnBroker trusts exactly the broker's own certificate, whatever name it bears.
func (c *Channel) dialOwnBroker(address *url.URL, _ paho.ClientOptions) (net.Conn, error) {
	own := c.options.Broker.TLS.Certificates
	dialer := &tls.Dialer{NetDialer: &net.Dialer{Timeout: c.options.Timeout}, Config: &tls.Config{
		InsecureSkipVerify: true, //nolint:gosec // replaced by the stricter check below
		VerifyConnection: func(state tls.ConnectionState) error {
			if len(own) == 0 || string(state.PeerCertificates[0].Raw) != string(own[0].Certificate[0]) {
				return errors.New("that is not the embedded broker's certificate")
			}
			return nil
		},
	}}
	return dialer.DialContext(context.Background(), "tcp", address.Host)
}

func (c *Channel) permissions(user string) *nats.Permissions {
	// NATS spells the topic a/b.c as the subject a.b//c.
	subjects := func(topics ...string) []string {
		for i, topic := range topics {
			topics[i] = strings.NewReplacer("/", ".", ".", "//").Replace(topic)
		}
		return topics
	}
	t := c.topics
	return &nats.Permissions{
		Publish: &nats.SubjectPermission{Allow: subjects(t.frames("*"), t.presence(user), t.events(user), t.submit("*", user))},
		Subscribe: &nats.SubjectPermission{Allow: append(subjects(t.frames(user), t.presence("*"), t.events("*"), t.submit(user, "*")),
			"$MQTT.sub.>")}, // where NATS delivers a QoS 1 subscription
	}
}
