package mqtt

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	nats "github.com/nats-io/nats-server/v2/server"

	"denrei/channels/fair"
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
	maxClients   = 512
	// A subscriber is sent this many messages ahead of its acks, and they are all in memory.
	mostUnacked = 8
	maxQueued   = 1 << 30 // bytes on disk
)

type embedded struct {
	*nats.Server
	door *door
}

func (e embedded) Close() error {
	e.Shutdown()
	e.WaitForShutdown()
	e.door.close()
	return nil
}

func (c *Channel) startBroker() error {
	b := c.options.Broker
	listener, err := (&net.ListenConfig{}).Listen(context.Background(), "tcp", b.Listen)
	if err != nil {
		return err
	}
	server, address, err := c.startNATS()
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	if listener = fair.Listener(listener, maxClients); b.TLS != nil {
		listener = tls.NewListener(listener, b.TLS)
	}
	c.broker, c.options.URL = embedded{server, openDoor(listener, address, b.Users, c.options.Timeout)}, "tcp://"+address
	return nil
}

// startNATS starts the broker itself, on loopback.
func (c *Channel) startNATS() (server *nats.Server, address string, err error) {
	const loopback = "127.0.0.1"
	b := c.options.Broker
	c.options.Username, c.options.Password = ownUser, rand.Text()
	onlyMQTT := map[string]struct{}{"MQTT": {}}
	users := []*nats.User{{Username: ownUser, Password: c.options.Password, AllowedConnectionTypes: onlyMQTT}}
	for name, password := range b.Users {
		users = append(users, &nats.User{Username: name, Password: password, AllowedConnectionTypes: onlyMQTT, Permissions: c.permissions(name)})
	}
	options := &nats.Options{
		// NATS starts its MQTT listener only beside its own, which no user above may use.
		ServerName: "denrei", Host: loopback, Port: nats.RANDOM_PORT, NoSigs: true, NoLog: true,
		JetStream: true, StoreDir: b.Folder, JetStreamMaxStore: maxQueued, JetStreamMaxMemory: 16 << 20, SyncAlways: true,
		MaxConn: 2 * maxClients, MaxPayload: maxPacket, MaxPending: (mostUnacked + 1) * maxPacket, Users: users,
		MQTT: nats.MQTTOpts{Host: loopback, Port: nats.RANDOM_PORT, AckWait: c.options.Timeout, AuthTimeout: c.options.Timeout.Seconds(), MaxAckPending: mostUnacked},
	}
	if server, err = nats.NewServer(options); err != nil {
		return nil, "", fmt.Errorf("embedded broker: %w", err)
	}
	server.Start()
	if !server.ReadyForConnections(startTimeout) {
		server.Shutdown()
		server.WaitForShutdown()
		return nil, "", fmt.Errorf("the embedded broker did not start with its data in %s", b.Folder)
	}
	return server, net.JoinHostPort(loopback, strconv.Itoa(options.MQTT.Port)), nil // NATS has filled it in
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
