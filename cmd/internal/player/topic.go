package player

import (
	"bytes"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"example.com/pliant/acquire"
)

// topic stands for a gateway: it starts and polls a device, and publishes its frames.
type topic struct {
	*io.PipeReader
	client paho.Client
	name   string
}

// OpenTopic returns a port whose frames go to an MQTT topic, whenever the broker is there.
func OpenTopic(options *paho.ClientOptions, name string, protocol *acquire.Protocol) io.ReadWriteCloser {
	options.SetConnectRetry(true).SetConnectRetryInterval(time.Second).SetMaxReconnectInterval(time.Second).SetWriteTimeout(time.Second)
	commands, gateway := io.Pipe()
	t := topic{commands, paho.NewClient(options), name}
	t.client.Connect()
	go func() {
		var err error
		for _, step := range protocol.Start {
			_, err = gateway.Write(step.Send)
		}
		for ; err == nil && protocol.Poll != nil; time.Sleep(protocol.PollInterval) {
			_, err = gateway.Write(protocol.Poll)
		}
	}()
	return t
}

// ReportConnection returns a handler that says when the broker comes and goes.
func ReportConnection(w io.Writer) paho.ConnectionNotificationHandler {
	var away atomic.Bool
	return func(_ paho.Client, news paho.ConnectionNotification) {
		if failure, failed := news.(paho.ConnectionNotificationFailed); failed && !away.Swap(true) {
			fmt.Fprintln(w, "Waiting for the broker:", failure.Reason)
		} else if news.Type() == paho.ConnectionNotificationTypeConnected && away.Swap(false) {
			fmt.Fprintln(w, "The broker is there.")
		}
	}
}

func (t topic) Write(frame []byte) (int, error) {
	if t.client.IsConnectionOpen() {
		t.client.Publish(t.name, 0, false, bytes.Clone(frame))
	}
	return len(frame), nil
}

func (t topic) Close() error {
	t.client.Disconnect(100)
	return t.PipeReader.Close()
}
