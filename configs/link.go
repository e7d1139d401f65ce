package configs

import (
	"cmp"
	"path/filepath"
	"strings"
	"time"

	"example.com/pliant/acquire/device"
)

const (
	defaultBaud, maxBaud = 115200, 100_000_000
	defaultPollInterval  = 100 * time.Millisecond
	// defaultReopenAfter is for a device that should never be silent.
	defaultReopenAfter = 10 * time.Second
)

// readLink reads which of serial, mqtt and stdin a probe is on. The driver may be nil.
func readLink(s section, probe *Probe, driver *device.Driver, shared claims) {
	links := 0
	s.optional("serial", func(n node) { links, probe.Serial = links+1, readSerial(n, driver, shared) })
	s.optional("mqtt", func(n node) { links, probe.MQTT = links+1, readSubscription(n, shared.mqtt) })
	s.optional("stdin", func(n node) {
		before := n.problems()
		if probe.Stdin = n.boolean(); probe.Stdin || n.problems() > before {
			links++
			if first, taken := shared.ports[""]; taken {
				n.fail("standard input is already read by %s on line %d", first.path, first.Line)
			}
			shared.ports[""] = n
		}
	})
	if links != 1 && !s.misspelt["serial"] && !s.misspelt["mqtt"] && !s.misspelt["stdin"] {
		s.fail("a probe needs one of serial, mqtt and stdin")
	}
}

func readSubscription(n node, mqtt *MQTT) *Subscription {
	if mqtt.Off {
		n.fail("mqtt is off, so there is no broker to read from")
	}
	var subscription Subscription
	n.section("topic").required("topic", func(n node) {
		subscription.Topic = readTopic(n, mqtt.Brokers == nil)
	})
	return &subscription
}

func readSerial(n node, driver *device.Driver, shared claims) *Serial {
	serial := &Serial{Baud: defaultBaud}
	s := n.section("port", "baud", "init", "init_delay", "poll", "poll_interval", "reopen_after")
	s.required("port", func(n node) {
		serial.Port = n.text()
		// Two readers would each get half of the bytes.
		device, _ := filepath.EvalSymlinks(serial.Port)
		if serial.Port != "" {
			n.unique(cmp.Or(device, filepath.Clean(serial.Port)), shared.ports)
		}
	})
	if driver != nil {
		serial.Baud, serial.ReopenAfter = driver.Baud, defaultReopenAfter
		s.refuse("the driver sends what "+driver.Name+" needs; this key is for text and json", "init", "init_delay", "poll")
	} else {
		s.optional("init", func(n node) { serial.Init = readCommand(n) })
		s.optional("init_delay", func(n node) { serial.InitDelay = n.durationThat(func(d time.Duration) bool { return d >= 0 }) })
		s.optional("poll", func(n node) {
			serial.Poll, serial.PollInterval, serial.ReopenAfter = readCommand(n), defaultPollInterval, defaultReopenAfter
		})
		if !s.has("poll") && !s.misspelt["poll"] {
			s.refuse("there is nothing to send; set poll", "poll_interval")
		}
	}
	s.optional("baud", func(n node) { serial.Baud = n.positiveInteger(maxBaud) })
	s.optional("poll_interval", func(n node) {
		serial.PollInterval = n.duration()
		serial.ReopenAfter = max(serial.ReopenAfter, 3*min(serial.PollInterval, 24*time.Hour))
	})
	s.optional("reopen_after", func(n node) {
		if serial.ReopenAfter = 0; !n.isOff() {
			serial.ReopenAfter = n.duration()
		}
	})
	return serial
}

// readCommand refuses what is surely not meant, since stray letters can move a test stand.
func readCommand(n node) string {
	text := n.text()
	if strings.Contains(text, `\r`) || strings.Contains(text, `\n`) {
		n.fail(`this would send a backslash and a letter; for an end of line, use double quotes, as in "?\r"`)
	}
	return text
}
