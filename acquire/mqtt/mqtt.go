// Package mqtt receives the messages on an MQTT topic.
package mqtt

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"example.com/pliant/acquire"
)

const (
	maxPayload = 1 << 20
	// maxPacket is far larger, because exceeding it drops the connection, and
	// would do so for ever if the message were retained.
	maxPacket = 64 << 20

	subscribeTimeout = 10 * time.Second
	refused          = 0x80
)

// Transport is an [acquire.Transport] whose frames are MQTT payloads. It has a
// connection of its own, so filters that overlap cannot deliver a message twice,
// and it subscribes whenever it connects. It rejects retained messages.
type Transport struct {
	// Client says how to reach the broker. Its client id must be unique.
	Client *paho.ClientOptions
	// Topic may hold wildcards.
	Topic string
}

// Receive implements [acquire.Transport].
func (t Transport) Receive(ctx context.Context, to acquire.Receiver) error {
	if t.Client == nil {
		return errors.New("the MQTT transport has no client options")
	}
	ctx, lose := context.WithCancelCause(ctx)
	defer lose(nil)
	options := *t.Client
	options.SetAutoReconnect(false).SetConnectRetry(false).SetCleanSession(true).SetOrderMatters(true)
	options.SetMaxIncomingPacketSize(maxPacket)
	options.SetConnectionLostHandler(func(_ paho.Client, err error) { lose(fmt.Errorf("lost the broker: %w", err)) })
	client := paho.NewClient(&options)
	defer client.Disconnect(100)
	if err := wait(ctx, client.Connect()); err != nil {
		return fmt.Errorf("cannot connect to the broker: %w", err)
	}

	inbox := newInbox()
	if err := t.subscribe(ctx, client, inbox.put); err != nil {
		return fmt.Errorf("cannot subscribe to %s: %w", t.Topic, err)
	}
	to.Opened()
	for {
		select {
		case <-inbox.filled:
			inbox.deliver(to)
			// On a busy computer, this lets paho read many messages in a row. Woken for
			// each, we would hold it to our pace, and the backlog would grow at the broker.
			runtime.Gosched()
		case <-ctx.Done():
			client.Disconnect(100) // so that all that has arrived is counted
			inbox.deliver(to)
			return context.Cause(ctx)
		}
	}
}

func (t Transport) subscribe(ctx context.Context, client paho.Client, handler paho.MessageHandler) error {
	ctx, cancel := context.WithTimeout(ctx, subscribeTimeout)
	defer cancel()
	token := client.Subscribe(t.Topic, 0, handler)
	if err := wait(ctx, token); err != nil {
		return err
	}
	// To paho, a refusal is no error.
	for _, code := range token.(*paho.SubscribeToken).Result() {
		if code == refused {
			return errors.New("the broker refused; check its access rules")
		}
	}
	return nil
}

func wait(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
