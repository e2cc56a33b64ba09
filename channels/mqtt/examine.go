package mqtt

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"

	"denrei/channels"
	"denrei/channels/internal/exam"
	"denrei/codecs/message"
)

// Examine implements channels.Examinable.
func (c *Channel) Examine(ctx context.Context, e channels.Examination) []channels.Finding {
	if b := c.options.Broker; b != nil {
		return exam.Listener(ctx, e, b.Listen)
	}
	return []channels.Finding{exam.Server(channels.Sending, c.options.URL, c.visit(ctx), message.Phrase{JA: "にログインし、購読できました", EN: "logged in and subscribed"})}
}

// visit uses a session of its own and no will. Under the gateway's client id it
// would throw a running gateway off the broker, and take the messages that wait for it.
func (c *Channel) visit(ctx context.Context) error {
	options := c.clientOptions().SetClientID("denrei-try-" + rand.Text()[:12]).SetCleanSession(true).UnsetWill()
	options.WillQos, options.WillRetained = 0, false // UnsetWill leaves them, which is a protocol error (MQTT 3.1.1 §3.1.2.6)
	conn := &connection{client: paho.NewClient(options)}
	const quiesce = 100 // milliseconds
	defer conn.client.Disconnect(quiesce)
	err := conn.await(ctx, conn.client.Connect)
	if errors.Is(err, packets.ErrorRefusedNotAuthorised) || errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword) {
		return &channels.Error{Cause: channels.Denied, Err: err}
	} else if err != nil {
		return err
	}
	var token paho.Token
	topic := c.topics.frames(c.options.Node)
	if err := conn.await(ctx, func() paho.Token { token = conn.client.Subscribe(topic, atLeastOnce, nil); return token }); err != nil {
		return err
	}
	if subscribed, ok := token.(*paho.SubscribeToken); ok && subscribed.Result()[topic] != atLeastOnce {
		return &channels.Error{Cause: channels.Denied, Err: fmt.Errorf("the broker does not grant QoS 1 on %s", topic)}
	}
	return nil
}
