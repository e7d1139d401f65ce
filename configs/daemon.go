package configs

import (
	"net"
	"net/url"
	"strconv"
	"strings"
	"unicode"
)

// claims holds what only one rig may have.
type claims struct {
	names, ports map[string]node
	// embedded is set if the embedded broker runs, which limits the topics.
	embedded bool
}

func readConfig(n node, config *Config) {
	s := n.section("mqtt", "http", "rigs")
	s.optional("mqtt", func(n node) { readMQTT(n, &config.MQTT) })
	s.optional("http", func(n node) {
		n.section("listen").optional("listen", func(n node) {
			config.HTTP.Listen = ""
			if n.Value != "off" {
				config.HTTP.Listen = readAddress(n)
			}
		})
	})
	shared := claims{names: map[string]node{}, ports: map[string]node{}, embedded: config.MQTT.Brokers == nil}
	s.required("rigs", func(n node) {
		for _, rig := range n.list() {
			config.Rigs = append(config.Rigs, readRig(rig, shared))
		}
	})
}

func readMQTT(n node, mqtt *MQTT) {
	s := n.section("broker", "username", "password", "embedded", "prefix")
	s.optional("broker", func(n node) {
		for _, broker := range n.list() {
			mqtt.Brokers = append(mqtt.Brokers, readBroker(broker))
		}
	})
	s.optional("username", func(n node) {
		if mqtt.Username = n.text(); !s.has("broker") {
			n.fail("the embedded broker has no accounts; set broker, or remove this key")
		}
	})
	s.optional("password", func(n node) {
		if mqtt.Password = n.text(); !s.has("username") {
			n.fail("a password needs a username")
		}
	})
	s.optional("embedded", func(n node) {
		if s.has("broker") {
			n.fail("the embedded broker runs only if broker is left out; remove one of them")
		}
		n.section("listen").optional("listen", func(n node) { mqtt.Embedded.Listen = readAddress(n) })
	})
	s.optional("prefix", func(n node) {
		mqtt.Prefix = readTopic(n, !s.has("broker"))
		if strings.ContainsAny(mqtt.Prefix, "+#") || strings.HasPrefix(mqtt.Prefix, "$") || strings.HasSuffix(mqtt.Prefix, "/") {
			n.fail("a prefix cannot hold + or #, begin with $ or end in /")
		}
	})
}

var defaultPorts = map[string]string{
	"tcp": "1883", "mqtt": "1883", "ssl": "8883", "tls": "8883", "mqtts": "8883", "ws": "80", "wss": "443",
}

// readBroker does not quote a bad URL, which may hold a password.
func readBroker(n node) string {
	text := n.text()
	if text == "" {
		return ""
	}
	broker, err := url.Parse(text)
	if err != nil || broker.Hostname() == "" || defaultPorts[broker.Scheme] == "" {
		n.fail("expected a URL such as tcp://127.0.0.1:1883, with the scheme tcp, mqtt, ssl, tls, mqtts, ws or wss")
		return ""
	}
	if broker.Port() == "" {
		broker.Host = net.JoinHostPort(broker.Hostname(), defaultPorts[broker.Scheme])
	}
	if port, err := strconv.ParseUint(broker.Port(), 10, 16); err != nil || port == 0 {
		n.fail("the port must be from 1 to 65535, not %s", broker.Port())
	}
	return broker.String()
}

func readAddress(n node) string {
	return parse(n, "an address and a port, such as 127.0.0.1:9000", func(text string) (string, bool) {
		_, port, err := net.SplitHostPort(text)
		if err == nil {
			_, err = strconv.ParseUint(port, 10, 16)
		}
		return text, err == nil
	})
}

func readTopic(n node, embedded bool) string {
	topic := n.text()
	levels := strings.Split(topic, "/")
	for i, level := range levels {
		if strings.ContainsAny(level, "+#") && level != "+" && (level != "#" || i < len(levels)-1) {
			n.fail("a wildcard must be a whole level of the topic, and # the last")
		}
	}
	if strings.ContainsFunc(topic, unicode.IsControl) {
		n.fail("a topic cannot hold control characters")
	} else if embedded && strings.Contains(topic, " ") {
		n.fail("the embedded broker allows no spaces in topics")
	}
	return topic
}
