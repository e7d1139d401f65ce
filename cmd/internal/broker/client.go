// Package broker connects to an MQTT broker, and runs one if there is none.
package broker

import (
	"crypto/rand"
	"crypto/tls"
	"log/slog"
	"net"
	"net/url"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/net/proxy"

	"example.com/pliant/configs"
)

const connectTimeout = 5 * time.Second

// ClientOptions returns the options for one more client of the configured
// brokers. Its id is new, since two clients with one id evict each other.
func ClientOptions(config configs.MQTT) *paho.ClientOptions {
	options := paho.NewClientOptions().
		SetClientID("pliant" + rand.Text()[:16]). // every broker takes 23 letters and digits
		SetUsername(config.Username).
		SetPassword(config.Password).
		SetProtocolVersion(4).
		SetKeepAlive(10 * time.Second).
		SetPingTimeout(5 * time.Second).
		SetConnectTimeout(connectTimeout).
		SetCustomOpenConnectionFn(dial).
		SetLogger(slog.New(slog.DiscardHandler))
	for _, broker := range config.Brokers {
		options.AddBroker(broker)
	}
	return options
}

// dial differs from paho's own in never sending loopback through ALL_PROXY.
func dial(broker *url.URL, options paho.ClientOptions) (net.Conn, error) {
	if broker.Scheme == "ws" || broker.Scheme == "wss" {
		anonymous := *broker
		anonymous.User = nil
		return paho.NewWebsocket(anonymous.String(), nil, connectTimeout, options.HTTPHeaders, options.WebsocketOptions)
	}
	var dialer proxy.Dialer = &net.Dialer{Timeout: connectTimeout}
	if host := broker.Hostname(); host != "localhost" && !net.ParseIP(host).IsLoopback() {
		dialer = proxy.FromEnvironmentUsing(dialer)
	}
	connection, err := dialer.Dial("tcp", broker.Host)
	if err != nil || broker.Scheme == "tcp" || broker.Scheme == "mqtt" {
		return connection, err
	}
	return tls.Client(connection, &tls.Config{ServerName: broker.Hostname(), MinVersion: tls.VersionTLS12}), nil
}
