package mqtt

import (
	"context"
	"fmt"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// answerTimeout is how long an acknowledgement is waited for. The link stays up
// without it: a cluster that is electing a leader still passes estimates on.
const answerTimeout = 5 * time.Second

// link is one connection to the broker.
type link struct {
	client paho.Client
	// alive lasts as long as the connection. running ends sooner at shutdown,
	// which leaves time for last words.
	alive, running context.Context
	lose           context.CancelCauseFunc
	serving        sync.WaitGroup
}

// stream publishes at QoS 0, and reports whether the message was written.
func (l *link) stream(topic string, payload []byte) bool {
	if l.alive.Err() != nil {
		return false
	}
	if err := await(l.alive, l.client.Publish(topic, 0, false, payload)); err != nil {
		l.lose(fmt.Errorf("cannot publish to %s: %w", topic, err))
		return false
	}
	return l.client.IsConnectionOpen() // at QoS 0, paho calls a drop a success
}

// send publishes at QoS 1, and reports whether that was acknowledged.
func (l *link) send(topic string, payload []byte, retained bool) bool {
	return l.alive.Err() == nil && l.confirm("publish to "+topic, l.client.Publish(topic, 1, retained, payload))
}

// subscribe reports whether the broker agreed. The handler is given no retained
// messages, and must not block.
func (l *link) subscribe(topic string, qos byte, handler func(payload []byte)) bool {
	token := l.client.Subscribe(topic, qos, func(_ paho.Client, message paho.Message) {
		if !message.Retained() {
			handler(message.Payload())
		}
	})
	const refused = 0x80 // which to paho is no error
	return l.confirm("subscribe to "+topic, token) && token.(*paho.SubscribeToken).Result()[topic] != refused
}

// confirm reports whether the broker answered in time. A failure ends the link.
func (l *link) confirm(action string, token paho.Token) bool {
	ctx, cancel := context.WithTimeout(l.alive, answerTimeout)
	defer cancel()
	err := await(ctx, token)
	if err != nil && ctx.Err() == nil {
		l.lose(fmt.Errorf("cannot %s: %w", action, err))
	}
	return err == nil
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// sleep reports whether the time passed, or a signal came, before ctx ended.
func sleep(ctx context.Context, duration time.Duration, signal <-chan struct{}) bool {
	select {
	case <-time.After(duration):
	case <-signal:
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// raise sends a signal, unless one is waiting already.
func raise(signal chan<- struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}
