package remote

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"

	paho "github.com/eclipse/paho.mqtt.golang"

	"example.com/pliant/cmd/internal/broker"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
)

// MQTT reaches the daemon of a configuration through its broker.
type MQTT struct{ Config *configs.Config }

// Rigs implements [Daemon].
func (m MQTT) Rigs(context.Context) ([]string, error) {
	var names []string
	for _, rig := range m.Config.Rigs {
		names = append(names, rig.Name)
	}
	return names, nil
}

// Send implements [Daemon].
func (m MQTT) Send(ctx context.Context, rig string, command publish.Command) (publish.Reply, error) {
	settings := m.Config.MQTT
	if len(settings.Brokers) == 0 {
		settings.Brokers = []string{"tcp://" + Reachable(settings.Embedded.Listen)}
		settings.Username = settings.Embedded.Username
		settings.Password = settings.Embedded.Password
	}
	client := paho.NewClient(broker.ClientOptions(settings).SetAutoReconnect(false))
	if err := await(ctx, client.Connect()); err != nil {
		return publish.Reply{}, fmt.Errorf("http is off, and the broker cannot be reached: %w", err)
	}
	defer client.Disconnect(0)

	id := rand.Text()
	replies := make(chan publish.Reply, 1)
	receive := func(_ paho.Client, message paho.Message) {
		var reply publish.Reply
		if json.Unmarshal(message.Payload(), &reply) != nil || reply.ID != id {
			return
		}
		select {
		case replies <- reply:
		default:
		}
	}
	topic := settings.Prefix + "/" + rig
	if err := await(ctx, client.Subscribe(topic+"/reply", 0, receive)); err != nil {
		return publish.Reply{}, err
	}
	word, label := command.Split()
	payload, err := json.Marshal(map[string]string{"command": string(word), "label": label, "id": id})
	if err != nil {
		return publish.Reply{}, err
	}
	if err := await(ctx, client.Publish(topic+"/command", 0, false, payload)); err != nil {
		return publish.Reply{}, err
	}
	select {
	case reply := <-replies:
		return reply, nil
	case <-ctx.Done():
		return publish.Reply{}, ctx.Err()
	}
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return ctx.Err()
	}
}
