// Package mqtt receives the messages on an MQTT topic.
package mqtt

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"example.com/pliant/acquire"
)

const (
	maxPayload = 1 << 20
	// maxPacket is far larger, because exceeding it drops the connection, and
	// would do so for ever if the message were retained.
	maxPacket = 64 << 20
	// maxQueued and maxQueuedBytes bound what waits to be decoded.
	maxQueued, maxQueuedBytes = 1 << 14, 64 << 20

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

	inbox := inbox{queue: make(chan arrival, maxQueued)}
	if err := t.subscribe(ctx, client, inbox.put); err != nil {
		return fmt.Errorf("cannot subscribe to %s: %w", t.Topic, err)
	}
	to.Opened()
	for {
		select {
		case next := <-inbox.queue:
			inbox.deliver(next, to)
		case <-ctx.Done():
			for range len(inbox.queue) {
				inbox.deliver(<-inbox.queue, to)
			}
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

type arrival struct {
	time    time.Time
	message paho.Message
}

// inbox stands between paho and the receiver. A handler that blocked would stop
// paho's pings, so what does not fit is counted and dropped.
type inbox struct {
	queue          chan arrival
	bytes, dropped atomic.Int64
}

func (in *inbox) put(_ paho.Client, message paho.Message) {
	size := int64(len(message.Payload()))
	if len(in.queue) == cap(in.queue) || in.bytes.Load() > maxQueuedBytes {
		in.dropped.Add(1)
		return
	}
	in.bytes.Add(size)
	in.queue <- arrival{time.Now(), message} // paho calls from one goroutine, so there is room
}

func (in *inbox) deliver(next arrival, to acquire.Receiver) {
	for range in.dropped.Swap(0) {
		to.Reject(acquire.Overflow.Errorf("messages arrive faster than they can be taken"))
	}
	payload := next.message.Payload()
	in.bytes.Add(-int64(len(payload)))
	switch {
	case next.message.Retained():
		to.Reject(acquire.Retained.Errorf("the retained message on %s is of unknown age", next.message.Topic()))
	case len(payload) > maxPayload:
		to.Reject(acquire.TooLong.Errorf("a payload of %d bytes exceeds the limit of %d", len(payload), maxPayload))
	default:
		to.Frame(next.time, payload)
	}
}
